//! The AXI4-Stream ports of a core, and the blocks behind them.

mod input;
mod output;
mod ports;
mod quantizer;
mod reply_buffer;
mod scanner;
mod unpacker;
mod words;

pub(crate) use input::Received;
pub(crate) use output::{OutputStream, beat_register};
pub(crate) use ports::{Ports, Streams, Tags};
pub use quantizer::STEP_FRACTION_BITS;
pub(crate) use quantizer::{Scale, input_clocks};
pub(crate) use reply_buffer::{Beats, BufferInputs, reply_buffer};
pub(crate) use scanner::{SCAN_CLOCKS, SCAN_RETRY_CLOCKS, TryEnd};
pub(crate) use unpacker::{
    FrameInfo, InputStream, PRIMED_CLOCK, Unpacked, UnpackerInputs, unpacker,
};
pub(crate) use words::Words;
