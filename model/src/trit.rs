//! The three-level message.

use std::fmt::{self, Display};
use std::ops::Neg;

/// A channel symbol or a decoder message: −1, 0 or +1. A positive one favours bit 0.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Default)]
#[repr(i8)]
pub enum Trit {
    /// −1: the bit is probably 1.
    Minus = -1,
    /// 0: nothing is known.
    #[default]
    Erased = 0,
    /// +1: the bit is probably 0.
    Plus = 1,
}

impl Trit {
    /// The three values, in the order of [`index`](Self::index).
    pub const ALL: [Self; 3] = [Self::Minus, Self::Erased, Self::Plus];

    /// The noiseless symbol for a bit: 0 is sent as +1.
    pub fn from_bit(bit: bool) -> Self {
        if bit { Self::Minus } else { Self::Plus }
    }

    /// The sign of a number, which is that number clipped to −1..=1.
    pub fn from_sign(value: i8) -> Self {
        match value {
            ..0 => Self::Minus,
            0 => Self::Erased,
            1.. => Self::Plus,
        }
    }

    /// The three-level quantizer: +1 from `threshold` up, −1 from `-threshold` down, erased
    /// between. Zero is erased whatever the threshold.
    pub fn quantize(value: f64, threshold: f64) -> Self {
        if value.abs() >= threshold && value != 0.0 {
            Self::from_bit(value < 0.0)
        } else {
            Self::Erased
        }
    }

    /// −1, 0 or 1.
    pub fn value(self) -> i8 {
        self as i8
    }

    /// 0, 1 or 2: the place of this message in a cost table.
    pub fn index(self) -> usize {
        (self.value() + 1) as usize
    }

    /// Whether this message favours the other bit. An erasure contradicts neither.
    pub fn contradicts(self, bit: bool) -> bool {
        self == Self::from_bit(!bit)
    }
}

impl From<Trit> for i8 {
    fn from(trit: Trit) -> i8 {
        trit.value()
    }
}

impl Neg for Trit {
    type Output = Self;

    fn neg(self) -> Self {
        Self::from_sign(-self.value())
    }
}

/// Writes `-`, `0` or `+`, as in a frame file.
impl Display for Trit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(["-", "0", "+"][self.index()])
    }
}
