//! The sizes and RNTIs that a check sends to a core of every 5G size.
//!
//! Frames go through a few families of sizes by turns. Most are small, so that a check is quick, and
//! many lie beside a length at which the standard changes the mother code or its rate matching.

use std::ops::RangeInclusive;

use rand::Rng;
use tripolar_model::nr::{Code, Kind, Rntis, Sizes};

use super::header::{FIELD_BITS, Header};
use super::stalls::pick;

/// The most coded bits of one segment, and of two.
const LONGEST: [usize; 2] = [8192, 16385];
/// The largest A of a DCI and of UCI.
const LARGEST: [usize; 2] = [140, 1706];

#[derive(Clone, Copy, PartialEq)]
enum Family {
    Bch,
    /// A DCI that fills one or two control-channel elements.
    Usual,
    /// A DCI that is padded to 12 bits.
    Padded,
    Dci,
    /// UCI with parity-check bits.
    Parity,
    Uci,
    /// UCI on either side of the sizes at which it gets a second segment.
    Split,
    /// Any size at all.
    Large,
    Forbidden,
}

/// The slow families come late. The length is prime, so that each meets every kind of frame.
const TURNS: [Family; 19] = {
    use Family::*;
    [
        Usual, Uci, Forbidden, Parity, Padded, Parity, Bch, Padded, Dci, Forbidden, Uci, Dci,
        Usual, Parity, Uci, Dci, Usual, Large, Split,
    ]
};

/// The header of frame `index`. Its size may be one that the core refuses, if `may_forbid`.
pub(super) fn header(sizes: Sizes, index: u64, may_forbid: bool, rng: &mut impl Rng) -> Header {
    let family = TURNS[(index % TURNS.len() as u64) as usize];
    let size = match family == Family::Forbidden && may_forbid {
        true => forbidden(sizes, rng),
        false => Header::new(code(sizes, family, rng), Rntis::Any),
    };
    let rntis = [(); Rntis::MOST].map(|()| pick(&[0, 0xFFFF, rng.random(), rng.random()], rng));
    let count = rng.random_range(1..=Rntis::MOST);
    Header {
        any_rnti: rng.random_ratio(1, 4),
        rntis: std::array::from_fn(|place| rntis[place % count]),
        ..size
    }
}

/// The RNTI that a frame is sent for: one of those in its header, or now and then a near miss.
pub(super) fn addressee(header: Header, rng: &mut impl Rng) -> u16 {
    let is_other = header.any_rnti || rng.random_ratio(1, 6);
    pick(&header.rntis, rng) ^ u16::from(is_other) << rng.random_range(0..Rntis::BITS)
}

/// A small size that a cell often uses.
pub(super) fn common() -> Code {
    Code::new(Kind::Dci, 40, 108).expect("the standard allows it")
}

/// The sizes that take a core longest: those with the most steps, and with the most symbols.
pub(super) fn slowest(sizes: Sizes) -> [Code; 2] {
    let (kind, slowest) = match sizes.include(Kind::Uci) {
        true => (Kind::Uci, [(1012, 1087), (LARGEST[1], LONGEST[1])]),
        false => (Kind::Dci, [(LARGEST[0], 289), (LARGEST[0], LONGEST[0])]),
    };
    slowest.map(|(k, e)| Code::new(kind, k, e).expect("the standard allows it"))
}

fn code(sizes: Sizes, family: Family, rng: &mut impl Rng) -> Code {
    let uplink = sizes.include(Kind::Uci);
    let (kind, payloads, longest) = match family {
        Family::Bch => return Code::BCH,
        Family::Usual | Family::Forbidden => {
            let usual = Code::new(Kind::Dci, rng.random_range(12..=64), pick(&[108, 216], rng));
            return usual.expect("the standard allows it");
        }
        Family::Parity if uplink => (Kind::Uci, 12..=19, 300),
        Family::Uci if uplink => (Kind::Uci, 20..=pick(&[21, 60, 120], rng), 300),
        Family::Split if uplink => {
            let k = pick(
                &[359, 360, 361, 1012, 1013, rng.random_range(360..1070)],
                rng,
            );
            let code = Code::new(Kind::Uci, k, 1088 + pick(&[0, 1, 2, 65], rng) - 1);
            return code.unwrap_or_else(|_| lengths(Kind::Uci, k)[0]);
        }
        Family::Large if uplink && rng.random_ratio(3, 4) => (
            Kind::Uci,
            12..=pick(&[40, 400, LARGEST[1]], rng),
            usize::MAX,
        ),
        Family::Large => (Kind::Dci, 1..=LARGEST[0], usize::MAX),
        Family::Padded | Family::Parity => (Kind::Dci, 1..=12, 300),
        Family::Dci | Family::Uci | Family::Split => (Kind::Dci, 12..=LARGEST[0], 600),
    };
    let k = with_ends(payloads, rng);
    let [least, most] = lengths(kind, k);
    let (range, any) = (least.e()..=most.e().min(longest), rng.random_ratio(1, 3));
    let near = edges(least).map(|edge| edge + rng.random_range(0..3) - 1);
    let near: Vec<usize> = near.filter(|e| range.contains(e)).collect();
    let e = match any || near.is_empty() {
        true => with_ends(range, rng),
        false => pick(&near, rng),
    };
    Code::new(kind, k, e).expect("the lengths have no gaps")
}

