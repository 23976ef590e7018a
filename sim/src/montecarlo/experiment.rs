//! What is simulated: a design, a decoder and a channel.

use serde::{Deserialize, Serialize};
use tripolar_model::fast::{Algorithm, Backend};
use tripolar_model::{CheckRule, Design, EbN0, InvalidValue, PmUpdate, invalid, keywords};

use super::{Noise, Point};

/// The decoder's messages.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Messages {
    /// The design's levels, three unless it says otherwise, and its metric: the decoder that the hardware is.
    #[default]
    Ternary,
    /// Real LLRs, with min-sum check nodes.
    MinSum,
    /// Real LLRs, with exact check nodes.
    Exact,
}

keywords!(Messages { Ternary => "ternary", MinSum => "minsum", Exact => "exact" });

/// What the decoder receives.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Channel {
    /// The Gaussian channel's output in the design's levels. An unquantized decoder gets their true LLRs.
    #[default]
    Ternary,
    /// The Gaussian channel's own LLRs.
    Awgn,
}

keywords!(Channel { Ternary => "ternary", Awgn => "awgn" });

/// The choices of an [`Experiment`]. The default is the bit-accurate decoder.
///
/// An unquantized decoder takes the design's code, CRC, list size and selection. It ignores the
/// design's metric and tables, which are made for ternary messages, and ranks by `pm_update`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Settings {
    /// The decoder's messages.
    pub messages: Messages,
    /// What the decoder receives.
    pub channel: Channel,
    /// Whether the ternary decoder uses the design's costs from before rounding.
    pub real_costs: bool,
    /// An unquantized decoder's metric. By default three-piece for min-sum, and exact for exact.
    pub pm_update: Option<PmUpdate>,
    /// Whether the quantizer keeps the design's threshold, not the best for each Eb/N0.
    pub fixed_threshold: bool,
}

/// Why some [`Settings`] do not go together.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{}", InvalidValue::from(*self))]
#[non_exhaustive]
pub enum SettingsError {
    /// Ternary messages on the unquantized channel.
    TernaryOnAwgn,
    /// A PM update for ternary messages.
    UpdateForTernary,
    /// Real costs for an unquantized decoder.
    RealCostsUnquantized,
    /// A fixed threshold on the unquantized channel.
    ThresholdOnAwgn,
}

impl From<SettingsError> for InvalidValue {
    #[rustfmt::skip]
    fn from(error: SettingsError) -> Self {
        match error {
            SettingsError::TernaryOnAwgn => invalid!(
                "a ternary decoder cannot take the real LLRs of ", channel, " awgn; add ", messages,
                " minsum or ", messages, " exact"
            ),
            SettingsError::UpdateForTernary => invalid!(
                "a PM update is for ", messages, " minsum or exact; the ternary decoder's costs are \
                 set by the design's ", metric
            ),
            SettingsError::RealCostsUnquantized => invalid!(
                real_costs, " is for ", messages, " ternary; an unquantized decoder reads no cost table"
            ),
            SettingsError::ThresholdOnAwgn => invalid!(
                fixed_threshold, " is for ", channel, " ternary; ", channel, " awgn has no quantizer"
            ),
        }
    }
}

/// A design, and how it is decoded.
#[derive(Clone, Debug)]
pub struct Experiment {
    design: Design,
    settings: Settings,
    pub(super) algorithm: Algorithm,
    backend: Backend,
}

impl Experiment {
    /// Checks that `settings` go together, and fills in their defaults.
    pub fn new(design: Design, mut settings: Settings) -> Result<Experiment, SettingsError> {
        settings.check()?;
        let mut unquantized = |check, default| {
            Algorithm::Unquantized(check, *settings.pm_update.get_or_insert(default))
        };
        let algorithm = match settings.messages {
            Messages::Ternary if settings.real_costs => Algorithm::RealCosts,
            Messages::Ternary => Algorithm::BitAccurate,
            Messages::MinSum => unquantized(CheckRule::MinSum, PmUpdate::ThreePiece),
            Messages::Exact => unquantized(CheckRule::Exact, PmUpdate::Exact),
        };
        Ok(Experiment {
            design,
            settings,
            algorithm,
            backend: Backend::fastest(),
        })
    }

    /// Runs on `backend` in place of the fastest one. The results are the same.
    #[must_use]
    pub fn with_backend(self, backend: Backend) -> Experiment {
        Experiment { backend, ..self }
    }

    /// The design.
    pub fn design(&self) -> &Design {
        &self.design
    }

    /// The settings, with an unquantized decoder's `pm_update` filled in.
    pub fn settings(&self) -> Settings {
        self.settings
    }

    /// The vector instructions in use.
    pub fn backend(&self) -> Backend {
        self.backend
    }

    /// The frames at `ebn0` that `seed` stands for. Experiments with the same code and channel see
    /// the same frames, whatever their decoders.
    pub fn point(&self, ebn0: EbN0, seed: u64) -> Point<'_> {
        Point::new(self, ebn0, seed)
    }

    /// As [`point`](Self::point), for any kind of channel that suits the design.
    pub fn point_at(&self, noise: Noise, seed: u64) -> Result<Point<'_>, InvalidValue> {
        match noise {
            Noise::EbN0(ebn0) | Noise::EsN0(_, ebn0) => Ok(self.point(ebn0, seed)),
            Noise::Crossover(crossover) => Point::discrete(self, crossover, seed),
        }
    }
}

impl Settings {
    fn check(&self) -> Result<(), SettingsError> {
        let (ternary, awgn) = (
            self.messages == Messages::Ternary,
            self.channel == Channel::Awgn,
        );
        if ternary && awgn {
            Err(SettingsError::TernaryOnAwgn)
        } else if ternary && self.pm_update.is_some() {
            Err(SettingsError::UpdateForTernary)
        } else if !ternary && self.real_costs {
            Err(SettingsError::RealCostsUnquantized)
        } else if awgn && self.fixed_threshold {
            Err(SettingsError::ThresholdOnAwgn)
        } else {
            Ok(())
        }
    }
}
