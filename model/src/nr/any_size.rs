//! The constants of the decoder that serves every size, which its model and its circuit share.
//!
//! That decoder has no tables for a code. Its symbols are LLRs on one scale. It adds up the copies of
//! a position exactly, and only then rounds the sum to a root message, so one step suits every rate.

use super::{Code, Kind};
use crate::keyword::keywords;
use crate::math::softplus;
use crate::{InvalidValue, require};

/// The LLR of one unit of a symbol, in nats.
pub const SYMBOL_STEP: f64 = 0.125;
/// The largest magnitude of a symbol. −128 counts as −127.
pub const SYMBOL_LIMIT: i8 = i8::MAX;
/// The levels of a message, at every stage.
pub const MESSAGE_LEVELS: usize = 63;
/// The LLR of one unit of a message, in nats. A quarter saturates too soon, for up to three times
/// the errors, and a half is too coarse for the lowest rates.
pub const MESSAGE_STEP: f64 = 1.0 / 3.0;
/// The width of a path metric.
pub const METRIC_BITS: u32 = 11;
/// The most bits that a step may decide.
pub const LARGEST_BLOCK: usize = 4;
/// So many of the least reliable bits of a payload and its CRC are steps of their own.
pub const WEAK_BITS: usize = 4;

/// [`evidence`] counts in steps of 2^−this bits.
pub const EVIDENCE_FRACTION_BITS: usize = 10;
/// The bits of evidence that a frame needs beyond those that its decoder was free to choose. On the
/// shortest UCI, up to 0.4% of Gaussian noise passes with 6, 0.5% with 5, and 1% with 4.
pub const EVIDENCE_MARGIN: usize = 6;
/// The same for the known positions of a frame that contradicts its codeword nowhere.
pub const KNOWN_MARGIN: usize = 8;

/// Which sizes one decoder serves.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Sizes {
    /// Every PBCH, DCI and UCI.
    Any,
    /// Every PBCH and DCI, which takes a smaller core.
    Downlink,
}

keywords!(Sizes { Any => "any", Downlink => "downlink" });

impl Sizes {
    /// Whether these include the codes of `kind`.
    pub fn include(self, kind: Kind) -> bool {
        self == Self::Any || kind != Kind::Uci
    }

    /// The length of the longest mother code.
    pub fn longest(self) -> usize {
        match self {
            Self::Any => 1024,
            Self::Downlink => 512,
        }
    }

    pub(crate) fn check(self, code: Code) -> Result<(), InvalidValue> {
        require!(
            self.include(code.kind()),
            "a decoder of ",
            nr,
            " {self} takes no {code}; make one with ",
            nr,
            " any"
        );
        Ok(())
    }
}

/// The root message of a position whose symbols add up to `sum`: 3/8 of it, clipped.
///
/// A magnitude is rounded up only from three quarters on. That offsets the min-sum rule, which
/// overrates small messages, and made up to a tenth fewer errors than rounding to the nearest.
#[inline(always)]
pub(crate) fn root_message(sum: i32) -> i32 {
    sum.signum() * ((3 * sum.abs() + 2) >> 3).min(MESSAGE_LEVELS as i32 / 2)
}

/// How much likelier a root message of this magnitude is to come from a codeword that it agrees with
/// than from noise: 1 − log₂(1 + 2^(−magnitude/2)) bits. One that disagrees has magnitude/2 bits less.
///
/// That takes a unit of a message for half a bit, which is 4% above [`MESSAGE_STEP`].
pub fn evidence(magnitude: usize) -> usize {
    use std::f64::consts::LN_2;
    let bits = 1.0 - softplus(-0.5 * LN_2 * magnitude as f64) / LN_2;
    (bits * (1 << EVIDENCE_FRACTION_BITS) as f64).round() as usize
}
