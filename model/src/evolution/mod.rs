//! Density evolution: the distribution of a decoder's messages when the all-zero word is sent and
//! a genie supplies the earlier bits.
//!
//! A distribution of messages is itself an [`Llr`], whose operations give the distribution of the
//! result for independent inputs. So one walk of the decoding tree serves every kind.

mod gaussian;
mod grid;
mod joint;
pub(crate) mod matched;

pub use crate::distribution::{Distribution, TritDistribution};
pub(crate) use gaussian::GaussianLlr;
pub(crate) use joint::JointDistribution;

use crate::algebra::Llr;

/// The distribution at the input of every tree node of a code of length `n`, as `[level][block]`.
/// A node holds 2^level bits: level 0 is the bits themselves, and the last level is the channel.
pub fn tree<D: Llr>(channel: D, n: usize) -> Vec<Vec<D>> {
    let below = |level: &Vec<D>| (level.len() < n).then(|| level.iter().flat_map(split).collect());
    let mut levels: Vec<_> = std::iter::successors(Some(vec![channel]), below).collect();
    levels.reverse();
    levels
}

/// `summarize(bit, distribution)` for each of the `n` bits. Only one branch of the tree is in
/// memory at a time.
pub fn leaves<D: Llr, T>(channel: D, n: usize, summarize: impl Fn(usize, &D) -> T) -> Vec<T> {
    let mut summaries = Vec::with_capacity(n);
    let mut pending = vec![(channel, n)];
    while let Some((node, size)) = pending.pop() {
        if size <= 1 {
            summaries.push(summarize(summaries.len(), &node));
        } else {
            pending.extend(
                split(&node)
                    .into_iter()
                    .rev()
                    .map(|child| (child, size / 2)),
            );
        }
    }
    summaries
}

/// The inputs of a node's two children. All earlier bits are 0, so nothing is negated.
fn split<D: Llr>(node: &D) -> [D; 2] {
    [node.check(node), node.variable(node)]
}
