//! Frames as the tuned decoders take them: what was sent and what arrived, a frame in each lane.

use rand::{Rng, RngCore, SeedableRng};
use rand_distr::StandardNormal;
use rand_xoshiro::Xoshiro256PlusPlus;

use super::Backend;
use super::float::sign_of;
use super::layout::Layout;
use super::row::{LANES, Row, WORD, bit_at, polar_transform, sign_bit, smear};
use crate::{BitOrder, Channel, Design, LengthError, Trit};

/// [`Batch::FRAMES`] frames of one code, as ternary symbols or as real LLRs.
pub struct Batch {
    n: usize,
    bit_order: BitOrder,
    payload_positions: Vec<usize>,
    pub(super) layout: Layout,
    backend: Backend,
    /// The encoder's input, frozen bits included.
    pub(super) bits: Vec<Row>,
    /// This and the channel's outputs are in natural order.
    pub(super) codewords: Vec<Row>,
    pub(super) symbols: Vec<Row>,
    /// The LLR that a +1 symbol stands for; `None` if the batch holds `llrs` and no symbols.
    pub(super) symbol_llr: Option<f32>,
    pub(super) llrs: Vec<Row>,
    /// A uniform number for each frame, to settle ties in the ML bound.
    pub(super) lots: Row,
}

impl Batch {
    /// The number of frames in a batch.
    pub const FRAMES: usize = LANES;

    /// A batch in which every payload is zero and every symbol erased.
    pub fn new(design: &Design) -> Batch {
        let rows = vec![Row::ZERO; design.n().div_ceil(WORD)];
        Batch {
            n: design.n(),
            bit_order: design.bit_order(),
            payload_positions: design.info_set()[..design.k()].to_vec(),
            layout: Layout::new(design),
            backend: Backend::fastest(),
            bits: rows.clone(),
            codewords: rows.clone(),
            symbols: rows,
            symbol_llr: Some(1.0),
            llrs: Vec::new(),
            lots: Row::ZERO,
        }
    }

    /// Draws frames with `backend` in place of the fastest one. They are the same frames.
    #[must_use]
    pub fn with_backend(self, backend: Backend) -> Batch {
        Batch { backend, ..self }
    }

    /// A [new](Self::new) batch whose first frames received `frames`, in channel order. An
    /// unquantized decoder reads the symbols as the LLRs −1, 0 and 1.
    ///
    /// # Panics
    /// If there are more than [`FRAMES`](Self::FRAMES) frames.
    pub fn from_symbols(design: &Design, frames: &[Vec<Trit>]) -> Result<Batch, LengthError> {
        let mut batch = Batch::new(design);
        for (lane, frame) in frames.iter().enumerate() {
            LengthError::check(batch.n, frame.len())?;
            for (position, symbol) in batch.bit_order.permute(frame).into_iter().enumerate() {
                batch.symbols[position / WORD][lane] |= match symbol {
                    Trit::Erased => 0,
                    Trit::Plus => sign_bit(position) >> WORD,
                    Trit::Minus => sign_bit(position) >> WORD | sign_bit(position),
                };
            }
        }
        Ok(batch)
    }

    /// As [`from_symbols`](Self::from_symbols), with finite LLRs.
    pub fn from_llrs(design: &Design, frames: &[Vec<f64>]) -> Result<Batch, LengthError> {
        let mut batch = Batch::new(design);
        batch.hold_llrs();
        for (lane, frame) in frames.iter().enumerate() {
            LengthError::check(batch.n, frame.len())?;
            for (row, llr) in batch.llrs.iter_mut().zip(batch.bit_order.permute(frame)) {
                row[lane] = (llr as f32).to_bits();
            }
        }
        Ok(batch)
    }

