//! Binary-input channels, and the uniform quantizer that turns their LLRs into messages.

mod crossover;
mod ebn0;
mod scale;

pub use crossover::Crossover;
pub use ebn0::EbN0;
pub use scale::Scale;

use std::f64::consts::LN_2;

use rand::Rng;
use rand_distr::StandardNormal;

use crate::distribution::Distribution;
use crate::evolution;
use crate::levels::Levels;
use crate::matching::RateMatching;
use crate::math::{bisect, exp, gaussian_mean, ln, ln_gaussian_tail, softplus, tidy};
use crate::nr::any_size;
use crate::trit::Trit;

/// The Gaussian channel, with bit 0 sent as +1, followed by a quantizer; or a channel that has
/// three levels of its own, given as a [`Crossover`].
///
/// For the second kind, [`sigma`](Self::sigma) and the other figures of Gaussian noise are those of
/// the Gaussian channel with the same Bhattacharyya parameter.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Channel {
    /// 2/σ², the mean of the LLR when 0 is sent. The LLR's variance is twice this.
    llr_mean: f64,
    threshold_llr: f64,
    levels: Levels,
    crossover: Option<Crossover>,
    /// What stands between the quantizer and the decoder, if positions are not sent once each.
    matching: Option<RateMatching>,
    /// The symbols are the 8-bit LLRs of a decoder of every 5G size, and `levels` start at its root.
    gives_llrs: bool,
}

impl Channel {
    /// The channel at `ebn0` for a code of `rate` payload bits a symbol, with three levels and the
    /// threshold that maximises their capacity.
    pub fn new(ebn0: EbN0, rate: f64) -> Self {
        Self::gaussian(ebn0, rate, Levels::TERNARY)
    }

    /// As [`new`](Self::new), with the quantizer that suits a decoder of `levels`.
    pub fn gaussian(ebn0: EbN0, rate: f64, levels: Levels) -> Self {
        let channel = Self {
            llr_mean: 4.0 * (ebn0.linear() * rate),
            threshold_llr: 0.0,
            levels,
            crossover: None,
            matching: None,
            gives_llrs: false,
        };
        channel.with_threshold(tidy(channel.decoder_threshold()))
    }

    /// The channel of the decoder of every 5G size, whose quantizer is the same at every `ebn0`.
    pub(crate) fn of_llrs(ebn0: EbN0, rate: f64) -> Self {
        Self {
            llr_mean: 4.0 * (ebn0.linear() * rate),
            threshold_llr: 0.5 * any_size::SYMBOL_STEP,
            levels: Levels::new(&[any_size::MESSAGE_LEVELS]).expect("a message can have those"),
            crossover: None,
            matching: None,
            gives_llrs: true,
        }
    }

    /// A three-level channel by its probabilities, for a decoder whose `levels` start with 3.
    pub(crate) fn discrete(crossover: Crossover, levels: Levels) -> Self {
        let symbol = crossover.distribution(levels);
        Self {
            llr_mean: (-4.0 * symbol.ln_bhattacharyya()).max(f64::EPSILON),
            // Halfway to a symbol's LLR, but low enough for any finite stand-in for an infinite one.
            threshold_llr: tidy((0.5 * symbol.true_llr(1)).clamp(f64::EPSILON, 1.0)),
            levels,
            crossover: Some(crossover),
            matching: None,
            gives_llrs: false,
        }
    }

    /// A channel of the same kind at `ebn0`, with the quantizer that suits it.
    pub(crate) fn at(&self, ebn0: EbN0, rate: f64) -> Self {
        let gain = 4.0 * ebn0.linear() * rate / self.llr_mean;
        let channel = match self.crossover {
            Some(crossover) => Self::discrete(crossover.amplified(gain), self.levels),
            None => Self::gaussian(ebn0, rate, self.levels),
        };
        channel.feeding(self.matching)
    }

