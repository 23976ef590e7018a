//! The `list` construction: tries a few information sets on the decoder itself.
//!
//! Density evolution minimises the errors of SC. A list decoder mends many of those, and is left
//! with the errors of the code's lightest codewords. How far to trade one for the other depends on
//! the list size and the CRC in a way that no formula tried here predicts, so it is measured.

use super::Flow;
use super::trial::{affordable_frames, trial};
use crate::InvalidValue;
use crate::channel::EbN0;
use crate::construction::{Construction, list_orders};
use crate::design::Design;
use crate::nr::Placement;

/// The errors that the starting code should make in a trial.
const ERRORS: usize = 300;
/// Candidates are designed this far above the trial's Eb/N0, in dB. A cleaner channel favours
/// heavier rows.
const OFFSETS: [f64; 5] = [-1.5, 0.0, 1.5, 3.0, 6.0];

/// The candidate with the fewest errors, if that is clearly fewer than `start` makes.
pub(super) fn improve(flow: &Flow, start: Design) -> Result<Design, InvalidValue> {
    let frames = affordable_frames(&start);
    let ebn0 = trial_point(&start, flow.usual_ebn0, frames);
    let errors = trial(&start, ebn0, frames, usize::MAX).errors;
    // A smaller gain than 1.5 standard deviations is more likely luck.
    let mut bar = errors - (1.5 * (errors as f64).sqrt()).min(errors as f64) as usize;
    let mut tried = vec![start.info_set.clone()];
    let mut best = start;
    for set in candidates(flow, ebn0)? {
        if tried.contains(&set) {
            continue;
        }
        tried.push(set.clone());
        let candidate = flow.design(Placement::in_order(set));
        let errors = trial(&candidate, ebn0, frames, bar).errors;
        if errors < bar {
            (best, bar) = (candidate, errors);
        }
    }
    Ok(best)
}

fn candidates(flow: &Flow, ebn0: EbN0) -> Result<Vec<Vec<usize>>, InvalidValue> {
    let spec = flow.spec;
    let orders = list_orders(&flow.channel_at(ebn0), spec.n, spec.k + spec.crc_bits());
    let reordered = orders.map(|order| (Construction::Reliability(order), 0.0));
    let shifted = OFFSETS.map(|db| (Construction::DensityEvolution, db));
    let set = |(construction, db): (Construction, f64)| {
        flow.info_set(&construction, &flow.channel_at(ebn0.offset(db)))
    };
    shifted.into_iter().chain(reordered).map(set).collect()
}

/// The Eb/N0 at which `design` makes about [`ERRORS`] errors in `frames`.
fn trial_point(design: &Design, guess: EbN0, frames: usize) -> EbN0 {
    /// About what it takes to cut the error rate tenfold.
    const DB_A_DECADE: f64 = 0.7;
    (0..4).fold(guess, |ebn0, _| {
        let short = trial(design, ebn0, frames / 4, ERRORS / 4);
        let expected = short.errors.max(1) as f64 * frames as f64 / short.frames as f64;
        ebn0.offset(DB_A_DECADE * libm::log10(expected / ERRORS as f64))
    })
}