    /// Sends random payloads over the quantized `channel`. The frames depend on `seed`, the code
    /// and the channel alone.
    ///
    /// Each symbol is drawn straight from its three probabilities, in steps of 2^-32.
    pub fn draw_symbols(&mut self, channel: &Channel, seed: [u8; 32]) {
        let distribution = channel.distribution();
        let share = |trit| (distribution.probability(trit) * 2f64.powi(32)).round() as u32;
        let (flips, erasures) = (share(Trit::Minus), share(Trit::Erased));
        // With 12 significant bits, sums of up to 4096 symbols are exact, and so are their ties.
        let llr = (channel.symbol_llr() as f32).clamp(1e-6, 1e12);
        self.symbol_llr = Some(f32::from_bits((llr.to_bits() + 0x800) & !0xfff));
        self.backend.vectorized(
            #[inline(always)]
            || {
                let (mut rng, mut uniform) = (self.draw_codewords(seed), Row::ZERO);
                for (symbols, codeword) in self.symbols.iter_mut().zip(&self.codewords) {
                    *symbols = *codeword;
                    for position in 0..self.n.min(WORD) {
                        fill(&mut uniform, &mut rng);
                        let (sign, known) = (sign_bit(position), sign_bit(position) >> WORD);
                        for lane in 0..LANES {
                            let erased = uniform[lane].wrapping_sub(flips) < erasures;
                            let flip = if uniform[lane] < flips { sign } else { 0 };
                            symbols[lane] ^= if erased { 0 } else { known | flip };
                        }
                    }
                }
            },
        );
    }

    /// As [`draw_symbols`](Self::draw_symbols), without the quantizer.
    pub fn draw_llrs(&mut self, channel: &Channel, seed: [u8; 32]) {
        self.hold_llrs();
        let (mean, deviation) = (channel.llr_mean(), (2.0 * channel.llr_mean()).sqrt());
        let mut rng = self.draw_codewords(seed);
        for (position, row) in self.llrs.iter_mut().enumerate() {
            for (llr, &bits) in row.0.iter_mut().zip(&self.codewords[position / WORD].0) {
                let noise: f64 = rng.sample(StandardNormal);
                *llr = ((mean + deviation * noise) as f32).to_bits() ^ sign_of(bits, position);
            }
        }
    }

    /// The payload that `frame` carries.
    pub fn payload(&self, frame: usize) -> Vec<bool> {
        let bit = |&position: &usize| bit_at(&self.bits, frame, position);
        self.payload_positions.iter().map(bit).collect()
    }

    /// What `frame` received, in channel order, unless the batch holds LLRs.
    pub fn symbols(&self, frame: usize) -> Option<Vec<Trit>> {
        self.symbol_llr?;
        let symbol = |index| {
            let position = self.bit_order.position(index, self.n);
            match self.symbols[position / WORD][frame] & sign_bit(position) >> WORD {
                0 => Trit::Erased,
                _ => Trit::from_bit(bit_at(&self.symbols, frame, position)),
            }
        };
        Some((0..self.n).map(symbol).collect())
    }

    /// What an unquantized decoder gets for `frame`, in channel order.
    pub fn llrs(&self, frame: usize) -> Vec<f64> {
        if let (Some(symbols), Some(llr)) = (self.symbols(frame), self.symbol_llr) {
            let scale = |symbol: Trit| f64::from(symbol.value()) * f64::from(llr);
            return symbols.into_iter().map(scale).collect();
        }
        let llr = |index| self.llrs[self.bit_order.position(index, self.n)].real(frame);
        (0..self.n).map(llr).map(f64::from).collect()
    }

    /// The LLRs of all frames: the batch's own, or those of its symbols, written to `expanded`.
    #[inline(always)]
    pub(super) fn llr_rows<'a>(&'a self, expanded: &'a mut Vec<Row>) -> &'a [Row] {
        let Some(llr) = self.symbol_llr else {
            return &self.llrs;
        };
        expanded.resize(self.n, Row::ZERO);
        for (position, row) in expanded.iter_mut().enumerate() {
            let symbols = &self.symbols[position / WORD];
            for lane in 0..LANES {
                let known = smear(symbols[lane] >> (position % WORD), 0);
                row[lane] = (llr.to_bits() | sign_of(symbols[lane], position)) & known;
            }
        }
        expanded
    }

    fn hold_llrs(&mut self) {
        self.symbol_llr = None;
        self.llrs.resize(self.n, Row::ZERO);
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
        self.layout.append_crc(&mut self.bits);
        self.codewords.copy_from_slice(&self.bits);
        polar_transform(&mut self.codewords);
        rng
    }
}

#[inline(always)]
fn fill(row: &mut Row, rng: &mut Xoshiro256PlusPlus) {
    for pair in row.0.as_chunks_mut().0 {
        let random = rng.next_u64();
        *pair = [random as u32, (random >> 32) as u32];
    }
}