    /// The same channel, with rate `matching` to be undone before the decoder.
    pub(crate) fn feeding(self, matching: Option<RateMatching>) -> Self {
        Self { matching, ..self }
    }

    pub(crate) fn matching(&self) -> Option<RateMatching> {
        self.matching
    }

    /// The distribution at the input of every node of a decoder of `n` bits, as `[level][block]`.
    pub(crate) fn tree(&self, n: usize) -> Vec<Vec<Distribution>> {
        match &self.matching {
            Some(matching) => evolution::matched::tree(&self.distribution(), matching),
            None => evolution::tree(self.distribution(), n),
        }
    }

    /// The Eb/N0 for a code of `rate`, to a hundredth of a dB.
    pub(crate) fn ebn0(&self, rate: f64) -> EbN0 {
        EbN0::ZERO.offset((1000.0 * libm::log10(0.25 * self.llr_mean / rate)).round() / 100.0)
    }

    /// The threshold that keeps the most of the channel.
    fn best_threshold(&self) -> f64 {
        let symbol = |threshold| self.with_threshold(threshold).distribution();
        if self.levels.limit() == 1 {
            // The capacity's derivative is zero where δ = ln((D − E)/E), with E and D the costs of
            // an erasure and of a disagreement.
            return bisect(0.0, 64.0, 52, |threshold| {
                let symbol = symbol(threshold);
                threshold - ln(symbol.disagreement_cost() / symbol.erasure_cost() - 1.0)
            });
        }
        // Unlike the capacity, the Bhattacharyya parameter does not round off on a clean channel.
        let widest = 8.0 * self.deviation() / f64::from(self.levels.limit());
        bisect(0.0, widest, 32, |threshold| {
            symbol(1.001 * threshold).ln_bhattacharyya() - symbol(threshold).ln_bhattacharyya()
        })
    }

    /// The threshold that suits the decoder. A fine step lets sums saturate and a coarse one rounds
    /// the channel, so the step is at least the geometric mean of the LLR's deviation and of the
    /// step at which the widest message reaches 5 nats. That law is a fit to simulations.
    fn decoder_threshold(&self) -> f64 {
        if self.levels.limit() == 1 {
            return self.best_threshold();
        }
        let widest = self
            .levels
            .below()
            .stages()
            .map(Levels::limit)
            .fold(1, i8::max);
        let step = (5.0 * self.deviation() / f64::from(widest)).sqrt();
        self.best_threshold().max(0.5 * step)
    }

    /// The same noise with another quantizer threshold, as an LLR.
    #[must_use]
    pub fn with_threshold(self, threshold_llr: f64) -> Self {
        Self {
            threshold_llr,
            ..self
        }
    }

    /// The probabilities, for a channel that is given by them.
    pub fn crossover(&self) -> Option<Crossover> {
        self.crossover
    }

    /// The levels of a symbol, and then of the messages of the decoder that it feeds.
    pub fn levels(&self) -> Levels {
        self.levels
    }

    /// The largest magnitude of a symbol. It is that of the first of the [`levels`](Self::levels),
    /// unless the channel feeds a decoder of [any size](crate::Design::any_size).
    pub fn symbol_limit(&self) -> i8 {
        match self.gives_llrs {
            true => any_size::SYMBOL_LIMIT,
            false => self.levels.limit(),
        }
    }

    /// The quantizer's threshold δ: an LLR nearer to zero is erased. It is half a step.
    pub fn threshold_llr(&self) -> f64 {
        self.threshold_llr
    }

    /// The quantizer's step: the LLRs between one symbol and the next.
    pub fn step_llr(&self) -> f64 {
        2.0 * self.threshold_llr
    }

    /// The threshold on the received value y, for symbols sent as ±1: δσ²/2.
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

    fn deviation(&self) -> f64 {
        (2.0 * self.llr_mean).sqrt()
    }

