//! Tests of the model crate through its public interface.

mod adaptive;
mod any_size;
mod array_files;
mod channel;
mod codes;
mod crcs;
mod decoders;
mod density;
mod design_files;
mod empty;
mod ensembles;
mod error_floor;
mod frame_files;
mod index_files;
mod nr;
mod qpsk_files;
mod shortcuts;
mod wide;

use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use serde_json::{Value, json};
use tripolar_model::fast::{Algorithm, Backend, Batch, Decoder, Verdict};
use tripolar_model::{Channel, Design, DesignSpec, EbN0};

fn rng(seed: u64) -> Xoshiro256PlusPlus {
    Xoshiro256PlusPlus::seed_from_u64(seed)
}

fn db(value: f64) -> EbN0 {
    EbN0::from_db(value).unwrap()
}

fn random_bits(count: usize, rng: &mut impl Rng) -> Vec<bool> {
    (0..count).map(|_| rng.random()).collect()
}

fn bits(text: &str) -> Vec<bool> {
    text.chars().map(|c| c == '1').collect()
}

fn spec(n: usize, k: usize, change: impl FnOnce(&mut DesignSpec)) -> DesignSpec {
    let mut spec = DesignSpec::new(n, k);
    change(&mut spec);
    spec
}

fn design(n: usize, k: usize, change: impl FnOnce(&mut DesignSpec)) -> Design {
    spec(n, k, change).build().unwrap()
}

/// The design whose file is that of `design` with these keys changed.
fn edited(design: &Design, changes: &[(&str, Value)]) -> Result<Design, impl ToString + use<>> {
    let mut file = json!(design);
    for (key, value) in changes {
        file[key] = value.clone();
    }
    Design::from_json(&file.to_string())
}

/// The fast decoder's verdicts on `batches` of frames. Every call sees the same random numbers.
fn verdicts(
    design: &Design,
    channel: &Channel,
    algorithm: Algorithm,
    batches: usize,
) -> Vec<Verdict> {
    let (mut batch, mut seeds) = (Batch::new(design), rng(7));
    let mut decoder = Decoder::new(design, algorithm, Backend::fastest());
    let judge = |_| {
        match algorithm {
            Algorithm::Unquantized(..) => batch.draw_llrs(channel, seeds.random()),
            _ => batch.draw_symbols(channel, seeds.random()),
        }
        decoder.judge(&batch, 0..Batch::FRAMES).to_vec()
    };
    (0..batches).flat_map(judge).collect()
}

/// The bit-accurate decoder's frame error rate.
fn error_rate(design: &Design, channel: &Channel, batches: usize) -> f64 {
    let verdicts = verdicts(design, channel, Algorithm::BitAccurate, batches);
    verdicts.iter().filter(|verdict| verdict.selected).count() as f64 / verdicts.len() as f64
}

/// Holds `hits` of `trials` to within four standard deviations of the probability `p`.
#[track_caller]
fn assert_share(hits: usize, trials: usize, p: f64) {
    let expected = trials as f64 * p;
    assert_near(
        hits as f64,
        expected,
        4.0 * (expected * (1.0 - p)).sqrt() + 0.5,
    );
}

/// Property tests run the same cases every time.
fn seeded(cases: u32) -> proptest::test_runner::Config {
    proptest::test_runner::Config {
        cases,
        rng_seed: proptest::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..Default::default()
    }
}

#[track_caller]
fn assert_near(value: f64, expected: f64, tolerance: f64) {
    assert!(
        (value - expected).abs() <= tolerance,
        "{value} is not {expected} ± {tolerance}"
    );
}

#[track_caller]
fn assert_fails<T: std::fmt::Debug>(result: Result<T, impl ToString>, expected: &str) {
    match result {
        Ok(value) => panic!("expected {expected:?}, got {:.200}", format!("{value:?}")),
        Err(error) => {
            let message = error.to_string();
            assert!(message.contains(expected), "{message:?} lacks {expected:?}");
        }
    }
}
