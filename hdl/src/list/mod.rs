//! The list core: recompute, don't store.
//!
//! A ternary node is three LUTs, so rebuilding a path's messages from the channel costs less than
//! keeping them. Each path keeps n sign bits in RAM, and the list streams through the tree once for
//! each step of the decoder. `docs/architecture.md` has the block diagram.

mod buffer;
mod channel;
mod control;
mod lanes;
mod leaf_metric;
mod memory;
mod node_metric;
mod path;
mod pm_unit;
mod presort;
mod queue;
mod schedule;
mod shape;
mod sorter;
mod tree;

use tripolar_model::Design;

use self::control::{STATE_CLOCKS, Timetable};
use self::lanes::Shared;
use self::schedule::Schedule;
use self::shape::Shape;
use crate::decoder::Built;
use crate::options::Settings;
use crate::rtl::{Builder, cat};
use crate::stream::Ports;

pub(crate) fn build(design: &Design, settings: &Settings) -> Built {
    let shape = Shape::new(design, settings);
    let schedule = Schedule::new(design);
    let (pm_unit, scoring) = pm_unit::pm_unit(&shape, &schedule);
    let offer = STATE_CLOCKS + scoring;
    let timetable = Timetable {
        offer,
        round_trip: offer + sorter::entry_clocks(&shape),
    };

    let doc = format!(
        "A list decoder for a ({}, {}) polar code, with three-level messages and L = {}.",
        shape.n,
        design.k(),
        shape.list
    );
    let mut m = Builder::new("list_decoder", doc);
    let ports = Ports::declare(&mut m, design, settings);
    let rst = &ports.rst;
    let [room, busy, sent] = ["room", "busy", "sent"].map(|name| m.forward(name, 1));

    m.comment("Input: the next frame loads while this one is decoded.");
    let received = ports.receive(&mut m, shape.n, shape.word, settings, &room);
    let inputs = [
        ("rst", rst),
        ("ending", &received["ending"]),
        ("write", &received["valid"]),
        ("in_sign", &received["sign"]),
        ("in_known", &received["known"]),
        ("busy", &busy),
    ];
    let buffer = m.instance("buffer", &buffer::frame_buffer(&shape), &inputs);
    m.drive(&room, &buffer["room"]);
    let short = m.latch("short_reg", &received["short"], &buffer["emptied"]);

    m.comment("The timetable, and what every lane shares.");
    let loading = &buffer["valid"];
    let inputs = [
        ("rst", rst),
        ("waiting", &buffer["waiting"]),
        ("emptied", &buffer["emptied"]),
        ("loading", loading),
        ("sent", &sent),
    ];
    let control = m.instance(
        "control",
        &control::control(&shape, &schedule, timetable),
        &inputs,
    );
    m.drive(&busy, &control["busy"]);
    let inputs = [
        ("loading", loading),
        ("word_sign", &buffer["sign"]),
        ("word_known", &buffer["known"]),
        ("first", &control["first"]),
        ("decided", &control["decided"]),
    ];
    let channel = m.instance("channel", &channel::channel(&shape), &inputs);

    let shared = Shared {
        shape: &shape,
        schedule: &schedule,
        rst,
        loading,
        control: &control,
        channel: &channel,
    };
    let winner = shared.connect(&mut m, &pm_unit, design.info_set().len());

    m.comment("Output: a frame is sent while the next is decoded.");
    let flags = cat([short.resize(1), winner.failed]);
    let ready = ports.send(
        &mut m,
        settings,
        &control["finished"],
        &winner.bits.resize(design.k()),
        &flags,
    );
    m.drive(&sent, ready);

    // Around the passes: the words from the buffer and a clock to start; a clock each to fetch the
    // winner, to hand it over, and to find the next frame waiting.
    let decoding =
        shape.words() + 1 + schedule.passes.len() * (shape.beats() + timetable.round_trip) + 3;
    let receiving = shape.n / settings.in_symbols + 2 + shape.words();
    Built {
        module: m.finish(),
        latency: decoding + 2,
        interval: decoding.max(receiving),
    }
}
