//! From what arrives on the input port to a message's magnitude. Its sign is the top bit.

use rust_hdl_core::prelude::*;

/// The magnitude of a two's-complement symbol. The most negative value counts as the one above it.
#[derive(LogicBlock, Default)]
#[non_exhaustive]
pub struct SymbolMagnitude<const BITS: usize> {
    /// The symbol's top bit.
    pub sign: Signal<In, Bit>,
    /// Its other bits.
    pub rest: Signal<In, Bits<BITS>>,
    /// Its magnitude.
    pub magnitude: Signal<Out, Bits<BITS>>,
    any_below: Signal<Local, Bit>,
    negated: Signal<Local, Bits<BITS>>,
}

impl<const BITS: usize> Logic for SymbolMagnitude<BITS> {
    #[hdl_gen]
    fn update(&mut self) {
        // To negate, invert the bits above the lowest one that is set. That takes no carry chain.
        self.any_below.next = false;
        self.negated.next = 0.into();
        for i in 0..BITS {
            self.negated.next = (self.negated.val())
                .replace_bit(i, self.rest.val().get_bit(i) ^ self.any_below.val());
            self.any_below.next = self.any_below.val() | self.rest.val().get_bit(i);
        }
        if !self.sign.val() {
            self.magnitude.next = self.rest.val();
        } else if self.any_below.val() {
            self.magnitude.next = self.negated.val();
        } else {
            self.magnitude.next = !bits::<BITS>(0);
        }
    }
}

/// Adds an offset to the magnitude of a two's-complement number.
#[derive(LogicBlock, Default)]
#[non_exhaustive]
pub struct OffsetMagnitude<const BITS: usize> {
    /// The number.
    pub sample: Signal<In, Bits<BITS>>,
    /// Unsigned, with its top bit clear, so that nothing wraps.
    pub offset: Signal<In, Bits<BITS>>,
    /// |sample| + offset, unsigned.
    pub total: Signal<Out, Bits<BITS>>,
    negative: Signal<Local, Bit>,
    folded: Signal<Local, Bits<BITS>>,
}

impl<const BITS: usize> Logic for OffsetMagnitude<BITS> {
    #[hdl_gen]
    fn update(&mut self) {
        self.negative.next = self.sample.val().get_bit(BITS - 1);
        if self.negative.val() {
            self.folded.next = !self.sample.val();
        } else {
            self.folded.next = self.sample.val();
        }
        self.total.next = self.folded.val() + self.offset.val() + self.negative.val();
    }
}

/// One step of long division. `SUM` must be `BITS + 1`.
#[derive(LogicBlock, Default)]
#[non_exhaustive]
pub struct QuotientBit<const BITS: usize, const SUM: usize> {
    /// What is left to divide.
    pub dividend: Signal<In, Bits<BITS>>,
    /// What is taken from it, if it fits.
    pub divisor: Signal<In, Bits<BITS>>,
    /// It fits.
    pub fits: Signal<Out, Bit>,
    /// What is left then.
    pub remainder: Signal<Out, Bits<BITS>>,
    difference: Signal<Local, Bits<SUM>>,
}

impl<const BITS: usize, const SUM: usize> Logic for QuotientBit<BITS, SUM> {
    #[hdl_gen]
    fn update(&mut self) {
        self.difference.next =
            bit_cast::<SUM, BITS>(self.dividend.val()) - bit_cast::<SUM, BITS>(self.divisor.val());
        self.fits.next = !self.difference.val().get_bit(BITS);
        if self.fits.val() {
            self.remainder.next = self.difference.val().get_bits::<BITS>(0);
        } else {
            self.remainder.next = self.dividend.val();
        }
    }
}

/// Adds a message to a two's-complement sum.
#[derive(LogicBlock, Default)]
#[non_exhaustive]
pub struct Accumulate<const BITS: usize> {
    /// The sum so far.
    pub earlier: Signal<In, Bits<BITS>>,
    /// Set if the message is negative.
    pub sign: Signal<In, Bit>,
    /// Its magnitude.
    pub magnitude: Signal<In, Bits<BITS>>,
    /// The new sum.
    pub total: Signal<Out, Bits<BITS>>,
    term: Signal<Local, Bits<BITS>>,
}

impl<const BITS: usize> Logic for Accumulate<BITS> {
    #[hdl_gen]
    fn update(&mut self) {
        if self.sign.val() {
            self.term.next = !self.magnitude.val();
        } else {
            self.term.next = self.magnitude.val();
        }
        self.total.next = self.earlier.val() + self.term.val() + self.sign.val();
    }
}
