//! The list core: store the top of the tree, and recompute the bottom.
//!
//! A stage of width w changes once in w bits. So the stages of W messages and more are kept in RAM,
//! and each path has a pointer for each of them. Below W, working a path's messages out again costs
//! less than keeping them, so the list streams through that part of the tree at every step. The
//! logic then depends on W and L, and n costs RAM. `docs/architecture.md` has the block diagram.

mod costs;
mod decision;
pub(crate) mod defaults;
mod engine;
mod frames;
#[allow(dead_code)]
mod front;
mod lane;
mod leaf_metric;
mod memory;
mod node_metric;
mod path;
mod presort;
mod program;
mod pruner;
mod queue;
mod readout;
mod reorder;
mod selector;
mod sequencer;
mod shape;
mod sorter;
mod stages;
mod survivors;
mod syndrome;
mod tally;
mod timing;
mod tree;

use tripolar_model::Design;

use self::engine::engine;
use self::program::Program;
use self::shape::Shape;
use self::timing::{Load, Period};
use crate::datapath::messages::Messages;
use crate::decoder::Built;
use crate::options::Settings;
use crate::rtl::{Builder, Expr};
use crate::stream::Ports;

/// Clocks from a frame's last input beat to its admission by an idle core, without a reorder buffer.
const ADMISSION_CLOCKS: usize = 3;

pub(crate) fn build(design: &Design, settings: &Settings) -> Built {
    let shape = Shape::new(design, settings);
    let program = Program::new(design, &shape);
    let readout = readout::readout(design, &shape, settings.out_bits);
    let stride = reorder::stride(&shape, settings.in_symbols);
    let reordering = stride.map_or(0, |stride| reorder::reorder_clocks(&shape, stride));

    // A period is never shorter than either port needs for a frame, so neither disturbs the timetable.
    let mut decoder = engine(design, &shape, &program, 0);
    let [heaviest, lightest] = [Load::Heaviest, Load::Lightest]
        .map(|load| Period::new(&shape, &program, decoder.retirement, load));
    let to_first_beat = 1 + decoder.emit_clock + readout.latency;
    let receiving = shape.n / settings.in_symbols + reordering + ADMISSION_CLOCKS + 1;
    let shortest =
        receiving.max(to_first_beat + readout.sending + timing::restart_clocks(&shape) - 1);
    if shortest > lightest.length {
        decoder = engine(design, &shape, &program, shortest);
    }

    let doc = format!(
        "A list decoder for a ({}, {}) polar code, with L = {}, that works on {} messages a clock.",
        shape.n,
        design.k(),
        shape.list,
        shape.fold
    );
    let mut m = Builder::new("list_decoder", doc);
    let ports = Ports::declare(&mut m, design, settings);
    let rst = ("rst".to_owned(), ports.rst.clone());
    let named = |ports: &[(&str, &Expr)]| -> Vec<(String, Expr)> {
        let port = |&(name, value): &(&str, &Expr)| (name.to_owned(), value.clone());
        ports.iter().map(port).chain([rst.clone()]).collect()
    };
    let [room, taken, leaving, readout_idle] =
        ["room", "taken", "leaving", "sender_idle"].map(|name| m.forward(name, 1));
    let address = m.forward("channel_address", shape.frame_bits() + shape.folds);

    m.comment("Input: frames load while others are decoded.");
    let word = stride.map_or(frames::piece(&shape), |_| settings.in_symbols);
    let mut arriving = ports.receive(&mut m, shape.n, word, settings, &room);
    let space = stride.map(|stride| {
        let space = m.forward("space", 1);
        let mut inputs = named(&[
            ("in_ending", &arriving["ending"]),
            ("write", &arriving["valid"]),
            ("in_short", &arriving["short"].resize(1)),
            ("space", &space),
        ]);
        inputs.extend(Messages::of(&arriving, "").ports("in_"));
        arriving = m.instance_with("reorder", &reorder::reorder(&shape, word, stride), inputs);
        m.drive(&room, &arriving["room"]);
        space
    });
    let mut inputs = named(&[
        ("ending", &arriving["ending"]),
        ("write", &arriving["valid"]),
        ("in_short", &arriving["short"].resize(1)),
        ("taken", &taken),
        ("leaving", &leaving),
        ("address", &address),
    ]);
    inputs.extend(Messages::of(&arriving, "").ports("in_"));
    let store = m.instance_with("store", &frames::frame_store(&shape), inputs);
    m.drive(space.as_ref().unwrap_or(&room), &store["room"]);

    m.comment("Decoding.");
    let mut inputs = named(&store.by_name(&["waiting", "waiting_frame"]));
    inputs.push(("readout_idle".to_owned(), readout_idle.clone()));
    inputs.extend(Messages::of(&store, "").ports("channel_"));
    let decoded = m.instance_with("engine", &decoder.module, inputs);
    for (wire, port) in [
        (&taken, "taken"),
        (&leaving, "leaving"),
        (&address, "channel_address"),
    ] {
        m.drive(wire, &decoded[port]);
    }

    m.comment("Output: a frame is sent while the next are decoded.");
    let inputs = named(&[
        ("claim", &leaving),
        ("short", &store["short"]),
        ("loading", &decoded["codeword_valid"]),
        ("codeword", &decoded["codeword"]),
        ("failed", &decoded["failed"]),
        ("tready", &ports.m_tready),
    ]);
    let sender = m.instance_with("readout", &readout.module, inputs);
    m.drive(&readout_idle, &sender["idle"]);
    ports.drive_output(&mut m, &sender);

    let earlier_periods = (shape.in_flight - 1) * heaviest.length.max(shortest);
    Built {
        module: m.finish(),
        latency: reordering + ADMISSION_CLOCKS + earlier_periods + heaviest.emit + to_first_beat,
        interval: heaviest.length + shortest.saturating_sub(lightest.length),
    }
}
