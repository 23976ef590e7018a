//! The path-metric update of the paper: a leaf's message picks a cost, which the path pays.

use rust_hdl_core::prelude::*;

/// Picks the cost of a child for the leaf's ternary message, from a row of the cost table.
#[derive(LogicBlock, Default)]
#[non_exhaustive]
pub struct CostChoice<const COST: usize> {
    /// Set if the message is −1.
    pub sign: Signal<In, Bit>,
    /// Clear if the message is erased.
    pub known: Signal<In, Bit>,
    /// The cost if it is −1.
    pub minus: Signal<In, Bits<COST>>,
    /// The cost if it is erased.
    pub erased: Signal<In, Bits<COST>>,
    /// The cost if it is +1.
    pub plus: Signal<In, Bits<COST>>,
    /// The one that applies.
    pub cost: Signal<Out, Bits<COST>>,
}

impl<const COST: usize> Logic for CostChoice<COST> {
    #[hdl_gen]
    fn update(&mut self) {
        if !self.known.val() {
            self.cost.next = self.erased.val();
        } else if self.sign.val() {
            self.cost.next = self.minus.val();
        } else {
            self.cost.next = self.plus.val();
        }
    }
}

/// Adds a cost to a metric. Nothing wraps if `SUM` is wider than both.
#[derive(LogicBlock, Default)]
#[non_exhaustive]
pub struct MetricSum<const METRIC: usize, const COST: usize, const SUM: usize> {
    /// The parent's metric.
    pub metric: Signal<In, Bits<METRIC>>,
    /// What the child pays.
    pub cost: Signal<In, Bits<COST>>,
    /// The child's metric.
    pub child: Signal<Out, Bits<SUM>>,
}

impl<const METRIC: usize, const COST: usize, const SUM: usize> Logic
    for MetricSum<METRIC, COST, SUM>
{
    #[hdl_gen]
    fn update(&mut self) {
        self.child.next =
            bit_cast::<SUM, METRIC>(self.metric.val()) + bit_cast::<SUM, COST>(self.cost.val());
    }
}

/// A [`CostChoice`] and then a [`MetricSum`], with their ports.
#[derive(LogicBlock, Default)]
#[non_exhaustive]
#[allow(missing_docs)]
pub struct MetricUpdate<const METRIC: usize, const COST: usize, const SUM: usize> {
    pub sign: Signal<In, Bit>,
    pub known: Signal<In, Bit>,
    pub minus: Signal<In, Bits<COST>>,
    pub erased: Signal<In, Bits<COST>>,
    pub plus: Signal<In, Bits<COST>>,
    pub metric: Signal<In, Bits<METRIC>>,
    pub child: Signal<Out, Bits<SUM>>,
    choice: CostChoice<COST>,
    sum: MetricSum<METRIC, COST, SUM>,
}

impl<const METRIC: usize, const COST: usize, const SUM: usize> Logic
    for MetricUpdate<METRIC, COST, SUM>
{
    #[hdl_gen]
    fn update(&mut self) {
        self.choice.sign.next = self.sign.val();
        self.choice.known.next = self.known.val();
        self.choice.minus.next = self.minus.val();
        self.choice.erased.next = self.erased.val();
        self.choice.plus.next = self.plus.val();
        self.sum.metric.next = self.metric.val();
        self.sum.cost.next = self.choice.cost.val();
        self.child.next = self.sum.child.val();
    }
}
