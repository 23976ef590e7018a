//! The design's tables, laid out as a row for each pass.

use std::collections::BTreeMap;

use tripolar_model::{NodeWeights, Tables};

use super::code::Code;
use super::contents::Contents;
use super::program::{Kind, Pass, Program};
use crate::datapath::table::{Column, Fields, Values, columns};
use crate::list::shape::Shape;
use crate::rtl::{Bundle, Field, bundle};

/// The messages −1, 0 and +1, as the leaf table orders them.
pub const MESSAGES: [&str; 3] = ["minus", "erased", "plus"];

/// The root's weights, which make its score the distance to the channel's word.
const ROOT: NodeWeights = NodeWeights {
    erasure: 0,
    disagreement: 1,
};

bundle! {
    /// The columns that every metric has.
    pub struct CommonCosts {
        /// The largest magnitude in the first row of nodes.
        limit,
        /// The value at which a metric saturates.
        ceiling,
        /// How far a path may trail the best.
        prune_threshold,
        /// The syndrome dictates the bit.
        dynamic_frozen,
        /// The bit of the syndrome that does.
        syndrome_bit,
    }
}

bundle! {
    /// The step that a pass decides, with the `node` metric.
    pub struct Step {
        /// The step's bits, less one.
        span,
        /// The step's first bit is frozen.
        parity,
        /// The step's one bit costs the same either way.
        indifferent,
        /// The cost of each disagreement in the last block.
        last_weight,
    }
}

bundle! {
    /// What the `node` metric charges in one row of the pipeline's messages.
    pub struct Weights {
        /// The cost of each erasure.
        erasure,
        /// The cost of each disagreement.
        disagreement,
    }
}

bundle! {
    /// What `plain` and `epmu` charge for one message at the leaf.
    pub struct LeafCosts {
        /// The cheaper value of the bit.
        bit,
        /// Its cost.
        better,
        /// The other value's cost.
        worse,
    }
}

/// A pass's row of the table.
pub struct CostRow<T> {
    pub common: CommonCosts<T>,
    pub metric: MetricCosts<T>,
}

/// The columns that depend on the metric.
pub enum MetricCosts<T> {
    /// For each of [`MESSAGES`].
    Leaf([LeafCosts<T>; 3]),
    Node(NodeCosts<T>),
}

pub struct NodeCosts<T> {
    pub step: Step<T>,
    /// For each row of the pipeline, by its size.
    pub weights: BTreeMap<usize, Weights<T>>,
}

impl<T: Clone> CostRow<T> {
    pub fn new(shape: &Shape, fields: &Fields<T>) -> Self {
        let leaf = |message| LeafCosts::from_fn(|field| fields[&leaf_name(message, field)].clone());
        let weights = |size| Weights::from_fn(|field| fields[&weight_name(size, field)].clone());
        let metric = match shape.accumulates {
            true => MetricCosts::Leaf(MESSAGES.map(leaf)),
            false => MetricCosts::Node(NodeCosts {
                step: fields.bundle(),
                weights: row_sizes(shape).map(|size| (size, weights(size))).collect(),
            }),
        };
        Self {
            common: fields.bundle(),
            metric,
        }
    }
}

fn leaf_name(message: &str, field: Field) -> String {
    format!("{message}_{}", field.name)
}

pub fn weight_name(size: usize, field: Field) -> String {
    format!("{}{size}", field.name)
}

pub fn cost_contents(code: &Code, core: &Shape) -> Contents {
    let Code {
        design,
        shape,
        program,
    } = code;
    let mut columns = columns(&common_costs(code, core));
    match design.tables() {
        Tables::Leaf(table) => columns.extend(leaf_columns(core, program, table)),
        Tables::Node(weights) => {
            columns.extend(step_columns(shape, program, weights));
            columns.extend(weight_columns(shape, program, weights));
        }
    }
    Contents {
        columns,
        notes: program.notes(shape),
    }
}

fn common_costs(code: &Code, core: &Shape) -> CommonCosts<Values> {
    let Code {
        design,
        shape,
        program,
    } = code;
    let column =
        |value: &dyn Fn(&Pass) -> Option<usize>| Values::new(program.passes.iter().map(value));
    let limit = |pass: &Pass| {
        let size = shape.fold << if pass.stores() { pass.level } else { 0 };
        (pass.stores() || pass.sorts()).then(|| shape.largest_message(size / 2))
    };
    let ceiling = (1 << core.metric_bits) - 1;
    let prune_threshold = design
        .prune_threshold()
        .map_or(ceiling, usize::from)
        .min(ceiling);
    let check = design.parity_check();
    let syndrome_bit = |pass: &Pass| {
        let found = check.forced.iter().find(|(bit, _)| *bit == pass.index);
        found.map(|&(_, by)| by)
    };
    let dynamic_frozen = |pass: &Pass| pass.fork_size().is_some() && syndrome_bit(pass).is_some();
    let (scored, prunes) = (core.is_scored(), core.prunes);
    CommonCosts {
        limit: column(&limit),
        ceiling: column(&|_| scored.then_some(design.metric_limit().into()))
            .up_to(usize::from(scored) * ceiling),
        prune_threshold: column(&|_| prunes.then_some(prune_threshold))
            .up_to(usize::from(prunes) * ceiling),
        dynamic_frozen: column(&|pass| pass.sorts().then(|| dynamic_frozen(pass).into()))
            .up_to(core.has_dynamic_frozen.into()),
        syndrome_bit: column(&syndrome_bit)
            .up_to(usize::from(core.has_dynamic_frozen) * core.crc_bits.saturating_sub(1)),
    }
}

/// The sizes of the pipeline's rows of messages.
pub fn row_sizes(shape: &Shape) -> impl Iterator<Item = usize> + use<> {
    shape.tree_sizes().rev().chain([shape.fold])
}

