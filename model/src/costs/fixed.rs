//! Rounds real costs to integers, and sizes the path metric.

use super::{Metric, NodeUse, NodeWeights, RealTables, Tables};
use crate::channel::Channel;
use crate::code::tiling;
use crate::evolution::{self, TritDistribution};
use crate::trit::Trit;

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

    /// Rounds `real`. The metric is wide enough for the sent word's path on the `noisy` channel.
    pub fn choose(
        metric: Metric,
        real: &RealTables,
        is_info: &[bool],
        noisy: &Channel,
        overrides: WidthOverrides,
    ) -> Self {
        let (bits, step) = match metric {
            Metric::Plain => (2, 1.0),
            Metric::Epmu => (10, 0.25),
            Metric::Node => (5, 0.25),
        };
        let widest = overrides.metric_bits.unwrap_or(Self::MAX_BITS);
        let cost_bits = overrides.cost_bits.unwrap_or(widest.min(bits));
        let cost_step = overrides.cost_step.unwrap_or(step);
        let largest = f64::from((1u16 << cost_bits) - 1);
        let round = |cost: f64| (cost / cost_step).round().min(largest) as u16;
        let tables = match real {
            Tables::Leaf(_) if metric == Metric::Plain => real.map(round),
            Tables::Leaf(costs) => Tables::Leaf(differences(costs, is_info)).map(round),
            Tables::Node(weights) => Tables::Node(round_weights(weights, is_info, round)),
        };
        let tree = evolution::tree(noisy.distribution(), is_info.len());
        let reach = match &tables {
            Tables::Leaf(costs) => leaf_reach(costs, is_info, &tree[0]),
            Tables::Node(weights) => node_reach(weights, is_info, &tree),
        };
        let needed = (reach as u32 + 1).ilog2() + 1;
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

/// Takes from each bit's costs the part that every path pays, and zeroes those that none does.
fn differences(costs: &[[[f64; 2]; 3]], is_info: &[bool]) -> Vec<[[f64; 2]; 3]> {
    let first = is_info.iter().position(|&info| info).unwrap_or(0);
    let reduce = |(bit, costs): (usize, &[[f64; 2]; 3])| {
        let choices = if is_info[bit] {
            2
        } else {
            usize::from(bit > first)
        };
        let paid = costs.iter().flat_map(|message| &message[..choices]);
        let least = paid.copied().fold(f64::INFINITY, f64::min);
        costs.map(|message| [0, 1].map(|u| if u < choices { message[u] - least } else { 0.0 }))
    };
    costs.iter().enumerate().map(reduce).collect()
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

/// The mean and variance of a sum of costs, taken as independent.
#[derive(Debug, Clone, Copy, Default)]
struct Moments {
    mean: f64,
    variance: f64,
}

impl Moments {
    /// Adds `count` messages that cost `costs[message]` each.
    fn add(mut self, count: usize, messages: &TritDistribution, costs: [u16; 3]) -> Self {
        let term =
            |m: Trit, power| messages.probability(m) * f64::from(costs[m.index()]).powi(power);
        let moment = |power| Trit::ALL.iter().map(|&m| term(m, power)).sum::<f64>();
        self.mean += count as f64 * moment(1);
        self.variance += count as f64 * (moment(2) - moment(1).powi(2)).max(0.0);
        self
    }

    fn high(self) -> f64 {
        self.mean + 4.0 * self.variance.sqrt()
    }
}

fn leaf_reach(costs: &[[[u16; 2]; 3]], is_info: &[bool], bits: &[TritDistribution]) -> f64 {
    let first = is_info.iter().position(|&info| info).unwrap_or(0);
    let (mut run, mut reach) = (Moments::default(), 0.0f64);
    for bit in first..costs.len() {
        run = run.add(1, &bits[bit], costs[bit].map(|message| message[0]));
        reach = reach.max(run.high());
        if is_info[bit] {
            run = Moments::default();
        }
    }
    reach + 16.0
}

fn node_reach(
    weights: &[Vec<NodeWeights>],
    is_info: &[bool],
    tree: &[Vec<TritDistribution>],
) -> f64 {
    let score = |bit: usize| {
        tiling(bit + 1).fold(Moments::default(), |sum, (level, block)| {
            let costs = weights.get(level).map_or([1, 0, 0], |level| {
                [level[block].disagreement, level[block].erasure, 0]
            });
            sum.add(1 << level, &tree[level][block], costs)
        })
    };
    let info_bits = (0..is_info.len()).filter(|&bit| is_info[bit]);
    info_bits.map(|bit| score(bit).high()).fold(0.0, f64::max)
}
