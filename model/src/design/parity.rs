//! A design's CRC and parity-check bits as one table, for a decoder that checks bit by bit.

use super::Design;
use crate::crc::Crc;

/// Parity checks on u. A path's syndrome is the XOR of the columns of its bits that are 1.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct ParityCheck {
    /// The bits of a syndrome, at most 32: those of the CRC, and above them one for each forced bit.
    pub width: usize,
    /// A column for each bit of u. That of a frozen bit is 0.
    pub columns: Vec<u32>,
    /// The syndrome of a path that passes, with an RNTI of 0.
    pub target: u32,
    /// If the code takes an RNTI, its bit j flips the target's bit `rnti_shift + j`.
    pub rnti_shift: Option<usize>,
    /// Each forced bit's index in u, with the bit of the syndrome so far that it must equal. Its
    /// own column clears that bit again.
    pub forced: Vec<(usize, usize)>,
}

impl ParityCheck {
    /// The syndrome of a path that passes for `rnti`.
    pub fn target_for(&self, rnti: u16) -> u32 {
        self.target ^ self.rnti_shift.map_or(0, |shift| u32::from(rnti) << shift)
    }
}

impl Design {
    /// The checks that a path's bits u must pass. They are the same in both segments.
    pub fn parity_check(&self) -> ParityCheck {
        let mut check = self.word_check();
        if self.systematic {
            // A bit of u flips the codeword at each index whose binary ones are among its own.
            for level in 0..self.n.ilog2() {
                for index in (0..self.n).filter(|index| (index >> level) & 1 == 1) {
                    check.columns[index] ^= check.columns[index ^ (1 << level)];
                }
            }
            for (column, info) in check.columns.iter_mut().zip(self.info_mask()) {
                *column *= u32::from(info);
            }
        }
        check
    }

    /// The same checks on the word that holds the payload, which for a systematic code is x.
    pub(crate) fn word_check(&self) -> ParityCheck {
        let (placement, crc_bits) = (self.placement(), self.crc.map_or(0, Crc::width));
        let (payload, crc) = placement.message.split_at(self.share());
        let (mut columns, mut impulse) = (vec![0; self.n], vec![false; payload.len()]);
        let target = self.check_bits(&impulse, 0);
        for (bit, &index) in payload.iter().enumerate() {
            impulse[bit] = true;
            columns[index] = self.check_bits(&impulse, 0) ^ target;
            impulse[bit] = false;
        }
        for (power, &index) in crc.iter().rev().enumerate() {
            columns[index] = 1 << power;
        }
        let forced: Vec<_> = placement.forced.iter().copied().zip(crc_bits..).collect();
        for &(index, row) in &forced {
            for summed in placement.checked_by(index).chain([index]) {
                columns[summed] |= 1 << row;
            }
        }
        ParityCheck {
            width: crc_bits + forced.len(),
            columns,
            target,
            rnti_shift: self.takes_rnti().then_some(0),
            forced,
        }
    }
}
