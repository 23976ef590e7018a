//! The passes that decode a frame, and the costs that each reads from ROM.
//!
//! Every pass streams the whole list once. The last one decides nothing: it ranks the finished paths.

use tripolar_model::{Design, NodeWeights, Tables};

use crate::rtl::{Builder, Expr, bits_for};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    /// Charges each path for a frozen bit, and keeps the order.
    Frozen,
    /// Gives each path two children, and keeps the best.
    Information,
    /// Puts the path to output first.
    Selection,
}

pub struct Pass {
    pub index: usize,
    pub kind: Kind,
    /// One value for each of the schedule's columns.
    pub costs: Vec<usize>,
}

/// One field of the cost ROM, as narrow as its values allow.
pub struct Column {
    pub name: String,
    pub doc: String,
    pub width: usize,
}

pub struct Schedule {
    pub passes: Vec<Pass>,
    pub columns: Vec<Column>,
}

/// The messages −1, 0 and +1, as the leaf table orders them.
pub const MESSAGES: [&str; 3] = ["minus", "erased", "plus"];

impl Schedule {
    pub fn new(design: &Design) -> Self {
        let (passes, labels) = match design.tables() {
            Tables::Leaf(table) => (leaf_passes(design, table), leaf_labels()),
            Tables::Node(weights) => (node_passes(design, weights), node_labels(weights.len())),
        };
        let column = |(i, (name, doc))| {
            let largest = passes.iter().map(|pass: &Pass| pass.costs[i]).max();
            Column {
                name,
                doc,
                width: bits_for(largest.unwrap_or(0)),
            }
        };
        let columns = labels.into_iter().enumerate().map(column).collect();
        Self { passes, columns }
    }

    /// An input port for every column.
    pub fn inputs(&self, m: &mut Builder) -> Vec<Expr> {
        self.columns
            .iter()
            .map(|column| m.input(&column.name, column.width, &column.doc))
            .collect()
    }
}

/// For each message: the better child's bit, its cost, and the worse child's cost.
fn leaf_labels() -> Vec<(String, String)> {
    let fields = [
        ("bit", "the cheaper value of the bit"),
        ("better", "its cost"),
        ("worse", "the other value's cost"),
    ];
    let label = |message, (field, doc)| {
        (
            format!("{message}_{field}"),
            format!("Message {message}: {doc}"),
        )
    };
    MESSAGES
        .iter()
        .flat_map(|message| fields.map(|field| label(message, field)))
        .collect()
}

/// A pass for every bit from the first information bit on: until then, all paths are one.
fn leaf_passes(design: &Design, table: &[[[u16; 2]; 3]]) -> Vec<Pass> {
    let is_info = design.info_mask();
    let pass = |index: usize| {
        let kind = if is_info[index] {
            Kind::Information
        } else {
            Kind::Frozen
        };
        let costs = table[index].iter().flat_map(|&[zero, one]| match kind {
            Kind::Information => [u16::from(one < zero), zero.min(one), zero.max(one)],
            _ => [0, zero, 0],
        });
        Pass {
            index,
            kind,
            costs: costs.map(usize::from).collect(),
        }
    };
    let selection = Pass {
        index: design.n() - 1,
        kind: Kind::Selection,
        costs: vec![0; 9],
    };
    (design.info_set()[0]..design.n())
        .map(pass)
        .chain([selection])
        .collect()
}

/// For each level the two weights of its block, then the disagreement weight of the last block.
fn node_labels(levels: usize) -> Vec<(String, String)> {
    let label = |level: usize, what: &str| {
        (
            format!("{what}_weight_{}", 1 << level),
            format!("Cost of each {what} in the block of {}", 1 << level),
        )
    };
    let last = (
        "last_weight".to_owned(),
        "Cost of each disagreement in the block that ends at this bit".to_owned(),
    );
    (0..levels)
        .flat_map(|level| [label(level, "erasure"), label(level, "disagreement")])
        .chain([last])
        .collect()
}

/// A pass for every information bit. The set bits of index + 1 name the blocks that tile the prefix.
fn node_passes(design: &Design, weights: &[Vec<NodeWeights>]) -> Vec<Pass> {
    let (n, levels) = (design.n(), weights.len());
    let pass = |index: usize, kind: Kind| {
        let length = index + 1;
        let mut costs = vec![0; 2 * levels + 1];
        for level in (0..levels).filter(|level| length >> level & 1 == 1) {
            let block = &weights[level][(length >> level) - 1];
            costs[2 * level] = block.erasure.into();
            costs[2 * level + 1] = block.disagreement.into();
        }
        if length == n {
            // Both counters of the top level then count disagreements with the channel, half each.
            costs[2 * levels - 2..].copy_from_slice(&[
                1,
                1,
                usize::from(kind == Kind::Information),
            ]);
        } else {
            costs[2 * levels] = costs[2 * length.trailing_zeros() as usize + 1];
        }
        Pass { index, kind, costs }
    };
    let forks = design
        .info_set()
        .iter()
        .map(|&index| pass(index, Kind::Information));
    forks.chain([pass(n - 1, Kind::Selection)]).collect()
}
