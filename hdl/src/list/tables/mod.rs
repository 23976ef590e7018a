//! Everything that depends on the code: a frame's program, and the tables that hold it.
//!
//! A pass streams the whole list through the pipeline once. The program is a ROM with a row for each
//! pass, and its comments in the Verilog say what each does.
//!
//! | Pass | When | Clocks for each path |
//! |---|---|---|
//! | Store a child | On the way down to the next bit, at each node larger than W | The node's size over W |
//! | Fork | At each information bit, or each block | 1. With `node`, a step that ends a node larger than W reads all of that node. |
//! | Frozen bit | Only with `plain` and `epmu` | 1 |
//! | Select | At the end, unless the last fork has already ranked the paths | n/W |
//! | Output | Last, for the winner alone | n/W |
//!
//! A left child that is all frozen is never stored. Everything that depends on the code is in five
//! tables: the program, the costs, the CRC's columns, the payload's positions and a directory of codes.
//! A core for several codes has their rows end to end, and a loadable core has RAM beside each ROM.

pub mod catalog;
pub mod code;
pub mod contents;
pub mod costs;
pub mod directory;
pub mod load;
pub mod loadable;
pub mod planned;
pub mod positions;
pub mod program;
pub mod seal;
pub mod syndrome;
