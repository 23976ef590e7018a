use rand::Rng;
use tripolar_model::algebra::Llr;
use tripolar_model::fast::{Backend, quantize};
use tripolar_model::rates::rates;
use tripolar_model::{Channel, EbN0, Levels, Trit};

use crate::{assert_fails, assert_near, db, rng};

#[test]
fn the_threshold_maximises_capacity() {
    for ebn0 in [-20.0, -5.0, 0.0, 4.5, 9.0] {
        let best = Channel::new(db(ebn0), 0.5);
        for factor in [0.99, 1.01] {
            let other = best.with_threshold(factor * best.threshold_llr());
            assert!(other.distribution().capacity() < best.distribution().capacity());
        }
    }
    assert_near(Channel::new(db(4.5), 0.5).threshold_llr(), 1.6066, 1e-4);
}

#[test]
fn the_ends_of_the_range_give_a_usable_channel() {
    for (ebn0, rate) in [(-50.0, 1.0 / 1024.0), (100.0, 1.0), (30.0, 1.0)] {
        let channel = Channel::new(db(ebn0), rate);
        let total: f64 = Trit::ALL
            .map(|m| channel.distribution().probability(m))
            .iter()
            .sum();
        assert_near(total, 1.0, 1e-12);
        assert!(channel.threshold_llr() > 0.0 && channel.symbol_llr() > channel.threshold_llr());
        assert!(channel.symbol_llr().is_finite());
    }
    for text in ["nan", "inf", "101"] {
        assert_fails(text.parse::<EbN0>(), "out of range");
    }
}

#[test]
fn sampled_symbols_follow_the_transition_probabilities() {
    const SYMBOLS: usize = 200_000;
    let channel = Channel::new(db(2.0), 0.5);
    for bit in [false, true] {
        let symbols = channel.transmit(&vec![bit; SYMBOLS], &mut rng(1));
        for message in Trit::ALL {
            let count = symbols.iter().filter(|&&symbol| symbol == message).count();
            let p = channel
                .distribution()
                .probability(if bit { -message } else { message });
            let deviation = (p * (1.0 - p) / SYMBOLS as f64).sqrt();
            assert_near(count as f64 / SYMBOLS as f64, p, 4.0 * deviation);
        }
    }
}

#[test]
fn the_quantizer_keeps_its_edges_and_erases_zero() {
    let symbols = [-1.5, -1.49, 0.0, 1.49, 1.5].map(|llr| Trit::quantize(llr, 1.5).value());
    assert_eq!(symbols, [-1, 0, 0, 0, 1]);
    assert_eq!(Trit::quantize(0.0, 0.0), Trit::Erased);
}

/// Rate 1/2 needs 0.187 dB on the binary-input Gaussian channel, and rate 0 needs ln 2.
#[test]
fn capacity_meets_the_known_limits() {
    assert_near(rates(0.187 - 3.0103).unwrap().unquantized, 0.5, 1e-4);
    let low = rates(-40.0).unwrap();
    assert_near(low.ebn0_db(low.unquantized), -1.592, 0.002);
    // A three-level quantizer keeps 81% of the capacity at low SNR.
    assert_near(low.ternary_channel / low.unquantized, 0.8098, 0.001);
    assert_near(rates(20.0).unwrap().ternary_decoder, 1.0, 1e-9);
}

/// Follows random branches of the tree until each has polarized.
#[test]
fn the_ternary_sc_rate_is_the_share_of_branches_that_become_perfect() {
    const BRANCHES: usize = 40_000;
    let mut rng = rng(2);
    for esn0 in [-8.0, -2.0] {
        let symbol = Channel::new(db(esn0), 1.0).distribution();
        let mut perfect = 0.0;
        for _ in 0..BRANCHES {
            let mut node = symbol;
            while (1e-5..1.0 - 1e-5).contains(&node.capacity()) {
                node = if rng.random() {
                    node.check(&node)
                } else {
                    node.variable(&node)
                };
            }
            perfect += node.capacity().round();
        }
        let rates = rates(esn0).unwrap();
        let p = rates.ternary_decoder;
        assert_near(
            perfect / BRANCHES as f64,
            p,
            4.0 * (p * (1.0 - p) / BRANCHES as f64).sqrt(),
        );
        assert!(p < rates.ternary_channel && rates.ternary_channel < rates.unquantized);
    }
}

#[test]
fn a_frame_is_quantized_as_its_values_are() {
    let rng = &mut rng(5);
    let ties = (-70..=70).map(|halves| f64::from(halves) / 2.0);
    let mut llrs = Vec::from_iter(ties.flat_map(|x| [x.next_down(), x, x.next_up()]));
    llrs.extend([-0.0, f64::INFINITY, f64::NEG_INFINITY, f64::NAN, f64::MAX]);
    llrs.extend((0..1000).map(|_| rng.random_range(-40.0..40.0)));
    for levels in [3, 7, 15, 31, 63] {
        let designed = Channel::gaussian(db(2.0), 0.5, Levels::new(&[levels]).unwrap());
        for threshold in [0.0, 0.5, designed.threshold_llr()] {
            let channel = designed.with_threshold(threshold);
            let expected = Vec::from_iter(llrs.iter().map(|&llr| channel.level(llr)));
            for backend in Backend::available() {
                let found = quantize(&channel, &llrs, backend);
                assert_eq!(found, expected, "{levels}, {threshold}, {backend}");
            }
        }
    }
}
