//! Fills the tables of the core of every 5G size, for each segment as it comes in.
//!
//! ```text
//! s_axis_tuser ─► sizer ─► search ─► placer ─► passes ─► program, costs, syndrome
//!                   │                   └──────────────► positions
//!                   └─► front ─► evidence ─────────────► directory
//! ```
//!
//! Nothing is kept from one frame to the next, so sizes may come in any order at the same speed. The
//! search runs while the symbols come in, and a segment leaves its bank once that is over. The walk
//! then runs beside the drain, and the engine takes the segment when both are done.

mod evidence;
mod passes;
mod room;
mod steps;

use tripolar_model::nr::{Kind, Rntis, Sizes};

use self::evidence::{EvidenceInputs, weigh};
use self::passes::{PassInputs, Planned, passes};
use self::room::{Room, RoomInputs, room};
use super::check::Check;
use super::io::front::{Announced, Sizing};
use super::shape::Shape;
use super::tables::directory::FrontRow;
use super::tables::planned::{Ram, Rings, Write, named, values};
use super::tables::positions::PositionRow;
use super::tables::syndrome::column_name;
use crate::nr::{LayoutInputs, Placed, REQUEST_BITS, Request, Size, layout, sizer};
use crate::rtl::{Builder, Expr, bits_for, bundle, cat, pack};

bundle! {
    /// The planner's inputs.
    pub struct PlannerInputs {
        /// Synchronous reset.
        rst,
        /// A frame has begun.
        begun,
        /// From the front end.
        front: Announced,
        /// The oldest segment has been sent.
        released,
    }
}

bundle! {
    /// The planner's outputs.
    pub struct Plan {
        /// The frame's code, for the front end.
        code: FrontRow,
        /// And the rest of what that needs.
        state: Sizing,
        /// The serial number of the first segment whose tables are not complete.
        planned,
        /// Writes to the tables.
        load,
    }
}

/// The width of the number of times that a position is sent again. The lowest rate has 8192 symbols
/// for an N of 256, or of 512 on the downlink.
fn repeat_bits(sizes: Sizes) -> usize {
    4 + usize::from(sizes.include(Kind::Uci))
}

pub fn announced_widths(shape: &Shape) -> Announced<usize> {
    Announced {
        request: REQUEST_BITS,
        in_second: 1,
        handed_over: 1,
        counted: 1,
        counted_magnitude: shape.magnitude_bits(shape.n),
    }
}

