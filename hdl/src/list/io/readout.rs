//! Turns the winner's codeword into the payload, and sends it while the next frames are decoded.
//!
//! The paths keep no list of their bits, because the polar transform is its own inverse: the bits
//! are the transform of the codeword. It is done between the words in RAM, and then within a word
//! for one payload bit a clock. A systematic code's payload needs no transform.

use tripolar_model::Design;

use super::frames::{Tag, tag_widths};
use super::transform::{Transform, transform_clocks};
use super::verdict::Judged;
use crate::list::shape::Shape;
use crate::list::tables::catalog::Catalog;
use crate::list::tables::contents::TableId;
use crate::list::tables::directory::DirectoryRow;
use crate::list::tables::positions::PositionRow;
use crate::rtl::{Builder, Expr, Layout, bits_for, bundle, cat};
use crate::stream::OutputStream;

bundle! {
    /// The readout's inputs.
    pub struct ReadoutInputs {
        /// Synchronous reset.
        rst,
        /// A codeword is about to come.
        claim,
        /// With that, its frame's tag.
        tag,
        /// With that: the frame is empty.
        empty,
        /// A word of it is here.
        loading,
        /// That word.
        codeword,
        /// With that: it fails the CRC.
        failed,
        /// With that, in a core with a planner: its distance.
        distance,
        /// And the RNTI that its CRC fits.
        rnti,
        /// The stream takes a beat.
        tready,
        /// Writes to the tables.
        load,
    }
}

bundle! {
    /// The readout's outputs.
    pub struct ReadoutOutputs {
        /// A codeword may come.
        idle,
        /// A reply ends.
        answered,
        /// In a core with a planner: a segment's rows of the tables have been read.
        released,
        /// The reply.
        stream: OutputStream,
        /// Its tid.
        tid,
    }
}

/// The readout's clocks for one code, without stalls.
pub struct Timing {
    /// From the codeword's first word to the first output beat.
    pub latency: usize,
    /// From the first output beat to the last.
    pub sending: usize,
}

/// From the first beat of `k` bits to the last. A beat takes a clock for each bit, and one more.
pub fn sending_clocks(k: usize, beat_bits: usize) -> usize {
    (k.div_ceil(beat_bits.max(1)) - 1) * (beat_bits + 1)
}

/// For a code of `k` payload bits in one segment.
pub fn timing(shape: &Shape, k: usize, systematic: bool) -> Timing {
    Timing {
        latency: transform_clocks(shape, systematic) + 4 + shape.beat_bits,
        sending: sending_clocks(k, shape.beat_bits),
    }
}

/// For each segment of `design`, the clocks from its codeword's first word until the readout is idle.
pub fn busy_clocks(shape: &Shape, design: &Design) -> Vec<usize> {
    // Each whole beat waits for a clock.
    let sending = |bits: usize| bits + bits / shape.beat_bits;
    let whole = sending(design.k().next_multiple_of(shape.beat_bits));
    let shares = match &design.payload_positions()[..] {
        [first, _] => vec![sending(first.len()), whole - sending(first.len())],
        _ => vec![whole],
    };
    let before = transform_clocks(shape, design.systematic()) + 3;
    shares.into_iter().map(|share| before + share).collect()
}

/// A payload bit on its way out, at one stage.
struct Bit {
    valid: Expr,
    /// Its place within its word.
    column: Expr,
    padding: Expr,
    last: Expr,
    /// It ends the first of two segments.
    split: Expr,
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
            split: hold("split", self.split),
        }
    }
}

/// `strobe`, `clocks` later. No other comes in between.
fn held_back(m: &mut Builder, strobe: &Expr, clocks: usize, rst: &Expr) -> Expr {
    if clocks == 0 {
        return strobe.clone();
    }
    let [holding, held] = [("holding_reg", 1), ("held_for_reg", bits_for(clocks - 1))]
        .map(|(name, width)| m.reg(name, width));
    let released = m.wire("hold_ends", &holding & held.is(clocks - 1));
    m.update(&holding, strobe | (&holding & !&released))
        .reset(rst, 0);
    m.update(&held, held.plus(1)).reset(!holding, 0);
    released
}

/// The inputs, and the state that all parts of the readout share.
struct Readout<'a> {
    catalog: &'a Catalog<'a>,
    inputs: ReadoutInputs,
    /// From a codeword's claim until its payload has gone.
    busy: Expr,
    /// Its bits are being looked up.
    sending: Expr,
    /// An output beat is on offer.
    full: Expr,
    /// That beat ends the frame.
    last: Expr,
    /// Clear while a beat waits, and everything with it.
    flow: Expr,
}

