//! The AXI4-Stream ports of a core, and the blocks behind them.

mod input;
mod output;
mod ports;
mod quantizer;
mod unpacker;

pub(crate) use ports::{Ports, Streams, Tags};
pub(crate) use quantizer::{Quantizer, input_clocks};
pub(crate) use unpacker::{PRIMED_CLOCK, unpacker};

/// The `step` port counts in sixteenths of a sample's unit.
pub const STEP_FRACTION_BITS: usize = 4;
