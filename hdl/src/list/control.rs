//! The sequencer and its ROM.
//!
//! A frame runs to a fixed timetable, with no stall. With clock 0 the start of a pass, the list
//! leaves the sorter in clocks 0 to beats − 1, and each path's children enter it `round_trip` clocks
//! later. The next pass starts as soon as the last has entered, so whatever a pass reads from the
//! ROM holds still while any of its paths is in the pipeline.

use super::schedule::{Kind, Pass, Schedule};
use super::shape::Shape;
use crate::rtl::{Builder, Expr, Module, RomRow, bits_for};

/// Clocks from the sorter's output to a path's state: the memory, then the register.
pub const STATE_CLOCKS: usize = 2;

/// The timetable of one pass.
#[derive(Clone, Copy)]
pub struct Timetable {
    /// When a path's children are offered to the sorter.
    pub offer: usize,
    /// When they enter its cells.
    pub round_trip: usize,
}

pub fn control(shape: &Shape, schedule: &Schedule, timetable: Timetable) -> Module {
    let (passes, clocks) = (schedule.passes.len(), shape.beats() + timetable.round_trip);
    let mut m = Builder::new(
        "control",
        format!("Steps a frame through {passes} passes of {clocks} clocks each."),
    );
    let rst = m.input("rst", 1, "Synchronous reset");
    let waiting = m.input("waiting", 1, "A whole frame is in the buffer");
    let emptied = m.input("emptied", 1, "The buffer's last word is being read");
    let loading = m.input(
        "loading",
        1,
        "A word of the buffer is on its way to the lanes",
    );
    let sent = m.input("sent", 1, "The sender can take a frame");

    m.comment(
        "A frame holds the decoder from its first word until the sender has taken the result.",
    );
    let [busy, advance, selecting, finished] =
        ["busy_reg", "advance_reg", "selecting_reg", "finished_reg"].map(|name| m.reg(name, 1));
    m.update(&busy, busy.select(!(&finished & &sent), waiting))
        .reset(&rst, 0);

    m.comment("active_N is set while the paths that left the sorter N clocks ago pass by.");
    let streaming = m.reg("active_0", 1);
    let beat = m.reg("beat_reg", shape.beat_bits());
    m.update(
        &streaming,
        &advance | (&streaming & !beat.is(shape.beats() - 1)),
    )
    .reset(&rst, 0);
    m.update(&beat, beat.plus(1)).reset(!&streaming, 0);
    let mut active = vec![streaming.clone()];
    for age in 1..=timetable.round_trip {
        active.push(m.strobe(format!("active_{age}"), &active[age - 1], &rst));
    }
    let [next_but_one, next] = [2, 1].map(|early| &active[timetable.round_trip - early]);
    let closing = m.wire("closing", next & !next_but_one);
    let pass_end = m.strobe("pass_end_reg", &closing, &rst);
    m.update(&advance, emptied | (closing & !&selecting))
        .reset(&rst, 0);
    let fetch = m.strobe("fetch_reg", &pass_end & &selecting, &rst);
    m.update(&finished, &fetch | (&finished & !sent))
        .reset(&rst, 0);
    let first = m.reg("first_reg", 1);
    m.update(&first, &loading | (&first & !&pass_end))
        .reset(&rst, 0);

    let layout: Vec<&str> = schedule
        .columns
        .iter()
        .filter(|c| c.width > 0)
        .map(|c| c.name.as_str())
        .rev()
        .collect();
    m.comment(format!(
        "The ROM is read one pass ahead. Its fields, from the left:\n{}",
        field_list(&layout)
    ));
    let step = m.reg("step_reg", bits_for(passes - 1));
    m.update(&step, step.plus(1))
        .when(&advance)
        .reset(!&busy, 0);
    let rows = schedule
        .passes
        .iter()
        .map(|pass| rom_row(shape, schedule, pass))
        .collect();
    let word = m.rom("cost_rom", &step, rows);

    m.comment("The current pass.");
    let index = m.latch("index_reg", &word[0], &advance);
    let forking = m.latch("forking_reg", &word[1], &advance);
    m.update(&selecting, &word[2]).when(&advance);
    let forked = m.latch("forked_reg", &forking & !loading, &advance);
    let decided = m.latch("decided_reg", &index, &advance);
    let ranking = m.pipe("ranking_reg", &forking | &selecting);
    let more = m.pipe("more_reg", next & next_but_one & &ranking);
    let starting = m.pipe("starting_reg", &advance);
    let costs: Vec<Expr> = (schedule.columns.iter().zip(&word[3..]))
        .map(|(column, field)| m.latch(format!("{}_reg", column.name), field, &advance))
        .collect();

    // With one beat, children merge as they enter the sorter; otherwise, as its first half leaves.
    let merge = match shape.beats() {
        1 => forking,
        _ => &streaming & &forked & !beat.top_bit(),
    };
    m.comment("");
    m.output("busy", busy, "A frame is being decoded");
    m.output(
        "first",
        first,
        "The first pass: the list is the channel's word alone",
    );
    m.output("starting", starting, "The first clock of a pass");
    m.output("streaming", streaming, "Paths leave the sorter");
    m.output("copying", &active[1], "Their parents leave the memories");
    m.output("storing", &active[STATE_CLOCKS], "Their states are ready");
    m.output(
        "offering",
        &active[timetable.offer],
        "Their children reach the sorter",
    );
    m.output("ranking", ranking, "They are to be sorted");
    m.output(
        "more",
        more,
        "Children enter the sorter's cells, and those that follow are to be ranked with them",
    );
    m.output(
        "merge",
        merge,
        "Worse children may take the places of better ones",
    );
    m.output("pass_end", pass_end, "The last clock of a pass");
    m.output("fetch", fetch, "The winner leaves the sorter");
    m.output("finished", finished, "Its payload is ready");
    m.output(
        "forked",
        forked,
        "The pass before was at an information bit",
    );
    m.output("decided", decided, "The index of that bit");
    m.output(
        "selecting",
        selecting,
        "The last pass, which ranks the finished paths",
    );
    m.output("index", index, "The bit that this pass is at");
    for (column, cost) in schedule.columns.iter().zip(costs) {
        m.output(&column.name, cost, &column.doc);
    }
    m.finish()
}

fn field_list(costs: &[&str]) -> String {
    let fields: Vec<&str> = costs
        .iter()
        .copied()
        .chain(["selecting", "forking", "index"])
        .collect();
    let lines: Vec<String> = fields
        .chunks(4)
        .map(|line| format!("  {}", line.join(", ")))
        .collect();
    lines.join(",\n")
}

fn rom_row(shape: &Shape, schedule: &Schedule, pass: &Pass) -> RomRow {
    let control = [
        Expr::constant(pass.index, shape.levels),
        (pass.kind == Kind::Information).into(),
        (pass.kind == Kind::Selection).into(),
    ];
    let costs = pass
        .costs
        .iter()
        .zip(&schedule.columns)
        .map(|(&cost, column)| Expr::constant(cost, column.width));
    let note = match pass.kind {
        Kind::Frozen => format!("frozen bit {}", pass.index),
        Kind::Information => format!("information bit {}", pass.index),
        Kind::Selection => "selection".to_owned(),
    };
    RomRow {
        fields: control.into_iter().chain(costs).collect(),
        note,
    }
}
