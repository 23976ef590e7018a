//! The device under test (DUT): what it should answer, and how soon.

use std::borrow::Cow;

use tripolar_hdl::{CoreInfo, EncoderInfo};
use tripolar_model::nr::Sizes;
use tripolar_model::{Decoded, Design, decode_with_rntis};

use super::CosimError;
use super::frame::{Frame, Reply};
use super::ports::Ports;

/// About the clocks of a frame that a check sends to a core of every size. Its stated bound is for
/// the largest size, and many times this.
const USUAL_SIZE_CYCLES: usize = 5000;

/// The device under test: a decoder or an encoder as its documents describe it, apart from any
/// simulator.
#[derive(Clone, Debug)]
pub struct Dut {
    /// By `tid`. There is at least one.
    designs: Vec<Design>,
    info: CoreInfo,
    encoder: Option<EncoderInfo>,
    pub(super) ports: Ports,
}

/// Another name for [`Dut`].
#[doc(hidden)]
pub type Subject = Dut;

impl Dut {
    /// The decoder for `designs` that `info` describes.
    ///
    /// # Panics
    ///
    /// If there is no design.
    pub fn decoder(designs: &[Design], info: &CoreInfo) -> Self {
        Self {
            ports: Ports::of_decoder(designs, info),
            designs: designs.to_vec(),
            info: info.clone(),
            encoder: None,
        }
    }

    /// The `encoder` that goes with this decoder.
    #[must_use]
    pub fn with_encoder(&self, encoder: &EncoderInfo) -> Self {
        Self {
            ports: Ports::of_encoder(&self.designs, encoder),
            encoder: Some(encoder.clone()),
            ..self.clone()
        }
    }

    /// The same circuit, once `design` has been loaded for `tid`. Any tid before it that has no
    /// code is not to be sent.
    pub(super) fn after_loading(&self, design: &Design, tid: usize) -> Self {
        let mut loaded = self.clone();
        loaded
            .designs
            .resize(self.designs.len().max(tid + 1), design.clone());
        loaded.designs[tid] = design.clone();
        loaded
    }

    /// The top module's name.
    pub fn name(&self) -> &str {
        self.encoder
            .as_ref()
            .map_or(&self.info.name, |encoder| &encoder.name)
    }

    /// The designs, by `tid`.
    pub fn designs(&self) -> &[Design] {
        &self.designs
    }

    /// The 5G sizes that it serves, if it takes one with each frame.
    pub fn any_size(&self) -> Option<Sizes> {
        self.designs[0].any_size()
    }

    /// The decoder's options and stated timing.
    pub fn info(&self) -> &CoreInfo {
        &self.info
    }

    /// The encoder's, if the circuit is one.
    pub fn encoder(&self) -> Option<&EncoderInfo> {
        self.encoder.as_ref()
    }

    /// The symbols in an input beat, the bits of each, and the bits that an output beat carries.
    pub fn beat_sizes(&self) -> [usize; 3] {
        [
            self.ports.in_symbols,
            self.ports.symbol_bits,
            self.ports.out_bits,
        ]
    }

    /// The symbols of a full frame for `tid`, and the bits of its reply.
    pub fn lengths(&self, tid: usize) -> (usize, usize) {
        self.lengths_for(self.design(tid))
    }

    /// The same for `frame`. One of a forbidden size is full as it is, and gets one beat.
    pub fn lengths_of(&self, frame: &Frame) -> (usize, usize) {
        self.lengths_with(frame, self.design_for(frame).as_deref())
    }

