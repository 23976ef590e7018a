//! The reference decoders against definitions that share none of their bookkeeping.

use proptest::prelude::*;
use rand::Rng;
use rand::seq::index::sample;
use tripolar_model::{
    BitOrder, CheckRule, Construction, Design, Metric, NodeWeights, PmUpdate, Selection, Tables,
    Trit, decode, decode_real_costs, decode_unquantized, polar_transform,
};

use crate::density::{child_inputs, genie_messages};
use crate::{assert_fails, assert_near, bits, db, design, random_bits, rng, seeded};

/// The `node` score of `prefix` within the tree node whose messages are `inputs` and whose first
/// bit is `start`: a full node is scored as one block, and any other through its children.
fn node_score(weights: &[Vec<NodeWeights>], inputs: &[Trit], start: usize, prefix: &[bool]) -> u32 {
    let (size, half) = (inputs.len(), inputs.len() / 2);
    if prefix.is_empty() {
        return 0;
    } else if prefix.len() < size {
        let (left, right) = prefix.split_at(prefix.len().min(half));
        let mut padded = left.to_vec();
        padded.resize(half, false);
        let [checks, variables] = child_inputs(inputs, &padded);
        return node_score(weights, &checks, start, left)
            + node_score(weights, &variables, start + half, right);
    }
    let mut word = prefix.to_vec();
    polar_transform(&mut word);
    let node = weights
        .get(size.ilog2() as usize)
        .map(|level| level[start / size]);
    let (erasure, disagreement) = node.map_or((0, 1), |node| (node.erasure, node.disagreement));
    let cost = |(&message, &bit): (&Trit, &bool)| match message {
        Trit::Erased => u32::from(erasure),
        _ if message == Trit::from_bit(bit) => 0,
        _ => u32::from(disagreement),
    };
    inputs.iter().zip(&word).map(cost).sum()
}

/// The final list as (information bits, metric), with every cost worked out from the channel
/// symbols and the survivors picked as the hardware picks them.
fn direct_list(design: &Design, symbols: &[Trit]) -> Vec<(Vec<bool>, u32)> {
    let (n, size, limit) = (
        design.n(),
        design.list_size(),
        u32::from(design.metric_limit()),
    );
    let symbols = design.bit_order().permute(symbols);
    let extended = |(prefix, metric): &(Vec<bool>, u32), bit: bool| {
        let (i, prefix) = (prefix.len(), [&prefix[..], &[bit]].concat());
        let metric = match design.tables() {
            Tables::Node(weights) => node_score(weights, &symbols, 0, &prefix),
            Tables::Leaf(costs) => {
                let message =
                    genie_messages(&symbols, &[&prefix[..], &vec![false; n - i - 1]].concat())[i];
                metric + u32::from(costs[i][message.index()][usize::from(bit)])
            }
        };
        (prefix, metric)
    };
    let saturated = |(prefix, metric): (Vec<bool>, u32)| (prefix, metric.min(limit));
    let mut list = vec![(vec![false; design.info_set()[0]], 0)];
    for i in design.info_set()[0]..n {
        if !design.info_set().contains(&i) {
            list = list
                .iter()
                .map(|path| saturated(extended(path, false)))
                .collect();
            continue;
        }
        let fork = |path| match (extended(path, false), extended(path, true)) {
            (zero, one) if one.1 < zero.1 => (saturated(one), saturated(zero)),
            (zero, one) => (saturated(zero), saturated(one)),
        };
        let (mut better, mut worse): (Vec<_>, Vec<_>) = list.iter().map(fork).unzip();
        better.sort_by_key(|path| path.1);
        worse.sort_by_key(|path| path.1);
        let slot = |j: usize| match (better.get(j), worse.get(size - 1 - j)) {
            (Some(a), Some(b)) if b.1 < a.1 => Some(b.clone()),
            (a, b) => a.or(b).cloned(),
        };
        list = (0..size).filter_map(slot).collect();
        let best = list[0].1;
        list.iter_mut().for_each(|path| path.1 -= best);
    }
    let finish = |(u, metric): (Vec<bool>, u32)| {
        let metric = match design.tables() {
            Tables::Node(weights) => node_score(weights, &symbols, 0, &u),
            Tables::Leaf(_) => metric,
        };
        (design.info_set().iter().map(|&i| u[i]).collect(), metric)
    };
    list.into_iter().map(finish).collect()
}

fn random_design(rng: &mut impl Rng) -> Design {
    let n = 8 << rng.random_range(0..4);
    let k = rng.random_range(1..=n);
    design(n, k, |s| {
        s.list_size = 1 << rng.random_range(0..5);
        s.metric = Metric::ALL[rng.random_range(0..3)];
        s.design_ebn0 = Some(db(rng.random_range(0.0..6.0)));
        s.metric_bits = rng.random_bool(0.3).then(|| rng.random_range(2..6));
        if rng.random() {
            s.construction = Construction::InfoSet(sample(rng, n, k).into_vec());
            s.bit_order = BitOrder::Reversed;
        }
    })
}

fn noisy_frame(design: &Design, ebn0: f64, rng: &mut impl Rng) -> (Vec<bool>, Vec<Trit>) {
    let payload = random_bits(design.k(), rng);
    let symbols = design
        .channel(db(ebn0))
        .transmit(&design.encode(&payload).unwrap(), rng);
    (payload, symbols)
}

