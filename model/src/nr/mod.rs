//! The polar codes of 5G NR, as 3GPP TS 38.212 defines them. Section numbers are that standard's.
//!
//! A [`Code`] is a kind of channel and two sizes, from which all else follows.
//!
//! ```
//! use tripolar_model::{DesignSpec, decode_with_rnti, nr};
//!
//! let design = DesignSpec::nr(nr::Code::new(nr::Kind::Dci, 40, 108)?).build()?;
//! let payload: Vec<bool> = (0..40).map(|i| i % 3 == 0).collect();
//! let sent = design.encode_with_rnti(&payload, 0x4601)?;
//! let symbols: Vec<i8> = sent.iter().map(|&bit| if bit { -1 } else { 1 }).collect();
//!
//! let ours = decode_with_rnti(&design, &symbols, 0x4601)?;
//! assert!(ours.payload == payload && !ours.crc_failed);
//! assert!(decode_with_rnti(&design, &symbols, 0x4602)?.crc_failed);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub mod any_size;
mod placement;
mod rnti;

pub use crate::construction::NR_SEQUENCE as RELIABILITY_ORDER;
pub use crate::interleavers::{INPUT_ORDER, SUB_BLOCK_ORDER};
pub use any_size::Sizes;
pub(crate) use placement::Placement;
pub use rnti::Rntis;

use std::fmt::{self, Display};

use crate::code::BitOrder;
use crate::crc::Crc;
use crate::keyword::keywords;
use crate::matching::{MatchingMode, RateMatching};
use crate::{InvalidValue, require};

/// A DCI is padded with zeros to this many bits (7.3.1).
const SHORTEST_DCI: usize = 12;
/// The most coded bits of one segment (5.4.1.3).
const LONGEST_SEGMENT: usize = 8192;

/// What a polar code carries.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Kind {
    /// The broadcast channel, on the PBCH (7.1).
    Bch,
    /// Downlink control information, on the PDCCH (7.3). Its CRC is masked by an RNTI.
    Dci,
    /// Uplink control information, on the PUCCH or the PUSCH (6.3).
    Uci,
}

keywords!(Kind { Bch => "bch", Dci => "dci", Uci => "uci" });

/// One of the standard's chains from A payload bits to E coded bits.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Code {
    kind: Kind,
    k: usize,
    e: usize,
}

impl Code {
    /// The broadcast channel's code, which has one size.
    pub const BCH: Self = Self {
        kind: Kind::Bch,
        k: 32,
        e: 864,
    };

    /// The code for `k` payload bits, the standard's A, and `e` coded bits in all segments.
    pub fn new(kind: Kind, k: usize, e: usize) -> Result<Self, InvalidValue> {
        let code = Self { kind, k, e };
        code.check_payload()?;
        code.check_length()?;
        Ok(code)
    }

    fn check_payload(self) -> Result<(), InvalidValue> {
        let (holds, rule) = match self.kind {
            Kind::Bch => (
                self.k == Self::BCH.k,
                "a BCH payload has 32 bits (TS 38.212, 7.1.1)",
            ),
            Kind::Dci => (
                (1..=140).contains(&self.k),
                "a DCI has 1 to 140 bits, as the input interleaver holds 164 with the CRC (TS 38.212, 5.3.1.1)",
            ),
            Kind::Uci if self.k < 12 => (
                false,
                "UCI takes a polar code from 12 bits on, and a small block code below that (TS 38.212, 6.3.1.3)",
            ),
            Kind::Uci => (
                self.k <= 1706,
                "UCI has at most 1706 bits (TS 38.212, 5.2.1)",
            ),
        };
        let k = self.k;
        require!(holds, k, " {k} is out of range; {rule}");
        Ok(())
    }

