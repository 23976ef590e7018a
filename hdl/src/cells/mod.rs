//! The arithmetic of the nodes, the path metrics, the sorter's cell and the quantizers, as
//! rust-hdl `#[hdl_gen]` blocks.
//!
//! These blocks are the one source of that logic: [`cell!`](crate::cell) lowers their syntax trees
//! into the cores, so they set both the Verilog and the simulation. All are combinational.
//!
//! A message is a sign, set for a negative value, and a magnitude of 1 to 5 bits: 3 to 63 levels.
//! The sign of a zero magnitude means nothing, and no result's value depends on it.
//!
//! | File | Cells |
//! |---|---|
//! | `ternary.rs` | The check node, the variable node, and a node that can be either, for three levels |
//! | `node.rs` | The same three between any two widths, and their parts: `Compare`, `Order`, `Combine` and `Clip`. Fast-SSC has a check node that passes its comparison on to a variable node. |
//! | `adder.rs` | `Adder`, `Subtractor`, `FullAdder` and `PartialProduct`, of which the counters, sums, products and accumulators are made; `Overflow` and `Cap`, which saturate a metric |
//! | `decision.rs` | A step's best words: `Counted` sorts messages by sign for the tally, and `Reliability`, `Majority`, `OddWeight` and `Flip` decide |
//! | `metric.rs` | `MetricUpdate`, for `plain` and `epmu`: the leaf's message picks a cost from the table, and the path pays it |
//! | `sorter.rs` | `SorterCell`: one place of the sorter, which holds its entry, takes the new one or takes its neighbour's |
//! | `margin.rs` | The sign and size of an exact sum of messages; `Lesser`, `Pick` and `Below`, which find the least reliable place |
//! | `ensemble.rs` | The distance of a try, an ensemble's best try, and the stop rule |
//! | `symbol.rs` | Input symbols and samples to magnitudes, and the sum of repeated symbols |
//!
//! `Node` serves as a check node or a variable node on one adder. It puts the two magnitudes in order.
//! A variable node then adds the smaller to the larger, or subtracts it. A check node adds the smaller
//! to zero.
//!
//! These are the LUT4s of one such node, with its inputs that choose the kind and negate an operand:
//!
//! | Levels, in and out | iCE40 | ECP5 |
//! |---|--:|--:|
//! | 3 and 3 | 4 | 4 |
//! | 15 and 31 | 16 | 21 |
//! | 31 and 31 | 21 | 26 |
//! | 63 and 63 | 25 | 30 |
//!
//! Each figure is a sixteenth of a `row` of 16 nodes, after Yosys 0.23's `synth_ice40 -abc9` or
//! `synth_ecp5 -abc9 -nowidelut`. An ECP5 carry cell counts as two. A ternary node that never negates
//! takes 3.
//!
//! # What is not in a cell
//!
//! With the `node` metric, every addition, subtraction, multiplication, comparison and saturation in
//! the tally, the decision, the block costs and the scores is a cell. The layer arranges those cells
//! into trees, and places the registers. It also describes this logic itself:
//!
//! | Logic | Where, in `hdl/src` |
//! |---|---|
//! | Multiplexers and masks that steer numbers to the cells, the test for an erasure, and changes of sign | Throughout |
//! | Sums over GF(2): partial sums, a step's share of its codeword, syndromes, the readout and the encoder | `list/lane`, `list/io`, `ssc`, `unrolled`, `encoder` |
//! | The comparisons of the sorter's merge, of the presort of several lanes, and of the selector | `list/sort` |
//! | The prune threshold, and the subtraction that keeps `plain` and `epmu` metrics small | `list/sort/pruner.rs` |
//! | The limit on messages in a core for several codes | `list/lane/tree.rs` |
//! | The comparison of a sample with the ternary threshold | `stream/quantizer.rs` |
//! | The bit of a lone leaf in a core with one path | `datapath/decision.rs`, `unrolled/decision.rs` |
//! | The comparison that finds an empty frame | `census.rs` |
//! | Counters, addresses and handshakes | Throughout |
//!
//! # Adding a cell
//!
//! 1. Write a combinational block in this folder, with a const parameter for each width. [`Clip`] is a
//!    short example.
//! 2. Test it with `on_every_input!` in `hdl/tests/cells.rs`. That runs the block on rust-hdl's
//!    simulator and its lowered form on ours, and compares both with a formula of yours.
//! 3. Use it at any widths: `cell!(Clip, IN = sum.width(), OUT = 5)` gives a `rtl::Cell`.
//!
//! `cell!` compiles the block once, with the numbers 1001, 1002 and so on standing in for its
//! parameters. Wherever one of them appears in the syntax tree, the layer reads the width that you
//! gave. Rust cannot write `IN + 1` in a type, so such a width is one more parameter.
//!
//! | A cell may use | Limits |
//! |---|---|
//! | `if`, `match`, `for`, local signals, constants and other cells | Assign a signal on every path before you read it. Assign all inputs of an inner cell before you read its outputs. `match` takes decimal numbers. |
//! | `!`, `&`, `\|`, `^`, `+`, `-`, comparisons, `any`, `all`, `xor` | Unsigned. Arithmetic is at most 64 bits wide. |
//! | `get_bit`, `get_bits`, `replace_bit`, `<<`, `>>` | The index or the distance is a constant, a parameter or a loop's variable. |
//! | `bit_cast`, `bits` | rust-hdl runs the argument at the stand-in widths, so cast a plain signal or number. |
//!
//! Anything else panics when the cell is lowered, with the name of what was found. An addition stays an
//! addition in the Verilog, so it maps to a carry chain. A literal takes the width of what it meets.

mod adder;
mod decision;
mod ensemble;
mod margin;
mod metric;
mod node;
mod sorter;
mod symbol;
mod ternary;

pub use adder::{Adder, Cap, FullAdder, Overflow, PartialProduct, Subtractor};
pub use decision::{Counted, Flip, Majority, OddWeight, Reliability};
pub use ensemble::{BestTry, Contradiction, Sure};
pub use margin::{Below, Lesser, MarginSign, MarginSize, Pick};
pub use metric::{CostChoice, MetricSum, MetricUpdate};
pub use node::{
    CheckNode, Clip, Combine, Compare, Node, Order, OrderedVariableNode, OrderingCheckNode,
    VariableNode,
};
pub use sorter::{KeyCompare, SorterCell};
pub use symbol::{Accumulate, OffsetMagnitude, QuotientBit, SymbolMagnitude};
pub use ternary::{TernaryCheckNode, TernaryNode, TernaryVariableNode};
