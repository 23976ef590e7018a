//! The walk through the decoding tree, worked out once for a code.

use super::forced::Parity;
use crate::nr::Placement;

/// What a [`Step`] decides.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    /// Frozen bits before the first information bit, which cost every path the same.
    Leading,
    /// Other frozen bits.
    Frozen,
    /// One information bit, or a block.
    Information,
}

/// A step of the design, or a largest node with only frozen bits.
pub struct Step {
    pub kind: Kind,
    /// The node's first bit.
    pub start: usize,
    /// The node has `2^level` bits.
    pub level: usize,
    /// The fork is at the node's last `2^decides` bits. Any before them are frozen.
    pub decides: usize,
    /// Whether the fork is a block whose first bit is frozen.
    pub parity: bool,
    /// What dictates the bit, if it is forced.
    pub forced: Option<Parity>,
    /// The level of the largest node that starts with this one.
    pub opens: usize,
    /// The level of the largest node that ends with this one.
    pub closes: usize,
    /// Whether the messages of the opened node's parent are in an outdated order of paths: they
    /// differ between paths, and the list has forked since they were computed.
    pub reorders: bool,
}

/// The steps for a code of length `n` whose paths fork at `forks`. With `whole_nodes`, a fork's step
/// is the largest node that ends with it and holds no other, as suits a decoder that charges
/// nothing for the frozen bits in there.
pub fn steps(
    n: usize,
    forks: &[crate::Step],
    placement: &Placement,
    whole_nodes: bool,
) -> Vec<Step> {
    let forks_before = |position: usize| forks.partition_point(|fork| fork.start < position);
    let alignment = |position: usize| (position | n).trailing_zeros() as usize;
    let mut steps = Vec::new();
    let mut start = 0;
    while start < n {
        let opens = alignment(start);
        let before = forks_before(start);
        let end = |level: &usize| start + (1 << level);
        let next = forks.get(before).filter(|fork| whole_nodes && !fork.forced);
        let whole = next.and_then(|fork| (0..=opens).find(|level| end(level) == fork.end()));
        let frozen =
            (0..=opens).rfind(|level| whole.is_none() && forks_before(end(level)) == before);
        let before_parent = forks_before(start.saturating_sub(1 << opens));
        let decides = frozen.map_or_else(|| forks[before].size.ilog2() as usize, |_| 0);
        let level = frozen.or(whole).unwrap_or(decides);
        steps.push(Step {
            kind: match frozen {
                None => Kind::Information,
                Some(_) if before == 0 => Kind::Leading,
                Some(_) => Kind::Frozen,
            },
            start,
            level,
            decides,
            parity: frozen.is_none() && forks[before].parity,
            forced: (frozen.is_none() && forks[before].forced)
                .then(|| Parity::new(start, placement.checked_by(start))),
            opens,
            closes: alignment(start + (1 << level)),
            reorders: 0 < before_parent && before_parent < before,
        });
        start += 1 << level;
    }
    steps
}
