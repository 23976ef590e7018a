//! Turns the winner's codeword into the payload, and sends it while the next frames are decoded.
//!
//! The paths keep no list of their bits, because the polar transform is its own inverse: the bits
//! are the transform of the codeword. It is done between the words in RAM, and then within a word
//! for one payload bit a clock. A systematic code's payload needs no transform.

use tripolar_model::Design;

use super::shape::Shape;
use crate::datapath::select::{exceeds, or_zeros};
use crate::datapath::table::{Column, Table};
use crate::rtl::{Builder, Expr, Module, ReadPort, WritePort, bits_for, cat};

pub struct Readout {
    pub module: Module,
    /// Clocks from the codeword's first word to the first output beat.
    pub latency: usize,
    /// Clocks from the first output beat to the last, without stalls.
    pub sending: usize,
}

/// The payload's way out of the RAM, at one stage of it.
struct Bit {
    valid: Expr,
    /// Its place within its word.
    column: Expr,
    /// It pads the last beat.
    padding: Expr,
    last: Expr,
}

pub fn readout(design: &Design, shape: &Shape, out_bits: usize) -> Readout {
    let beat_bits = out_bits.min(design.k());
    let bits = design.k().next_multiple_of(beat_bits);
    let sweeps = if design.systematic() { 0 } else { shape.folds };
    let doc = "Takes a codeword, and sends its payload. A bit is worked out every clock, but while a beat waits.";
    let mut m = Builder::new("readout", doc);
    let rst = m.input("rst", 1, "Synchronous reset");
    let claim = m.input("claim", 1, "A codeword is about to come");
    let short = m.input("short", 1, "With that: its frame was short");
    let loading = m.input("loading", 1, "A word of it is here");
    let codeword = m.input("codeword", shape.fold, "That word");
    let failed = m.input("failed", 1, "With that: it fails the CRC");
    let tready = m.input("tready", 1, "The stream takes a beat");

    let [busy, sending, full, last] =
        ["busy_reg", "sending_reg", "full_reg", "last_reg"].map(|name| m.reg(name, 1));
    let flow = m.wire("flow", !&full);
    m.update(&busy, &claim | (&busy & !(&full & &tready & &last)))
        .reset(&rst, 0);
    let short = m.latch("short_reg", short, claim & &flow);
    let failed = m.latch("failed_reg", failed, &loading & &flow);

    m.comment("The payload bits in turn. The ROM is addressed a clock ahead.");
    let stored = m.forward("stored", 1);
    let index = m.reg("index_reg", bits_for(bits - 1));
    let is_last = m.wire("is_last", index.is(bits - 1));
    let advance = m.wire("advance", &sending & &flow);
    m.update(&sending, &stored | (&sending & !(&flow & &is_last)))
        .reset(&rst, 0);
    let next = m.wire(
        "index_next",
        or_zeros(&sending, &index.add(advance.resize(index.width()))),
    );
    m.update(&index, &next);
    let position = position_rom(design, shape, bits).read(&mut m, "position", &next);
    let mut bit = Bit {
        valid: sending.clone(),
        column: position["column"].resize(bits_for(shape.fold - 1)),
        padding: if bits > design.k() {
            exceeds(&index, design.k() - 1)
        } else {
            false.into()
        },
        last: is_last,
    };

    let word = if shape.folds == 0 {
        m.drive(&stored, &loading);
        m.latch("word_reg", codeword, loading)
    } else {
        let row = position["word"].resize(shape.folds);
        let buffer = Buffer {
            rst: &rst,
            busy: &busy,
            flow: &flow,
            sending: &sending,
            stored: &stored,
        };
        let word = buffer.describe(&mut m, shape, sweeps, [&loading, &codeword, &row]);
        bit = bit
            .later(&mut m, "read", &rst, &flow)
            .later(&mut m, "held", &rst, &flow);
        word
    };

    m.comment(match design.systematic() {
        true => "The payload bit is one bit of the word.",
        false => "The payload bit is the parity of the word's bits whose index has all of its index's bits.",
    });
    let value = (0..bit.column.width()).rev().fold(word, |word, level| {
        let (low, high) = word.split(1 << level);
        let low = if design.systematic() {
            low
        } else {
            low ^ &high
        };
        m.wire(
            format!("part_of_{}", 1 << level),
            bit.column.bit(level).select(high, low),
        )
    });
    let value = m.latch("bit_reg", value & !&bit.padding, &flow);
    let bit = bit.later(&mut m, "bit", &rst, &flow);

    m.comment("The output beat is gathered in place.");
    let shift = m.wire("shift", &bit.valid & &flow);
    let gathered = m.reg("gathered_reg", bits_for(beat_bits - 1));
    let completes = m.wire("completes", &shift & gathered.is(beat_bits - 1));
    m.update(&gathered, gathered.plus(1))
        .when(&shift)
        .reset(&completes | &rst, 0);
    let data = m.reg("data_reg", beat_bits);
    m.update(&data, data.shift_in(value)).when(&shift);
    m.update(&last, bit.last).when(shift);
    m.update(&full, completes | (&full & !tready))
        .reset(&rst, 0);

    m.comment("");
    m.output("idle", !busy, "A codeword may come");
    m.output("tdata", data, "The stream's data");
    m.output("tvalid", full, "A beat is on offer");
    m.output("tlast", last, "It ends the frame");
    m.output("tuser", cat([short, failed]), "The frame's flags");
    let words = 1 << shape.folds;
    let to_first_bit = match shape.folds {
        0 => 2,
        _ => words + sweeps * (words + 2) + 4,
    };
    Readout {
        module: m.finish(),
        latency: to_first_bit + beat_bits,
        sending: (bits / beat_bits - 1) * (beat_bits + 1),
    }
}

