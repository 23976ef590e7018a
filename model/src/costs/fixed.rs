//! Rounds real costs to integers, in the narrowest format that decodes as well.
//!
//! For `epmu`, each bit's least cost is subtracted first, as every path pays it. A reliable frozen
//! bit's costs are all far below one step, yet they settle ties. So rounding keeps two of them a unit
//! apart wherever one is over twice the other.

use super::{Metric, NodeUse, NodeWeights, RealTables, Tables, node, reach};
use crate::channel::Channel;

/// The user's choices; the rest are made for the design.
#[derive(Debug, Clone, Copy)]
pub(crate) struct WidthOverrides {
    pub cost_bits: Option<u32>,
    pub cost_step: Option<f64>,
    pub metric_bits: Option<u32>,
}

/// Integer costs and their format.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct FixedPoint {
    pub tables: Tables,
    pub cost_bits: u32,
    /// The real cost of one unit.
    pub cost_step: f64,
    pub metric_bits: u32,
}

impl FixedPoint {
    pub const MAX_BITS: u32 = 15;

    /// Rounds the `real` costs of `channel`. The metric is wide enough for the sent word's path on the `noisy` channel.
    pub fn choose(
        metric: Metric,
        real: &RealTables,
        is_info: &[bool],
        [channel, noisy]: [&Channel; 2],
        overrides: WidthOverrides,
    ) -> Self {
        let widest = overrides.metric_bits.unwrap_or(Self::MAX_BITS);
        let (cost_bits, cost_step) = Format::of(metric, real, channel).settle(overrides, widest);
        let largest = (1 << cost_bits) - 1;
        let round = |cost: f64| ((cost / cost_step).round() as u16).min(largest);
        let tables = match real {
            Tables::Leaf(_) if metric == Metric::Plain => real.map(round),
            Tables::Leaf(costs) => Tables::Leaf(round_costs(costs, is_info, round, largest)),
            Tables::Node(weights) => Tables::Node(round_weights(weights, is_info, round)),
        };
        let needed = (reach::highest_metric(&tables, is_info, noisy) as u32 + 1).ilog2() + 1;
        Self {
            tables,
            cost_bits,
            cost_step,
            metric_bits: overrides
                .metric_bits
                .unwrap_or(needed.clamp(cost_bits, widest)),
        }
    }
}

/// What a table needs, in nats, to lose nothing measurable. docs/metrics.md has the measurements.
struct Format {
    step: f64,
    /// The cost at which entries may be clipped.
    range: f64,
}

impl Format {
    fn of(metric: Metric, real: &RealTables, channel: &Channel) -> Self {
        if let Some(step) = node::plain_unit(channel).filter(|_| metric == Metric::Node) {
            return Self {
                step,
                range: 4.0 * step,
            };
        }
        let (step, range) = match real {
            Tables::Leaf(_) if metric == Metric::Plain => (1.0, 4.0),
            Tables::Leaf(_) => (0.25, 128.0),
            // The step must tell an erasure from a disagreement at the weakest node.
            Tables::Node(levels) => {
                let used = levels.iter().flatten().filter(|node| node.erasure > 0.0);
                match used.map(|node| node.disagreement).fold(f64::MAX, f64::min) {
                    ..0.45 => (0.125, 8.0),
                    0.45..0.9 => (0.25, 8.0),
                    _ => (0.5, 8.0),
                }
            }
        };
        Self { step, range }
    }

    /// The width and the step. Where the user gave only one, the other keeps the range.
    fn settle(&self, overrides: WidthOverrides, widest: u32) -> (u32, f64) {
        let levels = (self.range / overrides.cost_step.unwrap_or(self.step)).ceil() as u16;
        let enough = levels.saturating_sub(1).max(3).ilog2() + 1;
        let bits = overrides.cost_bits.unwrap_or(enough.min(widest));
        (
            bits,
            overrides
                .cost_step
                .unwrap_or(self.range / f64::from(1 << bits)),
        )
    }
}

/// Rounds each bit's costs, less the part that every path pays. Costs that no path pays are zero.
fn round_costs(
    costs: &[[[f64; 2]; 3]],
    is_info: &[bool],
    round: impl Fn(f64) -> u16,
    largest: u16,
) -> Vec<[[u16; 2]; 3]> {
    let first = is_info.iter().position(|&info| info).unwrap_or(0);
    let least = |costs: &[f64]| costs.iter().copied().fold(f64::MAX, f64::min);
    let bit = |(bit, costs): (usize, &[[f64; 2]; 3])| {
        if is_info[bit] {
            costs.map(|message| message.map(|cost| round(cost - least(costs.as_flattened()))))
        } else if bit > first {
            let real = costs.map(|message| message[0]);
            let rounded = keep_order(real, real.map(|cost| round(cost - least(&real))));
            rounded.map(|cost| [cost.min(largest), 0])
        } else {
            [[0; 2]; 3]
        }
    };
    costs.iter().enumerate().map(bit).collect()
}

/// Keeps a frozen bit's costs apart where one is over twice the next. Those of a reliable frozen
/// bit are all far below a step, yet they settle the ties between paths that forked at an erasure.
fn keep_order(real: [f64; 3], mut rounded: [u16; 3]) -> [u16; 3] {
    for message in [1, 0] {
        if real[message] > real[message + 1] {
            let gap = u16::from(real[message] > 2.0 * real[message + 1]);
            rounded[message] = rounded[message].max(rounded[message + 1] + gap);
        }
    }
    rounded
}

fn round_weights(
    weights: &[Vec<NodeWeights<f64>>],
    is_info: &[bool],
    round: impl Fn(f64) -> u16,
) -> Vec<Vec<NodeWeights>> {
    let node = |(used, real): (NodeUse, &NodeWeights<f64>)| {
        used.keep(round(real.erasure), round(real.disagreement).max(1))
    };
    let levels = NodeUse::of_tree(is_info).into_iter().zip(weights);
    levels
        .map(|(uses, level)| uses.into_iter().zip(level).map(node).collect())
        .collect()
}
