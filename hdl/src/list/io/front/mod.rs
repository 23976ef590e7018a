//! The front end of a core with several codes, loadable codes or an NR code.
//!
//! It takes a symbol a clock and adds it to its place in one of two banks. A full bank is read out
//! in natural order, a message a clock, and cleared as it goes, while the other fills. So a
//! punctured place, or one that a short frame left out, reads as an erasure.

mod banks;
mod drain;
mod inlet;
mod intake;
#[cfg(test)]
mod tests;

use tripolar_model::Design;

use self::banks::{BankInputs, banks};
use self::drain::{DrainInputs, Sums, drain};
use self::intake::{IntakeInputs, intake};
use crate::datapath::messages::Planes;
use crate::list::tables::directory::{FrontRow, Sizes};
use crate::rtl::{Builder, Bundle, Expr, bundle};
use crate::settings::Settings;
use crate::stream::{FrameInfo, InputStream, PRIMED_CLOCK, Ports, Scale};

/// What the front end is wired to.
pub struct Surroundings<'a> {
    pub ports: &'a Ports,
    /// The input stream, whose tid is a row of the directory.
    pub stream: InputStream,
    /// For each tid, whether it has a code.
    pub defined: Expr,
    /// The frame store has room for a segment.
    pub space: Expr,
    pub state: Sizing,
}

bundle! {
    /// What the front end tells a planner. In a core without one, no field has any bits.
    pub struct Announced {
        /// The frame's s_axis_tuser.
        request,
        /// The segment that comes in is its second.
        in_second,
        /// That segment leaves for the drain.
        handed_over,
        /// A root message leaves the drain.
        counted,
        /// Its magnitude, or 0 if it is shortened.
        counted_magnitude,
    }
}

bundle! {
    /// What a planner tells the front end, beside the code. Without one, no field has any bits.
    pub struct Sizing {
        /// The frame's code has just been worked out.
        sized,
        /// Its size is forbidden, so it runs to its tlast and counts for nothing.
        forbidden,
        /// The segment may leave its bank.
        searched,
        /// Its row of the directory.
        serial,
        /// What goes with it in place of an RNTI.
        check,
    }
}

bundle! {
    /// The front end's inputs.
    struct FrontInputs {
        /// Synchronous reset.
        rst,
        /// For samples.
        scale: Scale,
        /// For each tid, whether it has a code.
        defined,
        /// The frames.
        stream: InputStream,
        /// The frame store has room.
        space,
        /// The row that was asked for.
        code: FrontRow,
        /// From a planner.
        state: Sizing,
    }
}

bundle! {
    /// What holds still through a segment.
    pub struct Segment {
        /// The frame's tid.
        code,
        /// Its RNTI.
        rnti,
        /// It has ended early.
        short,
        /// Its tid has no code, so this is an erased segment of code 0.
        unknown,
        /// The segment is its second.
        second,
    }
}

bundle! {
    /// The front end's outputs.
    pub struct FrontOutputs {
        /// A frame has begun.
        begun,
        /// With that: its tid has no code.
        begun_unknown,
        /// The beat is taken.
        tready,
        /// The code whose parameters are wanted, a clock later.
        row,
        /// Messages of the root.
        messages: Planes,
        /// Set for a shortened place, whose message is the largest.
        certain,
        /// Messages are going out.
        valid,
        /// The segment's last messages come in the next clock.
        ending,
        /// Their segment.
        segment: Segment,
        /// For a planner.
        announced: Announced,
    }
}

/// Instantiates the front end. `read` adds the directory at an address.
pub fn connect(
    m: &mut Builder,
    sizes: Sizes,
    settings: &Settings,
    around: Surroundings,
    read: impl FnOnce(&mut Builder, &Expr) -> FrontRow,
) -> FrontOutputs {
    let row = m.forward("arriving_code", around.stream.tid.width());
    let inputs = FrontInputs {
        rst: around.ports.rst.clone(),
        scale: around.ports.scale.clone(),
        defined: around.defined,
        stream: around.stream,
        space: around.space,
        code: read(m, &row),
        state: around.state,
    };
    let outputs = front(m, sizes, settings, &inputs);
    m.drive(&row, &outputs.row);
    around.ports.drive_ready(m, &outputs.tready);
    outputs
}

