//! Tells an information set that was written in another convention.
//!
//! On every channel a bit gets more reliable when a 0 in its index becomes 1, or a 1 moves to a
//! higher place. A designed set therefore holds everything above each of its members, or nearly.

use std::fmt::{self, Display};

use crate::code::BitOrder;

/// A likely mistake in an information set.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum SetWarning {
    /// It holds the weak bits and freezes the strong ones.
    Inverted,
    /// It would be a designed set with each index's bits reversed.
    BitReversed,
}

impl SetWarning {
    /// What the set flagged in `is_info` looks like, if not a designed one.
    pub(crate) fn of(is_info: &[bool]) -> Option<Self> {
        let complement: Vec<bool> = is_info.iter().map(|info| !info).collect();
        let better = |other: &[bool]| 2 * violations(other) < violations(is_info);
        if better(&complement) || better(&BitOrder::Reversed.permute(&complement)) {
            Some(Self::Inverted)
        } else {
            better(&BitOrder::Reversed.permute(is_info)).then_some(Self::BitReversed)
        }
    }
}

impl Display for SetWarning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Inverted => {
                "the set looks inverted, as it freezes the most reliable bits; --frozen-file names the \
                 frozen bits (1 = frozen in a mask) and --info-file the others, with index 0 first"
            }
            Self::BitReversed => {
                "the set looks bit-reversed; indices count the bits in decoding order, whatever \
                 --bit-order is, so reverse the binary digits of each"
            }
        })
    }
}

/// The number of steps up the reliability order that lead from an information bit to a frozen one.
pub(crate) fn violations(is_info: &[bool]) -> usize {
    let n = is_info.len();
    let steps_up = |index: usize| {
        let zeros = (0..n.ilog2())
            .map(|place| 1 << place)
            .filter(move |zero| index & zero == 0);
        zeros.flat_map(move |zero| [index | zero, (index | zero) & !(zero >> 1)])
    };
    let members = (0..n).filter(|&index| is_info[index]);
    members
        .flat_map(steps_up)
        .filter(|&above| !is_info[above])
        .count()
}