impl Bit {
    fn later(self, m: &mut Builder, stage: &str, rst: &Expr, flow: &Expr) -> Self {
        let valid = m.reg(format!("{stage}_valid_reg"), 1);
        m.update(&valid, self.valid).when(flow).reset(rst, 0);
        let mut hold =
            |name: &str, value: Expr| m.latch(format!("{stage}_{name}_reg"), value, flow);
        Self {
            valid,
            column: hold("column", self.column),
            padding: hold("padding", self.padding),
            last: hold("last", self.last),
        }
    }
}

/// Where each of `bits` payload bits ends up in the buffer.
fn position_rom(design: &Design, shape: &Shape, bits: usize) -> Table {
    let (half, words) = (shape.fold / 2, 1 << shape.folds);
    let payload = || (0..bits).map(|bit| design.info_set()[..design.k()].get(bit).copied());
    // The buffer turns a word's number one bit to the right with each write, a whole turn and a bit in all.
    let word = |index: usize| {
        let word = index / half % words;
        word / 2 + word % 2 * (words / 2)
    };
    let column = |index: usize| index % half + index / (shape.n / 2) * half;
    let columns = vec![
        Column::new(
            "column",
            "The bit's place in its word",
            payload().map(|index| index.map(column)),
        ),
        Column::new(
            "word",
            "The word's address",
            payload().map(|index| index.map(word)),
        ),
    ];
    let note =
        |index: Option<usize>| index.map_or("padding".to_owned(), |index| format!("bit {index}"));
    let notes: Vec<String> = payload().map(note).collect();
    Table::new(
        "position_rom",
        "Where each payload bit is.",
        &notes,
        columns,
    )
}

/// The two banks of RAM that the codeword goes back and forth between.
struct Buffer<'a> {
    rst: &'a Expr,
    busy: &'a Expr,
    flow: &'a Expr,
    sending: &'a Expr,
    /// To be driven: the last word of the last sweep is being written.
    stored: &'a Expr,
}

impl Buffer<'_> {
    /// Gives the register that holds the word at `row` two clocks later, once all is stored.
    fn describe(
        &self,
        m: &mut Builder,
        shape: &Shape,
        sweeps: usize,
        [loading, codeword, row]: [&Expr; 3],
    ) -> Expr {
        m.comment(
            "A sweep reads each odd word and then the even one before it, and writes the first and the\n\
             XOR of both to the other bank. It turns their addresses by a bit, so every sweep is alike.",
        );
        let (bits, words) = (shape.folds, 1 << shape.folds);
        let written = m.reg("written_reg", bits + bits_for(sweeps + 1));
        let (put, sweep) = written.split(bits);
        let [put, sweep] =
            [("write_word", put), ("sweep", sweep)].map(|(name, field)| m.wire(name, field));
        let [reading, writing] = ["reading_reg", "writing_reg"].map(|name| m.reg(name, 1));
        let get = m.reg("read_word_reg", bits);
        m.update(&written, written.plus(1))
            .when(&writing)
            .reset(!self.busy, 0);
        let wrapped = m.wire("bank_full", &writing & put.is(words - 1));
        m.drive(self.stored, &wrapped & sweep.is(sweeps));
        let again = wrapped & !sweep.is(sweeps);
        m.update(&reading, again | (&reading & !get.is(words - 1)))
            .reset(self.rst, 0);
        let reading = if sweeps == 0 { false.into() } else { reading };
        m.update(&get, get.plus(1)).reset(!&reading, 0);
        let arrived = m.strobe("arrived_reg", &reading, self.rst);
        let second = m.pipe("second_reg", &reading & get.bit(0));
        m.update(&writing, loading | arrived).reset(self.rst, 0);

        let word = m.reg("word_reg", shape.fold);
        let (odd, pair) = put.split(1);
        let swapped = sweep.any() & (sweeps > 0);
        let write = WritePort {
            enable: writing,
            address: cat([pair, odd ^ swapped, sweep.bit(0)]),
            data: word.clone(),
        };
        let odd_first = get ^ Expr::constant(1, bits);
        let source = if sweeps == 0 {
            row.clone()
        } else {
            self.sending.select(row, odd_first)
        };
        let read = ReadPort {
            enable: self.flow.clone(),
            address: cat([source, !sweep.bit(0)]),
        };
        let data = m.ram("buffer", write, read);
        m.update(&word, loading.select(codeword, data ^ word.mask(&second)))
            .when(self.flow);
        word
    }
}