/// Adds the readout to `parent`. It waits `hold` clocks before it sends a reply.
pub fn readout(
    parent: &mut Builder,
    catalog: &Catalog,
    hold: usize,
    outer: &ReadoutInputs,
) -> ReadoutOutputs {
    let (shape, tags) = (&catalog.shape, tag_widths(&catalog.shape));
    let doc = format!(
        "Takes a codeword, and sends its payload. A bit is worked out every clock, but while a beat waits.\n\
         A frame's tag is {}.",
        Layout::of(&tags)
    );
    let mut m = Builder::new("readout", doc);
    let inputs = m.inputs_for(outer);
    let [busy, sending, full, last] =
        ["busy_reg", "sending_reg", "full_reg", "last_reg"].map(|name| m.reg(name, 1));
    let flow = m.wire("flow", !&full);
    let readout = Readout {
        catalog,
        inputs,
        busy,
        sending,
        full,
        last,
        flow,
    };
    let Readout { inputs, flow, .. } = &readout;
    let tag = m.latch("tag_reg", &inputs.tag, &inputs.claim & flow);
    let tag = m.unpack("frame", &tag, &tags);
    let second = tag.second.any();
    let failure = m.reg("failed_reg", 1);
    let empty = m.latch("empty_reg", &inputs.empty, &inputs.claim & flow);
    let fails = &inputs.failed | empty.any() | tag.unknown.any() | (&second & &failure);
    m.update(&failure, fails).when(&inputs.loading & flow);
    let (code, planned) = catalog.look_up(&mut m, &tag.directory_row(), &inputs.load);
    let systematic = m.pipe("systematic_reg", code.systematic.resize(1));

    m.comment(
        "The payload bits in turn. While a beat waits, the table is asked for the same row again.",
    );
    let stored = m.forward("stored", 1);
    let (bit, row) = readout.locate(&mut m, &code, &tag, &stored, hold);
    let (bit, word) = readout.read_word(&mut m, bit, &row, &systematic, &stored);
    let value = payload_bit(&mut m, word, &bit.column, &systematic);
    let value = m.latch(
        "bit_reg",
        value & !&bit.padding & !planned.forbidden.any(),
        flow,
    );
    let bit = bit.later(&mut m, "bit", &inputs.rst, flow);
    let released = match shape.any_size {
        Some(_) => m.strobe(
            "released_reg",
            &bit.valid & flow & (&bit.last | &bit.split),
            &inputs.rst,
        ),
        None => Expr::zeros(0),
    };
    let (tdata, answered) = readout.gather(&mut m, bit, value);
    let judged = Judged {
        loading: &inputs.loading,
        distance: &inputs.distance,
        rnti: &inputs.rnti,
        second: &second,
        failure: &failure,
    };
    let verdict =
        (shape.any_size).map_or(Expr::zeros(0), |_| judged.verdict(&mut m, &code, &planned));

    m.comment("");
    let outputs = ReadoutOutputs {
        idle: !&readout.busy & flow,
        answered,
        released,
        stream: OutputStream {
            tdata,
            tvalid: readout.full,
            tlast: readout.last,
            tuser: cat([tag.short, failure, verdict]),
        },
        tid: tag.code.resize(shape.tid_bits),
    };
    m.finish_in(parent, "readout", outer, outputs)
}

