//! Successive cancellation along one path, over any LLR algebra.

use std::iter::zip;
use std::rc::Rc;

use crate::algebra::Llr;
use crate::code::combine_halves;

/// The bits decided so far, and the messages that they led to.
#[derive(Clone)]
pub(super) struct Path<M> {
    bits: Vec<bool>,
    /// The same bits, with each block of their [tiling](crate::code::tiling) re-encoded.
    partial_sums: Vec<bool>,
    /// At each level, the input messages of the latest left and right tree node. Paths share the
    /// messages that they had before they parted.
    inputs: Vec<[Rc<[M]>; 2]>,
    pub metric: f64,
}

impl<M: Llr> Path<M> {
    /// The empty path, for a frame in natural order.
    pub fn new(frame: &[M]) -> Self {
        let root: Rc<[M]> = frame.into();
        let mut path = Self {
            bits: Vec::new(),
            partial_sums: Vec::new(),
            inputs: vec![[root.clone(), root]; frame.len().ilog2() as usize + 1],
            metric: 0.0,
        };
        path.descend();
        path
    }

    pub fn bits(&self) -> &[bool] {
        &self.bits
    }

    /// The codeword, once every bit is decided.
    pub fn codeword(&self) -> &[bool] {
        &self.partial_sums
    }

    /// The message for the next bit.
    pub fn message(&self) -> &M {
        &self.inputs(0, self.bits.len())[0]
    }

    /// The input messages of a node that holds the next bit, or of its left sibling.
    pub fn inputs(&self, level: usize, block: usize) -> &[M] {
        &self.inputs[level][block % 2]
    }

    /// The partial sums as they would be with `bits` decided next.
    pub fn partial_sums_with(&self, bits: &[bool]) -> Vec<bool> {
        let mut sums = Vec::with_capacity(self.partial_sums.len() + bits.len());
        sums.extend(&self.partial_sums);
        for &bit in bits {
            sums.push(bit);
            merge_blocks(&mut sums);
        }
        sums
    }

    /// Decides the next bit.
    pub fn push(&mut self, bit: bool) {
        self.bits.push(bit);
        self.partial_sums.push(bit);
        merge_blocks(&mut self.partial_sums);
        if self.bits.len() < 1 << (self.inputs.len() - 1) {
            self.descend();
        }
    }

    /// Works out the inputs of each node that starts at the next bit, from the top down.
    fn descend(&mut self) {
        let next = self.bits.len();
        let starts_here = |level: &usize| next.is_multiple_of(1 << level);
        for level in (0..self.inputs.len() - 1).rev().filter(starts_here) {
            let (size, block) = (1 << level, next >> level);
            let (a, b) = self.inputs(level + 1, block / 2).split_at(size);
            self.inputs[level][block % 2] = if block % 2 == 0 {
                zip(a, b).map(|(a, b)| a.check(b)).collect()
            } else {
                let signed = |(a, &sum): (&M, &bool)| if sum { a.negate() } else { a.clone() };
                let a = zip(a, &self.partial_sums[next - size..]).map(signed);
                zip(a, b).map(|(a, b)| a.variable(b)).collect()
            };
        }
    }
}

/// Re-encodes the blocks that the last bit completes.
fn merge_blocks(sums: &mut [bool]) {
    let end = sums.len();
    for level in 1..=end.trailing_zeros() {
        combine_halves(&mut sums[end - (1 << level)..]);
    }
}
