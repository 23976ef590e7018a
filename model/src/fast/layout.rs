//! Where a design's payload and CRC lie in rows of bits, and the CRC as parity checks on them.

use super::row::{LANES, Row, WORD, polar_transform, row, sign_bit};
use crate::{BitOrder, Design};

/// Two designs have equal layouts if they are of the same code.
#[derive(PartialEq)]
pub struct Layout {
    pub n: usize,
    bit_order: BitOrder,
    pub systematic: bool,
    /// For each row, the bits of the information set.
    info: Vec<u32>,
    /// For each row, the bits that hold payload.
    pub payload: Vec<u32>,
    checks: Vec<Check>,
}

/// One CRC bit, which makes the parity of some bits, itself included, even.
#[derive(PartialEq)]
struct Check {
    position: usize,
    masks: Vec<u32>,
}

impl Layout {
    pub fn new(design: &Design) -> Layout {
        let masks_of = |positions: &[usize]| {
            let mut masks = vec![0; design.n().div_ceil(WORD)];
            for &position in positions {
                masks[position / WORD] |= sign_bit(position);
            }
            masks
        };
        let (payload, crc_positions) = design.info_set().split_at(design.k());
        let check = |&position: &usize| Check {
            position,
            masks: masks_of(&[position]),
        };
        let mut checks: Vec<Check> = crc_positions.iter().map(check).collect();
        if let Some(crc) = design.crc() {
            // The CRC is linear: a payload bit adds the CRC of a one followed by zeros.
            let mut impulse = vec![true];
            for &position in payload.iter().rev() {
                let remainder = crc.remainder(&impulse);
                for (power, check) in checks.iter_mut().rev().enumerate() {
                    check.masks[position / WORD] |= sign_bit(position) * (remainder >> power & 1);
                }
                impulse.push(false);
            }
        }
        Layout {
            n: design.n(),
            bit_order: design.bit_order(),
            systematic: design.systematic(),
            info: masks_of(design.info_set()),
            payload: masks_of(payload),
            checks,
        }
    }

    /// The natural-order position of each symbol of a frame in channel order.
    pub fn channel_order(&self) -> impl Iterator<Item = usize> + use<> {
        let (order, n) = (self.bit_order, self.n);
        (0..n).map(move |index| order.position(index, n))
    }

    /// Sets `codewords` to those of the information `bits`.
    ///
    /// A systematic codeword is reached by correction: what the codeword still lacks at the
    /// information set is transformed, cleared at the frozen bits and transformed back. Once is
    /// enough for a set that is closed under domination. For any other, each round moves the error
    /// to positions with fewer ones, until none is left.
    #[inline(always)]
    pub fn encode(&self, bits: &[Row], codewords: &mut [Row], lack: &mut [Row]) {
        codewords.copy_from_slice(bits);
        if !self.systematic {
            return polar_transform(codewords);
        }
        codewords.fill(Row::ZERO);
        lack.copy_from_slice(bits);
        while lack.iter().any(|row| row.0 != Row::ZERO.0) {
            for masks in [Some(&self.info), None] {
                polar_transform(lack);
                for (row, &mask) in lack.iter_mut().zip(masks.into_iter().flatten()) {
                    *row = row!(|lane| row[lane] & mask);
                }
            }
            for (at, (word, lack)) in codewords.iter_mut().zip(&mut *lack).enumerate() {
                *word = row!(|lane| word[lane] ^ lack[lane]);
                *lack = row!(|lane| (word[lane] ^ bits[at][lane]) & self.info[at]);
            }
        }
    }

    /// Fills in the CRC bits, which must be zero.
    #[inline(always)]
    pub fn append_crc(&self, bits: &mut [Row]) {
        for check in &self.checks {
            let (parity, bit) = (check.parity(bits), sign_bit(check.position));
            let row = &mut bits[check.position / WORD];
            for lane in 0..LANES {
                row[lane] |= parity[lane].wrapping_neg() & bit;
            }
        }
    }

    /// Sets `failed` to 1 in the lanes whose CRC fails, and to 0 in the rest.
    #[inline(always)]
    pub fn check_crc(&self, bits: &[Row], failed: &mut Row) {
        *failed = Row::ZERO;
        for check in &self.checks {
            let parity = check.parity(bits);
            for lane in 0..LANES {
                failed[lane] |= parity[lane];
            }
        }
    }
}

impl Check {
    #[inline(always)]
    fn parity(&self, bits: &[Row]) -> Row {
        let mut sum = Row::ZERO;
        for (row, &mask) in bits.iter().zip(&self.masks) {
            for lane in 0..LANES {
                sum[lane] ^= row[lane] & mask;
            }
        }
        for lane in 0..LANES {
            sum[lane] = sum[lane].count_ones() & 1;
        }
        sum
    }
}
