//! Which bit of the mother code carries what (5.3.1.2 and 5.4.1.1).

use super::{Code, Kind};
use crate::construction::NR_SEQUENCE;
use crate::interleavers::input_order;
use crate::matching::MatchingMode;

/// The length of the cyclic register that makes the parity-check bits.
const PARITY_PERIOD: usize = 5;

/// The indices in u of the bits that are not frozen.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Placement {
    /// Those of a segment's payload and then of its CRC. A DCI's padding is known, so it is frozen.
    pub message: Vec<usize>,
    /// Those of the parity-check bits, ascending.
    pub forced: Vec<usize>,
}

impl Placement {
    pub fn of(code: Code) -> Self {
        let (count, mut carriers) = (code.input_bits(), usable_bits(code));
        let mut forced = Vec::new();
        carriers.truncate(count + code.parity_bits());
        // On a long code, one parity check takes the most reliable of the lightest rows.
        if code.parity_bits() > 0 && code.e + 3 > count + 192 {
            let lightest = (0..count).min_by_key(|&rank| carriers[rank].count_ones());
            forced.extend(lightest.map(|rank| carriers.remove(rank)));
        }
        forced.extend(carriers.drain(count..));
        forced.sort_unstable();
        carriers.sort_unstable();

        let mut message = carriers.clone();
        if code.kind != Kind::Uci {
            for (input, index) in input_order(count).into_iter().zip(carriers) {
                message[input] = index;
            }
        }
        if code.padding() > 0 {
            message.drain(code.k..code.k + code.padding());
        }
        Self { message, forced }
    }

    /// The usable bits of `code` from the `count` least reliable of its K on.
    pub fn weakest(code: Code, count: usize) -> Vec<usize> {
        usable_bits(code).split_off(code.input_bits() - count)
    }

    /// That of a code outside the standard, whose message fills `info_set`.
    pub fn in_order(info_set: Vec<usize>) -> Self {
        Self {
            message: info_set,
            forced: Vec::new(),
        }
    }

    /// All of them, ascending.
    pub fn info_set(&self) -> Vec<usize> {
        let mut set = [&self.message[..], &self.forced].concat();
        set.sort_unstable();
        set
    }

    /// The earlier bits whose sum is the parity-check bit at `index`.
    pub fn checked_by(&self, index: usize) -> impl Iterator<Item = usize> {
        let summed = move |&bit: &usize| bit < index && (index - bit).is_multiple_of(PARITY_PERIOD);
        self.message.iter().copied().filter(summed)
    }

    /// The parity-check bit that follows the bits `earlier` of u.
    pub fn forced_after(&self, earlier: &[bool]) -> bool {
        let checked = self.checked_by(earlier.len());
        checked.fold(false, |sum, bit| sum ^ earlier[bit])
    }
}

/// The bits that rate matching leaves usable, the most reliable first.
fn usable_bits(code: Code) -> Vec<usize> {
    let matching = code.rate_matching();
    let (n, e, copies) = (matching.n, matching.e, matching.copies());
    // Puncturing weakens more bits than it removes.
    let first = match matching.mode {
        MatchingMode::Puncture if 4 * e >= 3 * n => (3 * n - 2 * e).div_ceil(4),
        MatchingMode::Puncture => (9 * n - 4 * e).div_ceil(16),
        _ => 0,
    };
    let best_first = NR_SEQUENCE.iter().rev().map(|&bit| usize::from(bit));
    best_first
        .filter(|&bit| (first..n).contains(&bit) && copies[bit] > 0)
        .collect()
}
