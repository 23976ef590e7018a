//! Finds where a decoder reaches an error rate, by walking down its curve.
//!
//! The constants are round choices with no recorded fit. What checks them is the loss of the blocks
//! and the pruning that they lead to, in `shortcuts.rs`.

use super::trial::{affordable_frames, trial};
use crate::channel::EbN0;
use crate::design::Design;
use crate::math::{exp, ln};

/// The errors that measure a point, to within 1/√150 = 8% of its rate.
const ERRORS: usize = 150;
/// Each point should have this many times fewer errors than the one before.
const STRIDE: f64 = 4.0;
/// The flattest curve that is believed, as the fall of ln FER in a dB. It keeps two noisy points
/// from giving a slope of zero or less.
const LEAST_SLOPE: f64 = 0.5;

/// Curves steepen on their way down. Allowing for that errs towards a noisier channel, on which
/// shortcuts are chosen with more care. Past the last point, the slope is taken to be this many
/// times the measured one.
const STEEPENING: f64 = 1.25;

/// Where a decoder reaches an error rate.
pub(super) struct WorkingPoint {
    pub ebn0: EbN0,
    /// The fall of ln FER in a dB.
    pub slope: f64,
    /// The cleanest channel that was simulated.
    pub measured: EbN0,
}

#[derive(Clone, Copy)]
struct Point {
    ebn0: EbN0,
    ln_fer: f64,
}

impl WorkingPoint {
    /// Below the rates that a few seconds can measure, ln FER is taken as linear in the signal's
    /// power, as it is in the limit.
    pub fn of(design: &Design, target_fer: f64, guess: EbN0) -> Self {
        let most = affordable_frames(design);
        // The walk ends at the target or at 0.03, whichever is lower, or where `most` frames give only
        // half the errors.
        let lowest = ln(target_fer.min(0.03).max(0.5 * ERRORS as f64 / most as f64));
        let mut spent = 0;
        let measure = |ebn0, frames| {
            let trial = trial(design, ebn0, frames, ERRORS);
            let ln_fer = ln((trial.errors as f64).max(0.5) / trial.frames as f64);
            (Point { ebn0, ln_fer }, trial.frames)
        };
        // It starts above a rate of 0.2, where 512 frames give about 100 errors.
        let noisier = (1..30).map(|db| measure(guess.offset(-f64::from(db)), 512).0);
        let mut points: Vec<_> = noisier
            .filter(|point| point.ln_fer > ln(0.2))
            .take(1)
            .collect();
        let mut last = points
            .first()
            .copied()
            .unwrap_or_else(|| measure(guess, most).0);
        // Until two points give a slope, a stride is taken to be 0.25 dB.
        let mut slope = ln(STRIDE) / 0.25;
        for _ in 0..40 {
            let fall = (last.ln_fer - lowest).clamp(0.5 * ln(STRIDE), ln(STRIDE));
            // Near a rate of 1 the slope says little of what follows, so a step is fewer dB there.
            let longest = if last.ln_fer > ln(0.2) { 0.4 } else { 1.5 };
            let (next, frames) = measure(last.ebn0.offset((fall / slope).min(longest)), most);
            points.push(next);
            (last, spent) = (next, spent + frames);
            // A fall of 1.5 is 13 times the noise of the difference of two points.
            let far = points
                .iter()
                .rfind(|point| point.ln_fer > last.ln_fer + 1.5);
            let from = far.unwrap_or(&points[0]);
            slope =
                ((from.ln_fer - last.ln_fer) / (last.ebn0.db() - from.ebn0.db())).max(LEAST_SLOPE);
            // Within a factor of e^0.4 = 1.5 is near enough to extrapolate.
            if last.ln_fer < lowest + 0.4 || spent > 2 * most {
                break;
            }
        }
        let (fall, nepers_a_db) = (last.ln_fer - ln(target_fer), ln(10.0) / 10.0);
        let db = match fall / slope {
            db @ ..0.0 => db,
            db => ln(1.0 + db / STEEPENING * nepers_a_db) / nepers_a_db,
        };
        Self {
            ebn0: EbN0::ZERO.offset((100.0 * (last.ebn0.db() + db)).round() / 100.0),
            slope,
            measured: last.ebn0,
        }
    }

    /// The share by which the errors grow in `db`.
    pub fn growth(&self, db: f64) -> f64 {
        exp(self.slope * db) - 1.0
    }

    /// The loss in dB that makes the errors grow by `share`.
    pub fn loss_db(&self, share: f64) -> f64 {
        ln(1.0 + share) / self.slope
    }
}
