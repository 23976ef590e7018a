//! Gives each segment its rows of the two rings, and takes them back when its payload has been sent.

use crate::datapath::select::exceeds;
use crate::list::tables::planned::{Rings, SLACK_ROWS};
use crate::rtl::{Builder, Expr, ReadPort, WritePort, bundle, cat};

bundle! {
    /// What takes rows and gives them back.
    pub struct RoomInputs {
        /// Synchronous reset.
        rst,
        /// A segment's walk starts.
        start,
        /// With that, its payload's bits.
        share,
        /// One of its passes is written.
        write,
        /// Its program was complete a clock ago.
        done,
        /// The oldest segment has been sent.
        released,
    }
}

bundle! {
    /// Where the planner writes.
    pub struct Room {
        /// The segment's row of the directory, which is also the number of complete programs.
        serial,
        /// The row of its next pass.
        pass_row,
        /// The row after that.
        next_pass_row,
        /// The first row of positions that no segment has.
        free_bit_row,
        /// From a clock after the start, the first of its own.
        bit_row,
        /// From two clocks after the start: both rings have room.
        has_room,
    }
}

/// Adds the block to `parent`.
pub fn room(parent: &mut Builder, rings: &Rings, code_bits: usize, outer: &RoomInputs) -> Room {
    let doc =
        "Keeps the heads and the tails of the rings. Each pointer has a bit that counts its laps.";
    let mut m = Builder::new("room", doc);
    let inputs = m.inputs_for(outer);
    let rst = &inputs.rst;
    let mut counter = |name: &str, width: usize, step: &Expr| {
        let register = m.reg(format!("{name}_reg"), width);
        let next = m.wire(format!("{name}_plus_one"), register.plus(1));
        m.update(&register, &next).when(step).reset(rst, 0);
        (register, next)
    };
    let (serial, _) = counter("serial", code_bits, &inputs.done);
    let (oldest, _) = counter("oldest", code_bits, &inputs.released);
    let (pass, next_pass) = counter("pass", rings.pass_bits + 1, &inputs.write);
    let bit = m.reg("bit_reg", rings.position_bits + 1);
    m.update(&bit, bit.add(inputs.share.resize(bit.width())))
        .when(&inputs.start)
        .reset(rst, 0);
    let bit_row = m.latch(
        "first_bit_reg",
        bit.resize(rings.position_bits),
        &inputs.start,
    );

    m.comment("Where each segment's rows end. The tails move there once it has been sent.");
    let write = WritePort {
        enable: inputs.done.clone(),
        address: serial.clone(),
        data: cat([&pass, &bit]),
    };
    let read = ReadPort {
        enable: true.into(),
        address: oldest,
    };
    let ends = m.ram("ends", write, read);
    let tails = m.reg("tails_reg", ends.width());
    m.update(&tails, ends).when(&inputs.released).reset(rst, 0);
    let (pass_tail, bit_tail) = tails.split(pass.width());
    let passes = m.pipe("passes_taken_reg", pass.subtract(pass_tail));
    let bits = m.wire("bits_taken", bit.subtract(bit_tail));
    let is_full = exceeds(&passes, (1 << rings.pass_bits) - SLACK_ROWS - 1);

    m.comment("");
    let outputs = Room {
        serial,
        pass_row: pass.resize(rings.pass_bits),
        next_pass_row: next_pass.resize(rings.pass_bits),
        free_bit_row: bit.resize(rings.position_bits),
        bit_row,
        has_room: m.pipe("has_room_reg", !is_full & !bits.top_bit()),
    };
    m.finish_in(parent, "room", outer, outputs)
}
