//! The most that any size needs.

use tripolar_model::nr::{Kind, Sizes};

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