/// Adds the planner to `parent`.
pub fn planner(parent: &mut Builder, shape: &Shape, rings: &Rings, outer: &PlannerInputs) -> Plan {
    let sizes = shape.any_size.expect("only such a core has a planner");
    let doc = "Works out each segment's code from its size, and writes the tables that decode it.";
    let mut m = Builder::new("planner", doc);
    let inputs = m.inputs_for(outer);
    let PlannerInputs { rst, front, .. } = &inputs;
    let request = Request::of(&mut m, &front.request);
    let size = sizer(&mut m, sizes, &request.to_sizer(rst, &inputs.begun));

    m.comment("Each segment has a layout, and a program, of its own.");
    let is_first_of_two = m.wire(
        "first_of_two",
        size.matching.split.any() & !&front.in_second,
    );
    let in_use = m.reg("in_use_reg", 1);
    let to_layout = LayoutInputs {
        rst: rst.clone(),
        request: &size.sized | (&front.handed_over & &is_first_of_two),
        in_use: in_use.clone(),
        size: size.clone(),
        ready: m.forward("takes_bit", 1),
        stop: m.forward("ends_walk", 1),
    };
    let layout = layout(&mut m, sizes, &to_layout);
    let start = &layout.found;
    let searched = m.reg("searched_reg", 1);
    m.update(&searched, start | (&searched & !&front.handed_over))
        .reset(rst, 0);
    let words = size.last_index.split(bits_for(shape.fold - 1)).1;
    let last_word = m.latch("last_word_reg", &words, start);
    let to_passes = PassInputs {
        rst: rst.clone(),
        start: start.clone(),
        last_word: last_word.clone(),
        room: m.forward("has_room", 1),
        valid: layout.valid.clone(),
        bit: layout.bit.clone(),
    };
    let planned = passes(&mut m, shape, &to_passes);
    m.drive(&to_layout.ready, &planned.ready);
    m.drive(&to_layout.stop, &planned.stop);
    let done = m.strobe(
        "done_reg",
        &planned.write & &planned.pass.flags.emitting,
        rst,
    );
    m.update(&in_use, start | (&in_use & !&done)).reset(rst, 0);
    let to_room = RoomInputs {
        rst: rst.clone(),
        start: start.clone(),
        share: size.share.clone(),
        write: planned.write.clone(),
        done: done.clone(),
        released: inputs.released.clone(),
    };
    let room = room(&mut m, rings, shape.code_bits(), &to_room);
    m.drive(&to_passes.room, &room.has_room);

    m.comment("The filler is decoded, but the readout starts after it.");
    let skipped = (&size.filler & &is_first_of_two).resize(rings.position_bits);
    let needed = size.share.subtract(size.filler.resize(size.share.width()));
    let mut writes = vec![Write {
        ram: Ram::Sizes,
        enable: start.clone(),
        row: room.serial.clone(),
        values: named([
            ("first_pass", room.pass_row.clone()),
            (
                "first_bit",
                m.wire("first_bit", room.free_bit_row.add(skipped)),
            ),
            ("last_word", words),
            ("takes_rnti", size.is_dci.clone()),
            ("needed", m.wire("needed", needed)),
            ("forbidden", size.forbidden.clone()),
        ]),
    }];
    let segment = Segment {
        last_word,
        last_bit: m.latch(
            "last_bit_reg",
            size.share.add(Expr::ones(size.share.width())),
            start,
        ),
        splits: m.latch("splits_reg", is_first_of_two, start),
    };
    let taken = &layout.valid & &planned.ready;
    writes.push(position(
        &mut m,
        shape,
        &segment,
        &layout.bit,
        &taken,
        &room,
        rst,
    ));
    writes.extend(program(shape, &planned, &room));
    writes.push(periods(
        &mut m,
        shape,
        rings,
        [start, &planned.write, &done],
        &room,
    ));
    let is_open = m.wire("is_open", &size.is_dci & &request.any_rnti);
    writes.push(noise(&mut m, shape, &inputs, &size, &is_open));

    m.comment("");
    let handed = m.reg("handed_reg", shape.code_bits());
    m.update(&handed, handed.plus(1))
        .when(&front.handed_over)
        .reset(rst, 0);
    let check = Check {
        start: layout.target,
        rntis: request.rntis,
        masked: size.is_dci.clone(),
        open: is_open | &size.has_checks,
    };
    let outputs = Plan {
        code: FrontRow {
            repeats: Expr::ones(repeat_bits(sizes)),
            shortened: size.unsent.mask(&size.shortens),
            excess: Expr::zeros(0),
            last_beat: Expr::zeros(0),
            matching: size.matching,
        },
        state: Sizing {
            sized: size.sized,
            forbidden: size.forbidden,
            searched,
            serial: handed,
            check: pack(&check),
        },
        planned: room.serial,
        load: rings.drive(&writes),
    };
    m.finish_in(parent, "planner", outer, outputs)
}

/// What holds still through a segment's walk.
struct Segment {
    last_word: Expr,
    /// The ordinal of its last payload bit.
    last_bit: Expr,
    /// It is the first of two.
    splits: Expr,
}

