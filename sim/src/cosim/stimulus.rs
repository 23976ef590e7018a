//! The frames that a check sends.

use rand::Rng;
use rand::seq::IndexedRandom;
use tripolar_hdl::CoreInfo;
use tripolar_model::{Channel, Design, EbN0};

use super::frame::{Frame, SPARE_ERASURE};
use super::ports::Ports;
use super::stalls::{Purpose, random};

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    /// A random payload, encoded and sent through the channel.
    Noisy,
    /// A noisy frame that `tlast` cuts short.
    Short,
    /// Any symbols, and for a soft input any threshold.
    Random,
    Erased,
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
}

impl SoftScale {
    /// Puts a noiseless symbol at half of full scale, with the nearest threshold to `channel`'s.
    pub fn new(channel: &Channel, soft_bits: usize) -> Self {
        let amplitude = 1 << soft_bits.saturating_sub(2);
        // Rounded samples reach T from T - 1/2 up, so rounding up errs by at most half a step.
        let threshold = (channel.threshold_amplitude() * f64::from(amplitude)).ceil() as u32;
        Self {
            amplitude,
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

    /// By turns a frame that is noisy, short, random, all erased or all −1.
    pub fn mixed(&self, index: u64) -> Frame {
        self.frame(index, KINDS[(index % KINDS.len() as u64) as usize])
    }

    fn frame(&self, index: u64, kind: Kind) -> Frame {
        let rng = &mut random(self.seed, index, Purpose::Symbols);
        let (n, half) = (self.ports.n, 1i32 << (self.ports.symbol_bits() - 1));
        let threshold = self.soft_scale().map(|scale| match kind {
            Kind::Random => {
                let any = rng.random_range(0..2 * half);
                pick(&[0, 1, half, any, any / 2, any / 4], rng).cast_unsigned()
            }
            _ => scale.threshold,
        });
        let edge = threshold.unwrap_or(1).cast_signed();
        let mut symbols: Vec<i32> = match (kind, threshold) {
            (Kind::Noisy | Kind::Short, _) => self.received(rng),
            (Kind::Random, None) => (0..n).map(|_| rng.random_range(-half..half)).collect(),
            (Kind::Random, Some(_)) => (0..n).map(|_| awkward_sample(edge, half, rng)).collect(),
            (Kind::Erased, _) => (0..n).map(|_| rng.random_range(1 - edge..edge)).collect(),
            (Kind::Minus, _) => vec![-edge; n],
        };
        if threshold.is_none() {
            for erasure in symbols.iter_mut().filter(|symbol| **symbol == 0) {
                *erasure = pick(&[0, SPARE_ERASURE], rng);
            }
        }
        if kind == Kind::Short && self.ports.in_beats() > 1 {
            let beats = self.ports.in_beats();
            let any = rng.random_range(1..beats);
            symbols.truncate(pick(&[1, beats - 1, any, any], rng) * self.ports.in_symbols);
        }
        Frame {
            index,
            tlast: symbols.len() < n || rng.random(),
            threshold,
            symbols,
        }
    }

    fn received(&self, rng: &mut impl Rng) -> Vec<i32> {
        let payload: Vec<bool> = (0..self.ports.k).map(|_| rng.random()).collect();
        let codeword = self.design.encode(&payload).expect("there are k bits");
        let half = 1 << (self.ports.symbol_bits() - 1);
        let gain = self.soft_scale().map(|scale| f64::from(scale.amplitude));
        let symbol = |bit| {
            let llr = self.channel.sample_llr(bit, rng);
            let sample = |gain: f64| (llr / self.channel.llr_mean() * gain).round() as i32;
            gain.map_or_else(
                || self.channel.quantize(llr).value().into(),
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
