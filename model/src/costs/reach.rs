//! How high the sent word's path metric climbs.
//!
//! Saturation is harmless while that path stays below the limit: the paths that saturate rank
//! behind it either way. So the metric needs no room for the worst case.
//!
//! The default width covers that metric's mean and three standard deviations, by density evolution, on
//! a channel 2 dB below the design point. If the default design point is lower than the user's, that
//! one counts.

use super::{NodeWeights, Tables};
use crate::channel::Channel;
use crate::code::tiling;
use crate::evolution::Distribution;
use crate::trit::Trit;

/// How far a path may trail the best one and still matter, in units of the `plain` table.
///
/// It is a round allowance with no recorded fit. It only enters the default width of a metric, which
/// is rounded up to whole bits.
const LIST_SPREAD: f64 = 8.0;

/// A value that the sent word's metric seldom passes on `channel`.
pub(super) fn highest_metric(tables: &Tables, is_info: &[bool], channel: &Channel) -> f64 {
    let tree = channel.tree(is_info.len());
    match tables {
        Tables::Leaf(costs) => highest_sum(costs, is_info, &tree[0]) + LIST_SPREAD,
        Tables::Node(weights) => highest_score(weights, is_info, &tree),
    }
}

/// The best metric is subtracted at each information bit, so costs pile up only between two.
fn highest_sum(costs: &[[[u16; 2]; 3]], is_info: &[bool], bits: &[Distribution]) -> f64 {
    let first = is_info.iter().position(|&info| info).unwrap_or(0);
    let (mut run, mut highest) = (Moments::default(), 0.0f64);
    for bit in first..costs.len() {
        run = run.add(1, &bits[bit], |message| {
            costs[bit][Trit::from_sign(message).index()][0].into()
        });
        highest = highest.max(run.high());
        if is_info[bit] {
            run = Moments::default();
        }
    }
    highest
}

fn highest_score(
    weights: &[Vec<NodeWeights>],
    is_info: &[bool],
    tree: &[Vec<Distribution>],
) -> f64 {
    let score = |bit: usize| {
        tiling(bit + 1).fold(Moments::default(), |sum, (level, block)| {
            let [erasure, disagreement] = weights.get(level).map_or([0, 1], |level| {
                [level[block].erasure, level[block].disagreement]
            });
            sum.add(1 << level, &tree[level][block], |message| match message {
                0 => erasure.into(),
                _ => f64::from(disagreement) * f64::from((-message).max(0)),
            })
        })
    };
    let info_bits = (0..is_info.len()).filter(|&bit| is_info[bit]);
    info_bits.map(|bit| score(bit).high()).fold(0.0, f64::max)
}

/// The mean and variance of a sum of costs, taken as independent.
#[derive(Debug, Clone, Copy, Default)]
struct Moments {
    mean: f64,
    variance: f64,
}

impl Moments {
    /// Adds `count` messages that cost `cost(message)` each.
    fn add(mut self, count: usize, messages: &Distribution, cost: impl Fn(i8) -> f64) -> Self {
        let (mut mean, mut square) = (0.0, 0.0);
        for (message, cost) in messages.messages().map(|message| (message, cost(message))) {
            mean += messages.probability(message) * cost;
            square += messages.probability(message) * cost * cost;
        }
        self.mean += count as f64 * mean;
        self.variance += count as f64 * (square - mean * mean).max(0.0);
        self
    }

    /// Three standard deviations above the mean, which a Gaussian sum passes once in 740 times.
    fn high(self) -> f64 {
        self.mean + 3.0 * self.variance.sqrt()
    }
}