/// The row of a `bit` of the payload, laid out as `position_contents` does it.
fn position(
    m: &mut Builder,
    shape: &Shape,
    segment: &Segment,
    bit: &Placed,
    taken: &Expr,
    room: &Room,
    rst: &Expr,
) -> Write {
    m.comment("A word of the readout's buffer has a piece of each half of the codeword.");
    let (column, words) = bit.u_index.split(bits_for(shape.fold / 2 - 1));
    let in_half = segment.last_word.resize(words.width());
    let word = (&words & &in_half).resize(shape.stored_levels);
    let is_last = m.wire("is_last_bit", bit.ordinal.equals(&segment.last_bit));
    let row = PositionRow {
        column: cat([column, (words & !in_half).any()]),
        word: word.shift_in(word.bit(0)),
        padding: Expr::zeros(0),
        last: &is_last & !&segment.splits,
        split: is_last & &segment.splits,
    };
    let hold = |(name, value): (String, Expr)| {
        let value = m.pipe(format!("position_{name}_reg"), value);
        (name, value)
    };
    let values = values(&row).into_iter().map(hold).collect();
    let ordinal = bit.ordinal.resize(room.bit_row.width());
    Write {
        ram: Ram::Positions,
        enable: m.strobe("position_write_reg", taken & &bit.is_payload, rst),
        row: m.pipe("position_row_reg", room.bit_row.add(ordinal)),
        values,
    }
}

/// A pass's rows. The columns of the block that it decides are read by the pass after it.
fn program(shape: &Shape, planned: &Planned, room: &Room) -> [Write; 3] {
    let columns = planned.columns.pieces(shape.block).into_iter().enumerate();
    let columns = columns.map(|(place, column)| (column_name(place), column));
    [
        (Ram::Program, &room.pass_row, values(&planned.pass)),
        (Ram::Costs, &room.pass_row, planned.costs(shape)),
        (Ram::Syndrome, &room.next_pass_row, columns.collect()),
    ]
    .map(|(ram, row, values)| Write {
        ram,
        enable: planned.write.clone(),
        row: row.clone(),
        values,
    })
}

/// How a program is shared among the periods. The first takes what is left over, so that the
/// selection and the output come in the last.
fn periods(
    m: &mut Builder,
    shape: &Shape,
    rings: &Rings,
    [start, write, done]: [&Expr; 3],
    room: &Room,
) -> Write {
    let bits = rings.share_bits(shape);
    let count = m.reg("passes_reg", bits + shape.context_bits());
    m.update(&count, count.plus(1)).when(write).reset(start, 0);
    let (rest, rounds) = count.split(shape.context_bits());
    let opening = m.wire("opening", rounds.add(rest.resize(bits)));
    Write {
        ram: Ram::Passes,
        enable: done.clone(),
        row: room.serial.clone(),
        values: named([("opening", opening), ("rounds", rounds)]),
    }
}

/// The limit on the distance of the segment that has left its bank. An `open` one may have any RNTI.
fn noise(
    m: &mut Builder,
    shape: &Shape,
    inputs: &PlannerInputs,
    size: &Size,
    open: &Expr,
) -> Write {
    let (rst, front) = (&inputs.rst, &inputs.front);
    let width = size.share.width();
    let free_bits = size
        .share
        .add(Expr::constant(Rntis::BITS, width).mask(open));
    let to_evidence = EvidenceInputs {
        rst: rst.clone(),
        counted: front.counted.clone(),
        magnitude: front.counted_magnitude.clone(),
        free_bits: m.latch("free_bits_reg", free_bits, &front.handed_over),
    };
    let evidence = weigh(m, shape, &to_evidence);
    let weighed = m.reg("weighed_reg", shape.code_bits());
    m.update(&weighed, weighed.plus(1))
        .when(&evidence.ended)
        .reset(rst, 0);
    Write {
        ram: Ram::Noise,
        enable: evidence.ended,
        row: weighed,
        values: named([
            ("allowance", evidence.allowance),
            ("hopeless", evidence.hopeless),
        ]),
    }
}