    /// The design that serves `frame`, unless its size is forbidden. A size's is built afresh.
    pub(super) fn design_for(&self, frame: &Frame) -> Option<Cow<'_, Design>> {
        frame.sized(self.design(frame.code()))
    }

    /// [`lengths_of`](Self::lengths_of), given what [`design_for`](Self::design_for) gave.
    pub(super) fn lengths_with(&self, frame: &Frame, design: Option<&Design>) -> (usize, usize) {
        match design {
            Some(design) => self.lengths_for(design),
            None => (frame.symbols.len(), self.ports.out_bits),
        }
    }

    pub(super) fn lengths_for(&self, design: &Design) -> (usize, usize) {
        match self.encoder {
            None => (design.frame_len(), design.k()),
            Some(_) => (design.k(), design.frame_len()),
        }
    }

    /// The stated latency and interval of the frames of `tid`, in clocks.
    pub fn timing(&self, tid: usize) -> (usize, usize) {
        let timings = self
            .encoder
            .as_ref()
            .map_or(&[][..], |encoder| &encoder.timing);
        match timings.get(tid).or(timings.first()) {
            Some(timing) => (timing.latency_cycles, timing.frame_interval_cycles),
            None => (self.info.latency_cycles, self.info.frame_interval_cycles),
        }
    }

    /// The clocks from a decoder's first beat of a reply to its last. An encoder states none.
    pub fn sending_cycles(&self) -> usize {
        usize::from(self.encoder.is_none()) * self.info.sending_cycles(&self.designs)
    }

    /// The most clocks that a frame of `tid` takes in a long run: its interval, or the sustained one.
    pub fn budget_cycles(&self, tid: usize) -> usize {
        let own = self.info.sustained_intervals.get(tid).copied();
        let sustained = own.or(self.info.sustained_interval_cycles);
        (sustained.filter(|_| self.encoder.is_none())).unwrap_or(self.timing(tid).1)
    }

    /// The longest latency, and the [budget](Self::budget_cycles) for any mix of codes.
    pub fn slowest(&self) -> (usize, usize) {
        let mixed = (self.info.sustained_interval_cycles).filter(|_| self.encoder.is_none());
        let timings =
            (0..self.designs.len()).map(|tid| (self.timing(tid).0, self.budget_cycles(tid)));
        timings.fold((0, mixed.unwrap_or(0)), |most, own| {
            (most.0.max(own.0), most.1.max(own.1))
        })
    }

    /// The latency and the interval by which to plan a check: the [slowest](Self::slowest), unless
    /// the check's frames are far smaller than the largest.
    pub fn usual_cycles(&self) -> (usize, usize) {
        let most = self.any_size().map_or(usize::MAX, |_| USUAL_SIZE_CYCLES);
        let (latency, interval) = self.slowest();
        (latency.min(most), interval.min(most))
    }

    /// Whether it is a decoder of [revision](CoreInfo::revision) 1 or later.
    pub(crate) fn is_revised(&self) -> bool {
        self.encoder.is_none() && self.info.revision > 0
    }

    /// Whether it takes frames through a front end, a symbol a clock.
    pub(super) fn has_front(&self) -> bool {
        self.info.tid_bits > 0 || self.designs[0].nr().is_some()
    }

    /// Whether only `tlast` ends a frame of `tid`, which then has no code.
    pub(super) fn awaits_tlast(&self, tid: usize) -> bool {
        self.is_revised() && tid >= self.designs.len()
    }

    /// Bit 1 of `m_axis_tuser`, for a frame that the model has `decoded`.
    pub fn flags_as_failed<T>(&self, decoded: &Decoded<T>) -> bool {
        !decoded.list[decoded.selected].crc_ok || (decoded.empty && self.is_revised())
    }

    /// Whether the stated timing is an upper bound, as against exact.
    pub fn timing_is_bound(&self) -> bool {
        match self.encoder {
            None => self.info.timing_is_bound,
            Some(_) => self.any_size().is_some(),
        }
    }

    /// Whether it is an adaptive decoder, in which easy frames pass hard ones and wait for them.
    pub fn is_adaptive(&self) -> bool {
        self.encoder.is_none() && self.designs[0].stop_rule().is_some()
    }

    /// How many frames bring an adaptive decoder to its steady load, which takes as long as its
    /// hardest frame does. A frame needs about two clocks in an ensemble and n / 4 in Fast-SSC, unless
    /// its beats take more.
    pub fn warm_up_frames(&self) -> usize {
        let n = self.lengths(0).0;
        let beats =
            (n.div_ceil(self.ports.in_symbols)).max(self.info.ssc_fold.map_or(2, |_| n / 4));
        usize::from(self.is_adaptive()) * (self.info.latency_cycles.div_ceil(beats)).min(1 << 14)
    }

    /// How many frames it works on in turn.
    pub(super) fn frames_in_flight(&self) -> usize {
        let stated = self.info.in_flight.filter(|_| self.encoder.is_none());
        stated.unwrap_or(1).clamp(1, 64)
    }

    /// A tid that has no code is framed as code 0 is.
    pub(super) fn design(&self, tid: usize) -> &Design {
        self.designs.get(tid).unwrap_or(&self.designs[0])
    }

    /// Whether the bits of the reply to `frame` are specified. A decoder's are not, if it has no
    /// code for the frame.
    pub fn specifies_payload(&self, frame: &Frame) -> bool {
        self.encoder.is_some() || frame.code() < self.designs.len()
    }

    /// The bit-accurate model's answer.
    pub fn expected(&self, frame: &Frame) -> Reply {
        let known = frame.code() < self.designs.len();
        let Some(design) = self.design_for(frame) else {
            return Reply::refusal(self.ports.out_bits);
        };
        if self.encoder.is_none() {
            let decoded = frame.decoded(&design);
            return Reply {
                crc_failed: self.flags_as_failed(&decoded) || !known,
                ..frame.reply(&design, decoded)
            };
        }
        let rnti = frame.header.map(|header| header.rntis[0]).or(frame.rnti);
        let bit = |place| known && frame.symbols.get(place) == Some(&1);
        let payload: Vec<bool> = (0..design.k()).map(bit).collect();
        let codeword = design.encode_with_rnti(&payload, rnti.filter(|_| known).unwrap_or(0));
        Reply {
            payload: codeword.expect("there are k bits"),
            short: frame.symbols.len() < design.k(),
            crc_failed: !known,
            ..Reply::default()
        }
    }

    /// Refuses a frame that cannot be sent.
    pub(super) fn validate(&self, frame: &Frame) -> Result<(), CosimError> {
        let fault = |cause| CosimError::Frame(format!("frame {} {cause}", frame.index));
        let design = self.design_for(frame);
        let cause = frame.misfit(self.ports, self.lengths_with(frame, design.as_deref()).0);
        let endless = (design.is_none() || self.awaits_tlast(frame.code())) && !frame.tlast;
        let cause = cause.or(endless.then(|| "has no code, and no tlast to end it".into()));
        cause.map_or(Ok(()), |cause| Err(fault(cause)))
    }
}

