//! The signal-to-noise ratio.

use std::fmt::{self, Display};
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::{InvalidValue, invalid, require};

/// Energy per payload bit over noise density. It is stored and parsed as decibels.
#[derive(Debug, Clone, Copy, PartialEq, PartialOrd, Serialize, Deserialize)]
#[serde(try_from = "f64", into = "f64")]
pub struct EbN0(f64);

impl EbN0 {
    pub(crate) const ZERO: Self = Self(0.0);

    /// Takes a value from −50 to 100 dB.
    pub fn from_db(db: f64) -> Result<Self, InvalidValue> {
        require!(
            (-50.0..=100.0).contains(&db),
            "an Eb/N0 of {db} dB is out of range; use -50 to 100"
        );
        // Adding zero turns -0 into 0.
        Ok(Self(db + 0.0))
    }

    /// The value in decibels.
    pub fn db(self) -> f64 {
        self.0
    }

    /// The value as a ratio.
    pub fn linear(self) -> f64 {
        libm::exp10(self.0 / 10.0)
    }

    /// Moves by `db` decibels, stopping at the ends of the range.
    pub(crate) fn offset(self, db: f64) -> Self {
        Self((self.0 + db).clamp(-50.0, 100.0))
    }
}

impl TryFrom<f64> for EbN0 {
    type Error = InvalidValue;

    fn try_from(db: f64) -> Result<Self, InvalidValue> {
        Self::from_db(db)
    }
}

impl From<EbN0> for f64 {
    fn from(ebn0: EbN0) -> f64 {
        ebn0.0
    }
}

impl FromStr for EbN0 {
    type Err = InvalidValue;

    fn from_str(text: &str) -> Result<Self, InvalidValue> {
        let not_a_number = |_| invalid!("{text:?} is not a number of dB, such as 4.5");
        Self::from_db(text.trim().parse().map_err(not_a_number)?)
    }
}

/// Writes the number of decibels, without a unit.
impl Display for EbN0 {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
