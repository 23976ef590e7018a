//! The paper's LLR algebra: the three operations that a decoder applies to its messages.
//!
//! The list decoder is written once over [`Llr`]. So is density evolution, whose "messages" are
//! whole distributions: see [`crate::evolution`].

use crate::Trit;
use crate::levels::Levels;
use crate::math::softplus;

/// A message of a successive-cancellation decoder.
pub trait Llr: Clone {
    /// The check node: what two messages say about the XOR of their bits.
    fn check(&self, other: &Self) -> Self;

    /// The variable node: what two independent messages about one bit say together.
    fn variable(&self, other: &Self) -> Self;

    /// The same message about the complemented bit.
    fn negate(&self) -> Self;
}

/// Min-sum, clipped to three levels.
impl Llr for Trit {
    fn check(&self, other: &Self) -> Self {
        Self::from_sign(self.value() * other.value())
    }

    fn variable(&self, other: &Self) -> Self {
        Self::from_sign(self.value() + other.value())
    }

    fn negate(&self) -> Self {
        -*self
    }
}

/// A whole-number message under min-sum. It knows its stage of the tree, and both nodes clip their
/// result to the levels of the stage below. With three levels throughout it is a [`Trit`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Level {
    value: i8,
    levels: Levels,
    certain: bool,
}

impl Level {
    /// `value`, clipped to the first stage of `levels`.
    pub fn new(value: i8, levels: Levels) -> Self {
        let value = value.min(levels.limit()).max(-levels.limit());
        Self {
            value,
            levels,
            certain: false,
        }
    }

    /// The message of a shortened bit. It is the largest of every stage, whatever is added to it.
    pub fn certain(levels: Levels) -> Self {
        Self {
            value: levels.limit(),
            levels,
            certain: true,
        }
    }

    /// The message as a number. A positive one favours bit 0.
    pub fn value(self) -> i8 {
        self.value
    }
}

impl Llr for Level {
    fn check(&self, other: &Self) -> Self {
        if self.certain && other.certain {
            return Self::certain(self.levels.below());
        }
        let (a, b) = (self.value, other.value);
        Self::new(
            a.signum() * b.signum() * a.abs().min(b.abs()),
            self.levels.below(),
        )
    }

    fn variable(&self, other: &Self) -> Self {
        if self.certain || other.certain {
            return Self::certain(self.levels.below());
        }
        Self::new(self.value + other.value, self.levels.below())
    }

    fn negate(&self) -> Self {
        Self::new(-self.value, self.levels)
    }
}

/// A real LLR whose check node takes the smaller magnitude.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct MinSum(pub f64);

impl Llr for MinSum {
    fn check(&self, other: &Self) -> Self {
        Self(self.0.abs().min(other.0.abs()).copysign(self.0 * other.0))
    }

    fn variable(&self, other: &Self) -> Self {
        Self(self.0 + other.0)
    }

    fn negate(&self) -> Self {
        Self(-self.0)
    }
}

/// A real LLR with the exact check node, 2 artanh(tanh(a/2) tanh(b/2)).
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Exact(pub f64);

impl Llr for Exact {
    fn check(&self, other: &Self) -> Self {
        let (a, b) = (self.0.abs(), other.0.abs());
        // The tanh form rounds to 1 for large inputs; the other cancels for small ones.
        let magnitude = if a.min(b) < 1.0 {
            2.0 * ((0.5 * a).tanh() * (0.5 * b).tanh()).atanh()
        } else {
            a.min(b) + softplus(-(a + b)) - softplus(-(a - b).abs())
        };
        Self(magnitude.copysign(self.0 * other.0))
    }

    fn variable(&self, other: &Self) -> Self {
        Self(self.0 + other.0)
    }

    fn negate(&self) -> Self {
        Self(-self.0)
    }
}

/// Two decoders coupled on one channel output, as in the paper's joint decoder.
impl<A: Llr, B: Llr> Llr for (A, B) {
    fn check(&self, other: &Self) -> Self {
        (self.0.check(&other.0), self.1.check(&other.1))
    }

    fn variable(&self, other: &Self) -> Self {
        (self.0.variable(&other.0), self.1.variable(&other.1))
    }

    fn negate(&self) -> Self {
        (self.0.negate(), self.1.negate())
    }
}
