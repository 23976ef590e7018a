//! The input port of the front end. It knows where a frame ends, and queues the beats that come early.
//!
//! The unpacker stands still while a frame's code is looked up, and again between two segments. The
//! queue covers both, so a source that cannot wait may send a symbol at every clock. It never holds
//! a beat of the next frame, so a frame has its code from its first beat on.

use crate::datapath::select::choose;
use crate::rtl::{Builder, Expr, bits_for, bundle, cat};

/// The symbols of the shortest frame. With narrower beats, no frame ends at its first.
const SHORTEST_FRAME: usize = 8;

bundle! {
    /// The inlet's inputs.
    pub struct InletInputs {
        /// Synchronous reset.
        rst,
        /// The stream's data.
        tdata,
        /// The stream offers a beat.
        tvalid,
        /// The beat ends its frame.
        tlast,
        /// From two clocks after a first beat: the beats of that frame's code, less one.
        last_beat,
        /// By then: its tid has no code.
        unknown,
        /// The unpacker takes a beat.
        out_ready,
        /// It is between frames.
        out_idle,
    }
}

bundle! {
    /// The inlet's outputs.
    pub struct Inlet {
        /// The stream's beat is taken.
        tready,
        /// The beat for the unpacker.
        out_data,
        /// There is one.
        out_valid,
        /// It had tlast.
        out_last,
        /// A frame with no code has yet to end.
        awaiting_tlast,
    }
}

impl Inlet {
    /// No inlet at all: the stream goes straight to the unpacker.
    pub fn bypassed(inputs: &InletInputs) -> Self {
        Self {
            tready: inputs.out_ready.clone(),
            out_data: inputs.tdata.clone(),
            out_valid: inputs.tvalid.clone(),
            out_last: inputs.tlast.clone(),
            awaiting_tlast: false.into(),
        }
    }
}

/// Adds an inlet to `parent`, for beats of `symbols`, of which `depth` can wait.
pub fn inlet(parent: &mut Builder, symbols: usize, depth: usize, outer: &InletInputs) -> Inlet {
    let doc = format!(
        "Passes on a frame's first beat, and queues up to {depth} of the others.\n\
         A frame with no code runs to its tlast, and what it has beyond code 0's length is dropped."
    );
    let mut m = Builder::new("inlet", doc);
    let InletInputs {
        rst,
        tdata,
        tvalid,
        tlast,
        last_beat,
        unknown,
        out_ready,
        out_idle,
    } = m.inputs_for(outer);

    let [open, started] = ["open_reg", "started_reg"].map(|name| m.reg(name, 1));
    // The number of the next beat.
    let beat = m.reg("beat_reg", last_beat.width());
    let queued = m.reg("queued_reg", bits_for(depth));
    let idle = m.wire("idle", !&open & !queued.any() & out_idle);
    let whole = m.reg("whole_reg", 1);
    let is_lone = !&started & last_beat.is(0) & (symbols >= SHORTEST_FRAME);
    let is_whole = m.wire("is_whole", &whole | is_lone);
    let has_room = m.wire("has_room", !queued.is(depth) | &out_ready);
    // The length is not known at once, but no frame has just one symbol.
    let may_follow = !&started | (symbols == 1);
    let wants = m.wire("wants", &open & !&is_whole & may_follow & has_room);
    let drops = m.wire("drops", &open & &is_whole & &unknown);
    let tready = m.wire("ready", &idle | &wants | drops);
    let first = m.wire("first", &tvalid & idle);
    let out_valid = queued.any() | &first;
    m.update(&started, &first).reset(&rst, 0);
    let stays_open = &open & (!is_whole | &unknown);
    m.update(&open, (&tvalid & &tready).select(!&tlast, stays_open))
        .reset(&rst, 0);
    let push = m.wire("push", &tvalid & wants);
    m.update(&beat, beat.plus(1))
        .when(&push)
        .reset(&first, beat.width().min(1));
    m.update(&whole, !&started & beat.equals(&last_beat))
        .when(&push)
        .reset(first, 0);

    m.comment("The queue is a shift register, read at its oldest beat.");
    let pop = m.wire("pop", queued.any() & out_ready);
    let change = cat([true.into(), pop.fill(queued.width() - 1)]);
    m.update(&queued, queued.add(change))
        .when(&push ^ pop)
        .reset(&rst, 0);
    let mut beats: Vec<Expr> = vec![cat([&tdata, &tlast])];
    for age in 0..depth {
        beats.push(m.latch(format!("queue{age}_reg"), &beats[age], &push));
    }
    let (out_data, out_last) = m
        .wire("oldest", choose(&queued, &beats))
        .split(tdata.width());

    m.comment("");
    let outputs = Inlet {
        tready,
        out_data,
        out_valid,
        out_last,
        awaiting_tlast: open & unknown,
    };
    m.finish_in(parent, "inlet", outer, outputs)
}
