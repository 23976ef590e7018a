//! Works out a 5G code from its size at run time, for the decoder and the encoder of every size.
//! Section numbers are those of 3GPP TS 38.212.
//!
//! The [`sizer`] turns a frame's channel, A and E into its lengths and its rate matching, in about a
//! dozen clocks. The [`layout`] then goes down the reliability sequence to mark the bits that are not
//! frozen, and gives them in the order of decoding, one a clock. Both run while the frame comes in.

mod layout;
mod placer;
mod search;
mod sizer;

use tripolar_model::nr::{Kind, Sizes};

pub use self::layout::{LayoutInputs, layout, layout_clocks};
pub use self::placer::{PARITY_PERIOD, Placed, SYNDROME_BITS};
pub use self::sizer::{LONGEST_SEGMENT, REQUEST_BITS, Request, SIZING_CLOCKS, Size, sizer};

/// The width of `m_axis_tuser`.
pub const REPLY_BITS: usize = 32;

/// The most payload bits of a frame.
pub fn longest_payload(sizes: Sizes) -> usize {
    match sizes.include(Kind::Uci) {
        true => 1706,
        false => 140,
    }
}

/// The most bits of a segment that are not frozen.
pub fn most_carriers(sizes: Sizes) -> usize {
    match sizes.include(Kind::Uci) {
        true => 1023,
        false => 164,
    }
}

/// The width of an index into the longest mother code.
pub fn index_bits(sizes: Sizes) -> usize {
    sizes.longest().ilog2() as usize
}