/// The codes with the fewest and the most coded bits for a payload of `k`.
fn lengths(kind: Kind, k: usize) -> [Code; 2] {
    let code = |e| Code::new(kind, k, e).ok();
    let least = (k..).find_map(code);
    let most = LONGEST.into_iter().rev().find_map(code);
    [least, most].map(|code| code.expect("the payload is in range"))
}

/// The lengths at which a rule of TS 38.212 changes, for the payload of `code` in one segment or two.
fn edges(code: Code) -> impl Iterator<Item = usize> {
    [1, 2].into_iter().flat_map(move |segments| {
        let bits = code.k().max(12).div_ceil(segments) + code.crc().width();
        let by_rate = [bits, 16 * bits / 9, 16 * bits / 7, bits + 189];
        let by_length = (5..=10).flat_map(|m| [3 << m >> 2, 1 << m, 9 << m >> 3, 2 << m]);
        by_rate
            .into_iter()
            .chain(by_length)
            .map(move |e| segments * e)
    })
}

/// A size that the core refuses, most often by one step.
fn forbidden(sizes: Sizes, rng: &mut impl Rng) -> Header {
    loop {
        let allowed = code(Sizes::Any, pick(&TURNS, rng), rng);
        let mut header = Header::new(allowed, Rntis::Any);
        let [kind, k, e] = FIELD_BITS.map(|bits| rng.random_range(0..1 << bits));
        let [least, most] = match allowed.kind() {
            Kind::Bch => [allowed; 2],
            kind => lengths(kind, allowed.k()),
        };
        let beyond = [0, least.e() - 1, least.e() - 1, most.e() + 1, e];
        match rng.random_range(0..5) {
            0 => header.kind = kind as u16,
            1 => header.k = pick(&[0, 11, 31, 33, LARGEST[0] + 1, k], rng) as u16,
            // These payloads have room, so only their own size is at fault.
            2 => (header.k, header.e) = (pick(&LARGEST, rng) as u16 + 1, 4096),
            _ => header.e = pick(&beyond, rng) as u16,
        }
        let is_uplink = rng.random_ratio(1, 4) && !sizes.include(allowed.kind());
        match header.code() {
            _ if is_uplink => return Header::new(allowed, Rntis::Any),
            Some(code) if sizes.include(code.kind()) => {}
            _ => return header,
        }
    }
}

/// A number in `range`, and one time in four at an end of it.
fn with_ends(range: RangeInclusive<usize>, rng: &mut impl Rng) -> usize {
    match rng.random_ratio(1, 4) {
        true => pick(&[*range.start(), *range.end()], rng),
        false => rng.random_range(range),
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use tripolar_model::DesignSpec;

    use super::*;
    use crate::cosim::stalls::{Purpose, random};

    fn headers(sizes: Sizes, may_forbid: bool) -> impl Iterator<Item = Header> {
        let draw = move |index| {
            header(
                sizes,
                index,
                may_forbid,
                &mut random(1, index, Purpose::Symbols),
            )
        };
        (0..500).map(draw)
    }

    #[test]
    fn the_sizes_reach_every_part_of_the_standard() {
        let design = DesignSpec::any_size(Sizes::Any).build().unwrap();
        let codes = headers(Sizes::Any, false).map(|header| header.code().unwrap());
        let mut seen = HashSet::new();
        for code in codes {
            let matching = design.resized(code).unwrap().rate_matching();
            let (kind, mode) = (code.kind(), matching.mode);
            seen.insert(format!("{kind} {mode:?}"));
            seen.insert(format!("N = {}", matching.n));
            seen.insert(format!("{}-bit CRC", code.crc().width()));
            seen.extend((code.k() < 12).then(|| "padded".into()));
            let is_split = matching.segments > 1;
            seen.extend(is_split.then(|| format!("split {} {}", code.k() % 2, code.e() % 2)));
        }
        // The PBCH has one rate matching and the others three, and N goes from 32 to 1024.
        assert_eq!(seen.len(), 7 + 6 + 3 + 1 + 4, "{seen:?}");
    }

    #[test]
    fn only_a_forbidden_size_is_beyond_the_core() {
        let is_uplink =
            |header: &Header| header.code().is_some_and(|code| code.kind() == Kind::Uci);
        assert!(headers(Sizes::Downlink, false).all(|h| h.code().is_some() && !is_uplink(&h)));
        assert!(headers(Sizes::Downlink, true).any(|header| is_uplink(&header)));
        let forbidden = headers(Sizes::Any, true).filter(|header| header.code().is_none());
        let kinds: HashSet<u16> = forbidden.map(|header| header.kind).collect();
        assert_eq!(kinds.len(), 4);
        assert!(headers(Sizes::Any, true).all(|header| header.misfit().is_none()));
    }
}
