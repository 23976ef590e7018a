//! The frames that a check sends.
//!
//! - **Frames.** There are `--frames` of them, 24 by default. Half are random payloads sent through the
//!   channel at `--ebn0`, which is by default 1 dB below the design's. The rest are short, random, all
//!   erased or all negative. `--noisy-only` leaves those out.
//! - **Framing.** Half of the full frames have no `tlast`. With three levels, erasures take both of
//!   their codes. Whatever a core must ignore is random: data and `tlast` while `tvalid` is low,
//!   padding, and the tid and RNTI after a frame's first beat.
//! - **Soft input.** The random frames come with a random `threshold` or `step`. Their samples lie
//!   beside the quantizer's edges and at the ends of the range.
//! - **Codes.** With several codes, the first frames go through them in order and the rest switch at
//!   random. A random frame may have a tid with no code. Each frame has a random RNTI.
//! - **Stalls.** On each port a frame has no pauses, a few or many. Now and then one pause is long
//!   enough to fill or drain the core. A stalling receiver waits to see `tvalid` before it raises
//!   `tready`.
//! - **Timing frames.** A few more noisy frames go back to back into the idle core. If the core's time
//!   depends on its frames, so do as many all-erased frames and as many random ones, which keep the
//!   most paths alive. With several codes or a 5G code, each of the first 16 also gets a run of its
//!   own.
//! - **A load.** Last, a loadable core has a code written while frames of its other codes pass, and
//!   then decodes frames of all. By default that is its first design, under its last tid.
//!   `--load FILE --tid T` tries another.

use std::borrow::Cow;
use std::slice;

use rand::Rng;
use rand::seq::IndexedRandom;
use tripolar_hdl::CoreInfo;
use tripolar_model::{Channel, Design, EbN0};

use super::dut::Dut;
use super::frame::{Frame, UNIT_STEP};
use super::ports::Ports;
use super::scale::SoftScale;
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

impl Kind {
    pub fn by_turns(index: u64) -> Self {
        KINDS[(index % KINDS.len() as u64) as usize]
    }
}

/// A seeded source of frames. Each depends on its index alone, so any can be drawn again.
pub struct Stimulus<'a> {
    dut: Cow<'a, Dut>,
    ports: Ports,
    /// For each code, its noise.
    channels: Vec<(EbN0, Channel)>,
    /// The one code that frames are of, if they are not of all. It also sets a soft input's scale.
    only: Option<usize>,
    seed: u64,
}

impl<'a> Stimulus<'a> {
    /// Frames for this core. The noise is by default 1 dB worse than the design's.
    pub fn new(design: &'a Design, info: &CoreInfo, ebn0: Option<EbN0>, seed: u64) -> Self {
        let dut = Dut::decoder(slice::from_ref(design), info);
        Self::build(Cow::Owned(dut), ebn0, seed)
    }

    /// The same for any circuit. With several codes, the first frames go through them in order, and
    /// the rest switch at random.
    pub fn of(dut: &'a Dut, ebn0: Option<EbN0>, seed: u64) -> Self {
        Self::build(Cow::Borrowed(dut), ebn0, seed)
    }

    fn build(dut: Cow<'a, Dut>, ebn0: Option<EbN0>, seed: u64) -> Self {
        let channel = |design: &Design| {
            let designed = design.design_ebn0();
            let ebn0 =
                ebn0.unwrap_or_else(|| EbN0::from_db(designed.db() - 1.0).unwrap_or(designed));
            (ebn0, design.channel(ebn0))
        };
        Self {
            channels: dut.designs().iter().map(channel).collect(),
            ports: dut.ports,
            dut,
            only: None,
            seed,
        }
    }

    /// The same source, with its noisy frames from the channels that the designs are for.
    #[must_use]
    pub fn at_design_point(mut self) -> Self {
        let channel = |design: &Design| (design.design_ebn0(), design.design_channel());
        self.channels = self.dut.designs().iter().map(channel).collect();
        self
    }

    /// The same source, with frames of the code `tid` alone.
    #[must_use]
    pub fn only(mut self, tid: usize) -> Self {
        self.only = Some(tid);
        self
    }

    fn channel(&self, tid: usize) -> &(EbN0, Channel) {
        self.channels.get(tid).unwrap_or(&self.channels[0])
    }