    fn check_length(self) -> Result<(), InvalidValue> {
        let Self { kind, k, e } = self;
        require!(
            kind != Kind::Bch || e == Self::BCH.e,
            e,
            " {e} is out of range; the BCH is sent in 864 bits (TS 38.212, 7.1.5)"
        );
        let (segments, needed) = (self.segments(), self.input_bits() + self.parity_bits());
        let holder = match segments {
            1 => "the code",
            _ => "each of the two segments",
        };
        let (least, most) = (segments * needed, segments * (LONGEST_SEGMENT + 1) - 1);
        require!(
            e >= least,
            e,
            " {e} is too short for ",
            k,
            " {k}; {holder} carries {needed} bits in all, and needs as many coded bits \
             (TS 38.212, 5.3.1.2); use {least} or more"
        );
        require!(
            e <= most,
            e,
            " {e} is too long; {holder} has at most {LONGEST_SEGMENT} coded bits (TS 38.212, 5.4.1.3); \
             use {most} or less"
        );
        Ok(())
    }

    /// What the code carries.
    pub fn kind(self) -> Kind {
        self.kind
    }

    /// A, the number of payload bits.
    pub fn k(self) -> usize {
        self.k
    }

    /// E, the number of coded bits. With two segments and an odd E, the last is a 0 of no use.
    pub fn e(self) -> usize {
        self.e
    }

    /// N, the length of the mother code (5.3.1).
    pub fn n(self) -> usize {
        let (k, e) = (self.input_bits(), self.e / self.segments());
        let above = e.next_power_of_two();
        let repeats = 16 * e <= 9 * above && 16 * k < 9 * e;
        let by_length = if repeats { above / 2 } else { above };
        let by_rate = (8 * k).next_power_of_two();
        let longest = if self.kind == Kind::Uci { 1024 } else { 512 };
        by_length.min(by_rate).clamp(32, longest)
    }

    /// The CRC of each segment.
    pub fn crc(self) -> Crc {
        match self.kind {
            Kind::Bch | Kind::Dci => Crc::CRC24C,
            Kind::Uci if self.k < 20 => Crc::CRC6,
            Kind::Uci => Crc::CRC11,
        }
    }

    /// How many codewords share the payload (6.3.1.2.1).
    fn segments(self) -> usize {
        let long = self.k >= 1013 || (self.k >= 360 && self.e >= 1088);
        1 + usize::from(self.kind == Kind::Uci && long)
    }

    /// The zeros that follow a short DCI.
    fn padding(self) -> usize {
        SHORTEST_DCI.saturating_sub(self.k)
    }

    /// K, the bits that enter a segment's polar encoder.
    fn input_bits(self) -> usize {
        self.k.div_ceil(self.segments()) + self.padding() + self.crc().width()
    }

    /// The number of parity-check bits (6.3.1.3.1).
    fn parity_bits(self) -> usize {
        if self.crc() == Crc::CRC6 { 3 } else { 0 }
    }

    /// How the mother code's bits become those sent (5.4.1).
    pub(crate) fn rate_matching(self) -> RateMatching {
        let (n, e) = (self.n(), self.e / self.segments());
        let mode = if e >= n {
            MatchingMode::Repeat
        } else if 16 * self.input_bits() <= 7 * e {
            MatchingMode::Puncture
        } else {
            MatchingMode::Shorten
        };
        RateMatching {
            n,
            e,
            segments: self.segments(),
            mode,
            sub_block_interleaver: true,
            channel_interleaver: self.kind == Kind::Uci,
            bit_order: BitOrder::Natural,
        }
    }

    /// The CRC that follows one segment's `payload`, its first bit highest. A DCI's is that of 24
    /// ones, the payload and its padding, and is masked by the `rnti` (7.3.2).
    pub(crate) fn check_bits(self, payload: &[bool], rnti: u16) -> u32 {
        if self.kind != Kind::Dci {
            return self.crc().remainder(payload);
        }
        let covered = [&[true; 24], payload, &vec![false; self.padding()]].concat();
        self.crc().remainder(&covered) ^ u32::from(rnti)
    }
}

/// Writes such as `5G NR DCI (108, 40)`.
impl Display for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let kind = self.kind.name().to_uppercase();
        write!(f, "5G NR {kind} ({}, {})", self.e, self.k)
    }
}
