//! The `list` construction: tries a few information sets on the decoder itself.
//!
//! Density evolution minimises the errors of SC. A list decoder mends many of those, and is left
//! with the errors of the code's lightest codewords. How far to trade one for the other depends on
//! the list size and the CRC in a way that no formula tried here predicts, so it is measured.
//!
//! `list` starts from the `de` set, and finds the Eb/N0 at which that makes about 300 errors in a few
//! seconds' worth of frames. It then tries other sets on the same frames: the `de` sets of five other
//! noise levels, a set ranked as `node` decides bits, and one without the lightest rows. The first set
//! stays unless another is clearly better.
//!
//! The table compares both sets on fresh frames, with `node` and the default design point. The search
//! ran on one shared x86-64 core.
//!
//! | Code | L | Eb/N0 | Frames | Errors with `de` | Errors with `list` | Search time |
//! |---|--:|--:|--:|--:|--:|--:|
//! | (128, 64) | 32 | 4.5 dB | 279,808 | 500 | 47 | 4 s |
//! | (256, 64) | 8 | 4.0 dB | 260,864 | 500 | 500, the same set | 1 s |
//! | (256, 128) | 32 | 3.75 dB | 263,680 | 500 | 465 | 3 s |
//! | (512, 256) | 8 | 4.5 dB | 224,000 | 500 | 177 | 5 s |
//! | (512, 256), `crc11` | 8 | 4.75 dB | 248,064 | 501 | 178 | 4 s |
//! | (1024, 128) | 8 | 4.5 dB | 245,632 | 500 | 136 | 3 s |
//! | (1024, 512) | 8 | 4.25 dB | 285,312 | 500 | 321 | 6 s |
//!
//! To repeat a row within its noise, design each code and run
//! `tripolar fer design.json --ebn0 X --frames N`.

use super::Flow;
use super::tournament::Tournament;
use crate::InvalidValue;
use crate::channel::EbN0;
use crate::construction::{Construction, list_orders};
use crate::design::Design;
use crate::nr::Placement;

/// Candidates are designed this far above the trial's Eb/N0, in dB. A cleaner channel favours
/// heavier rows.
const OFFSETS: [f64; 5] = [-1.5, 0.0, 1.5, 3.0, 6.0];

/// The candidate with the fewest errors, if that is clearly fewer than `start` makes.
pub(super) fn improve(flow: &Flow, start: Design) -> Result<Design, InvalidValue> {
    let mut tournament = Tournament::new(&start, flow.usual_ebn0);
    let mut rivals: Vec<Design> = Vec::new();
    for set in candidates(flow, tournament.ebn0)? {
        if set != start.info_set && rivals.iter().all(|rival| rival.info_set != set) {
            rivals.push(flow.design(Placement::in_order(set), None));
        }
    }
    let best = tournament.best_of(&rivals);
    Ok(best.map_or(start, |best| rivals.swap_remove(best)))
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
