//! The weights of the `node` metric.
//!
//! An erased message costs its node's weight E, and one that disagrees the weight D times its
//! magnitude. Density evolution gives the distribution of each node's messages when 0 is sent.
//!
//! | Levels below the channel | E | D |
//! |---|---|---|
//! | 3 | ln(2c/(c + p)), for p = P(−1) and c = P(+1) | ln(c/p) |
//! | any mix with a stage of 3 or 7 | the same, averaged over the magnitudes that agree | the mean true LLR of the wrong messages, over their mean magnitude |
//! | 15 or more throughout | 0 | 1: the plain sum of magnitudes does as well, and needs no multiplier |
//!
//! The weights are those of the design point. The error rate depends little on them: designing them 1.5
//! dB lower, or scaling E by 1.5, changes the number of errors by a few percent. So does the rule for
//! ties, which is therefore the one that makes the sorter smallest.
//!
//! A `node` design stores zero for the weights that cannot change the ranking. Both are zero for a node
//! that no score includes, or that lies wholly before the first information bit. E is zero for a node
//! that holds that bit. Every other D is at least 1. The root's weights are E = 0 and D = 1, and are
//! not stored.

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
