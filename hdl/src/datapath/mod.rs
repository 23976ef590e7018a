//! Arithmetic and message cells that both architectures use, and the pipelining between them.

pub mod adder;
pub mod cells;
pub mod counter;
mod delay_line;
pub mod pipeline;
