//! The binary-input Gaussian channel and its three-level quantizer.

use std::f64::consts::LN_2;
use std::fmt::{self, Display};
use std::str::FromStr;

use rand::Rng;
use rand_distr::StandardNormal;
use serde::{Deserialize, Serialize};

use crate::distribution::TritDistribution;
use crate::math::{bisect, exp, gaussian_mean, ln, ln_gaussian_tail, softplus, tidy};
use crate::trit::Trit;
use crate::{InvalidValue, invalid, require};

/// Energy per payload bit over noise density. It is stored and parsed as decibels.
#[derive(Debug, Clone, Copy, PartialEq, PartialOrd, Serialize, Deserialize)]
#[serde(try_from = "f64", into = "f64")]
pub struct EbN0(f64);

impl EbN0 {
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

/// The Gaussian channel, with bit 0 sent as +1, followed by a three-level quantizer.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Channel {
    /// 2/σ², the mean of the LLR when 0 is sent. The LLR's variance is twice this.
    llr_mean: f64,
    threshold_llr: f64,
}

impl Channel {
    /// The channel at `ebn0` for a code of `rate` payload bits a symbol, with the threshold that
    /// maximises the quantized channel's capacity.
    pub fn new(ebn0: EbN0, rate: f64) -> Self {
        Self::from_esn0(ebn0.linear() * rate)
    }

    /// As [`new`](Self::new), from Es/N0 = 1/(2σ²) as a ratio.
    pub(crate) fn from_esn0(esn0: f64) -> Self {
        let channel = Self {
            llr_mean: 4.0 * esn0,
            threshold_llr: 0.0,
        };
        // The capacity's derivative is zero where δ = ln((D − E)/E), with E and D the costs of an
        // erasure and of a disagreement.
        let best = bisect(0.0, 64.0, 52, |threshold| {
            let symbol = channel.with_threshold(threshold).distribution();
            threshold - ln(symbol.disagreement_cost() / symbol.erasure_cost() - 1.0)
        });
        channel.with_threshold(tidy(best))
    }

    /// The same noise with another quantizer threshold, as an LLR.
    #[must_use]
    pub fn with_threshold(self, threshold_llr: f64) -> Self {
        Self {
            threshold_llr,
            ..self
        }
    }

    /// The quantizer's threshold δ on the LLR.
    pub fn threshold_llr(&self) -> f64 {
        self.threshold_llr
    }

    /// The same threshold on the received value y, for symbols sent as ±1: δσ²/2.
    pub fn threshold_amplitude(&self) -> f64 {
        self.threshold_llr / self.llr_mean
    }

    /// The noise's standard deviation σ, for symbols sent as ±1.
    pub fn sigma(&self) -> f64 {
        (2.0 / self.llr_mean).sqrt()
    }

    /// 2/σ²: the factor from a received value to its LLR, and the LLR's mean when 0 is sent.
    pub fn llr_mean(&self) -> f64 {
        self.llr_mean
    }

    /// Sends one bit and gives its unquantized LLR.
    pub fn sample_llr(&self, bit: bool, rng: &mut impl Rng) -> f64 {
        let noise: f64 = rng.sample(StandardNormal);
        let mean = if bit { -self.llr_mean } else { self.llr_mean };
        mean + noise * (2.0 * self.llr_mean).sqrt()
    }

    /// Quantizes an LLR.
    pub fn quantize(&self, llr: f64) -> Trit {
        Trit::quantize(llr, self.threshold_llr)
    }

    /// Sends a codeword through the noise and the quantizer.
    pub fn transmit(&self, codeword: &[bool], rng: &mut impl Rng) -> Vec<Trit> {
        let send = |&bit| self.quantize(self.sample_llr(bit, rng));
        codeword.iter().map(send).collect()
    }

    /// The transition probabilities: the distribution of the symbol when 0 is sent.
    pub fn distribution(&self) -> TritDistribution {
        let deviation = (2.0 * self.llr_mean).sqrt();
        let ln_below = |llr: f64| ln_gaussian_tail((self.llr_mean - llr) / deviation);
        let (minus, not_plus) = (ln_below(-self.threshold_llr), ln_below(self.threshold_llr));
        let erased = not_plus + ln(1.0 - exp(minus - not_plus));
        let plus = ln_gaussian_tail((self.threshold_llr - self.llr_mean) / deviation);
        TritDistribution::from_ln([minus, erased, plus])
    }

    /// Δ = ln(P(+1)/P(−1)): the true LLR of a +1 symbol, which an unquantized decoder should get.
    pub fn symbol_llr(&self) -> f64 {
        self.distribution().disagreement_cost()
    }

    /// The capacity before the quantizer, in bits a symbol.
    pub fn unquantized_capacity(&self) -> f64 {
        let deviation = (2.0 * self.llr_mean).sqrt();
        1.0 - gaussian_mean(10.0, 200, |z| softplus(-self.llr_mean - deviation * z)) / LN_2
    }
}
