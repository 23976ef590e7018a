//! Wider messages, and channels that are given by their probabilities.

use proptest::prelude::*;
use tripolar_model::algebra::{Level, Llr};
use tripolar_model::fast::{Algorithm, Batch};
use tripolar_model::{CheckRule, Construction, Crossover, Levels, Metric, PmUpdate, Scale, Trit};

use crate::{assert_near, assert_share, db, design, error_rate, rng, seeded, verdicts};

fn levels(text: &str) -> Levels {
    text.parse().unwrap()
}

#[test]
fn three_levels_are_trits() {
    let level = |trit: Trit| Level::new(trit.value(), Levels::TERNARY);
    for (a, b) in Trit::ALL
        .into_iter()
        .flat_map(|a| Trit::ALL.map(|b| (a, b)))
    {
        assert_eq!(level(a).check(&level(b)), level(a.check(&b)));
        assert_eq!(level(a).variable(&level(b)), level(a.variable(&b)));
    }
}

#[test]
fn both_nodes_clip_to_the_stage_below() {
    let nodes = |text| {
        let [a, b] = [-7, -5].map(|value| Level::new(value, levels(text)));
        (a.check(&b).value(), a.variable(&b).value())
    };
    assert_eq!(
        ["15,31", "15", "15,7,63"].map(nodes),
        [(5, -12), (5, -7), (3, -3)]
    );
    assert_eq!(levels("7,7,15,15,15").to_string(), "7,7,15");
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn the_quantizer_gives_the_nearest_level(llr in -40.0..40.0f64, bits in 2..=6usize) {
        let widths = Levels::new(&[(1 << bits) - 1]).unwrap();
        let channel = tripolar_model::Channel::gaussian(db(3.0), 0.5, widths);
        let limit = f64::from(widths.limit_at(0));
        let steps = (llr / channel.step_llr()).clamp(-limit, limit);
        prop_assert!((f64::from(channel.level(llr)) - steps).abs() <= 0.5);
        prop_assert_eq!(channel.level(f64::NEG_INFINITY), -widths.limit_at(0));
    }
}

#[test]
fn both_samplers_follow_the_channels_distribution() {
    let wide = design(256, 100, |s| {
        (s.levels, s.systematic) = (levels("15,31"), true)
    });
    let discrete = design(256, 100, |s| (s.flip, s.erase) = (Some(0.03), Some(0.2)));
    let symmetric = design(256, 100, |s| s.flip = Some(0.05));
    for design in [wide, discrete, symmetric] {
        let (channel, mut batch, rng) = (design.design_channel(), Batch::new(&design), &mut rng(1));
        batch.draw_symbols(&channel, [3; 32]);
        let for_zeros = |frame| {
            let codeword = design.encode(&batch.payload(frame)).unwrap();
            let pairs = batch.levels(frame).unwrap().into_iter().zip(codeword);
            pairs.map(|(symbol, bit)| if bit { -symbol } else { symbol })
        };
        let drawn: Vec<i8> = (0..Batch::FRAMES).flat_map(for_zeros).collect();
        for symbols in [
            channel.transmit_levels(&vec![false; drawn.len()], rng),
            drawn,
        ] {
            let distribution = channel.distribution();
            for message in distribution.messages() {
                let hits = symbols.iter().filter(|&&symbol| symbol == message).count();
                assert_share(hits, symbols.len(), distribution.probability(message));
            }
        }
    }
}

/// A lone even bit is decided from its own message.
#[test]
fn density_evolution_gives_a_bits_error_rate_at_any_levels() {
    for (text, bit) in [("15,31", 22), ("3,3,7", 26), ("63,7", 14), ("7", 28)] {
        let design = design(32, 1, |s| {
            (s.levels, s.construction) = (levels(text), Construction::InfoSet(vec![bit]));
            s.design_ebn0 = Some(db(10.0));
        });
        let verdicts = verdicts(
            &design,
            &design.design_channel(),
            Algorithm::BitAccurate,
            400,
        );
        let errors = verdicts.iter().filter(|verdict| verdict.selected).count();
        let expected = design.bit_distributions()[bit].ln_error_probability().exp();
        assert_share(errors, verdicts.len(), expected);
    }
}

/// About 1,000 errors each. Half as many errors again is 0.1 dB.
#[test]
fn four_and_five_bits_come_near_floating_point() {
    let design = design(256, 128, |s| {
        (s.construction, s.crc) = (Construction::FiveG, "crc11".parse().ok());
        (s.list_size, s.levels) = (8, levels("15,31"));
    });
    let channel = design.channel(db(2.0));
    let algorithm = Algorithm::Unquantized(CheckRule::MinSum, PmUpdate::TwoPiece);
    let real = verdicts(&design, &channel, algorithm, 200);
    let real = real.iter().filter(|verdict| verdict.selected).count() as f64 / real.len() as f64;
    assert_near(error_rate(&design, &channel, 200) / real, 1.15, 0.2);
}

#[test]
fn the_erasure_channel_has_its_closed_form_and_every_metric_decodes_it() {
    for &metric in Metric::ALL {
        let design = design(64, 24, |s| {
            (s.erase, s.metric, s.list_size) = (Some(0.25), metric, 4)
        });
        for (index, bit) in design.bit_distributions().iter().enumerate() {
            let stage = |z: f64, place: u32| match (index >> place) & 1 {
                0 => 2.0 * z - z * z,
                _ => z * z,
            };
            let erased = (0..6).rev().fold(0.25, stage);
            assert_near(bit.probability(Trit::Erased), erased, 1e-12 + 1e-9 * erased);
        }
        assert!(
            error_rate(&design, &design.design_channel(), 100) < 2e-3,
            "{metric}"
        );
        let clean = design
            .discrete_channel(Crossover::new(0.0, 0.0).unwrap())
            .unwrap();
        assert_eq!(error_rate(&design, &clean, 1), 0.0);
    }
}

#[test]
fn the_scale_of_samples_is_found_to_a_few_percent() {
    let channel = design(256, 128, |s| s.levels = levels("15,31")).design_channel();
    let rng = &mut rng(1);
    let llrs: Vec<f64> = (0..4096)
        .map(|at| channel.sample_llr(at % 3 == 0, rng))
        .collect();
    for (gain, suits) in [(1.0, true), (1.8, true), (0.2, false), (30.0, false)] {
        let mut scale = Scale::default();
        scale.add(&[0.0]);
        assert_eq!(scale.factor(&channel), None);
        scale.add(&llrs.iter().map(|llr| gain * llr).collect::<Vec<_>>());
        scale.add(&[f64::INFINITY]);
        assert_near(scale.factor(&channel).unwrap() * gain, 1.0, 0.04);
        assert_eq!(scale.misfit(&channel).is_none(), suits);
    }
}
