//! The design's tables, laid out as a row for each pass.

use std::collections::BTreeSet;

use tripolar_model::{Design, NodeWeights, Tables};

use super::program::{Kind, Pass, Program};
use super::shape::Shape;
use crate::datapath::table::{Column, Table};

/// The messages −1, 0 and +1, as the leaf table orders them.
pub const MESSAGES: [&str; 3] = ["minus", "erased", "plus"];

/// The root's weights, which make its score the distance to the channel's word.
const ROOT: NodeWeights = NodeWeights {
    erasure: 0,
    disagreement: 1,
};

/// The cost ROM, and the bounds that size the logic which reads it.
pub struct Costs {
    columns: Vec<Column>,
    /// The sizes of the last blocks, with W for any that is larger.
    pub last_blocks: BTreeSet<usize>,
    /// For each place of a step, the most that the agreements and the disagreements can reach.
    pub largest_sums: Vec<[usize; 2]>,
    /// The most that the magnitudes of a last block add up to.
    pub largest_block: usize,
    /// The most that the weighted counts of one pass add up to.
    pub largest_cost: usize,
}

impl Costs {
    pub fn new(design: &Design, shape: &Shape, program: &Program) -> Self {
        let mut columns = vec![Column::new(
            "limit",
            "The largest magnitude in the first row of nodes",
            (program.passes.iter()).map(|pass| {
                let size = if pass.folds() {
                    shape.fold << pass.level
                } else {
                    shape.fold
                };
                (pass.folds() || pass.sorts()).then(|| shape.largest_message(size / 2))
            }),
        )];
        let mut costs = Self {
            columns: Vec::new(),
            last_blocks: BTreeSet::new(),
            largest_sums: vec![[0; 2]; shape.block],
            largest_block: 0,
            largest_cost: 0,
        };
        match design.tables() {
            Tables::Leaf(table) => columns.extend(leaf_columns(program, table)),
            Tables::Node(weights) => {
                columns.extend(step_columns(shape, program, weights));
                columns.extend(costs.weight_columns(shape, program, weights));
                costs.bound_sums(shape, program);
            }
        }
        if shape.by_distance && program.has(Kind::Select) {
            let farthest = shape.n * shape.largest_message(shape.n);
            costs.last_blocks.insert(shape.fold);
            costs.largest_sums[0][1] = costs.largest_sums[0][1].max(farthest);
        }
        Self { columns, ..costs }
    }

    pub fn table(&self, shape: &Shape, program: &Program) -> Table {
        let doc = "What each pass needs to score a path.";
        Table::new("cost_rom", doc, &program.notes(shape), self.columns.clone())
    }

    fn bound_sums(&mut self, shape: &Shape, program: &Program) {
        for (pass, size) in program.forks() {
            let block = pass.last_block();
            let total = block * shape.largest_message(block);
            self.last_blocks.insert(block.min(shape.fold));
            self.largest_block = self.largest_block.max(total);
            for sums in &mut self.largest_sums[..size] {
                *sums = sums.map(|largest| largest.max(total / size));
            }
        }
    }

    /// For each row of the pipeline, the weights of its erasures and of its disagreements.
    fn weight_columns(
        &mut self,
        shape: &Shape,
        program: &Program,
        weights: &[Vec<NodeWeights>],
    ) -> Vec<Column> {
        let sizes: Vec<usize> = shape.tree_sizes().rev().chain([shape.fold]).collect();
        let row = |pass: &Pass, size: usize| {
            let (counted, messages) = counted(shape, pass, size, weights)?;
            let counted = if shape.is_scored() {
                counted
            } else {
                NodeWeights::default()
            };
            let worst = usize::from(counted.disagreement) * shape.largest_message(messages);
            Some((counted, messages * worst.max(counted.erasure.into())))
        };
        let cost = |pass| {
            sizes
                .iter()
                .filter_map(|&size| Some(row(pass, size)?.1))
                .sum()
        };
        self.largest_cost = program.passes.iter().map(cost).fold(0, usize::max);
        let columns = |&size: &usize| {
            let column = |what: &str, weight: fn(NodeWeights) -> u16| {
                let values = program
                    .passes
                    .iter()
                    .map(|pass| Some(weight(row(pass, size)?.0).into()));
                let doc = format!("The cost of each {what} in the row of {size}");
                Column::new(format!("{what}{size}"), doc, values)
            };
            [
                column("erasure", |node| node.erasure),
                column("disagreement", |node| node.disagreement),
            ]
        };
        sizes.iter().flat_map(columns).collect()
    }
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

fn step_columns(shape: &Shape, program: &Program, weights: &[Vec<NodeWeights>]) -> [Column; 4] {
    let column = |name: &str, doc: &str, value: &dyn Fn(&Pass, usize, bool) -> usize| {
        let values = program.passes.iter().map(|pass| match pass.kind {
            Kind::Fork { size, parity } => Some(value(pass, size, parity)),
            // The distance is the sum for a step of one bit.
            Kind::Select if name == "span" => Some(0),
            _ => None,
        });
        Column::new(name, doc, values)
    };
    let weight = |pass: &Pass| node(weights, pass.last_block(), pass.index + 1).disagreement;
    [
        column("span", "The step's bits, less one", &|_, size, _| size - 1),
        column(
            "parity",
            "The step's first bit is frozen",
            &|_, _, parity| parity.into(),
        ),
        column(
            "indifferent",
            "The step's one bit costs the same either way",
            &|pass, size, _| (size == 1 && weight(pass) == 0).into(),
        ),
        column(
            "last_weight",
            "The cost of each disagreement in the last block",
            &|pass, _, _| usize::from(shape.is_scored()) * usize::from(weight(pass)),
        ),
    ]
}

/// For each message: the better child's bit, its cost, and the worse child's cost.
fn leaf_columns(program: &Program, table: &[[[u16; 2]; 3]]) -> Vec<Column> {
    let fields = [
        ("bit", "the cheaper value of the bit"),
        ("better", "its cost"),
        ("worse", "the other value's cost"),
    ];
    let column = |message: usize, field: usize| {
        let values = program.passes.iter().map(|pass| {
            let [zero, one] = table[pass.index][message].map(usize::from);
            match pass.kind {
                Kind::Fork { .. } => {
                    Some([(one < zero).into(), zero.min(one), zero.max(one)][field])
                }
                Kind::Frozen => [Some(0), Some(zero), None][field],
                _ => None,
            }
        });
        let ((name, doc), message) = (fields[field], MESSAGES[message]);
        Column::new(
            format!("{message}_{name}"),
            format!("If the message is {message}, {doc}"),
            values,
        )
    };
    (0..9).map(|i| column(i / 3, i % 3)).collect()
}
