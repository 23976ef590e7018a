//! From the children back to the list, and from the last list to the path that is output.
//!
//! The new list is not in order of metric: it is the better children, best first, then the worse
//! children, worst first. The model keeps the same order, because ties are broken by it.
//!
//! The sorter is two shift registers that sort by insertion, with one comparator in each cell. The old
//! list drains from their front while the new one builds behind it, so passes follow without a gap. A
//! pruned list of over L/2 paths is padded to L.

pub mod offers;
mod presort;
pub mod pruner;
mod queue;
pub mod selector;
pub mod sorter;
pub mod survivors;