    /// The noise of the noisy frames; with several codes, of the first one's.
    pub fn ebn0(&self) -> EbN0 {
        self.channel(self.only.unwrap_or(0)).0
    }

    /// The scale of their samples, if the core has a soft input.
    pub fn soft_scale(&self) -> Option<SoftScale> {
        let scale = |bits| SoftScale::new(&self.channel(self.only.unwrap_or(0)).1, bits);
        self.ports.soft_bits.map(scale)
    }

    /// A random payload after the encoder and the channel. Half of these have `tlast` tied low.
    pub fn noisy(&self, index: u64) -> Frame {
        self.frame(index, Kind::Noisy, None)
    }

    /// By turns a frame that is noisy, short, random, all erased or all negative.
    pub fn mixed(&self, index: u64) -> Frame {
        self.frame(index, Kind::by_turns(index), None)
    }

    /// A frame of `kind`, for `tid` if one is given. Only a random frame may have a tid with no code.
    pub(super) fn frame(&self, index: u64, kind: Kind, tid: Option<usize>) -> Frame {
        let rng = &mut random(self.seed, index, Purpose::Symbols);
        let codes = self.channels.len();
        let tid = tid.or(self.only).unwrap_or_else(|| match kind {
            _ if index < codes as u64 => index as usize,
            _ if self.ports.tid_bits == 0 => 0,
            Kind::Random => rng.random_range(0..1 << self.ports.tid_bits.min(8)),
            _ => rng.random_range(0..codes),
        });
        let rnti = self.ports.takes_rnti.then(|| rng.random());
        let length = self.dut.lengths(tid).0;
        let (scale, mut symbols) = match (self.dut.encoder(), kind) {
            (None, _) => self.symbols(kind, tid, rnti.unwrap_or(0), rng),
            (Some(_), Kind::Erased) => (None, vec![0; length]),
            (Some(_), Kind::Minus) => (None, vec![1; length]),
            (Some(_), _) => (None, (0..length).map(|_| rng.random_range(0..2)).collect()),
        };
        let beats = length.div_ceil(self.ports.in_symbols);
        if kind == Kind::Short && beats > 1 {
            let any = rng.random_range(1..beats);
            symbols.truncate(pick(&[1, beats - 1, any, any], rng) * self.ports.in_symbols);
        }
        Frame {
            tlast: symbols.len() < length || rng.random() || self.dut.awaits_tlast(tid),
            tid: (self.ports.tid_bits > 0).then_some(tid as u8),
            rnti,
            ..Frame::new(self.ports, index, scale, symbols)
        }
    }

    /// A decoder's full frame, and the value of its scale port.
    fn symbols(
        &self,
        kind: Kind,
        tid: usize,
        rnti: u16,
        rng: &mut impl Rng,
    ) -> (Option<u32>, Vec<i32>) {
        let (n, half) = (self.dut.lengths(tid).0, self.ports.symbol_range().end);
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
            (Kind::Noisy | Kind::Short, _) => self.received(tid, rnti, rng),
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
        (scale, symbols)
    }

    fn received(&self, tid: usize, rnti: u16, rng: &mut impl Rng) -> Vec<i32> {
        let (design, channel) = (self.dut.design(tid), &self.channel(tid).1);
        let payload: Vec<bool> = (0..design.k()).map(|_| rng.random()).collect();
        let codeword = design
            .encode_with_rnti(&payload, rnti)
            .expect("there are k bits");
        let range = self.ports.symbol_range();
        // The scale is the same for all codes, so each one's samples get the gain that suits it.
        let scaled_for = &self.channel(self.only.unwrap_or(0)).1;
        let gain = scaled_for.threshold_amplitude() / channel.threshold_amplitude();
        let gain = self
            .soft_scale()
            .map(|scale| gain * f64::from(scale.amplitude));
        let symbol = |bit| {
            let llr = channel.sample_llr(bit, rng);
            let received = match channel.crossover() {
                Some(_) => channel.level(llr).into(),
                None => llr / channel.llr_mean(),
            };
            let sample =
                |gain: f64| ((received * gain).round() as i32).clamp(range.start, range.end - 1);
            gain.map_or_else(|| channel.level(llr).into(), sample)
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
