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
//! - **Sizes.** A core of every 5G size gets another with each frame, and one to four RNTIs or any.
//!   Some of the frames that are not noisy have a forbidden size. Its random frames are noise of
//!   several strengths, or noisy frames on a wrong scale.
//! - **Stalls.** On each port a frame has no pauses, a few or many. Now and then one pause is long
//!   enough to fill or drain the core. A stalling receiver waits to see `tvalid` before it raises
//!   `tready`.
//! - **Timing frames.** A few more noisy frames go back to back into the idle core. If the core's time
//!   depends on its frames, so do as many all-erased frames and as many random ones, which keep the
//!   most paths alive. With several codes or a 5G code, each of the first 16 also gets a run of its
//!   own. From 100 frames on, so do the slowest sizes of a core of every size.
//! - **A load.** Last, a loadable core has a code written while frames of its other codes pass, and
//!   then decodes frames of all. By default that is its first design, under its last tid.
//!   `--load FILE --tid T` tries another.

use std::borrow::Cow;
use std::slice;

use rand::Rng;
use tripolar_hdl::CoreInfo;
use tripolar_model::nr::Code;
use tripolar_model::{Channel, Design, EbN0};

use super::dut::Dut;
use super::frame::{Frame, UNIT_STEP};
use super::header::Header;
use super::ports::Ports;
use super::scale::SoftScale;
use super::sizes;
use super::stalls::{Purpose, pick, random};

/// The most beats of a frame whose size is forbidden.
const FORBIDDEN_BEATS: usize = 40;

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

/// The channel of the noisy frames.
#[derive(Clone, Copy)]
enum Noise {
    BelowDesign,
    AtDesign,
    At(EbN0),
}

impl Noise {
    fn of(self, design: &Design) -> (EbN0, Channel) {
        let designed = design.design_ebn0();
        let ebn0 = match self {
            Self::BelowDesign => EbN0::from_db(designed.db() - 1.0).unwrap_or(designed),
            Self::AtDesign => return (designed, design.design_channel()),
            Self::At(ebn0) => ebn0,
        };
        (ebn0, design.channel(ebn0))
    }
}

/// What one frame is sent with.
#[derive(Clone, Copy)]
struct Transmission<'a> {
    design: &'a Design,
    channel: Channel,
    rnti: u16,
}

/// A seeded source of frames. Each depends on its index alone, so any can be drawn again.
#[derive(Clone)]
pub struct Stimulus<'a> {
    dut: Cow<'a, Dut>,
    ports: Ports,
    noise: Noise,
    /// That for each code.
    channels: Vec<(EbN0, Channel)>,
    /// The one code that frames are of, if they are not of all. It also sets a soft input's scale.
    only: Option<usize>,
    /// The same for the size, in a core of every size.
    only_size: Option<Code>,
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
        let noise = ebn0.map_or(Noise::BelowDesign, Noise::At);
        Self {
            noise,
            channels: Vec::from_iter(dut.designs().iter().map(|design| noise.of(design))),
            ports: dut.ports,
            dut,
            only: None,
            only_size: None,
            seed,
        }
    }

    /// The same source, with its noisy frames from the channels that the designs are for.
    #[must_use]
    pub fn at_design_point(mut self) -> Self {
        self.noise = Noise::AtDesign;
        let channel = |design| Noise::AtDesign.of(design);
        self.channels = self.dut.designs().iter().map(channel).collect();
        self
    }

    /// The same source, with frames of the code `tid` alone.
    #[must_use]
    pub fn only(mut self, tid: usize) -> Self {
        self.only = Some(tid);
        self
    }

    /// The same source, with frames of the size `code` alone, if the core takes a size with each.
    #[must_use]
    pub fn only_size(mut self, code: Code) -> Self {
        self.only_size = Some(code);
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
        let header = self.dut.any_size().map(|sizes| match self.only_size {
            Some(code) => Header::new(code, rng.random::<u16>().into()),
            None => sizes::header(sizes, index, kind != Kind::Noisy, rng),
        });
        let empty = Frame {
            tid: (self.ports.tid_bits > 0).then_some(tid as u8),
            rnti,
            header,
            ..Frame::new(self.ports, index, None, Vec::new())
        };
        let Some(design) = &empty.sized(self.dut.design(tid)) else {
            let beats = pick(&[1, rng.random_range(1..=FORBIDDEN_BEATS)], rng);
            let symbol = |_| rng.random_range(self.ports.symbol_range());
            return Frame {
                symbols: (0..beats * self.ports.in_symbols).map(symbol).collect(),
                ..empty
            };
        };
        let (channel, addressee) = match header {
            Some(header) if self.only_size.is_some() => (self.noise.of(design).1, header.rntis[0]),
            Some(header) => (self.noise.of(design).1, sizes::addressee(header, rng)),
            None => (self.channel(tid).1, rnti.unwrap_or(0)),
        };
        let sent = Transmission {
            design,
            channel,
            rnti: addressee,
        };
        let length = self.dut.lengths_for(design).0;
        let (scale, mut symbols) = match (self.dut.encoder(), kind) {
            (None, Kind::Random) if header.is_some() => (None, self.odd_llrs(sent, rng)),
            (None, _) => self.symbols(kind, sent, rng),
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
            tid: empty.tid,
            rnti,
            header,
            ..Frame::new(self.ports, index, scale, symbols)
        }
    }

    /// Noise or a wrongly scaled frame. Both come near the limit of the test for noise.
    fn odd_llrs(&self, sent: Transmission, rng: &mut impl Rng) -> Vec<i32> {
        let range = self.ports.symbol_range();
        let (is_noise, sixteenths) = (rng.random(), pick(&[1, 2, 4, 8, 64, 256], rng));
        let symbols = self.received(sent, rng).into_iter();
        let odd = |symbol: i32| {
            let symbol = if is_noise {
                rng.random_range(-16..=16)
            } else {
                symbol
            };
            (symbol * sixteenths / 16).clamp(range.start, range.end - 1)
        };
        symbols.map(odd).collect()
    }

    /// A decoder's full frame, and the value of its scale port.
    fn symbols(
        &self,
        kind: Kind,
        sent: Transmission,
        rng: &mut impl Rng,
    ) -> (Option<u32>, Vec<i32>) {
        let (n, half) = (sent.design.frame_len(), self.ports.symbol_range().end);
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
            (Kind::Noisy | Kind::Short, _) => self.received(sent, rng),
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

    fn received(&self, sent: Transmission, rng: &mut impl Rng) -> Vec<i32> {
        let (design, channel) = (sent.design, sent.channel);
        let payload: Vec<bool> = (0..design.k()).map(|_| rng.random()).collect();
        let codeword = design
            .encode_with_rnti(&payload, sent.rnti)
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