fn front(
    parent: &mut Builder,
    sizes: Sizes,
    settings: &Settings,
    outer: &FrontInputs,
) -> FrontOutputs {
    let doc = "Undoes the rate matching of a frame, and hands on each segment's messages in natural order.";
    let mut m = Builder::new("front", doc);
    let FrontInputs {
        rst,
        scale,
        defined,
        stream,
        space,
        code,
        state,
    } = m.inputs_for(outer);

    let [awake, handover] = ["awake", "handover"].map(|name| m.forward(name, 1));
    m.comment("Each symbol, with its place in the codeword.");
    let to_intake = IntakeInputs {
        rst: rst.clone(),
        scale,
        awake,
        defined,
        stream,
        handover,
        sized: state.sized,
        forbidden: state.forbidden,
        matching: code.matching.clone(),
        last_beat: code.last_beat,
    };
    let intake = intake(&mut m, sizes.n.ilog2() as usize, settings, &to_intake);

    m.comment("One bank fills while the other is read out.");
    let sum_bits = settings.channel_bits + code.repeats.width();
    let is_planned = settings.any_size.is_some();
    let to_drain = DrainInputs {
        rst,
        full: intake.full & (state.searched.any() | !is_planned),
        frame: match is_planned {
            true => FrameInfo {
                frame_tid: state.serial,
                rnti: state.check,
                ..intake.frame.clone()
            },
            false => intake.frame.clone(),
        },
        second: intake.second.clone(),
        shift: code.matching.shift,
        shortened: code.shortened,
        excess: code.excess,
        space,
        sum: m.forward("sum", sum_bits + 1),
    };
    let drain = drain(&mut m, sizes, Sums::of(settings, &code.repeats), &to_drain);
    m.drive(&to_intake.awake, !&drain.wiping);
    m.drive(&to_intake.handover, &drain.handover);
    let to_banks = BankInputs {
        bank: drain.bank,
        wiping: drain.wiping,
        symbol: intake.symbol,
        reading: drain.reading,
        address: drain.address,
    };
    let banks = banks(&mut m, sum_bits, code.matching.side.width() > 0, &to_banks);
    m.drive(&to_drain.sum, banks.sum);

    m.comment("");
    let announced = Announced {
        request: intake.frame.rnti,
        in_second: intake.second,
        handed_over: drain.handover,
        counted: drain.counted,
        counted_magnitude: drain.counted_magnitude,
    };
    let outputs = FrontOutputs {
        announced: announced.map(|_, value| value.resize(usize::from(is_planned) * value.width())),
        begun: intake.begun,
        begun_unknown: intake.frame.unknown,
        tready: intake.tready,
        row: intake.code,
        messages: drain.messages,
        certain: drain.out_certain,
        valid: drain.out_valid,
        ending: drain.out_ending,
        segment: Segment {
            code: drain.out_code,
            rnti: drain.out_rnti,
            short: drain.out_short,
            unknown: drain.out_unknown,
            second: drain.out_second,
        },
    };
    m.finish_in(parent, "front", outer, outputs)
}

/// The front end's clocks for one code, with the stream never stalled and the store never full.
pub struct Timing {
    /// From the clock in which a frame's last beat is taken to that of its last `ending`, less the
    /// scaler's clocks.
    pub latency: usize,
    /// From one frame to the next of this code.
    pub interval: usize,
    /// The most that one of its segments takes to fill a bank, or to leave it.
    pub segment: usize,
    /// What a segment takes to leave.
    pub draining: usize,
}

/// `has_segments` says whether any code of the core may have two.
pub fn timing(design: &Design, settings: &Settings, has_segments: bool) -> Timing {
    let matching = design.rate_matching();
    let (closing, draining) = (intake::closing_clocks(settings), drain::clocks(matching.n));
    // The clocks count from the frame's first beat.
    let first_symbol = PRIMED_CLOCK + 1;
    let first_handover = first_symbol + matching.e - 1 + closing;
    let taken = |symbol: usize| match symbol.checked_sub(matching.e) {
        None => first_symbol + symbol,
        Some(later) => first_handover + 2 + later,
    };
    let last_handover = match matching.segments {
        1 => first_handover,
        _ => (taken(design.frame_len() - 1) + closing).max(first_handover + draining),
    };
    // The last beat comes as soon as the port can take it, and the queue has room for it.
    let (symbols, depth) = (
        settings.in_symbols,
        intake::queue_depth(settings, has_segments),
    );
    let later_beats = (design.frame_len() - 1) / symbols;
    let soonest = later_beats + usize::from(later_beats > 0 && symbols > 1);
    let unpacked = (later_beats.saturating_sub(depth) * symbols).checked_sub(1);
    let last_beat = soonest.max(unpacked.map_or(0, taken));
    let first_segment = (first_handover + 1).max(draining);
    Timing {
        latency: last_handover + draining - 1 - last_beat - crate::stream::input_clocks(settings),
        interval: first_segment + last_handover - first_handover,
        segment: first_segment.max(last_handover - first_handover),
        draining,
    }
}
