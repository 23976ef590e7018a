//! Measures the decoder of every 5G size, with a list of 8, for the tables of `docs/nr.md`.
//!
//! `cargo run --release -p tripolar-model --example any_size [ERRORS]` counts so many errors at each
//! point, 300 by default. For each size it prints the Eb/N0 for a block error rate of 1e-3: of
//! floating-point min-sum, of this decoder, and of this decoder if a frame that looks like noise is
//! lost too. Then comes the largest share of noise that passes unflagged, at any of seven scales.

use std::collections::BTreeMap;

use rand::{Rng, SeedableRng};
use rand_distr::StandardNormal;
use rand_xoshiro::Xoshiro256PlusPlus;
use tripolar_model::fast::{Algorithm, Backend, Batch, Decoder};
use tripolar_model::nr::{Code, Kind, Rntis, Sizes};
use tripolar_model::{CheckRule, Design, DesignSpec, EbN0, PmUpdate};

const TARGET: f64 = 1e-3;
const STEP_DB: f64 = 0.25;

/// A size, and a multiple of [`STEP_DB`] just below its working point, and that point for floating-point
/// min-sum if robmaunder/polar-3gpp-matlab has published it.
const SIZES: [(Kind, usize, usize, f64, Option<f64>); 15] = [
    (Kind::Bch, 32, 864, 4.0, Some(4.07)),
    (Kind::Dci, 40, 108, 5.0, Some(5.15)),
    (Kind::Dci, 40, 216, 4.0, Some(4.19)),
    (Kind::Dci, 40, 432, 3.75, Some(3.83)),
    (Kind::Dci, 40, 864, 3.75, Some(3.79)),
    (Kind::Uci, 16, 108, 3.5, Some(3.74)),
    (Kind::Uci, 64, 216, 2.75, Some(2.99)),
    (Kind::Uci, 256, 864, 1.75, Some(1.92)),
    (Kind::Uci, 512, 1728, 1.75, Some(2.03)),
    (Kind::Dci, 12, 1728, 6.75, None),
    (Kind::Dci, 140, 216, 4.0, None),
    (Kind::Uci, 12, 32, 5.25, None),
    (Kind::Uci, 12, 1000, 3.75, None),
    (Kind::Uci, 600, 800, 3.25, None),
    (Kind::Uci, 1012, 1087, 8.25, None),
];

/// The shares of the frames that are lost at `db`: as they are, and if one that looks like noise is
/// lost too, with one RNTI and with any. It stops when the share `watched` has so many `errors`.
fn error_rates(
    design: &Design,
    algorithm: Algorithm,
    db: f64,
    watched: usize,
    errors: usize,
) -> [f64; 3] {
    let channel = design.channel(EbN0::from_db(db).expect("it is in range"));
    let mut decoder = Decoder::new(design, algorithm, Backend::fastest());
    let (mut batch, mut seeds) = (Batch::new(design), Xoshiro256PlusPlus::seed_from_u64(1));
    let (mut lost, mut frames) = ([0; 3], 0);
    while lost[watched] < errors {
        match algorithm {
            Algorithm::BitAccurate => batch.draw_symbols(&channel, seeds.random()),
            _ => batch.draw_llrs(&channel, seeds.random()),
        }
        for (frame, answer) in decoder.answer(&batch, 0..Batch::FRAMES).iter().enumerate() {
            let is_wrong = answer.crc_failed || answer.payload != batch.payload(frame);
            let symbols = batch
                .levels(frame)
                .filter(|_| design.rate_matching().segments == 1);
            let flags = |rntis| {
                let is_flagged =
                    |symbols| looks_like_noise(design, symbols, rntis, answer.distance);
                symbols.as_deref().is_some_and(is_flagged)
            };
            // Any RNTI has the stricter limit.
            let open = is_wrong || flags(Rntis::Any);
            let named = is_wrong || (open && flags(0.into()));
            for (count, is_lost) in lost.iter_mut().zip([is_wrong, named, open]) {
                *count += usize::from(is_lost);
            }
        }
        frames += Batch::FRAMES;
    }
    lost.map(|count| count as f64 / frames as f64)
}

