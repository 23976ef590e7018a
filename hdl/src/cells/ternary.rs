//! Nodes from three levels to three levels (the paper's Table I).
//!
//! A magnitude is one bit, clear for an erasure. Every signal is one bit, so a row of these nodes
//! is written on whole bit planes.

use rust_hdl_core::prelude::*;

/// The product a · b.
#[derive(LogicBlock, Default)]
#[non_exhaustive]
pub struct TernaryCheckNode {
    /// Set if a is −1.
    pub a_sign: Signal<In, Bit>,
    /// Clear if a is erased.
    pub a_magnitude: Signal<In, Bit>,
    /// Set if b is −1.
    pub b_sign: Signal<In, Bit>,
    /// Clear if b is erased.
    pub b_magnitude: Signal<In, Bit>,
    /// Set if the result is −1.
    pub sign: Signal<Out, Bit>,
    /// Clear if the result is erased.
    pub magnitude: Signal<Out, Bit>,
}

impl Logic for TernaryCheckNode {
    #[hdl_gen]
    fn update(&mut self) {
        self.sign.next = self.a_sign.val() ^ self.b_sign.val();
        self.magnitude.next = self.a_magnitude.val() & self.b_magnitude.val();
    }
}

/// The sum a + b, clipped to −1, 0 and +1. Its ports are those of [`TernaryCheckNode`].
#[derive(LogicBlock, Default)]
#[non_exhaustive]
#[allow(missing_docs)]
pub struct TernaryVariableNode {
    pub a_sign: Signal<In, Bit>,
    pub a_magnitude: Signal<In, Bit>,
    pub b_sign: Signal<In, Bit>,
    pub b_magnitude: Signal<In, Bit>,
    pub sign: Signal<Out, Bit>,
    pub magnitude: Signal<Out, Bit>,
    cancel: Signal<Local, Bit>,
}

impl Logic for TernaryVariableNode {
    #[hdl_gen]
    fn update(&mut self) {
        self.cancel.next = self.a_magnitude.val()
            & self.b_magnitude.val()
            & (self.a_sign.val() ^ self.b_sign.val());
        if self.b_magnitude.val() {
            self.sign.next = self.b_sign.val();
        } else {
            self.sign.next = self.a_sign.val();
        }
        self.magnitude.next =
            (self.a_magnitude.val() | self.b_magnitude.val()) & !self.cancel.val();
    }
}

/// Either ternary node. Its other ports are those of [`TernaryCheckNode`].
#[derive(LogicBlock, Default)]
#[non_exhaustive]
#[allow(missing_docs)]
pub struct TernaryNode {
    /// Set for the variable node, clear for the check node.
    pub right: Signal<In, Bit>,
    /// Negates a.
    pub flip: Signal<In, Bit>,
    pub a_sign: Signal<In, Bit>,
    pub a_magnitude: Signal<In, Bit>,
    pub b_sign: Signal<In, Bit>,
    pub b_magnitude: Signal<In, Bit>,
    pub sign: Signal<Out, Bit>,
    pub magnitude: Signal<Out, Bit>,
    differ: Signal<Local, Bit>,
    both: Signal<Local, Bit>,
}

impl Logic for TernaryNode {
    #[hdl_gen]
    fn update(&mut self) {
        self.differ.next = self.a_sign.val() ^ self.flip.val() ^ self.b_sign.val();
        self.both.next = self.a_magnitude.val() & self.b_magnitude.val();
        if self.right.val() {
            self.sign.next = self.b_sign.val() ^ (self.differ.val() & !self.b_magnitude.val());
            self.magnitude.next = (self.a_magnitude.val() | self.b_magnitude.val())
                & !(self.both.val() & self.differ.val());
        } else {
            self.sign.next = self.differ.val();
            self.magnitude.next = self.both.val();
        }
    }
}
