//! One place of a shift register that sorts what it takes in. `SUM` must be `KEY + 1`.

use rust_hdl_core::prelude::*;

/// Tells whether a key is above a new one, which it is if adding that one's complement carries.
///
/// Written so, one set of inverters serves every cell, and a comparator is a bare carry chain.
#[derive(LogicBlock, Default)]
#[non_exhaustive]
pub struct KeyCompare<const KEY: usize, const SUM: usize> {
    /// The key that is held.
    pub key: Signal<In, Bits<KEY>>,
    /// The new key, with every bit inverted.
    pub complement: Signal<In, Bits<KEY>>,
    /// The held key is strictly the larger.
    pub above: Signal<Out, Bit>,
    excess: Signal<Local, Bits<SUM>>,
}

impl<const KEY: usize, const SUM: usize> Logic for KeyCompare<KEY, SUM> {
    #[hdl_gen]
    fn update(&mut self) {
        self.excess.next =
            bit_cast::<SUM, KEY>(self.key.val()) + bit_cast::<SUM, KEY>(self.complement.val());
        self.above.next = self.excess.val().get_bit(KEY);
    }
}

/// The next entry of one place, in a queue that gives out its front and takes in an entry every clock.
///
/// The entries that leave before the new one move forward, the new one lands behind them, and the
/// rest hold. In a tie, the entry that came first counts as the one with the smaller key.
#[derive(LogicBlock, Default)]
#[non_exhaustive]
pub struct SorterCell<const KEY: usize, const SUM: usize, const ENTRY: usize> {
    /// Set if large keys leave first, clear if small ones do.
    pub descending: Signal<In, Bit>,
    /// The held entry is ranked with the new one. If not, it leaves first.
    pub fresh: Signal<In, Bit>,
    /// The held entry.
    pub held: Signal<In, Bits<ENTRY>>,
    /// Its key.
    pub key: Signal<In, Bits<KEY>>,
    /// The new entry.
    pub entry: Signal<In, Bits<ENTRY>>,
    /// Its key, with every bit inverted.
    pub complement: Signal<In, Bits<KEY>>,
    /// The entry of the place behind.
    pub neighbour: Signal<In, Bits<ENTRY>>,
    /// That place's `ahead`; clear for the last place.
    pub neighbour_ahead: Signal<In, Bit>,
    /// The held entry leaves before the new one.
    pub ahead: Signal<Out, Bit>,
    /// What this place holds in the next clock.
    pub kept: Signal<Out, Bits<ENTRY>>,
    compare: KeyCompare<KEY, SUM>,
}

impl<const KEY: usize, const SUM: usize, const ENTRY: usize> Logic for SorterCell<KEY, SUM, ENTRY> {
    #[hdl_gen]
    fn update(&mut self) {
        self.compare.key.next = self.key.val();
        self.compare.complement.next = self.complement.val();
        self.ahead.next = !(self.fresh.val() & (self.compare.above.val() ^ self.descending.val()));
        if !self.ahead.val() {
            self.kept.next = self.held.val();
        } else if self.neighbour_ahead.val() {
            self.kept.next = self.neighbour.val();
        } else {
            self.kept.next = self.entry.val();
        }
    }
}
