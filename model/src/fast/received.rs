//! What a batch's frames received, and the forms in which the decoders take it.

use rand::{Rng, RngCore};
use rand_distr::StandardNormal;
use rand_xoshiro::Xoshiro256PlusPlus;

use super::byte_rows::{self, BYTES};
use super::float::sign_of;
use super::row::{LANES, Row, WORD, bit_at, copy_lanes, row, sign_bit, smear};
use crate::evolution::Distribution;
use crate::{Channel, Levels, Trit};

/// How rows hold a frame in each lane.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Format {
    /// As in [`trits`](super::trits).
    Trits,
    /// As in [`bytes`](super::bytes).
    Bytes,
    /// A float a lane.
    Llrs,
}

impl Format {
    /// The format for the symbols of a channel with `levels`.
    pub fn of_symbols(levels: Levels) -> Format {
        if levels.limit() == 1 {
            Format::Trits
        } else {
            Format::Bytes
        }
    }

    pub fn rows(self, n: usize) -> usize {
        match self {
            Format::Trits => n.div_ceil(WORD),
            Format::Bytes => n.div_ceil(BYTES),
            Format::Llrs => n,
        }
    }

    /// The row that holds `position`, and which of a lane's values it is.
    #[inline(always)]
    pub fn place_of(self, position: usize) -> (usize, usize) {
        match self {
            Format::Trits => (position / WORD, position % WORD),
            Format::Bytes => (position / BYTES, position % BYTES),
            Format::Llrs => (position, 0),
        }
    }

    /// The value at that `place` of a `lane`, as an `i32` or a float.
    #[inline(always)]
    pub fn value(self, lane: u32, place: usize) -> u32 {
        match self {
            Format::Trits => (smear(lane >> place, WORD) | 1) & smear(lane >> place, 0),
            Format::Bytes => (lane >> 8 * place) as i8 as u32,
            Format::Llrs => lane,
        }
    }

    /// Each frame's value at `position` of `rows`.
    #[inline(always)]
    fn values_at(self, rows: &[Row], position: usize) -> Row {
        let (row, place) = self.place_of(position);
        match self {
            Format::Trits => row!(|lane| Format::Trits.value(rows[row][lane], place)),
            Format::Bytes => row!(|lane| Format::Bytes.value(rows[row][lane], place)),
            Format::Llrs => rows[row],
        }
    }

    /// Puts a value for each frame, an `i32` in range or a float, at an erased `position` of `rows`.
    #[inline(always)]
    pub fn place(self, values: &Row, position: usize, rows: &mut [Row]) {
        match self {
            Format::Trits => {
                let out = &mut rows[position / WORD];
                *out = row!(|lane| out[lane] | (values[lane] & (1 << WORD | 1)) << position % WORD);
            }
            Format::Bytes => {
                let out = &mut rows[position / BYTES];
                *out = row!(|lane| out[lane] | byte_rows::placed(values[lane] as i8, position));
            }
            Format::Llrs => rows[position] = *values,
        }
    }
}

/// The channel's outputs, in the [order](super::layout::Layout::carriers) of their code.
pub struct Received {
    n: usize,
    pub format: Format,
    rows: Vec<Row>,
    /// The LLR that a +1 symbol stands for.
    unit_llr: f32,
    /// No symbol has a larger magnitude.
    limit: i8,
}

impl Received {
    /// Frames in which everything is erased.
    pub fn new(n: usize, format: Format) -> Received {
        Received {
            n,
            format,
            rows: vec![Row::ZERO; format.rows(n)],
            unit_llr: 1.0,
            limit: 1,
        }
    }

    /// Erases every frame, to take values in `format`. A symbol must then be within `limit`.
    pub fn erase(&mut self, format: Format, limit: i8) {
        self.hold(format);
        self.rows.fill(Row::ZERO);
        (self.unit_llr, self.limit) = (1.0, limit);
    }

    /// Sets the first frames, which must be held as bytes. Symbols are clipped.
    #[inline(always)]
    pub fn set_bytes(&mut self, frames: &[Vec<i8>]) {
        /// The frames whose lanes take one cache line of a row, and the rows that take one of a frame.
        const TILE: usize = 64 / BYTES;
        assert!(frames.len() <= LANES, "a batch has {LANES} frames");
        for (group, frames) in frames.chunks(TILE).enumerate() {
            let mut tile = [[0u32; TILE]; TILE];
            for (index, rows) in self.rows.chunks_mut(TILE).enumerate() {
                for (words, frame) in tile.iter_mut().zip(frames) {
                    let rest = &frame[index * TILE * BYTES..];
                    let symbols: &mut [i8; TILE * BYTES] = bytemuck::cast_mut(words);
                    match rest.first_chunk() {
                        Some(whole) => *symbols = *whole,
                        None => {
                            symbols.fill(0);
                            symbols[..rest.len()].copy_from_slice(rest);
                        }
                    }
                    for symbol in symbols {
                        *symbol = (*symbol).min(self.limit).max(-self.limit);
                    }
                }
                for (at, row) in rows.iter_mut().enumerate() {
                    for (lane, words) in row.0[group * TILE..][..TILE].iter_mut().zip(&tile) {
                        *lane = u32::from_le(words[at]);
                    }
                }
            }
        }
    }

