//! How bad the channel is at one point of a sweep.

use std::fmt;

use serde::{Deserialize, Serialize};
use tripolar_model::{Crossover, Design, EbN0, InvalidValue, invalid, keywords};

/// The channel of one point.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Keys", into = "Keys")]
#[non_exhaustive]
pub enum Noise {
    /// Gaussian noise, by its Eb/N0.
    EbN0(EbN0),
    /// Gaussian noise, by its Es/N0 in dB, with the Eb/N0 that this is for the code.
    EsN0(f64, EbN0),
    /// A channel that flips and erases.
    Crossover(Crossover),
}

/// What a sweep steps through.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Axis {
    /// Eb/N0 in dB.
    EbN0,
    /// Es/N0 in dB.
    EsN0,
    /// The probability of a flip.
    Flip,
    /// The probability of an erasure.
    Erase,
}

keywords!(Axis { EbN0 => "ebn0", EsN0 => "esn0", Flip => "flip", Erase => "erase" });

impl Axis {
    /// Whether it is in decibels, so that a larger value is a better channel.
    pub fn is_decibels(self) -> bool {
        matches!(self, Self::EbN0 | Self::EsN0)
    }

    /// Its name for a reader, without a unit.
    pub fn title(self) -> &'static str {
        match self {
            Self::EbN0 => "Eb/N0",
            Self::EsN0 => "Es/N0",
            Self::Flip => "flip",
            Self::Erase => "erase",
        }
    }

    /// Its key in JSON and CSV.
    pub fn key(self) -> &'static str {
        match self {
            Self::EbN0 => "ebn0_db",
            Self::EsN0 => "esn0_db",
            _ => self.name(),
        }
    }
}

impl Noise {
    /// Gaussian noise at an Es/N0 of `db`, for `design`.
    pub fn from_esn0(db: f64, design: &Design) -> Result<Self, InvalidValue> {
        // To a millionth, as a sweep's values are.
        let ebn0 = ((db - 10.0 * design.rate().log10()) * 1e6).round() / 1e6;
        let ebn0 = EbN0::from_db(ebn0).map_err(|cause| invalid!(esn0, " {db}: {cause}"))?;
        Ok(Self::EsN0(db, ebn0))
    }

    /// The Eb/N0, if the noise is Gaussian.
    pub fn ebn0(self) -> Option<EbN0> {
        match self {
            Self::EbN0(ebn0) | Self::EsN0(_, ebn0) => Some(ebn0),
            Self::Crossover(_) => None,
        }
    }

    /// The figures that give it, the defining one first.
    pub fn coordinates(self) -> Vec<(Axis, f64)> {
        match self {
            Self::EbN0(ebn0) => vec![(Axis::EbN0, ebn0.db())],
            Self::EsN0(db, ebn0) => vec![(Axis::EsN0, db), (Axis::EbN0, ebn0.db())],
            Self::Crossover(channel) => {
                vec![(Axis::Flip, channel.flip()), (Axis::Erase, channel.erase())]
            }
        }
    }

    /// Its place on `axis`, if it has one.
    pub fn on(self, axis: Axis) -> Option<f64> {
        let mut coordinates = self.coordinates().into_iter();
        coordinates.find_map(|(own, value)| (own == axis).then_some(value))
    }
}

impl From<EbN0> for Noise {
    fn from(ebn0: EbN0) -> Self {
        Self::EbN0(ebn0)
    }
}

impl fmt::Display for Noise {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::EbN0(ebn0) => write!(f, "{ebn0} dB"),
            Self::EsN0(db, _) => write!(f, "Es/N0 {db} dB"),
            Self::Crossover(c) => write!(f, "flip {}, erase {}", c.flip(), c.erase()),
        }
    }
}

/// A [`Noise`] as it is stored.
#[derive(Serialize, Deserialize)]
struct Keys {
    #[serde(skip_serializing_if = "Option::is_none")]
    esn0_db: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    ebn0_db: Option<EbN0>,
    #[serde(skip_serializing_if = "Option::is_none")]
    flip: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    erase: Option<f64>,
}

impl From<Noise> for Keys {
    fn from(noise: Noise) -> Self {
        Self {
            esn0_db: noise.on(Axis::EsN0),
            ebn0_db: noise.ebn0(),
            flip: noise.on(Axis::Flip),
            erase: noise.on(Axis::Erase),
        }
    }
}

impl TryFrom<Keys> for Noise {
    type Error = InvalidValue;

    fn try_from(keys: Keys) -> Result<Self, InvalidValue> {
        match (keys.esn0_db, keys.ebn0_db, keys.flip, keys.erase) {
            (None, Some(ebn0), None, None) => Ok(Self::EbN0(ebn0)),
            (Some(db), Some(ebn0), None, None) => Ok(Self::EsN0(db, ebn0)),
            (None, None, Some(flip), Some(erase)) => {
                Crossover::new(flip, erase).map(Self::Crossover)
            }
            _ => Err(invalid!(
                "a point needs `ebn0_db`, or else `flip` and `erase`"
            )),
        }
    }
}
