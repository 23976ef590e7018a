//! A three-level channel that is known by its probabilities.

use crate::distribution::Distribution;
use crate::levels::Levels;
use crate::math::ln;
use crate::{InvalidValue, require};

/// A probability of zero counts as this, so that no LLR is infinite. No frame is ever drawn with
/// such an event.
const NEVER: f64 = 1e-30;

/// The chances that a channel flips a bit, and that it erases one. Without erasures it is the
/// binary symmetric channel, and without flips the binary erasure channel.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Crossover {
    flip: f64,
    erase: f64,
}

impl Crossover {
    /// Takes probabilities that leave a right symbol likelier than a flipped one.
    pub fn new(flip: f64, erase: f64) -> Result<Self, InvalidValue> {
        require!(
            (0.0..0.5).contains(&flip),
            flip,
            " {flip} is out of range; use a probability from 0 to below 0.5"
        );
        require!(
            (0.0..1.0).contains(&erase),
            erase,
            " {erase} is out of range; use a probability from 0 to below 1"
        );
        require!(
            2.0 * flip + erase < 1.0,
            flip,
            " {flip} with ",
            erase,
            " {erase} leaves a symbol no likelier right than wrong; twice the first and the second must sum to less than 1"
        );
        // Adding zero turns -0 into 0.
        Ok(Self {
            flip: flip + 0.0,
            erase: erase + 0.0,
        })
    }

    /// The probability that a symbol favours the wrong bit.
    pub fn flip(self) -> f64 {
        self.flip
    }

    /// The probability that a symbol is erased.
    pub fn erase(self) -> f64 {
        self.erase
    }

    pub(super) fn distribution(self, levels: Levels) -> Distribution {
        let shares = [self.flip, self.erase, 1.0 - self.flip - self.erase];
        Distribution::from_ln(
            levels,
            |symbol| ln(shares[(symbol + 1) as usize].max(NEVER)),
        )
    }

    /// A channel of the same kind, as if its signal had `gain` times the power: the chances of an
    /// erasure, and of a guess among the rest, are raised to that power.
    pub(super) fn amplified(self, gain: f64) -> Self {
        let erase = libm::pow(self.erase, gain).min(1.0 - 1e-9);
        let guess = libm::pow(2.0 * self.flip / (1.0 - self.erase), gain);
        Self {
            flip: 0.5 * guess * (1.0 - erase),
            erase,
        }
    }
}