    /// Sets an erased symbol.
    pub fn set_symbol(&mut self, lane: usize, position: usize, symbol: i8) {
        let (known, negative) = (sign_bit(position) >> WORD, sign_bit(position));
        match self.format {
            Format::Bytes => {
                self.rows[position / BYTES][lane] |= byte_rows::placed(symbol, position)
            }
            // Products, as no branch on a symbol can be foreseen.
            _ => {
                let bits = known * u32::from(symbol != 0) | negative * u32::from(symbol < 0);
                self.rows[position / WORD][lane] |= bits;
            }
        }
    }

    pub fn set_llr(&mut self, lane: usize, position: usize, llr: f64) {
        self.rows[position][lane] = (llr as f32).to_bits();
    }

    /// A symbol, unless the frames are LLRs.
    pub fn symbol(&self, lane: usize, position: usize) -> Option<i8> {
        match self.format {
            Format::Trits if self.rows[position / WORD][lane] & sign_bit(position) >> WORD == 0 => {
                Some(0)
            }
            Format::Trits => Some(Trit::from_bit(bit_at(&self.rows, lane, position)).value()),
            Format::Bytes => Some(byte_rows::message_at(&self.rows, lane, position)),
            Format::Llrs => None,
        }
    }

    pub fn llr(&self, lane: usize, position: usize) -> f32 {
        match self.symbol(lane, position) {
            Some(symbol) => f32::from(symbol) * self.unit_llr,
            None => self.rows[position].real(lane),
        }
    }

    /// The frames as a decoder of `format` takes them, written to `spare` if they must be
    /// converted. Bytes are clipped to `limit`.
    ///
    /// # Panics
    /// If the frames are wider than `format`.
    #[inline(always)]
    pub fn rows_in<'a>(&'a self, format: Format, limit: i8, spare: &'a mut Vec<Row>) -> &'a [Row] {
        if format == self.format && (format != Format::Bytes || self.limit <= limit) {
            return &self.rows;
        }
        spare.resize(format.rows(self.n), Row::ZERO);
        match (self.format, format) {
            (Format::Bytes, Format::Bytes) => {
                for (out, row) in spare.iter_mut().zip(&self.rows) {
                    *out = byte_rows::clipped(row, limit);
                }
            }
            (Format::Trits, Format::Bytes) => {
                spare.fill(Row::ZERO);
                for position in 0..self.n {
                    format.place(&self.symbols_at(position), position, spare);
                }
            }
            (_, Format::Llrs) => {
                for (position, out) in spare.iter_mut().enumerate() {
                    *out = self.llrs_at(position);
                }
            }
            (Format::Llrs, _) => panic!("the batch has no symbols"),
            (_, Format::Trits) => panic!("the batch's symbols have more than three levels"),
        }
        spare
    }

    /// Each frame's symbol at `position`, as an `i32`.
    ///
    /// # Panics
    /// If the frames are LLRs.
    #[inline(always)]
    pub fn symbols_at(&self, position: usize) -> Row {
        assert!(self.format != Format::Llrs, "the batch has no symbols");
        self.format.values_at(&self.rows, position)
    }

    /// Each frame's LLR at `position`.
    #[inline(always)]
    pub fn llrs_at(&self, position: usize) -> Row {
        if self.format == Format::Llrs {
            return self.rows[position];
        }
        let symbols = self.symbols_at(position);
        row!(|lane| (symbols[lane] as i32 as f32 * self.unit_llr).to_bits())
    }

    fn hold(&mut self, format: Format) {
        self.format = format;
        self.rows.resize(format.rows(self.n), Row::ZERO);
    }

    /// Makes its frames from `start` on copies of these `frames` of `source`.
    pub fn copy_frames(&mut self, start: usize, source: &Received, frames: &[usize]) {
        self.hold(source.format);
        (self.unit_llr, self.limit) = (source.unit_llr, source.limit.max(self.limit));
        copy_lanes(&source.rows, frames, &mut self.rows, start);
    }

    /// Sends `codewords` over the quantized `channel`.
    #[inline(always)]
    pub fn draw_symbols(
        &mut self,
        codewords: &[Row],
        channel: &Channel,
        rng: &mut Xoshiro256PlusPlus,
    ) {
        self.hold(Format::of_symbols(channel.levels()));
        self.limit = channel.symbol_limit();
        let (symbol, trits) = (channel.distribution(), self.format == Format::Trits);
        let llr = if trits {
            symbol.true_llr(1)
        } else {
            channel.step_llr()
        };
        // With 12 significant bits, sums of up to 4096 trits are exact, and so are their ties.
        let llr = (llr as f32).clamp(1e-6, 1e12);
        self.unit_llr = f32::from_bits((llr.to_bits() + 0x800) & !0xfff);
        if trits {
            self.draw_trits(codewords, &symbol, rng);
        } else if self.limit as usize > Levels::MAX_LIMIT {
            self.draw_rounded(codewords, channel, rng);
        } else {
            self.draw_bytes(codewords, &symbol, rng);
        }
    }

