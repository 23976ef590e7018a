//! Arithmetic and message cells that both architectures use, and the pipelining between them.

pub mod adder;
pub mod cells;
pub mod counter;
mod delay_line;
#[allow(dead_code)]
pub mod messages;
#[allow(dead_code)]
pub mod nodes;
pub mod pipeline;
