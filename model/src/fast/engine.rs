//! Picks the decoder for a design, and gives it the design's tables.

use super::float::FloatDecoder;
use super::leaf::{Costs, LeafDecoder};
use super::list::METRIC_BITS;
use super::node::{NodeDecoder, Weights, max_weight};
use super::sliced::SlicedDecoder;
use crate::{CheckRule, Design, NodeWeights, PmUpdate, RealTables, Tables};

/// Which reference decoder a [`Decoder`](super::Decoder) stands in for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Algorithm {
    /// [`decode`](crate::decode), bit for bit.
    BitAccurate,
    /// [`decode_real_costs`](crate::decode_real_costs). Costs are carried in steps of 1/4096 nat
    /// and metrics in 24 bits, so paths that nearly tie may be ranked otherwise.
    RealCosts,
    /// [`decode_unquantized`](crate::decode_unquantized) in single precision. Metrics are ranked
    /// by 17 significant bits, and that of a lone path (L = 1) is 0.
    Unquantized(CheckRule, PmUpdate),
}

/// Units of a metric in a nat, for [`Algorithm::RealCosts`].
pub const REAL_COST_SCALE: f64 = 4096.0;

pub enum Engine {
    Sliced(SlicedDecoder),
    Leaf(Box<LeafDecoder>),
    Node(Box<NodeDecoder>),
    Float(Box<FloatDecoder>),
}

impl Engine {
    pub fn new(design: &Design, algorithm: Algorithm) -> Engine {
        match algorithm {
            Algorithm::BitAccurate => {
                let tables = design.tables().map(f64::from);
                Engine::ternary(design, &tables, 1.0, design.metric_limit().into())
            }
            Algorithm::RealCosts => {
                let limit = (1 << METRIC_BITS) - 1;
                Engine::ternary(design, design.real_tables(), REAL_COST_SCALE, limit)
            }
            Algorithm::Unquantized(check, update) => {
                Engine::Float(Box::new(FloatDecoder::new(design.n(), check, update)))
            }
        }
    }

    fn ternary(design: &Design, tables: &RealTables, scale: f64, limit: u32) -> Engine {
        let integer = |cost: f64| ((cost * scale).round() as u32).min(limit);
        match tables {
            Tables::Leaf(bits) => {
                let table: Vec<_> = bits.iter().map(|&bit| Costs::new(bit, integer)).collect();
                // A lone path's metric is 0 after the last bit unless that is frozen, so SC needs
                // no arithmetic.
                if design.list_size() == 1 && design.info_set().ends_with(&[design.n() - 1]) {
                    return Engine::Sliced(SlicedDecoder::new(&table, design.info_set()));
                }
                Engine::Leaf(Box::new(LeafDecoder::new(table, limit)))
            }
            Tables::Node(levels) => {
                let node = |node: &NodeWeights<f64>| Weights {
                    erasure: integer(node.erasure).min(max_weight(design.n())),
                    // However small, a disagreement tells the better child from the worse.
                    disagreement: integer(node.disagreement)
                        .clamp(u32::from(node.disagreement > 0.0), max_weight(design.n())),
                };
                let weights = levels.iter().map(|level| level.iter().map(node).collect());
                Engine::Node(Box::new(NodeDecoder::new(weights.collect(), limit)))
            }
        }
    }
}