/// For a frame of one segment.
fn looks_like_noise(design: &Design, symbols: &[i8], rntis: Rntis, distance: f64) -> bool {
    let limits = design.noise_limits(symbols, rntis);
    distance >= limits.expect("the design is of any size")[0].into()
}

/// The working point of each of the first `count` shares, interpolated in log FER between the two
/// steps around it.
fn working_points(
    design: &Design,
    algorithm: Algorithm,
    start: f64,
    count: usize,
    errors: usize,
) -> Vec<f64> {
    let mut measured = BTreeMap::new();
    let mut step = (start / STEP_DB).round() as i32;
    let point = |share: usize| {
        let mut excess = |step: i32| {
            let run = || error_rates(design, algorithm, f64::from(step) * STEP_DB, share, errors);
            (measured.entry(step).or_insert_with(run)[share] / TARGET).ln()
        };
        while excess(step) < 0.0 {
            step -= 1;
        }
        while excess(step + 1) >= 0.0 {
            step += 1;
        }
        (f64::from(step) + excess(step) / (excess(step) - excess(step + 1))) * STEP_DB
    };
    (0..count).map(point).collect()
}

/// The largest share of Gaussian noise that passes the CRC and the flag, over its scales.
fn unflagged_noise(design: &Design) -> f64 {
    const BATCHES: usize = 100;
    let mut decoder = Decoder::new(design, Algorithm::BitAccurate, Backend::fastest());
    let (mut batch, mut rng) = (Batch::new(design), Xoshiro256PlusPlus::seed_from_u64(2));
    let share = |eighths: f64| {
        let mut passed = 0;
        for _ in 0..BATCHES {
            let mut symbol = |_| (eighths * rng.sample::<f64, _>(StandardNormal)).round() as i8;
            let frame = |_| Vec::from_iter((0..design.frame_len()).map(&mut symbol));
            let frames = Vec::from_iter((0..Batch::FRAMES).map(frame));
            batch.set_levels(&frames).expect("the frames are whole");
            let answers = decoder.answer(&batch, 0..Batch::FRAMES).iter().zip(&frames);
            let passes = answers.filter(|(answer, symbols)| {
                !answer.crc_failed && !looks_like_noise(design, symbols, 0.into(), answer.distance)
            });
            passed += passes.count();
        }
        passed as f64 / (BATCHES * Batch::FRAMES) as f64
    };
    let shares = [2.0, 4.0, 8.0, 16.0, 32.0, 64.0, 256.0].map(share);
    shares.into_iter().fold(0.0, f64::max)
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let errors = std::env::args()
        .nth(1)
        .map_or(Ok(300), |text| text.parse())?;
    let any = DesignSpec::any_size(Sizes::Any).build()?;
    println!(
        "code, floating point, decoder, with the flag, the same for any RNTI, noise that passes"
    );
    for (kind, k, e, start, published) in SIZES {
        let code = Code::new(kind, k, e)?;
        let design = any.resized(code)?;
        let is_whole = design.rate_matching().segments == 1;
        let shares = 1 + usize::from(is_whole) + usize::from(kind == Kind::Dci);
        let float = Algorithm::Unquantized(CheckRule::MinSum, PmUpdate::TwoPiece);
        let mut points = match published {
            Some(db) => vec![db],
            None => working_points(&design, float, start, 1, errors),
        };
        points.extend(working_points(
            &design,
            Algorithm::BitAccurate,
            start,
            shares,
            errors,
        ));
        let mut row = Vec::from_iter(points.iter().map(|db| format!("{db:.2}")));
        row.resize(4, String::new());
        row.extend(is_whole.then(|| format!("{:.1e}", unflagged_noise(&design))));
        println!("{code}: {}", row.join(", "));
    }
    Ok(())
}
