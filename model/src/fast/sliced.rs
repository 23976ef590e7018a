//! Ternary SC decoding, bit-sliced: each bit of a machine word belongs to another frame.

use super::leaf::Costs;
use super::row::{LANES, Row, WORD};

const COLUMNS: usize = LANES / 32;

/// One bit of each of a row's frames.
type Slice = [u32; COLUMNS];

#[derive(Clone, Copy, Default)]
struct Messages {
    known: Slice,
    negative: Slice,
}

pub struct SlicedDecoder {
    /// The costs of each information bit; `None` for a frozen one.
    table: Vec<Option<Costs>>,
    /// How many information bits come before each position.
    info_before: Vec<usize>,
    /// A node of `size` bits has its messages at `size..2 * size`.
    messages: Vec<Messages>,
    codeword: Vec<Slice>,
}

impl SlicedDecoder {
    pub fn new(costs: &[Costs], info_set: &[usize]) -> SlicedDecoder {
        let n = costs.len();
        let cost_if_info = |bit| info_set.binary_search(&bit).ok().map(|_| costs[bit]);
        let info_before = |position| info_set.partition_point(|&bit| bit < position);
        SlicedDecoder {
            table: (0..n).map(cost_if_info).collect(),
            info_before: (0..=n).map(info_before).collect(),
            messages: vec![Messages::default(); 2 * n],
            codeword: vec![Slice::default(); n],
        }
    }

    /// Decodes rows of `symbols`, a frame in each lane, to `codewords`.
    pub fn run(&mut self, symbols: &[Row], codewords: &mut [Row]) {
        let n = self.codeword.len();
        for (row, messages) in symbols.iter().zip(self.messages[n..].chunks_mut(WORD)) {
            let mut row = *row;
            transpose(&mut row);
            let (known, negative) = row.0.as_chunks().0.split_at(WORD);
            for ((message, &known), &negative) in messages.iter_mut().zip(known).zip(negative) {
                *message = Messages { known, negative };
            }
        }
        self.decode(0, n);
        for (row, bits) in codewords.iter_mut().zip(self.codeword.chunks(WORD)) {
            *row = Row::ZERO;
            row.0.as_chunks_mut().0[WORD..][..bits.len()].copy_from_slice(bits);
            transpose(row);
        }
    }

    fn is_frozen(&self, start: usize, size: usize) -> bool {
        self.info_before[start] == self.info_before[start + size]
    }

    /// Decodes the node of `size` bits from `start`, leaving its partial sums in `codeword`.
    fn decode(&mut self, start: usize, size: usize) {
        if self.is_frozen(start, size) {
            self.codeword[start..][..size].fill(Slice::default());
            return;
        }
        if let (1, Some(costs)) = (size, &self.table[start]) {
            let Messages { known, negative } = self.messages[1];
            self.codeword[start] = slice(|at| costs.decision.of(known[at], negative[at]));
            return;
        }
        let half = size / 2;
        if !self.is_frozen(start, half) {
            let (child, parent) = self.messages[half..2 * size].split_at_mut(half);
            for ((out, a), b) in child.iter_mut().zip(&parent[..half]).zip(&parent[half..]) {
                *out = check(a, b);
            }
        }
        self.decode(start, half);
        let (child, parent) = self.messages[half..2 * size].split_at_mut(half);
        let inputs = parent
            .iter()
            .zip(&parent[half..])
            .zip(&self.codeword[start..]);
        for (out, ((a, b), sums)) in child.iter_mut().zip(inputs) {
            *out = variable(a, b, sums);
        }
        self.decode(start + half, half);
        let (left, right) = self.codeword[start..][..size].split_at_mut(half);
        for (left, right) in left.iter_mut().zip(right) {
            *left = slice(|at| left[at] ^ right[at]);
        }
    }
}

#[inline(always)]
fn slice(column: impl Fn(usize) -> u32) -> Slice {
    std::array::from_fn(column)
}

#[inline(always)]
fn check(a: &Messages, b: &Messages) -> Messages {
    Messages {
        known: slice(|at| a.known[at] & b.known[at]),
        negative: slice(|at| a.negative[at] ^ b.negative[at]),
    }
}

#[inline(always)]
fn variable(a: &Messages, b: &Messages, sums: &Slice) -> Messages {
    let differ = slice(|at| a.negative[at] ^ sums[at] ^ b.negative[at]);
    Messages {
        known: slice(|at| (a.known[at] | b.known[at]) ^ a.known[at] & b.known[at] & differ[at]),
        negative: slice(|at| b.negative[at] ^ differ[at] & !b.known[at]),
    }
}

/// Reads a row as 32 slices, and transposes the 32 by 32 bits of each column.
fn transpose(row: &mut Row) {
    swap_quadrants::<16>(row, 0x0000_ffff);
    swap_quadrants::<8>(row, 0x00ff_00ff);
    swap_quadrants::<4>(row, 0x0f0f_0f0f);
    swap_quadrants::<2>(row, 0x3333_3333);
    swap_quadrants::<1>(row, 0x5555_5555);
}

#[inline(always)]
fn swap_quadrants<const SIZE: usize>(row: &mut Row, mask: u32) {
    for square in row.0.chunks_exact_mut(2 * SIZE * COLUMNS) {
        let (upper, lower) = square.split_at_mut(SIZE * COLUMNS);
        for (upper, lower) in upper.iter_mut().zip(lower) {
            let moved = (*upper >> SIZE ^ *lower) & mask;
            *upper ^= moved << SIZE;
            *lower ^= moved;
        }
    }
}
