//! How many values a message takes at each stage of the decoding tree.

use std::fmt::{self, Display};
use std::iter::successors;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::{InvalidValue, invalid, require};

/// The levels of a message at the channel, and then at each stage below. The last repeats.
///
/// A message of A levels is a whole number from −(A − 1)/2 to (A − 1)/2. One unit is worth the same
/// at every stage.
///
/// ```
/// let levels: tripolar_model::Levels = "15,31".parse()?;
/// assert_eq!([0, 1, 8].map(|depth| levels.at(depth)), [15, 31, 31]);
/// assert_eq!((levels.limit_at(0), levels.bits_at(0)), (7, 4));
/// # Ok::<(), tripolar_model::InvalidValue>(())
/// ```
#[derive(Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(try_from = "Vec<usize>", into = "Vec<usize>")]
pub struct Levels {
    /// Each stage's width in a hex digit, the channel's lowest. Repeats at the end are left out.
    widths: u64,
}

impl Levels {
    /// Three levels throughout, as in the paper.
    pub const TERNARY: Self = Self { widths: 2 };
    /// The largest magnitude of any message.
    pub(crate) const MAX_LIMIT: usize = 31;
    /// The stages of the longest code, the channel included.
    const MAX_STAGES: usize = 13;

    /// Takes 3, 7, 15, 31 or 63 for each stage, starting at the channel.
    pub fn new(stages: &[usize]) -> Result<Self, InvalidValue> {
        let (count, most) = (stages.len(), Self::MAX_STAGES);
        require!(
            (1..=most).contains(&count),
            "levels are given for 1 to {most} stages, not {count}"
        );
        let mut widths = 0;
        for &levels in stages.iter().rev() {
            require!(
                matches!(levels, 3 | 7 | 15 | 31 | 63),
                "a message has 3, 7, 15, 31 or 63 levels, not {levels}"
            );
            let width = u64::from(levels.count_ones());
            if widths != width {
                widths = (widths << 4) | width;
            }
        }
        Ok(Self { widths })
    }

    /// The width in two's complement of a message `depth` stages below the channel.
    pub fn bits_at(self, depth: usize) -> usize {
        let stage = self.stages().take(depth.saturating_add(1)).last();
        (stage.unwrap_or(self).widths & 15) as usize
    }

    /// The number of levels at `depth`.
    pub fn at(self, depth: usize) -> usize {
        (1 << self.bits_at(depth)) - 1
    }

    /// The largest magnitude at `depth`.
    pub fn limit_at(self, depth: usize) -> i8 {
        (self.at(depth) / 2) as i8
    }

    /// Whether every stage has three levels.
    pub fn is_ternary(self) -> bool {
        self == Self::TERNARY
    }

    /// The largest magnitude at the first stage.
    pub(crate) fn limit(self) -> i8 {
        (1 << ((self.widths & 15) - 1)) - 1
    }

    /// The same levels, but for a first stage that is `bits` wide.
    pub(crate) fn with_first_bits(self, bits: usize) -> Self {
        match self.below().widths {
            widths if widths == bits as u64 => Self { widths },
            widths => Self {
                widths: (widths << 4) | bits as u64,
            },
        }
    }

    /// The levels from the next stage on.
    pub(crate) fn below(self) -> Self {
        match self.widths >> 4 {
            0 => self,
            widths => Self { widths },
        }
    }

    /// The levels from each stage on, up to the one that repeats.
    pub(crate) fn stages(self) -> impl Iterator<Item = Self> {
        successors(Some(self), |stage| {
            Some(stage.below()).filter(|next| next != stage)
        })
    }
}

impl Default for Levels {
    fn default() -> Self {
        Self::TERNARY
    }
}

impl TryFrom<Vec<usize>> for Levels {
    type Error = InvalidValue;

    fn try_from(stages: Vec<usize>) -> Result<Self, InvalidValue> {
        Self::new(&stages)
    }
}

impl From<Levels> for Vec<usize> {
    fn from(levels: Levels) -> Self {
        levels.stages().map(|stage| stage.at(0)).collect()
    }
}

impl FromStr for Levels {
    type Err = InvalidValue;

    fn from_str(text: &str) -> Result<Self, InvalidValue> {
        let stages: Result<Vec<usize>, _> = text.split(',').map(|a| a.trim().parse()).collect();
        Self::new(&stages.map_err(|_| invalid!("{text:?} is not a list of levels, such as 15,31"))?)
    }
}

/// Writes the list as it is parsed, such as `15,31`.
impl Display for Levels {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let stages: Vec<_> = self.stages().map(|stage| stage.at(0).to_string()).collect();
        f.pad(&stages.join(","))
    }
}

impl fmt::Debug for Levels {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Levels({self})")
    }
}