impl Frame {
    /// The bit-accurate model's answer, from a decoder of `design`.
    pub fn expected(&self, design: &Design) -> Reply {
        match self.sized(design) {
            Some(design) => self.reply(&design, self.decoded(&design)),
            None => Reply::refusal(0),
        }
    }

    /// `design` at the size in the frame's header, if it has one. A forbidden size gives none.
    pub(super) fn sized<'a>(&self, design: &'a Design) -> Option<Cow<'a, Design>> {
        match self.header {
            Some(header) => design.resized(header.code()?).ok().map(Cow::Owned),
            None => Some(Cow::Borrowed(design)),
        }
    }

    fn decoded(&self, design: &Design) -> Decoded {
        let mut levels = self.levels(design.symbol_limit());
        levels.resize(design.frame_len(), 0);
        let decoded = decode_with_rntis(design, &levels, self.rntis());
        decoded.expect("the frame has its full length")
    }

    fn reply(&self, design: &Design, decoded: Decoded) -> Reply {
        Reply {
            payload: decoded.payload,
            short: self.symbols.len() < design.frame_len(),
            crc_failed: decoded.crc_failed,
            looks_like_noise: decoded.looks_like_noise,
            forbidden: false,
            rnti: self.header.and(decoded.rnti).unwrap_or(0),
        }
    }
}