    /// The mean magnitude of the values that the quantizer was made for.
    fn mean_magnitude(&self) -> f64 {
        match self.crossover {
            Some(crossover) => (1.0 - crossover.erase()) * self.step_llr(),
            None => gaussian_mean(8.0, 400, |z| (self.llr_mean + self.deviation() * z).abs()),
        }
    }

    /// Sends one bit and gives its unquantized LLR.
    pub fn sample_llr(&self, bit: bool, rng: &mut impl Rng) -> f64 {
        let sign = if bit { -1.0 } else { 1.0 };
        let Some(crossover) = self.crossover else {
            let noise: f64 = rng.sample(StandardNormal);
            return sign * self.llr_mean + noise * self.deviation();
        };
        match rng.random::<f64>() - crossover.flip() {
            ..0.0 => -sign * self.symbol_llr(),
            rest if rest < crossover.erase() => 0.0,
            _ => sign * self.symbol_llr(),
        }
    }

    /// Quantizes an LLR to three levels.
    pub fn quantize(&self, llr: f64) -> Trit {
        Trit::quantize(llr, self.threshold_llr)
    }

    /// Quantizes an LLR to the channel's levels: the nearest whole number of steps, away from zero
    /// in a tie, and clipped.
    pub fn level(&self, llr: f64) -> i8 {
        match self.symbol_limit() {
            1 => self.quantize(llr).value(),
            limit => ((llr / self.step_llr()).round() as i8).clamp(-limit, limit),
        }
    }

    /// Sends a codeword through the noise and the three-level quantizer.
    pub fn transmit(&self, codeword: &[bool], rng: &mut impl Rng) -> Vec<Trit> {
        let send = |&bit| self.quantize(self.sample_llr(bit, rng));
        codeword.iter().map(send).collect()
    }

    /// Sends a codeword through the noise and the quantizer of the channel's levels.
    pub fn transmit_levels(&self, codeword: &[bool], rng: &mut impl Rng) -> Vec<i8> {
        let send = |&bit| self.level(self.sample_llr(bit, rng));
        codeword.iter().map(send).collect()
    }

    /// The transition probabilities: the distribution of the symbol when 0 is sent. An 8-bit
    /// LLR counts as the root message that it alone would make.
    pub fn distribution(&self) -> Distribution {
        if let Some(crossover) = self.crossover {
            return crossover.distribution(self.levels);
        }
        let limit = self.levels.limit();
        let half_step = match self.gives_llrs {
            true => 0.5 * any_size::MESSAGE_STEP,
            false => self.threshold_llr,
        };
        // The edge above a symbol, in standard deviations from the mean.
        let edge =
            |symbol: i8| (f64::from(2 * symbol + 1) * half_step - self.llr_mean) / self.deviation();
        let between = |near: f64, far: f64| {
            let (near, far) = (ln_gaussian_tail(near), ln_gaussian_tail(far));
            near + ln(1.0 - exp(far - near))
        };
        Distribution::from_ln(self.levels, |symbol| {
            match (edge(symbol - 1), edge(symbol)) {
                (_, high) if symbol == -limit => ln_gaussian_tail(-high),
                (low, _) if symbol == limit => ln_gaussian_tail(low),
                (low, high) if low < 0.0 => between(-high, -low),
                (low, high) => between(low, high),
            }
        })
    }

    /// Δ = ln(P(+1)/P(−1)): the true LLR of a +1 symbol, which an unquantized decoder should get.
    pub fn symbol_llr(&self) -> f64 {
        self.distribution().true_llr(1)
    }

    /// The capacity before the quantizer, in bits a symbol.
    pub fn unquantized_capacity(&self) -> f64 {
        if self.crossover.is_some() {
            return self.distribution().capacity();
        }
        let deviation = self.deviation();
        1.0 - gaussian_mean(10.0, 200, |z| softplus(-self.llr_mean - deviation * z)) / LN_2
    }
}
