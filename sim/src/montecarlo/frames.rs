//! A point's frames themselves, for decoding elsewhere.

use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;
use tripolar_model::Trit;

use super::point::Stream;
use super::{Counts, Point, Span};

/// A symbol that this many draws miss lies far out in a tail, so its LLR is near the threshold.
const MAX_DRAWS: u32 = 1 << 20;

/// One frame of a [`Point`], and what the model makes of it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Frame {
    /// The payload sent.
    pub payload: Vec<bool>,
    /// The quantizer's output, in channel order.
    pub symbols: Vec<Trit>,
    /// The Gaussian channel's LLRs, which quantize to `symbols`.
    pub llrs: Vec<f64>,
    /// The payload that the model decodes.
    pub output: Vec<bool>,
    /// Whether no path passed the CRC.
    pub crc_failed: bool,
    /// This frame's part of the point's counts.
    pub counts: Counts,
}

impl Point<'_> {
    /// The frames of `span`: those that [`run`](Self::run) counts.
    pub fn frames(&self, span: &Span) -> Vec<Frame> {
        let mut worker = self.worker();
        self.draw(&mut worker, span.block);
        let (batch, decoder) = (&worker.batch, &mut worker.decoder);
        let decoded = decoder.decode(batch, span.frames.clone());
        let verdicts = decoder.judge(batch, span.frames.clone());
        let frames = span.frames.clone().zip(decoded).zip(verdicts);
        let frame = |((index, decoded), verdict): ((usize, tripolar_model::Decoded<f64>), &_)| {
            let payload = batch.payload(index);
            let llrs = match batch.symbols(index) {
                Some(symbols) => self.llrs_behind(&payload, &symbols, span.block, index),
                None => batch.llrs(index),
            };
            Frame {
                payload,
                symbols: llrs.iter().map(|&llr| self.channel.quantize(llr)).collect(),
                llrs,
                output: decoded.payload,
                crc_failed: decoded.crc_failed,
                counts: Counts::of(&[*verdict]),
            }
        };
        frames.map(frame).collect()
    }

    /// Draws LLRs given the symbols that they quantize to, which were drawn first. Redrawing
    /// until the symbol is right takes three draws on average, as a symbol that is slow to hit is
    /// as seldom asked for.
    fn llrs_behind(
        &self,
        payload: &[bool],
        symbols: &[Trit],
        block: u64,
        frame: usize,
    ) -> Vec<f64> {
        let mut rng = Xoshiro256PlusPlus::from_seed(self.seed(block, Stream::SoftSamples(frame)));
        let codeword = self.experiment.design().encode(payload);
        let codeword = codeword.expect("a batch's payloads are of its design's length");
        let edge = self.channel.threshold_llr().next_up();
        let draw = |(bit, &symbol): (bool, &Trit)| {
            let mut llrs = (0..MAX_DRAWS).map(|_| self.channel.sample_llr(bit, &mut rng));
            let found = llrs.find(|&llr| self.channel.quantize(llr) == symbol);
            found.unwrap_or(f64::from(symbol.value()) * edge)
        };
        codeword.into_iter().zip(symbols).map(draw).collect()
    }
}
