//! Works out each path's parity-check bit from its partial sums, as no path stores its bits.

use super::paths::Paths;
use super::row::{Row, WORD, row, sign_bit};
use super::sums::Sums;
use crate::code::{polar_transform, tiling};

/// A sum of some bits of u before a forced one.
pub struct Parity {
    /// The nodes that tile those bits, largest first: each one's level, and for each of its rows
    /// the partial sums that count.
    nodes: Vec<(usize, Vec<u32>)>,
}

impl Parity {
    /// The sum of the bits `summed`, which all come before `index`.
    pub fn new(index: usize, summed: impl Iterator<Item = usize>) -> Parity {
        let mut flags = vec![false; index];
        summed.for_each(|bit| flags[bit] = true);
        let node = |(level, block): (usize, usize)| {
            // A check on bits becomes one on their partial sums by the transposed transform, which
            // is the transform read backwards.
            let mut backwards = flags[block << level..][..1 << level].to_vec();
            backwards.reverse();
            polar_transform(&mut backwards);
            let mut masks = vec![0; backwards.len().div_ceil(WORD)];
            for (position, &counts) in backwards.iter().rev().enumerate() {
                masks[position / WORD] |= sign_bit(position) * u32::from(counts);
            }
            (level, masks)
        };
        Parity {
            nodes: tiling(index).map(node).collect(),
        }
    }

    /// All ones for each path whose sum is 1. `sums` must have reached the forced bit.
    #[inline(always)]
    pub fn of(&self, paths: &Paths, sums: &Sums) -> Row {
        let (mut sum, mut spare) = (Row::ZERO, Row::ZERO);
        for (level, masks) in &self.nodes {
            let rows = sums.at(*level);
            sum = *paths.follow(true, &sum, &rows[0], &mut spare);
            for (row, mask) in rows.iter().zip(masks) {
                sum = row!(|lane| sum[lane] ^ row[lane] & mask);
            }
        }
        row!(|lane| (sum[lane].count_ones() & 1).wrapping_neg())
    }
}
