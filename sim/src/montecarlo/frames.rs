//! A point's frames themselves, for decoding elsewhere.

use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;
use tripolar_model::Trit;

use super::point::Stream;
use super::{Counts, Point, Span, Tally};

/// A symbol that this many draws miss lies far out in a tail, so its LLR is near the threshold.
const MAX_DRAWS: u32 = 1 << 20;

/// One frame of a [`Point`], and what the model makes of it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Frame {
    /// The payload sent.
    pub payload: Vec<bool>,
    /// The quantizer's output, in channel order.
    pub levels: Vec<i8>,
    /// The signs of `levels`, which with three levels say the same.
    pub symbols: Vec<Trit>,
    /// The Gaussian channel's LLRs, which quantize to `levels`.
    pub llrs: Vec<f64>,
    /// The payload that the model decodes.
    pub output: Vec<bool>,
    /// Whether no path passed the CRC, or the frame was empty.
    pub crc_failed: bool,
    /// Whether `output` passed the CRC, empty or not.
    pub(crate) crc_ok: bool,
    /// This frame's part of the point's counts.
    pub counts: Counts,
    /// The bits in which `output` differs from `payload`.
    pub bit_errors: u64,
}

impl Point<'_> {
    /// The frames of `span`: those that [`run`](Self::run) counts.
    pub fn frames(&self, span: &Span) -> Vec<Frame> {
        let mut frames = self.quantized_frames(span);
        for (index, frame) in span.frames.clone().zip(&mut frames) {
            if frame.llrs.is_empty() {
                frame.llrs = self.llrs_behind(&frame.payload, &frame.levels, span.block, index);
            }
        }
        frames
    }

    /// The same, without `llrs` where the channel is quantized.
    pub(crate) fn quantized_frames(&self, span: &Span) -> Vec<Frame> {
        let mut worker = self.worker();
        self.draw(&mut worker.batch, span.block);
        let (batch, decoder) = (&worker.batch, &mut worker.decoder);
        let decoded = decoder.decode(batch, span.frames.clone());
        let verdicts = decoder.judge(batch, span.frames.clone());
        let frames = span.frames.clone().zip(decoded).zip(verdicts);
        let frame = |((index, decoded), verdict): ((usize, tripolar_model::Decoded<f64>), &_)| {
            let (levels, llrs) = match batch.levels(index) {
                Some(levels) => (levels, Vec::new()),
                None => {
                    let llrs = batch.llrs(index);
                    (
                        llrs.iter().map(|&llr| self.channel.level(llr)).collect(),
                        llrs,
                    )
                }
            };
            let Tally { counts, bit_errors } = Tally::of(&[*verdict]);
            Frame {
                payload: batch.payload(index),
                symbols: levels
                    .iter()
                    .map(|&level| Trit::quantize(level.into(), 0.5))
                    .collect(),
                levels,
                llrs,
                crc_ok: decoded.list[decoded.selected].crc_ok,
                output: decoded.payload,
                crc_failed: decoded.crc_failed,
                counts,
                bit_errors,
            }
        };
        frames.map(frame).collect()
    }

    /// Draws LLRs given the symbols that they quantize to, which were drawn first. Redrawing
    /// until the symbol is right takes as many draws as there are levels, on average, as a symbol that is slow to hit is
    /// as seldom asked for.
    fn llrs_behind(&self, payload: &[bool], symbols: &[i8], block: u64, frame: usize) -> Vec<f64> {
        let mut rng = Xoshiro256PlusPlus::from_seed(self.seed(block, Stream::SoftSamples(frame)));
        let codeword = self.experiment.design().encode(payload);
        let codeword = codeword.expect("a batch's payloads are of its design's length");
        let half_step = self.channel.threshold_llr().next_up();
        let draw = |(bit, &symbol): (bool, &i8)| {
            let mut llrs = (0..MAX_DRAWS).map(|_| self.channel.sample_llr(bit, &mut rng));
            let found = llrs.find(|&llr| self.channel.level(llr) == symbol);
            found.unwrap_or((2.0 * f64::from(symbol) - f64::from(symbol.signum())) * half_step)
        };
        codeword.into_iter().zip(symbols).map(draw).collect()
    }
}