proptest! {
    #![proptest_config(seeded(120))]

    #[test]
    fn the_list_is_that_of_the_direct_definition(seed: u64) {
        let mut rng = rng(seed);
        let design = random_design(&mut rng);
        let mut frames = [-10.0, 1.0, 4.0].map(|ebn0| noisy_frame(&design, ebn0, &mut rng).1).to_vec();
        frames.extend([Trit::Erased, Trit::Minus].map(|symbol| vec![symbol; design.n()]));
        for symbols in frames {
            let list = decode(&design, &symbols).unwrap().list;
            let list: Vec<_> = list.into_iter().map(|path| (path.info_bits, path.metric)).collect();
            prop_assert_eq!(list, direct_list(&design, &symbols));
        }
    }

    /// With room for every codeword, the exact metric is −ln P(u | y) up to a constant.
    #[test]
    fn exact_metrics_are_likelihoods(seed: u64) {
        let mut rng = rng(seed);
        let design = design(16, 5, |s| (s.list_size, s.selection) = (32, Selection::PathMetric));
        let llrs: Vec<f64> = (0..16).map(|_| rng.random_range(-6.0..6.0)).collect();
        for (rule, update) in [(CheckRule::Exact, PmUpdate::Exact), (CheckRule::MinSum, PmUpdate::TwoPiece)] {
            let decoded = decode_unquantized(&design, &llrs, rule, update).unwrap();
            let best = &decoded.list[decoded.selected];
            prop_assert_eq!(decoded.list.len(), 32);
            for path in &decoded.list {
                let word = design.encode(&path.info_bits).unwrap();
                let wrong = llrs.iter().zip(word).filter(|&(&llr, bit)| (llr < 0.0) != bit);
                assert_near(path.distance, wrong.map(|(llr, _)| llr.abs()).sum(), 1e-9);
                assert_near(path.metric - best.metric, path.distance - best.distance, 1e-9);
                prop_assert!(path.metric >= best.metric);
            }
        }
    }

    #[test]
    fn the_output_is_the_best_path_that_passes_the_crc(seed: u64, by_metric: bool) {
        let design = design(32, 10, |s| {
            (s.list_size, s.metric, s.crc) = (8, Metric::Plain, "crc6".parse().ok());
            s.selection = if by_metric { Selection::PathMetric } else { Selection::Ml };
        });
        let decoded = decode(&design, &noisy_frame(&design, 1.0, &mut rng(seed)).1).unwrap();
        let passes = |bits: &[bool]| design.info_bits(&bits[..10]).unwrap() == bits;
        let failed = !decoded.list.iter().any(|path| passes(&path.info_bits));
        let eligible = decoded.list.iter().filter(|path| failed || passes(&path.info_bits));
        let best = eligible.min_by_key(|path| if by_metric { path.metric } else { path.distance });
        prop_assert_eq!(&decoded.payload[..], &best.unwrap().info_bits[..10]);
        prop_assert_eq!(decoded.crc_failed, failed);
    }
}

#[test]
fn the_three_piece_update_is_the_papers() {
    let ln2 = 2f64.ln();
    let costs = [-3.0, -1.0, 0.0, 1.0, 3.0].map(|llr| PmUpdate::ThreePiece.cost(llr));
    assert_eq!(costs, [3.0, ln2 + 0.5, ln2, ln2 - 0.5, 0.0]);
}

#[test]
fn an_erased_frame_decodes_to_zeros_and_a_short_one_is_refused() {
    for &metric in Metric::ALL {
        let design = design(8, 4, |s| s.metric = metric);
        assert_eq!(
            decode(&design, &[Trit::Erased; 8]).unwrap().payload,
            bits("0000")
        );
        assert_fails(
            decode(&design, &[Trit::Plus; 7]),
            "takes 8 values a frame, not 7",
        );
    }
}

/// The widths are set at the design point, but a design must also work well below it.
#[test]
fn default_metrics_are_wide_enough_in_more_noise() {
    for &metric in Metric::ALL {
        let [narrow, wide] = [None, Some(15)].map(|bits| {
            design(256, 64, |s| {
                (s.list_size, s.metric, s.metric_bits) = (4, metric, bits)
            })
        });
        let frames = (0..200).map(|seed| noisy_frame(&wide, 2.5, &mut rng(seed)));
        let lost = frames.filter(|(payload, symbols)| {
            decode(&wide, symbols).unwrap().payload == *payload
                && decode(&narrow, symbols).unwrap().payload != *payload
        });
        assert!(narrow.metric_bits() <= 9 && lost.count() <= 2, "{metric}");
    }
}

#[test]
fn rounding_keeps_the_order_of_a_reliable_frozen_bits_costs() {
    let design = design(256, 128, |s| s.metric = Metric::Epmu);
    let (Tables::Leaf(real), Tables::Leaf(rounded)) = (design.real_tables(), design.tables())
    else {
        panic!("epmu has leaf tables")
    };
    assert!(real[224][1][0] < 0.1 * design.cost_step());
    assert_eq!(rounded[224], [[2, 0], [1, 0], [0, 0]]);
}

/// On the same 1,500 frames. The gaps asked for are several times the noise of a paired count.
#[test]
fn node_beats_epmu_beats_plain_and_rounding_costs_little() {
    let errors = |metric: Metric| {
        let design = design(128, 29, |s| {
            s.construction = Construction::ReedMuller;
            (s.list_size, s.metric, s.design_ebn0) = (8, metric, Some(db(4.0)));
        });
        let (mut integer, mut real) = (0.0, 0.0);
        for seed in 0..1500 {
            let (payload, symbols) = noisy_frame(&design, 3.0, &mut rng(seed));
            integer += f64::from(decode(&design, &symbols).unwrap().payload != payload);
            real += f64::from(decode_real_costs(&design, &symbols).unwrap().payload != payload);
        }
        assert_near(integer, real, 0.12 * real);
        integer
    };
    let [plain, epmu, node] = [Metric::Plain, Metric::Epmu, Metric::Node].map(errors);
    assert!(
        node < 0.7 * epmu && epmu < 0.85 * plain,
        "{plain} {epmu} {node}"
    );
}