/// The most that the weighted counts of one of a code's passes add up to.
pub fn largest_cost(
    Code {
        design,
        shape,
        program,
    }: &Code,
) -> usize {
    let Tables::Node(weights) = design.tables() else {
        return 0;
    };
    let row = |pass: &Pass, size: usize| {
        let (node, messages) = counted(shape, pass, size, weights)?;
        let worst = usize::from(node.disagreement) * shape.largest_message(messages);
        Some(messages * worst.max(node.erasure.into()))
    };
    let cost = |pass| row_sizes(shape).filter_map(|size| row(pass, size)).sum();
    program.passes.iter().map(cost).fold(0, usize::max)
}

/// For each row of the pipeline, the weights of its erasures and of its disagreements.
fn weight_columns(shape: &Shape, program: &Program, weights: &[Vec<NodeWeights>]) -> Vec<Column> {
    let mut columns = Vec::new();
    for size in row_sizes(shape) {
        let column = |weight: fn(NodeWeights) -> u16| {
            let value = |pass| Some(weight(counted(shape, pass, size, weights)?.0).into());
            Values::new(program.passes.iter().map(value))
        };
        // The rows at the two ends hold no block but the last.
        let is_inner = 1 < size && size < shape.fold;
        let row = Weights {
            erasure: column(|node| node.erasure).up_to(shape.largest_weight()),
            disagreement: column(|node| node.disagreement)
                .up_to(usize::from(is_inner) * shape.largest_weight()),
        };
        for (field, values) in row.fields() {
            let doc = format!("{} in the row of {size}", field.doc());
            columns.push(values.named(weight_name(size, field), doc));
        }
    }
    columns
}

/// The weights of the node of `size` bits that ends before bit `end`.
fn node(weights: &[Vec<NodeWeights>], size: usize, end: usize) -> NodeWeights {
    let level = weights.get(size.ilog2() as usize);
    level.map_or(ROOT, |nodes| nodes[end / size - 1])
}

/// What a pass charges for the pipeline's row of `size`, and the size of the node that is there.
///
/// The set bits of a prefix's length name the blocks that tile it. One of W or more is charged once,
/// as its right sibling is stored. The last block's disagreements depend on the child, so they are
/// left to the decision.
fn counted(
    shape: &Shape,
    pass: &Pass,
    size: usize,
    weights: &[Vec<NodeWeights>],
) -> Option<(NodeWeights, usize)> {
    let (end, last) = (pass.index + 1, pass.last_block());
    Some(match pass.kind {
        _ if !shape.is_scored() => return None,
        Kind::Right { .. } if 2 * size == shape.fold => {
            let child = size << pass.level;
            (node(weights, child, pass.index), child)
        }
        Kind::Fork { .. } if size == last.min(shape.fold) => {
            let erasure = node(weights, last, end).erasure;
            (
                NodeWeights {
                    erasure,
                    disagreement: 0,
                },
                last,
            )
        }
        Kind::Fork { .. } if size < shape.fold && end & size > 0 => {
            (node(weights, size, end), size)
        }
        Kind::Left | Kind::Right { .. } | Kind::Fork { .. } => (NodeWeights::default(), size),
        _ => return None,
    })
}

fn step_columns(shape: &Shape, program: &Program, weights: &[Vec<NodeWeights>]) -> Vec<Column> {
    let column = |at_selection: Option<usize>, value: &dyn Fn(&Pass, usize, bool) -> usize| {
        Values::new(program.passes.iter().map(|pass| match pass.kind {
            Kind::Fork { size, parity } => Some(value(pass, size, parity)),
            Kind::Select => at_selection,
            _ => None,
        }))
    };
    let weight = |pass: &Pass| node(weights, pass.last_block(), pass.index + 1).disagreement;
    let scored = usize::from(shape.is_scored());
    columns(&Step {
        // The selection's distance is the sum for a step of one bit.
        span: column(Some(0), &|_, size, _| size - 1).up_to(shape.block - 1),
        parity: column(None, &|_, _, parity| parity.into()).up_to((shape.block >= 4).into()),
        indifferent: column(None, &|pass, size, _| {
            (size == 1 && weight(pass) == 0).into()
        }),
        last_weight: column(None, &|pass, _, _| scored * usize::from(weight(pass)))
            .up_to(shape.largest_weight()),
    })
}

/// For each message: the better child's bit, its cost, and the worse child's cost.
fn leaf_columns(core: &Shape, program: &Program, table: &[[[u16; 2]; 3]]) -> Vec<Column> {
    let mut columns = Vec::new();
    for (place, message) in MESSAGES.into_iter().enumerate() {
        // A fork goes by the costs of a 0 and of a 1, and a frozen bit by that of a 0.
        let column = |at_fork: fn(usize, usize) -> usize, if_frozen: fn(usize) -> Option<usize>| {
            Values::new(program.passes.iter().map(|pass| {
                let [zero, one] = table[pass.index][place].map(usize::from);
                match pass.kind {
                    Kind::Fork { .. } => Some(at_fork(zero, one)),
                    Kind::Frozen => if_frozen(zero),
                    _ => None,
                }
            }))
        };
        let costs = LeafCosts {
            bit: column(|zero, one| (one < zero).into(), |_| Some(0)).up_to(1),
            better: column(usize::min, Some).up_to(core.largest_weight()),
            worse: column(usize::max, |_| None).up_to(core.largest_weight()),
        };
        for (field, values) in costs.fields() {
            let doc = format!(
                "If the message is {message}, {}",
                field.doc().to_lowercase()
            );
            columns.push(values.named(leaf_name(message, field), doc));
        }
    }
    columns
}
