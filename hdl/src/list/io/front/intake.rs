//! From the input stream to a symbol a clock, each with its place in the codeword.

use super::banks::Symbol;
use super::inlet::{Inlet, InletInputs, inlet};
use crate::matching::{Parameters, WalkerInputs, walker};
use crate::rtl::{Builder, bundle};
use crate::settings::Settings;
use crate::stream::{
    FrameInfo, InputStream, PRIMED_CLOCK, Scale, UnpackerInputs, input_clocks, unpacker,
};

/// The clocks from a symbol's leaving its beat to its leaving the intake.
fn depth(settings: &Settings) -> usize {
    input_clocks(settings).max(1)
}

/// The clocks from a segment's last symbol to `full`.
pub fn closing_clocks(settings: &Settings) -> usize {
    depth(settings) + 2
}

/// The beats that come, at a symbol a clock, while the intake stands still within a frame.
pub fn queue_depth(settings: &Settings, has_segments: bool) -> usize {
    let between_segments = usize::from(has_segments) * (closing_clocks(settings) + 1);
    (PRIMED_CLOCK + between_segments).div_ceil(settings.in_symbols)
}

bundle! {
    /// The intake's inputs.
    pub struct IntakeInputs {
        /// Synchronous reset.
        rst,
        /// For samples.
        scale: Scale,
        /// A frame may start; clear in the clock after a reset.
        awake,
        /// For each tid, whether it has a code.
        defined,
        /// The frames.
        stream: InputStream,
        /// The full bank is taken.
        handover,
        /// In a core with a planner: the frame's code has just been worked out.
        sized,
        /// And its size is forbidden.
        forbidden,
        /// The frame's rate matching.
        matching: Parameters,
        /// Its beats, less one.
        last_beat,
    }
}

bundle! {
    /// The intake's outputs.
    pub struct IntakeOutputs {
        /// A frame has begun.
        begun,
        /// The beat is taken.
        tready,
        /// The row of the frame's code.
        code,
        /// The frame.
        frame: FrameInfo,
        /// The segment is its second.
        second,
        /// For the banks.
        symbol: Symbol,
        /// The segment is complete.
        full,
    }
}

/// Adds the intake to `parent`, for banks of 2^`place_bits` places.
pub fn intake(
    parent: &mut Builder,
    place_bits: usize,
    settings: &Settings,
    outer: &IntakeInputs,
) -> IntakeOutputs {
    let mut m = Builder::new(
        "intake",
        "Takes a frame a symbol a clock, and waits after each segment until its bank is handed over.",
    );
    let IntakeInputs {
        rst,
        scale,
        awake,
        defined,
        stream,
        handover,
        sized,
        forbidden,
        matching: p,
        last_beat,
    } = m.inputs_for(outer);

    let running = m.reg("running_reg", 1);
    let [is_last, finished] = ["ends_frame", "finished"].map(|name| m.forward(name, 1));
    // Working out a code takes longer than any small queue could cover, so there the source waits.
    let is_planned = settings.any_size.is_some();
    let may_end = m.forward("may_end", is_planned.into());
    let to_inlet = InletInputs {
        rst: rst.clone(),
        tdata: stream.tdata,
        tvalid: stream.tvalid,
        tlast: stream.tlast,
        last_beat,
        unknown: m.forward("has_no_code", 1),
        out_ready: m.forward("unpacks", 1),
        out_idle: m.forward("between_frames", 1),
    };
    let queue = queue_depth(settings, p.split.width() > 0);
    let port = match is_planned {
        true => Inlet::bypassed(&to_inlet),
        false => inlet(&mut m, settings.in_symbols, queue, &to_inlet),
    };
    let inputs = UnpackerInputs {
        rst: rst.clone(),
        awake,
        defined,
        stream: InputStream {
            tdata: port.out_data,
            tvalid: port.out_valid,
            tlast: port.out_last,
            ..stream
        },
        take: running.clone(),
        is_last: is_last.clone(),
        refuses_next: may_end.any(),
        finished: finished.clone(),
    };
    let stream = unpacker(&mut m, settings.in_symbols, &inputs);
    m.drive(&to_inlet.unknown, &stream.frame.unknown);
    m.drive(&to_inlet.out_ready, &stream.tready);
    m.drive(&to_inlet.out_idle, &stream.is_idle);
    let advance = m.wire("advance", &running & &stream.present);
    let inputs = WalkerInputs {
        restart: !&running,
        advance: advance.clone(),
        matching: p.clone(),
    };
    // With no inlet, the end of a frame decides tready.
    let walk = walker(&mut m, place_bits, is_planned, &inputs);

    m.comment("Segments. The zero that ends a frame of odd length is taken and dropped.");
    let second_reg = m.reg("second_reg", p.split.width());
    let trailing_reg = m.reg("trailing_reg", p.odd.width());
    let (second, trailing) = (second_reg.any(), trailing_reg.any());
    let more = m.wire("more", p.split.any() & !&second);
    let (forbidden, short) = (forbidden.any(), &stream.frame.short);
    let is_whole = &trailing | (&walk.is_last & !(&second & p.odd.any()));
    let ends = m.wire("ends_segment", forbidden.select(short, is_whole));
    m.drive(
        &may_end,
        (&trailing | &walk.is_last).resize(may_end.width()),
    );
    m.drive(&is_last, &ends & !&more);
    let stop = m.wire("stop", &advance & &ends);
    m.update(
        &trailing_reg,
        (!ends & &walk.is_last & !&forbidden).resize(trailing_reg.width()),
    )
    .when(&advance)
    .reset(&rst, 0);
    let full = m.reg("full_reg", 1);
    let skipped = m.wire("skipped", &stream.frame.unknown & &more);
    let proceed = m.wire("proceed", handover | (&full & &skipped));
    m.drive(&finished, &proceed & !&more);
    m.update(&second_reg, more.resize(second_reg.width()))
        .when(&proceed)
        .reset(&rst, 0);
    let resume = m.strobe("resume_reg", &proceed & more, &rst);
    let opens = if is_planned { &sized } else { &stream.primed };
    m.update(&running, opens | resume | (&running & !&stop))
        .reset(&rst, 0);

    m.comment("The symbol's level, and what travels with it.");
    let mut level = scale.levels(&mut m, &[stream.item], settings.channel_bits, &true.into());
    if input_clocks(settings) == 0 {
        level = level.map_named(|name, plane| m.pipe(format!("{name}_reg"), plane));
    }
    let place = m.delay("place", &walk.place, depth(settings) - 1);
    let counts = advance & !trailing & !&stream.blank & !&forbidden;
    let adding = m.delay_strobe("adding", counts, depth(settings), &rst);
    // The bank may change hands only when the last symbol has been written.
    let closed = m.delay_strobe("stop", stop, closing_clocks(settings) - 1, &rst);
    m.update(&full, closed | (&full & !proceed)).reset(&rst, 0);

    m.comment("");
    let outputs = IntakeOutputs {
        begun: stream.primed,
        tready: port.tready,
        code: stream.code,
        second: second & !&stream.frame.unknown,
        frame: FrameInfo {
            short: &stream.frame.short & !forbidden,
            ..stream.frame
        },
        symbol: Symbol {
            adding,
            place,
            level: level.planes(),
        },
        full: full & !skipped & !port.awaiting_tlast,
    };
    m.finish_in(parent, "intake", outer, outputs)
}
