//! The frames that a check sends.

use rand::Rng;
use rand::seq::IndexedRandom;
use tripolar_hdl::CoreInfo;
use tripolar_model::{Channel, Design, EbN0};

use super::frame::{Frame, UNIT_STEP};
use super::ports::Ports;
use super::stalls::{Purpose, random};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    /// A random payload, encoded and sent through the channel.
    Noisy,
    /// A noisy frame that `tlast` cuts short.
    Short,
    /// Any symbols, and for a soft input any threshold or step.
    Random,
    Erased,
    /// All at the most negative level.
    Minus,
}

/// Every kind comes in the first few frames, and over a long run half are noisy.
const KINDS: [Kind; 12] = {
    use Kind::*;
    [
        Noisy, Short, Random, Noisy, Erased, Minus, Noisy, Noisy, Short, Random, Noisy, Noisy,
    ]
};

/// How received values become the samples of a soft input.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct SoftScale {
    /// The sample of a noiseless +1.
    pub amplitude: u32,
    /// The value for the `threshold` port.
    pub threshold: u32,
    /// The value for the `step` port, which a core with more than three levels has in its place.
    pub step: u32,
}

impl SoftScale {
    /// Puts a noiseless symbol at half of full scale, with the nearest quantizer to `channel`'s.
    pub fn new(channel: &Channel, soft_bits: usize) -> Self {
        let amplitude = 1 << soft_bits.saturating_sub(2);
        // Rounded samples reach T from T - 1/2 up, so rounding up errs by at most half a step.
        let threshold = (channel.threshold_amplitude() * f64::from(amplitude)).ceil() as u32;
        let step = channel.step_llr() / channel.llr_mean() * f64::from(amplitude * UNIT_STEP);
        Self {
            amplitude,
            step: (step.round() as u32).clamp(1, 4 * amplitude * UNIT_STEP - 1),
            threshold: threshold.clamp(1, (2 * amplitude - 1).max(1)),
        }
    }
}

/// A seeded source of frames. Each depends on its index alone, so any can be drawn again.
pub struct Stimulus<'a> {
    design: &'a Design,
    ports: Ports,
    ebn0: EbN0,
    channel: Channel,
    seed: u64,
}

impl<'a> Stimulus<'a> {
    /// Frames for this core. The noise is by default 1 dB worse than the design's.
    pub fn new(design: &'a Design, info: &CoreInfo, ebn0: Option<EbN0>, seed: u64) -> Self {
        let designed = design.design_ebn0();
        let ebn0 = ebn0.unwrap_or_else(|| EbN0::from_db(designed.db() - 1.0).unwrap_or(designed));
        Self {
            design,
            ports: Ports::new(design, info),
            ebn0,
            channel: design.channel(ebn0),
            seed,
        }
    }

    /// The same source, with its noisy frames from the channel that the design is for.
    #[must_use]
    pub fn at_design_point(self) -> Self {
        Self {
            ebn0: self.design.design_ebn0(),
            channel: self.design.design_channel(),
            ..self
        }
    }

    /// The bits of one symbol or sample on the input port.
    pub fn symbol_bits(&self) -> usize {
        self.ports.symbol_bits()
    }

    /// The noise of the noisy frames.
    pub fn ebn0(&self) -> EbN0 {
        self.ebn0
    }

    /// The scale of their samples, if the core has a soft input.
    pub fn soft_scale(&self) -> Option<SoftScale> {
        let scale = |bits| SoftScale::new(&self.channel, bits);
        self.ports.soft_bits.map(scale)
    }

    /// A random payload after the encoder and the channel. Half of these have `tlast` tied low.
    pub fn noisy(&self, index: u64) -> Frame {
        self.frame(index, Kind::Noisy)
    }

    /// By turns a frame that is noisy, short, random, all erased or all negative.
    pub fn mixed(&self, index: u64) -> Frame {
        self.frame(index, KINDS[(index % KINDS.len() as u64) as usize])
    }

