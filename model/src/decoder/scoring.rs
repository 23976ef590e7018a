//! The path metrics.

use std::f64::consts::LN_2;
use std::iter::zip;

use super::list::Scoring;
use super::path::Path;
use crate::algebra::Llr;
use crate::code::tiling;
use crate::costs::NodeWeights;
use crate::keyword::keywords;
use crate::math::softplus;
use crate::trit::Trit;

/// What an unquantized decoder adds to a path's metric for deciding 0 on the LLR λ. Deciding 1
/// costs the same as deciding 0 on −λ.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum PmUpdate {
    /// ln(1 + e^−λ).
    Exact,
    /// max(0, −λ).
    TwoPiece,
    /// max(0, −λ, ln 2 − λ/2): the paper's refinement, which tells an erasure from an agreement.
    ThreePiece,
}

keywords!(PmUpdate { Exact => "exact", TwoPiece => "two-piece", ThreePiece => "three-piece" });

impl PmUpdate {
    /// The cost of deciding 0 on `llr`.
    pub fn cost(self, llr: f64) -> f64 {
        match self {
            Self::Exact => softplus(-llr),
            Self::TwoPiece => (-llr).max(0.0),
            Self::ThreePiece => (-llr).max(0.0).max(LN_2 - 0.5 * llr),
        }
    }
}

/// A metric that sums a cost for each bit, given by a function of its index and its message.
pub(super) struct Accumulated<F>(pub F);

impl<M: Llr, F: Fn(usize, &M) -> [f64; 2]> Scoring<M> for Accumulated<F> {
    const ACCUMULATES: bool = true;

    fn costs(&self, path: &Path<M>) -> [f64; 2] {
        self.0(path.bits().len(), path.message())
    }
}

/// The `node` metric, counted afresh for every child from the weights `[level][block]`.
pub(super) struct NodeScore<'a>(pub &'a [Vec<NodeWeights<f64>>]);

/// The root's weights, which make its score the distance to the channel output.
const ROOT: NodeWeights<f64> = NodeWeights {
    erasure: 0.0,
    disagreement: 1.0,
};

impl Scoring<Trit> for NodeScore<'_> {
    const ACCUMULATES: bool = false;

    fn costs(&self, path: &Path<Trit>) -> [f64; 2] {
        [false, true].map(|bit| {
            let sums = path.partial_sums_with(bit);
            let block_cost = |(level, block): (usize, usize)| {
                let weights = self.0.get(level).map_or(ROOT, |nodes| nodes[block]);
                let (mut erasures, mut disagreements) = (0u16, 0u16);
                for (&message, &sum) in zip(path.inputs(level, block), &sums[block << level..]) {
                    erasures += u16::from(message == Trit::Erased);
                    disagreements += u16::from(message.contradicts(sum));
                }
                weights.erasure * f64::from(erasures)
                    + weights.disagreement * f64::from(disagreements)
            };
            tiling(sums.len()).map(block_cost).sum()
        })
    }
}
