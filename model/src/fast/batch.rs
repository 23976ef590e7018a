//! Frames as the tuned decoders take them: what was sent and what arrived, a frame in each lane.

use std::slice::{from_mut, from_ref};

use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;

use super::backend::Backend;
use super::layout::Layout;
use super::received::{Format, Received, fill};
use super::row::{LANES, Row, bit_at, copy_lanes};
use crate::{Channel, Design, LengthError, Levels, Trit};

/// [`Batch::FRAMES`] frames of one code, as quantized symbols or as real LLRs.
pub struct Batch {
    payload_positions: Vec<Vec<usize>>,
    pub(super) layout: Layout,
    levels: Levels,
    symbol_limit: i8,
    backend: Backend,
    /// The payload and its CRC at the information set, and zeros between. Segments follow each other.
    pub(super) bits: Vec<Row>,
    /// In natural order.
    pub(super) codewords: Vec<Row>,
    pub(super) received: Received,
    /// The syndrome that passes in each frame, which depends on its RNTI.
    pub(super) targets: Row,
    /// A uniform number for each frame, to settle ties in the ML bound.
    pub(super) lots: Row,
    spare: Vec<Row>,
}

impl Batch {
    /// The number of frames in a batch.
    pub const FRAMES: usize = LANES;

    /// A batch in which every payload is zero and every symbol erased.
    pub fn new(design: &Design) -> Batch {
        let layout = Layout::new(design);
        let rows = vec![Row::ZERO; layout.payload.len()];
        Batch {
            payload_positions: design.payload_positions(),
            targets: Row([layout.table.target; LANES]),
            layout,
            levels: design.levels(),
            symbol_limit: design.symbol_limit(),
            backend: Backend::fastest(),
            bits: rows.clone(),
            codewords: rows.clone(),
            received: Received::new(design.frame_len(), Format::of_symbols(design.levels())),
            lots: Row::ZERO,
            spare: rows,
        }
    }

    /// Draws frames with `backend` in place of the fastest one. They are the same frames.
    #[must_use]
    pub fn with_backend(self, backend: Backend) -> Batch {
        Batch { backend, ..self }
    }

    /// Gives the first frames these RNTIs in place of 0, to be decoded or drawn with. A code that
    /// takes none ignores them.
    #[must_use]
    pub fn with_rntis(mut self, rntis: &[u16]) -> Batch {
        self.set_rntis(rntis);
        self
    }

    /// The same in place.
    pub fn set_rntis(&mut self, rntis: &[u16]) {
        for (target, &rnti) in self.targets.0.iter_mut().zip(rntis) {
            *target = self.layout.table.target_for(rnti);
        }
    }

    /// A [new](Self::new) batch whose first frames received `frames`, in channel order. An
    /// unquantized decoder reads the symbols as the LLRs −1, 0 and 1.
    ///
    /// # Panics
    /// If there are more than [`FRAMES`](Self::FRAMES) frames.
    pub fn from_symbols(design: &Design, frames: &[Vec<Trit>]) -> Result<Batch, LengthError> {
        let mut batch = Batch::new(design);
        batch.set_frames(frames, |received, lane, position, symbol| {
            received.set_symbol(lane, position, symbol.value());
        })?;
        Ok(batch)
    }

    /// As [`from_symbols`](Self::from_symbols), with symbols of the design's levels. One beyond the
    /// largest magnitude counts as that.
    pub fn from_levels(design: &Design, frames: &[Vec<i8>]) -> Result<Batch, LengthError> {
        let mut batch = Batch::new(design);
        batch.set_levels(frames)?;
        Ok(batch)
    }

    /// Has its first frames receive `frames`, as [`from_levels`](Self::from_levels) does, and erases
    /// the others. It is much faster than making a new batch. The RNTIs and the payloads sent stay.
    ///
    /// # Panics
    /// If there are more than [`FRAMES`](Self::FRAMES) frames.
    pub fn set_levels(&mut self, frames: &[Vec<i8>]) -> Result<(), LengthError> {
        let (format, limit) = (Format::of_symbols(self.levels), self.symbol_limit);
        self.received.erase(format, limit);
        if format == Format::Trits || !self.layout.in_channel_order {
            return self.set_frames(frames, |received, lane, position, symbol: i8| {
                received.set_symbol(lane, position, symbol.clamp(-limit, limit));
            });
        }
        for frame in frames {
            LengthError::check(self.layout.frame_len, frame.len())?;
        }
        self.backend.vectorized(
            #[inline(always)]
            || self.received.set_bytes(frames),
        );
        Ok(())
    }

