//! A margin is the exact sum of some messages: by how much they favour 0.
//!
//! A message m of M magnitude bits is added as m + 2^M, which is never negative. That is its
//! magnitude below a set bit, or for a negative one the complement of both, plus a carry. So a sum
//! is a number whose top bit is set if the margin is not negative, and one carry still to be added.

use rust_hdl_core::prelude::*;

/// Adds two numbers and a carry. `SUM` must be `BITS + 1`.
#[derive(LogicBlock, Default)]
#[non_exhaustive]
pub struct Adder<const BITS: usize, const SUM: usize> {
    /// One number.
    pub a: Signal<In, Bits<BITS>>,
    /// The other.
    pub b: Signal<In, Bits<BITS>>,
    /// Adds 1.
    pub carry: Signal<In, Bit>,
    /// The sum.
    pub sum: Signal<Out, Bits<SUM>>,
}

impl<const BITS: usize, const SUM: usize> Logic for Adder<BITS, SUM> {
    #[hdl_gen]
    fn update(&mut self) {
        self.sum.next = bit_cast::<SUM, BITS>(self.a.val())
            + bit_cast::<SUM, BITS>(self.b.val())
            + self.carry.val();
    }
}

/// Whether a margin is negative.
#[derive(LogicBlock, Default)]
#[non_exhaustive]
pub struct MarginSign<const BITS: usize> {
    /// The sum's top bit.
    pub top: Signal<In, Bit>,
    /// Its other bits.
    pub low: Signal<In, Bits<BITS>>,
    /// The carry that is still to be added.
    pub carry: Signal<In, Bit>,
    /// The margin is below zero.
    pub negative: Signal<Out, Bit>,
}

impl<const BITS: usize> Logic for MarginSign<BITS> {
    #[hdl_gen]
    fn update(&mut self) {
        self.negative.next = !self.top.val() & !(self.low.val().all() & self.carry.val());
    }
}

/// The magnitude of a margin. Its inputs are those of [`MarginSign`].
#[derive(LogicBlock, Default)]
#[non_exhaustive]
#[allow(missing_docs)]
pub struct MarginSize<const BITS: usize> {
    pub top: Signal<In, Bit>,
    pub low: Signal<In, Bits<BITS>>,
    pub carry: Signal<In, Bit>,
    pub size: Signal<Out, Bits<BITS>>,
    folded: Signal<Local, Bits<BITS>>,
}

impl<const BITS: usize> Logic for MarginSize<BITS> {
    #[hdl_gen]
    fn update(&mut self) {
        if self.top.val() {
            self.folded.next = self.low.val();
        } else {
            self.folded.next = !self.low.val();
        }
        self.size.next = self.folded.val() + (self.carry.val() ^ !self.top.val());
    }
}

/// The lesser of two numbers, and the first in a tie.
#[derive(LogicBlock, Default)]
#[non_exhaustive]
pub struct Lesser<const BITS: usize> {
    /// The first.
    pub a: Signal<In, Bits<BITS>>,
    /// The second.
    pub b: Signal<In, Bits<BITS>>,
    /// Set if b < a.
    pub is_b: Signal<Out, Bit>,
    /// The minimum.
    pub least: Signal<Out, Bits<BITS>>,
}

impl<const BITS: usize> Logic for Lesser<BITS> {
    #[hdl_gen]
    fn update(&mut self) {
        self.is_b.next = self.b.val() < self.a.val();
        if self.is_b.val() {
            self.least.next = self.b.val();
        } else {
            self.least.next = self.a.val();
        }
    }
}
