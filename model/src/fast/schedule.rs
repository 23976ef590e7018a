//! The walk through the decoding tree, worked out once for a code.

/// What a [`Step`] decides.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    /// Frozen bits before the first information bit, which cost every path the same.
    Leading,
    /// Other frozen bits.
    Frozen,
    /// One information bit.
    Information,
}

/// One information bit, or a largest node with only frozen bits.
#[derive(Clone, Copy)]
pub struct Step {
    pub kind: Kind,
    /// The node's first bit.
    pub start: usize,
    /// The node has `2^level` bits.
    pub level: usize,
    /// The level of the largest node that starts with this one.
    pub opens: usize,
    /// The level of the largest node that ends with this one.
    pub closes: usize,
    /// Whether the messages of the opened node's parent are in an outdated order of paths: they
    /// differ between paths, and the list has forked since they were computed.
    pub reorders: bool,
}

/// The steps for a code of length `n` with the ascending information set `info_set`.
pub fn steps(n: usize, info_set: &[usize]) -> Vec<Step> {
    let info_before = |position: usize| info_set.partition_point(|&bit| bit < position);
    let alignment = |position: usize| (position | n).trailing_zeros() as usize;
    let mut steps = Vec::new();
    let mut start = 0;
    while start < n {
        let opens = alignment(start);
        let before = info_before(start);
        let frozen = (0..=opens).rfind(|level| info_before(start + (1 << level)) == before);
        let before_parent = info_before(start.saturating_sub(1 << opens));
        let level = frozen.unwrap_or(0);
        steps.push(Step {
            kind: match frozen {
                None => Kind::Information,
                Some(_) if before == 0 => Kind::Leading,
                Some(_) => Kind::Frozen,
            },
            start,
            level,
            opens,
            closes: alignment(start + (1 << level)),
            reorders: 0 < before_parent && before_parent < before,
        });
        start += 1 << level;
    }
    steps
}
