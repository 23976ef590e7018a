//! Estimates what each pruning threshold loses.
//!
//! A frame that is decoded right without pruning is lost only if its path once lags the best by
//! more than the threshold. So one trial without pruning gives the loss of every threshold. Large
//! lags are too rare to count, and their tail is taken as geometric.

use super::trial::{affordable_frames, trial};
use super::waterfall::WorkingPoint;
use crate::design::Design;

/// The tail is fitted to about this many of the largest lags.
const TAIL: usize = 100;

/// The distribution of the sent word's lag.
pub(super) struct Lags {
    /// The share of frames that lag by more than each threshold, up to where the tail starts.
    beyond: Vec<f64>,
    /// By how much that share falls for each further unit.
    ratio: f64,
}

impl Lags {
    pub fn of(design: &Design, point: &WorkingPoint, target_fer: f64) -> Self {
        let frames = affordable_frames(design).min((200.0 / target_fer) as usize);
        let mut result = trial(design, point.ebn0, frames, usize::MAX);
        // Where the sent word hardly ever lags, a noisier channel must stand in.
        if result.lags[1..].iter().sum::<usize>() < TAIL && point.measured < point.ebn0 {
            result = trial(design, point.measured, frames, usize::MAX);
        }
        let mut count: usize = result.lags[1..].iter().sum();
        let mut counts = vec![count];
        for &exactly in &result.lags[1..] {
            if count - exactly < TAIL {
                break;
            }
            count -= exactly;
            counts.push(count);
        }
        let tail = result.lags[counts.len()..].iter().zip(1..);
        let excess: usize = tail.map(|(frames, by)| frames * by).sum();
        // One more frame, that lags by a nat more, keeps the fit sound where there are none.
        let mean = (excess as f64 + 1.0 + 1.0 / design.cost_step()) / (count + 1) as f64;
        let share = |count: usize| count.max(1) as f64 / result.frames as f64;
        Self {
            beyond: counts.into_iter().map(share).collect(),
            ratio: 1.0 - 1.0 / mean,
        }
    }

    /// The share of frames that `threshold` loses.
    pub fn loss(&self, threshold: u16) -> f64 {
        let counted = usize::from(threshold).min(self.beyond.len() - 1);
        self.beyond[counted] * libm::pow(self.ratio, f64::from(threshold) - counted as f64)
    }

    /// The least threshold that loses no more than `allowed`.
    pub fn threshold(&self, allowed: f64) -> u16 {
        (0..u16::MAX)
            .find(|&threshold| self.loss(threshold) <= allowed)
            .unwrap_or(u16::MAX)
    }
}