impl Readout<'_> {
    /// Goes through a segment's rows of the table of positions, from `hold` clocks after its codeword
    /// is `stored`. Gives each bit, and the address of its word.
    fn locate(
        &self,
        m: &mut Builder,
        code: &DirectoryRow,
        tag: &Tag,
        stored: &Expr,
        hold: usize,
    ) -> (Bit, Expr) {
        let Self {
            catalog,
            sending,
            flow,
            ..
        } = self;
        let (shape, rst) = (&catalog.shape, &self.inputs.rst);
        let bits = catalog.address_bits(TableId::Positions);
        let [index, asked] = ["index_reg", "asked_reg"].map(|name| m.reg(name, bits));
        // A planner gives each segment a row of the directory.
        let opening = (tag.second.any() & shape.any_size.is_none())
            .select(code.second_bit.resize(bits), code.first_bit.resize(bits));
        m.update(&index, sending.select(index.plus(1), opening))
            .when(flow);
        m.update(&asked, &index).when(flow);
        let address = flow.select(index, asked);
        let position = catalog.read(m, TableId::Positions, &address, &self.inputs.load);
        let position: PositionRow = position.bundle();
        let bit = Bit {
            valid: m.reg("located_reg", 1),
            column: position.column.resize(bits_for(shape.fold - 1)),
            padding: position.padding.resize(1),
            last: position.last.resize(1),
            // A frame with no code has one segment, whatever code 0 has.
            split: position.split.resize(1) & !tag.unknown.any(),
        };
        let stop = m.wire("stop", &bit.valid & (&bit.last | &bit.split));
        m.update(&bit.valid, sending & !&stop)
            .when(flow)
            .reset(rst, 0);
        let starting = held_back(m, stored, hold, rst);
        m.update(sending, starting | (sending & !(stop & flow)))
            .reset(rst, 0);
        let bit = bit.later(m, "placed", rst, flow);
        (
            bit,
            m.latch(
                "placed_word_reg",
                position.word.resize(shape.stored_levels),
                flow,
            ),
        )
    }

    /// Keeps the codeword, and drives `stored` once it can be read. Gives the word at `row`, and
    /// `bit` in step with it.
    fn read_word(
        &self,
        m: &mut Builder,
        bit: Bit,
        row: &Expr,
        systematic: &Expr,
        stored: &Expr,
    ) -> (Bit, Expr) {
        let ReadoutInputs {
            rst,
            loading,
            codeword,
            ..
        } = &self.inputs;
        let (shape, flow) = (&self.catalog.shape, &self.flow);
        if shape.stored_levels == 0 {
            m.drive(stored, loading);
            let bit = bit.later(m, "held", rst, flow);
            return (bit, m.latch("word_reg", codeword, loading));
        }
        let transform = Transform {
            rst,
            busy: &self.busy,
            flow,
            sending: &bit.valid,
            systematic,
            loading,
            codeword,
        };
        let (word, done) = transform.describe(m, shape, row);
        m.drive(stored, done);
        let bit = bit.later(m, "read", rst, flow);
        (bit.later(m, "held", rst, flow), word)
    }

    /// Shifts each `bit`'s `value` into the output beat. Gives the beat, and a strobe for a reply's end.
    fn gather(&self, m: &mut Builder, bit: Bit, value: Expr) -> (Expr, Expr) {
        m.comment(
            "The output beat is gathered in place. A second segment goes on where the first stopped.",
        );
        let Self {
            busy, full, last, ..
        } = self;
        let ReadoutInputs {
            rst, claim, tready, ..
        } = &self.inputs;
        let beat_bits = self.catalog.shape.beat_bits;
        // A planner writes no rows for the zeros that fill the last beat.
        let filling = m.reg("filling_reg", self.catalog.shape.any_size.is_some().into());
        let fills = filling.any();
        let (value, is_last) = (value & !&fills, bit.last | &fills);
        let shift = m.wire("shift", (&bit.valid | &fills) & &self.flow);
        let gathered = m.reg("gathered_reg", bits_for(beat_bits - 1));
        let completes = m.wire("completes", &shift & gathered.is(beat_bits - 1));
        m.update(&gathered, gathered.plus(1))
            .when(&shift)
            .reset(&completes | rst, 0);
        let data = m.reg("data_reg", beat_bits);
        m.update(&data, data.shift_in(value)).when(&shift);
        m.update(&filling, (&is_last & !&completes).resize(filling.width()))
            .when(&shift)
            .reset(rst, 0);
        m.update(last, is_last).when(&shift);
        m.update(full, completes | (full & !tready)).reset(rst, 0);
        let answered = m.wire("last_taken", full & tready & last);
        m.update(
            busy,
            claim | (busy & !&answered & !(shift & bit.split & !fills)),
        )
        .reset(rst, 0);
        (data, answered)
    }
}

/// The payload bit at `column` of a `word` that has been transformed with the others.
fn payload_bit(m: &mut Builder, word: Expr, column: &Expr, systematic: &Expr) -> Expr {
    m.comment(
        "A systematic code's payload bit is one bit of the word. Any other's is the parity of the\n\
         bits whose index has all the ones of its own.",
    );
    (0..column.width()).rev().fold(word, |word, level| {
        let (low, high) = word.split(1 << level);
        let low = low ^ high.mask(&!systematic);
        m.wire(
            format!("part_of_{}", 1 << level),
            column.bit(level).select(high, low),
        )
    })
}
