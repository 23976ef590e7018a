//! Rate matching: how a codeword's bits become the symbols of a frame, and how a receiver undoes it.

use crate::code::BitOrder;
use crate::interleavers::{channel_order, sub_block_position};
use crate::keyword::keywords;
use crate::levels::Levels;

/// Which bits of the circular buffer are sent.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum MatchingMode {
    /// All, and then again from the start until there are E. This includes E = N.
    Repeat,
    /// The last E. The receiver knows nothing of the others.
    Puncture,
    /// The first E. The others are 0 in every codeword.
    Shorten,
}

keywords!(MatchingMode { Repeat => "repeat", Puncture => "puncture", Shorten => "shorten" });

/// The way from codewords to a frame. A code that is not 5G NR's sends each bit once.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct RateMatching {
    /// N, the length of a codeword.
    pub n: usize,
    /// E, the symbols that are sent of one codeword.
    pub e: usize,
    /// The codewords in a frame, 1 or 2, sent one after the other.
    pub segments: usize,
    /// Which bits are sent.
    pub mode: MatchingMode,
    /// Whether the circular buffer holds the codeword in [5G's order](crate::nr::SUB_BLOCK_ORDER).
    pub sub_block_interleaver: bool,
    /// Whether the E bits pass through the triangular interleaver of 5G's uplink.
    pub channel_interleaver: bool,
    /// The order of the circular buffer without the sub-block interleaver.
    pub bit_order: BitOrder,
}

impl RateMatching {
    /// Sends each of `n` bits once.
    pub(crate) fn whole(n: usize, bit_order: BitOrder) -> Self {
        Self {
            n,
            e: n,
            segments: 1,
            mode: MatchingMode::Repeat,
            sub_block_interleaver: false,
            channel_interleaver: false,
            bit_order,
        }
    }

    /// For each of a segment's E symbols as sent, the natural-order position that it carries.
    pub fn positions(&self) -> Vec<usize> {
        let skipped = match self.mode {
            MatchingMode::Puncture => self.n - self.e,
            _ => 0,
        };
        let position = |selected: usize| match (selected + skipped) % self.n {
            index if self.sub_block_interleaver => sub_block_position(index, self.n),
            index => self.bit_order.position(index, self.n),
        };
        if self.channel_interleaver {
            channel_order(self.e).into_iter().map(position).collect()
        } else {
            (0..self.e).map(position).collect()
        }
    }

    /// For each natural-order position, how many symbols carry it.
    pub fn copies(&self) -> Vec<usize> {
        let mut copies = vec![0; self.n];
        self.positions().iter().for_each(|&at| copies[at] += 1);
        copies
    }

    /// For each natural-order position, whether it is shortened. These flags also tell the certain
    /// inputs of every tree node, at the indices of the node's own bits.
    pub fn certain(&self) -> Vec<bool> {
        let shortened = |copies| copies == 0 && self.mode == MatchingMode::Shorten;
        self.copies().into_iter().map(shortened).collect()
    }

    /// The levels of the decoding tree, for `levels` that start with a symbol's. The root grows to
    /// hold a sum of repeated symbols, but no wider than the stage below it.
    pub(crate) fn tree_levels(&self, levels: Levels) -> Levels {
        let largest_sum = self.e.div_ceil(self.n) * levels.limit() as usize;
        let needed = largest_sum.ilog2() as usize + 2;
        levels.with_first_bits(needed.min(levels.bits_at(1)).max(levels.bits_at(0)))
    }

    /// Undoes the rate matching. For each segment and each position it gives the sum of the
    /// `frame`'s values that carry it, or `None` if it is shortened.
    pub(crate) fn recover(&self, frame: &[f64]) -> Vec<Vec<Option<f64>>> {
        let (positions, certain) = (self.positions(), self.certain());
        let segment = |values: &[f64]| {
            let mut sums: Vec<_> = certain.iter().map(|&sure| (!sure).then_some(0.0)).collect();
            for (&at, value) in positions.iter().zip(values) {
                sums[at] = sums[at].map(|sum| sum + value);
            }
            sums
        };
        frame.chunks_exact(self.e).map(segment).collect()
    }
}
