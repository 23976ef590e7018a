//! What a finished encoder says of itself.

use serde::{Deserialize, Serialize};

/// What an encoder is, and how long it takes.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct EncoderInfo {
    /// The top module's name: the decoder's, and then `_encoder`.
    pub name: String,
    /// Payload bits an input beat: as many as the decoder gives.
    pub in_bits: usize,
    /// Coded bits an output beat: as many as the decoder takes symbols.
    pub out_bits: usize,
    /// Both `tdata` ports are padded to whole bytes.
    pub byte_align: bool,
    /// The width of `s_axis_tid` and `m_axis_tid`. With one code it is 0, and there are no such ports.
    pub tid_bits: usize,
    /// For each code, its clocks. An encoder of every 5G size has one entry, which is an upper bound.
    pub timing: Vec<EncoderTiming>,
}

/// An encoder's clocks for one code, without stalls. Both count from the edge at which it takes a
/// frame's first beat.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct EncoderTiming {
    /// To the edge at which it gives the frame's first beat.
    pub latency_cycles: usize,
    /// To the edge at which it takes the next frame's first beat.
    pub frame_interval_cycles: usize,
}