    /// As [`from_symbols`](Self::from_symbols), with finite LLRs.
    pub fn from_llrs(design: &Design, frames: &[Vec<f64>]) -> Result<Batch, LengthError> {
        let mut batch = Batch::new(design);
        batch.received.erase(Format::Llrs, 1);
        batch.set_frames(frames, Received::set_llr)?;
        Ok(batch)
    }

    fn set_frames<T: Copy>(
        &mut self,
        frames: &[Vec<T>],
        set: impl Fn(&mut Received, usize, usize, T),
    ) -> Result<(), LengthError> {
        let order = self.layout.channel_order();
        for (lane, frame) in frames.iter().enumerate() {
            LengthError::check(order.len(), frame.len())?;
            for (&position, &value) in order.iter().zip(frame) {
                set(&mut self.received, lane, position, value);
            }
        }
        Ok(())
    }

    /// Sends random payloads over the quantized `channel`. The frames depend on `seed`, the code
    /// and the channel alone.
    ///
    /// Each symbol is drawn straight from its probabilities, in steps of 2^-32. An 8-bit LLR has too
    /// many, and is rounded from Gaussian noise.
    pub fn draw_symbols(&mut self, channel: &Channel, seed: [u8; 32]) {
        self.backend.vectorized(
            #[inline(always)]
            || {
                let mut rng = self.draw_codewords(seed);
                let sent = self.layout.sent(&self.codewords, &mut self.spare);
                self.received.draw_symbols(sent, channel, &mut rng);
            },
        );
    }

    /// As [`draw_symbols`](Self::draw_symbols), without the quantizer. A channel that is given by
    /// its probabilities has none, and gives its symbols.
    pub fn draw_llrs(&mut self, channel: &Channel, seed: [u8; 32]) {
        if channel.crossover().is_some() {
            return self.draw_symbols(channel, seed);
        }
        let mut rng = self.draw_codewords(seed);
        let sent = self.layout.sent(&self.codewords, &mut self.spare);
        self.received.draw_llrs(sent, channel, &mut rng);
    }

    /// Makes its frames from `start` on copies of these `frames` of `source`. Those before stay if
    /// both batches hold their values in one format.
    pub(super) fn copy_frames(&mut self, start: usize, source: &Batch, frames: &[usize]) {
        self.received.copy_frames(start, &source.received, frames);
        for (rows, out) in [
            (&source.bits[..], &mut self.bits[..]),
            (&source.codewords, &mut self.codewords),
            (from_ref(&source.targets), from_mut(&mut self.targets)),
            (from_ref(&source.lots), from_mut(&mut self.lots)),
        ] {
            copy_lanes(rows, frames, out, start);
        }
    }

    /// The payload that `frame` carries.
    pub fn payload(&self, frame: usize) -> Vec<bool> {
        let mut payload = Vec::new();
        for (segment, positions) in self.payload_positions.iter().enumerate() {
            let bits = &self.bits[self.layout.rows_of(segment)];
            payload.extend(
                positions
                    .iter()
                    .map(|&position| bit_at(bits, frame, position)),
            );
        }
        payload
    }

    /// What `frame` received, in channel order, if that is symbols of three levels.
    pub fn symbols(&self, frame: usize) -> Option<Vec<Trit>> {
        let levels = self
            .levels(frame)
            .filter(|_| self.received.format == Format::Trits)?;
        Some(levels.into_iter().map(Trit::from_sign).collect())
    }

    /// What `frame` received, in channel order, unless the batch holds LLRs.
    pub fn levels(&self, frame: usize) -> Option<Vec<i8>> {
        let symbol = |position| self.received.symbol(frame, position);
        self.layout
            .channel_order()
            .into_iter()
            .map(symbol)
            .collect()
    }

    /// What an unquantized decoder gets for `frame`, in channel order: a trit's true LLR, or a
    /// wider symbol times the quantizer's step.
    pub fn llrs(&self, frame: usize) -> Vec<f64> {
        let llr = |position| f64::from(self.received.llr(frame, position));
        self.layout.channel_order().into_iter().map(llr).collect()
    }

    /// Draws everything but the noise, and returns the generator for that.
    #[inline(always)]
    fn draw_codewords(&mut self, seed: [u8; 32]) -> Xoshiro256PlusPlus {
        let mut rng = Xoshiro256PlusPlus::from_seed(seed);
        fill(&mut self.lots, &mut rng);
        for (row, &mask) in self.bits.iter_mut().zip(&self.layout.payload) {
            fill(row, &mut rng);
            row.0.iter_mut().for_each(|bits| *bits &= mask);
        }
        for segment in 0..self.layout.matching.segments {
            let rows = self.layout.rows_of(segment);
            let (bits, codewords) = (&mut self.bits[rows.clone()], &mut self.codewords[rows]);
            self.layout.append_checks(bits, &self.targets);
            self.layout.encode(bits, codewords, &mut self.spare);
        }
        rng
    }
}
