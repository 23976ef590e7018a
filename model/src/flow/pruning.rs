//! Estimates what each pruning threshold loses.
//!
//! A frame that is decoded right without pruning is lost only if its path once lags the best by
//! more than the threshold. So one trial without pruning counts the loss of every threshold. Lags
//! beyond the largest one seen are taken to fall off geometrically.

use super::trial::{affordable_frames, trial};
use super::waterfall::WorkingPoint;
use crate::design::Design;

/// The fall of the tail is fitted to about this many of the largest lags.
const FITTED: usize = 100;
/// The tail is taken to need at least this many nats to fall by e. Three-level lags come in lumps,
/// one for each clipped cost, and a fit to the edge of a lump is far too steep.
const LEAST_MEAN_NATS: f64 = 2.0;

/// The distribution of the sent word's lag.
pub(super) struct Lags {
    frames: usize,
    /// The number of frames that lag by more than each threshold.
    beyond: Vec<usize>,
    /// The last threshold that lost a frame.
    tail_start: usize,
    /// By how much the share of frames falls for each unit after that.
    ratio: f64,
}

impl Lags {
    /// Simulates enough frames to count a loss of `allowed`, if that is affordable.
    pub fn of(design: &Design, point: &WorkingPoint, allowed: f64) -> Self {
        let frames = (2 * affordable_frames(design))
            .min((30.0 / allowed) as usize)
            .max(1024);
        let mut result = trial(design, point.ebn0, frames, usize::MAX);
        // Where the sent word hardly ever lags, a noisier channel must stand in.
        if result.lags[1..].iter().sum::<usize>() < FITTED && point.measured < point.ebn0 {
            result = trial(design, point.measured, frames, usize::MAX);
        }
        let mut beyond = vec![0; result.lags.len()];
        for lag in (1..beyond.len()).rev() {
            beyond[lag - 1] = beyond[lag] + result.lags[lag];
        }
        let last_with = |least: usize| {
            beyond
                .iter()
                .rposition(|&count| count >= least)
                .unwrap_or(0)
        };
        let fitted = &beyond[last_with(FITTED)..];
        let mean = fitted.iter().sum::<usize>() as f64 / fitted[0].max(1) as f64;
        Self {
            frames: result.frames,
            tail_start: last_with(1),
            ratio: 1.0
                - 1.0
                    / mean
                        .max(0.5 + LEAST_MEAN_NATS / design.cost_step())
                        .max(1.1),
            beyond,
        }
    }

    /// The share of frames that `threshold` loses, with a standard deviation added to the count.
    pub fn loss(&self, threshold: u16) -> f64 {
        let counted = |threshold: usize| {
            let count = self.beyond[threshold] as f64;
            (count + count.sqrt() + 2.0) / self.frames as f64
        };
        let threshold = usize::from(threshold);
        // No metric is so far above another.
        if threshold >= self.beyond.len() - 1 {
            return 0.0;
        }
        let fall = libm::pow(self.ratio, threshold as f64 - self.tail_start as f64);
        match threshold <= self.tail_start {
            true => counted(threshold),
            false => counted(threshold).min(counted(self.tail_start) * fall),
        }
    }

    /// The least threshold that loses no more than `allowed`.
    pub fn threshold(&self, allowed: f64) -> u16 {
        (0..u16::MAX)
            .find(|&threshold| self.loss(threshold) <= allowed)
            .unwrap_or(u16::MAX)
    }
}