    #[inline(always)]
    fn draw_trits(
        &mut self,
        codewords: &[Row],
        symbol: &Distribution,
        rng: &mut Xoshiro256PlusPlus,
    ) {
        let (flips, erasures, mut uniform) = (share(symbol, -1), share(symbol, 0), Row::ZERO);
        for (symbols, codeword) in self.rows.iter_mut().zip(codewords) {
            *symbols = *codeword;
            for position in 0..self.n.min(WORD) {
                fill(&mut uniform, rng);
                let (sign, known) = (sign_bit(position), sign_bit(position) >> WORD);
                for lane in 0..LANES {
                    let erased = uniform[lane].wrapping_sub(flips) < erasures;
                    let flip = if uniform[lane] < flips { sign } else { 0 };
                    symbols[lane] ^= if erased { 0 } else { known | flip };
                }
            }
        }
    }

    #[inline(always)]
    fn draw_bytes(
        &mut self,
        codewords: &[Row],
        symbol: &Distribution,
        rng: &mut Xoshiro256PlusPlus,
    ) {
        // The chance of each message or a lower one.
        let (limit, mut edges, mut sum) =
            (*symbol.messages().end(), [0; 2 * Levels::MAX_LIMIT], 0u32);
        let edges = &mut edges[..2 * limit as usize];
        for (edge, message) in edges.iter_mut().zip(symbol.messages()) {
            sum = sum.saturating_add(share(symbol, message));
            *edge = sum;
        }
        self.rows.fill(Row::ZERO);
        let mut uniform = Row::ZERO;
        for position in 0..self.n {
            fill(&mut uniform, rng);
            let mut symbols = Row([limit as u32; LANES]);
            for &edge in &*edges {
                symbols = row!(|lane| symbols[lane].wrapping_sub(u32::from(uniform[lane] < edge)));
            }
            let (bits, out) = (
                &codewords[position / WORD],
                &mut self.rows[position / BYTES],
            );
            *out = row!(|lane| {
                let one = smear(sign_of(bits[lane], position), 31);
                out[lane]
                    | byte_rows::placed((symbols[lane] ^ one).wrapping_sub(one) as i8, position)
            });
        }
    }

    #[inline(always)]
    fn draw_rounded(&mut self, codewords: &[Row], channel: &Channel, rng: &mut Xoshiro256PlusPlus) {
        let steps = |llr: f64| (llr / channel.step_llr()) as f32;
        let mean = steps(channel.llr_mean());
        let deviation = steps((2.0 * channel.llr_mean()).sqrt());
        let (limit, mut noise) = (f32::from(self.limit), [0.0f32; LANES]);
        self.rows.fill(Row::ZERO);
        for position in 0..self.n {
            noise.fill_with(|| rng.sample(StandardNormal));
            let bits = &codewords[position / WORD];
            let symbols = row!(|lane| {
                let value = (mean + deviation * noise[lane]).to_bits();
                let value = f32::from_bits(value ^ sign_of(bits[lane], position));
                value.clamp(-limit, limit).round_ties_even() as i32 as u32
            });
            Format::Bytes.place(&symbols, position, &mut self.rows);
        }
    }

    /// Sends `codewords` over the Gaussian noise of `channel`.
    pub fn draw_llrs(
        &mut self,
        codewords: &[Row],
        channel: &Channel,
        rng: &mut Xoshiro256PlusPlus,
    ) {
        self.hold(Format::Llrs);
        let (mean, deviation) = (channel.llr_mean(), (2.0 * channel.llr_mean()).sqrt());
        for (position, row) in self.rows.iter_mut().enumerate() {
            for (llr, &bits) in row.0.iter_mut().zip(&codewords[position / WORD].0) {
                let noise: f64 = rng.sample(StandardNormal);
                *llr = ((mean + deviation * noise) as f32).to_bits() ^ sign_of(bits, position);
            }
        }
    }
}

/// A message's probability, in steps of 2^-32.
fn share(symbol: &Distribution, message: i8) -> u32 {
    (symbol.probability(message) * 2f64.powi(32)).round() as u32
}

/// Fills `row` with random bits.
#[inline(always)]
pub fn fill(row: &mut Row, rng: &mut Xoshiro256PlusPlus) {
    for pair in row.0.as_chunks_mut().0 {
        let random = rng.next_u64();
        *pair = [random as u32, (random >> 32) as u32];
    }
}
