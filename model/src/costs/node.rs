//! The weights of the `node` metric.

use super::NodeWeights;
use crate::channel::Channel;
use crate::code::tiling;
use crate::math::tidy;

/// Which of a tree node's weights can change the ranking of paths.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum NodeUse {
    /// No score includes the node, or it costs every path the same.
    Neither,
    /// No information bit comes before it, so all paths see the same erasures.
    Disagreements,
    Both,
}

impl NodeUse {
    /// The use of every node but the root, as `[level][block]`.
    pub fn of_tree(is_info: &[bool]) -> Vec<Vec<Self>> {
        let n = is_info.len();
        let mut uses: Vec<_> = (0..n.ilog2())
            .map(|l| vec![Self::Neither; n >> l])
            .collect();
        let first = is_info.iter().position(|&info| info).unwrap_or(n);
        for bit in (0..n - 1).filter(|&bit| is_info[bit]) {
            for (level, block) in tiling(bit + 1) {
                if first < block << level {
                    uses[level][block] = Self::Both;
                } else if first < (block + 1) << level {
                    uses[level][block] = Self::Disagreements;
                }
            }
        }
        uses
    }

    /// Zeroes the weights that are of no use.
    pub fn keep<T: Default>(self, erasure: T, disagreement: T) -> NodeWeights<T> {
        let (erasure, disagreement) = match self {
            Self::Neither => Default::default(),
            Self::Disagreements => (T::default(), disagreement),
            Self::Both => (erasure, disagreement),
        };
        NodeWeights {
            erasure,
            disagreement,
        }
    }
}

/// The nats in a unit of magnitude, if messages are so wide that the plain sum of those that
/// disagree is as good a score as any.
pub(super) fn plain_unit(channel: &Channel) -> Option<f64> {
    let wide = channel
        .levels()
        .below()
        .stages()
        .all(|stage| stage.at(0) >= 15);
    wide.then(|| match channel.levels().at(0) {
        // An erasure channel's symbols are certain, which no sum of magnitudes can say.
        3 => tidy(channel.symbol_llr().min(8.0)),
        _ => channel.step_llr(),
    })
}

/// The weights `[level][block]`, in nats.
pub(super) fn weights(channel: &Channel, is_info: &[bool]) -> Vec<Vec<NodeWeights<f64>>> {
    let uses = NodeUse::of_tree(is_info).into_iter();
    if let Some(unit) = plain_unit(channel) {
        let level = |uses: Vec<NodeUse>| uses.iter().map(|used| used.keep(0.0, unit)).collect();
        return uses.map(level).collect();
    }
    let levels = uses.zip(channel.tree(is_info.len()));
    levels
        .map(|(uses, nodes)| {
            let nodes = uses.into_iter().zip(nodes);
            nodes
                .map(|(used, node)| {
                    // A node whose inputs are all punctured or all shortened has no figures, and tells no paths apart.
                    let [erasure, disagreement] = [node.erasure_cost(), node.disagreement_cost()]
                        .map(|cost| if cost.is_nan() { 0.0 } else { cost });
                    used.keep(erasure, disagreement)
                })
                .collect()
        })
        .collect()
}
