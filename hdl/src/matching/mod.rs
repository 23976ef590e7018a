//! What the encoder and the decoder's front end share: a code's parameters, and the order in which
//! its codeword's bits are sent.
//!
//! Codes of several lengths share one memory, of the longest length. A code 2^s times shorter uses
//! every 2^s-th place. So the top five bits of a place always name its sub-block, and a count of
//! places wraps at the code's own length.

mod parameters;
mod walker;

pub use parameters::{Parameters, Value, directory};
pub use walker::{sub_block_order, walker};

use tripolar_model::{BitOrder, Design, MatchingMode};

/// The parameters that [`walker`] reads, for a memory of `longest` places.
pub fn order(design: &Design, longest: usize) -> Vec<Value> {
    let matching = design.rate_matching();
    let (n, e) = (matching.n, matching.e);
    let side = (1..).find(|side| side * (side + 1) / 2 >= e);
    let side = side.filter(|_| matching.channel_interleaver);
    let punctured = match matching.mode {
        MatchingMode::Puncture => n - e,
        _ => 0,
    };
    vec![
        Value::new(
            "shift",
            "The code uses every 2^shift-th place",
            (longest / n).ilog2() as usize,
        ),
        Value::new(
            "last_column",
            "The symbols of a segment, or the interleaver's side, less 1",
            side.unwrap_or(e) - 1,
        ),
        Value::new(
            "side",
            "The side of the channel interleaver's triangle; 0 without one",
            side.unwrap_or(0),
        ),
        Value::new(
            "filled",
            "The symbols in that triangle",
            side.map_or(0, |_| e),
        ),
        Value::new(
            "punctured",
            "The bits that are skipped at the start",
            punctured,
        ),
        Value::new(
            "sub_blocks",
            "The sub-block interleaver is on",
            matching.sub_block_interleaver,
        ),
        Value::new(
            "reversed",
            "The codeword is sent in bit-reversed order",
            matching.bit_order == BitOrder::Reversed,
        ),
    ]
}

/// The parameters that say how a frame is made of segments.
pub fn segments(design: &Design) -> Vec<Value> {
    let matching = design.rate_matching();
    let is_odd = design.frame_len() > matching.segments * matching.e;
    vec![
        Value::new("split", "A frame has two segments", matching.segments == 2),
        Value::new("odd", "A zero of no use follows the second", is_odd),
    ]
}

/// The names of the parameters that [`order`] and [`segments`] give.
pub const WALK: &[&str] = &[
    "shift",
    "last_column",
    "side",
    "filled",
    "punctured",
    "sub_blocks",
    "reversed",
    "split",
    "odd",
];