    pub(super) fn frame(&self, index: u64, kind: Kind) -> Frame {
        let rng = &mut random(self.seed, index, Purpose::Symbols);
        let (n, half) = (self.ports.n, 1i32 << (self.ports.symbol_bits() - 1));
        let limit = self.ports.limit;
        let scale = self.soft_scale().map(|scale| match (kind, limit) {
            (Kind::Random, 1) => {
                let any = rng.random_range(0..2 * half);
                pick(&[0, 1, half, any, any / 2, any / 4], rng).cast_unsigned()
            }
            (Kind::Random, _) => {
                let end = 2 * half.cast_unsigned() * UNIT_STEP;
                let (any, fitting) = (rng.random_range(0..end), end / 2 / limit.cast_unsigned());
                pick(
                    &[0, 1, end - 1, any, rng.random_range(0..=fitting), fitting],
                    rng,
                )
            }
            (_, 1) => scale.threshold,
            _ => scale.step,
        });
        // The least sample that is quantized to `level`.
        let edge = |level: i32| match scale.map(u32::cast_signed) {
            None => level,
            Some(threshold) if limit == 1 => threshold,
            Some(step) => (level * step - step / 2)
                .cast_unsigned()
                .div_ceil(UNIT_STEP)
                .cast_signed(),
        };
        let mut symbols: Vec<i32> = match (kind, scale) {
            (Kind::Noisy | Kind::Short, _) => self.received(rng),
            (Kind::Random, None) => (0..n).map(|_| rng.random_range(-half..half)).collect(),
            (Kind::Random, Some(_)) => {
                let level = |place: usize| 1 + place as i32 % limit;
                (0..n)
                    .map(|place| awkward_sample(edge(level(place)), half, rng))
                    .collect()
            }
            (Kind::Erased, _) => (0..n)
                .map(|_| rng.random_range(1 - edge(1)..edge(1)))
                .collect(),
            (Kind::Minus, _) => vec![if limit == 1 { -edge(1) } else { -half }; n],
        };
        if scale.is_none() && limit == 1 {
            for erasure in symbols.iter_mut().filter(|symbol| **symbol == 0) {
                *erasure = pick(&[0, -half], rng);
            }
        }
        if kind == Kind::Short && self.ports.in_beats() > 1 {
            let beats = self.ports.in_beats();
            let any = rng.random_range(1..beats);
            symbols.truncate(pick(&[1, beats - 1, any, any], rng) * self.ports.in_symbols);
        }
        let tlast = symbols.len() < n || rng.random();
        Frame {
            tlast,
            ..Frame::new(self.ports, index, scale, symbols)
        }
    }

    fn received(&self, rng: &mut impl Rng) -> Vec<i32> {
        let payload: Vec<bool> = (0..self.ports.k).map(|_| rng.random()).collect();
        let codeword = self.design.encode(&payload).expect("there are k bits");
        let half = 1 << (self.ports.symbol_bits() - 1);
        let gain = self.soft_scale().map(|scale| f64::from(scale.amplitude));
        let symbol = |bit| {
            let llr = self.channel.sample_llr(bit, rng);
            let received = match self.channel.crossover() {
                Some(_) => self.channel.level(llr).into(),
                None => llr / self.channel.llr_mean(),
            };
            let sample = |gain: f64| (received * gain).round() as i32;
            gain.map_or_else(
                || self.channel.level(llr).into(),
                |gain| sample(gain).clamp(-half, half - 1),
            )
        };
        codeword.into_iter().map(symbol).collect()
    }
}

/// A sample in `-half..half`, most often beside the threshold or at an end of the range.
fn awkward_sample(threshold: i32, half: i32, rng: &mut impl Rng) -> i32 {
    let any = rng.random_range(0..half);
    let size = pick(
        &[0, threshold - 1, threshold, threshold + 1, half, any],
        rng,
    );
    pick(&[size, -size], rng).clamp(-half, half - 1)
}

fn pick<T: Copy>(choices: &[T], rng: &mut impl Rng) -> T {
    *choices.choose(rng).expect("there are choices")
}
