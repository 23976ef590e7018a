//! Every back end of the tuned quantized decoders against the reference decoder.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rand::seq::index::sample;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;
use tripolar_model::fast::{Algorithm, Backend, Batch, Decoder};
use tripolar_model::{
    BitOrder, Construction, Crc, Decoded, Design, DesignSpec, EbN0, Levels, Metric, Selection,
    Trit, decode_levels,
};

fn db(db: f64) -> EbN0 {
    EbN0::from_db(db).unwrap()
}

/// Any information set or a designed one, narrow, wide or default metrics, and any levels,
/// blocks and pruning.
fn random_design(n: usize, list_size: usize, metric: Metric, rng: &mut Random) -> Design {
    let info_bits =
        [1, n, rng.random_range(1..=n), rng.random_range(1..=n)][rng.random_range(0..4)];
    let crc_bits = rng.random_range(0..info_bits.min(33)) * rng.random_range(0..2);
    let mut spec = DesignSpec::new(n, info_bits - crc_bits);
    spec.metric = metric;
    spec.design_ebn0 = Some(db(rng.random_range(0.0..7.0)));
    if crc_bits > 0 {
        spec.crc = Some(Crc::new(crc_bits, rng.random::<u32>() >> (32 - crc_bits) | 1).unwrap());
    }
    if rng.random() {
        spec.construction = Construction::InfoSet(sample(rng, n, info_bits).into_vec());
    }
    spec.bit_order = BitOrder::ALL[rng.random_range(0..2)];
    spec.selection = Selection::ALL[rng.random_range(0..2)];
    spec.metric_bits = [None, Some(15), Some(rng.random_range(2..15))][rng.random_range(0..3)];
    if metric != Metric::Plain && rng.random() {
        (spec.cost_bits, spec.cost_step) = (spec.metric_bits, Some(0.004));
    }
    spec.systematic = rng.random();
    if metric == Metric::Node && rng.random() {
        let stages = (0..rng.random_range(1..=4)).map(|_| (4 << rng.random_range(0..5)) - 1);
        spec.levels = Levels::new(&stages.collect::<Vec<_>>()).unwrap();
    }
    if metric == Metric::Node {
        spec.block = 1 << rng.random_range(0..4);
    }
    // A lone path takes every block that there is, and no simulation.
    let design = spec.build().unwrap().with_list_size(list_size).unwrap();
    let mut json = serde_json::to_value(&design).unwrap();
    if rng.random() {
        let threshold = rng.random_range(0..=design.metric_limit()) >> rng.random_range(0..8);
        (json["format"], json["prune_threshold"]) = (2.into(), threshold.into());
    }
    serde_json::from_value(json).unwrap()
}

/// Noisy codewords, then frames that are random, all erased and all beyond full scale.
fn frames(design: &Design, noisy: usize, rng: &mut Random) -> Vec<Vec<i8>> {
    let mut batch = Batch::new(design);
    batch.draw_symbols(
        &design.channel(db(rng.random_range(0.0..6.0))),
        rng.random(),
    );
    let mut frames: Vec<_> = (0..noisy).filter_map(|at| batch.levels(at)).collect();
    let limit = design.levels().limit_at(0);
    frames.push(
        (0..design.n())
            .map(|_| rng.random_range(-limit..=limit))
            .collect(),
    );
    frames.extend([0, i8::MIN].map(|symbol| vec![symbol; design.n()]));
    frames
}

fn assert_same(fast: &Decoded<f64>, reference: &Decoded, context: &str) {
    assert_eq!(fast.list.len(), reference.list.len(), "{context}");
    for (slot, (a, b)) in fast.list.iter().zip(&reference.list).enumerate() {
        assert_eq!(
            (&a.info_bits, a.metric, a.distance, a.crc_ok),
            (&b.info_bits, b.metric.into(), b.distance.into(), b.crc_ok),
            "{context}, slot {slot}"
        );
    }
    assert_eq!(
        (&fast.payload, fast.selected, fast.crc_failed),
        (&reference.payload, reference.selected, reference.crc_failed),
        "{context}"
    );
}

fn assert_back_ends_match(design: &Design, frames: &[Vec<i8>]) {
    let reference: Vec<_> = frames
        .iter()
        .map(|frame| decode_levels(design, frame).unwrap())
        .collect();
    let batch = Batch::from_levels(design, frames).unwrap();
    for backend in Backend::available() {
        let mut decoder = Decoder::new(design, Algorithm::BitAccurate, backend);
        // The second pass starts inside a row, on what the first left behind.
        for first in [0, 1] {
            let fast = decoder.decode(&batch, first..frames.len());
            assert_eq!(fast.len(), frames.len() - first);
            for (frame, fast) in (first..).zip(&fast) {
                assert_same(
                    fast,
                    &reference[frame],
                    &format!("{backend}, frame {frame}"),
                );
            }
        }
    }
}

fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::with_cases(cases)
    }
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn short_codes_match(level in 3..=6usize, list in 0..=7usize, metric in 0..5usize, seed: u64) {
        let rng = &mut Random::seed_from_u64(seed);
        let design = random_design(1usize << level, 1usize << list, Metric::ALL[metric.min(2)], rng);
        assert_back_ends_match(&design, &frames(&design, (125usize >> list).max(2), rng));
    }

    #[test]
    fn verdicts_follow_from_the_reference_list(level in 3..=5usize, list in 0..=4usize, seed: u64) {
        let rng = &mut Random::seed_from_u64(seed);
        let design = random_design(1usize << level, 1usize << list, Metric::Node, rng);
        let mut batch = Batch::new(&design);
        batch.draw_symbols(&design.channel(db(1.0)), rng.random());
        for backend in Backend::available() {
            let mut decoder = Decoder::new(&design, Algorithm::BitAccurate, backend);
            for (frame, verdict) in (118..).zip(decoder.judge(&batch, 118..128)) {
                let (sent, symbols) = (batch.payload(frame), batch.levels(frame).unwrap());
                let decoded = decode_levels(&design, &symbols).unwrap();
                let wrong = |slot: usize| !decoded.list[slot].info_bits.starts_with(&sent);
                prop_assert_eq!(verdict.selected, decoded.payload != sent);
                let wrong_bits = decoded.payload.iter().zip(&sent).filter(|(a, b)| a != b);
                prop_assert_eq!(usize::from(verdict.bit_errors), wrong_bits.count());
                prop_assert_eq!(verdict.crc_failed, decoded.crc_failed);
                prop_assert_eq!(verdict.pm, wrong(decoded.select(Selection::PathMetric)));
                prop_assert_eq!(verdict.ml, wrong(decoded.select(Selection::Ml)));
                prop_assert_eq!(verdict.list, (0..decoded.list.len()).all(wrong));

                let pairs = symbols.iter().zip(design.encode(&sent).unwrap());
                let against = pairs.filter(|&(&symbol, bit)| (symbol < 0) != bit);
                let distance: u32 = against.map(|(symbol, _)| u32::from(symbol.unsigned_abs())).sum();
                let rivals = (0..decoded.list.len()).filter(|&at| wrong(at) && decoded.list[at].crc_ok);
                let nearest = rivals.map(|at| decoded.list[at].distance).min().unwrap_or(u32::MAX);
                prop_assert!(nearest == distance || verdict.ml_bound == (nearest < distance));
            }
        }
    }
}

#[test]
fn long_codes_match_at_every_list_size() {
    let rng = &mut Random::seed_from_u64(2);
    for n in [128, 256, 512, 1024] {
        for list_size in (0..=7).map(|power| 1 << power) {
            for metric in [Metric::Plain, Metric::Node] {
                let design = random_design(n, list_size, metric, rng);
                assert_back_ends_match(&design, &frames(&design, 1, rng)[..2]);
            }
        }
    }
}

#[test]
fn the_longest_codes_match() {
    let rng = &mut Random::seed_from_u64(4);
    for levels in ["3", "63"] {
        let mut spec = DesignSpec::new(4096, 300);
        (spec.levels, spec.block) = (levels.parse().unwrap(), 8);
        let design = spec.build().unwrap().with_list_size(2).unwrap();
        assert_back_ends_match(&design, &frames(&design, 1, rng));
    }
}

#[test]
fn the_papers_codes_match() {
    let rng = &mut Random::seed_from_u64(3);
    for (k, list_size, construction) in [
        (128, 32, Construction::DensityEvolution),
        (37, 128, Construction::ReedMuller),
    ] {
        for &metric in Metric::ALL {
            let mut spec = DesignSpec::new(256, k);
            (spec.list_size, spec.metric) = (list_size, metric);
            (spec.construction, spec.design_ebn0) = (construction.clone(), Some(db(4.5)));
            let design = spec.build().unwrap();
            assert_back_ends_match(&design, &frames(&design, 21, rng));
            let sc = design.with_list_size(1).unwrap();
            assert_back_ends_match(&sc, &frames(&sc, 125, rng));
        }
    }
}

#[test]
fn a_frame_of_the_wrong_length_is_refused() {
    let design = DesignSpec::new(16, 8).build().unwrap();
    let error = Batch::from_symbols(&design, &[vec![Trit::Plus; 15]]).err();
    assert_eq!(
        error.map(|error| (error.expected, error.found)),
        Some((16, 15))
    );
}

#[test]
#[should_panic(expected = "another code")]
fn a_batch_of_another_code_of_the_same_length_is_refused() {
    let [ours, other] = [8, 9].map(|k| DesignSpec::new(16, k).build().unwrap());
    Decoder::new(&ours, Algorithm::BitAccurate, Backend::fastest())
        .judge(&Batch::new(&other), 0..1);
}
