//! One Eb/N0 of an experiment: where its frames come from.

use sha2::{Digest, Sha256};
use tripolar_model::fast::{Batch, Decoder};
use tripolar_model::{self as model, EbN0};

use super::{Channel, Counts, Experiment, Span};

/// An experiment at one Eb/N0 and seed.
#[derive(Clone, Debug)]
pub struct Point<'a> {
    pub(super) experiment: &'a Experiment,
    ebn0: EbN0,
    seed: u64,
    pub(super) channel: model::Channel,
}

/// What a block's random numbers are for.
#[derive(Clone, Copy)]
pub(super) enum Stream {
    Frames,
    /// The real samples behind the symbols of one frame.
    SoftSamples(usize),
}

/// What one thread needs to decode blocks.
pub(super) struct Worker {
    pub batch: Batch,
    pub decoder: Decoder,
}

impl<'a> Point<'a> {
    pub(super) fn new(experiment: &'a Experiment, ebn0: EbN0, seed: u64) -> Point<'a> {
        let design = experiment.design();
        let mut channel = design.channel(ebn0);
        if experiment.settings().fixed_threshold {
            channel = channel.with_threshold(design.threshold_llr());
        }
        Point {
            experiment,
            ebn0,
            seed,
            channel,
        }
    }

    /// The quantizer's threshold on the channel LLR; `None` on the unquantized channel.
    pub fn threshold_llr(&self) -> Option<f64> {
        self.is_quantized().then(|| self.channel.threshold_llr())
    }

    fn is_quantized(&self) -> bool {
        self.experiment.settings().channel == Channel::Ternary
    }

    /// A generator's seed. The Eb/N0 enters in millionths of a dB, so that a point of a sweep is
    /// the same however its value was added up.
    pub(super) fn seed(&self, block: u64, stream: Stream) -> [u8; 32] {
        let micro_db = (self.ebn0.db() * 1e6).round() as i64;
        let stream = match stream {
            Stream::Frames => 0,
            Stream::SoftSamples(frame) => 1 + frame as u64,
        };
        let words = [self.seed, micro_db as u64, block, stream];
        Sha256::digest(words.map(u64::to_le_bytes).as_flattened()).into()
    }

    pub(super) fn worker(&self) -> Worker {
        let (design, backend) = (self.experiment.design(), self.experiment.backend());
        Worker {
            batch: Batch::new(design).with_backend(backend),
            decoder: Decoder::new(design, self.experiment.algorithm, backend),
        }
    }

    /// Draws a whole block into the worker's batch.
    pub(super) fn draw(&self, worker: &mut Worker, block: u64) {
        let seed = self.seed(block, Stream::Frames);
        if self.is_quantized() {
            worker.batch.draw_symbols(&self.channel, seed);
        } else {
            worker.batch.draw_llrs(&self.channel, seed);
        }
    }

    pub(super) fn count(&self, worker: &mut Worker, span: &Span) -> Counts {
        self.draw(worker, span.block);
        Counts::of(worker.decoder.judge(&worker.batch, span.frames.clone()))
    }
}
