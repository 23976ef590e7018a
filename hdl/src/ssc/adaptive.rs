//! The adaptive list: Fast-SSC tries every frame, and the list core those that are not sure.
//!
//! Both write to the frame's slot in the reply buffer, which gives the replies in order.

use tripolar_model::{Design, InvalidValue, StopRule};

use super::first::{Controls, First, Tried};
use super::forwarder::{ForwarderInputs, ListIntake, OVERHEAD_CLOCKS, forwarder};
use super::plan::program::Action;
use super::replies::{REPLY_CLOCKS, Replies, Written};
use crate::built::Built;
use crate::datapath::distance::is_sure;
use crate::list::{self, SecondInputs, SecondOutputs};
use crate::rtl::{Builder, Expr, bits_for, cat};
use crate::settings::Settings;
use crate::stream::{Beats, OutputStream, Ports, SCAN_CLOCKS, SCAN_RETRY_CLOCKS, TryEnd};

/// The most payload bits that the reply buffer holds for speed's sake: four RAM blocks of an ECP5.
const MOST_BUFFERED_BITS: usize = 64 << 10;

/// The two decoders of an adaptive list.
pub struct Tries<'a> {
    pub first: &'a Design,
    pub rule: &'a StopRule,
    pub second: &'a Design,
    pub second_settings: &'a Settings,
}

pub fn build(tries: &Tries, settings: &Settings) -> Result<Built, InvalidValue> {
    let Tries {
        first: design,
        rule,
        second,
        second_settings,
    } = *tries;
    let (n, k) = (design.n(), design.k());
    let first = First::new(
        design,
        settings,
        rule.limit(0) as usize <= n * (design.symbol_levels() / 2),
    );
    let list = list::build(std::slice::from_ref(second), second_settings)?;
    let intake = ListIntake {
        piece: second_settings.in_symbols,
        // Its store has twice the frames in flight, and its readout has two more.
        frame_bits: bits_for(2 * second_settings.in_flight + 1),
    };
    let timing = Timing::new(
        &first,
        &list,
        intake,
        list::sending_clocks(k, settings.beat_bits),
    );

    let doc = format!(
        "An adaptive decoder for a ({n}, {k}) polar code: Fast-SSC, and a list of {} where that is not sure.",
        second.list_size()
    );
    let mut m = Builder::new("adaptive_decoder", doc);
    let ports = Ports::declare(&mut m, design, settings);
    let rst = &ports.rst;
    let [room, leaving, list_room, answered] =
        ["reply_room", "leaving", "has_list_room", "answered"].map(|name| m.forward(name, 1));
    let address = m.forward(
        "spare_address",
        first.shape.word_bits() + first.shape.place_bits,
    );
    let controls = Controls {
        room: room.clone(),
        leaving: Some(leaving.clone()),
        spare_address: Some(address.clone()),
    };
    let tried = first.add(&mut m, &ports, controls);

    m.comment("A first try is sure if it passes the CRC, and its distance is below the limit.");
    let distance = tried.distance.clone().unwrap_or(Expr::zeros(1));
    let sure = is_sure(
        &mut m,
        rule,
        &tried.beats.failed,
        &distance,
        &Expr::zeros(0),
    );
    let slot = m.reg("slot_reg", timing.slot_bits);
    m.update(&slot, slot.plus(1))
        .when(&tried.beats.last)
        .reset(rst, 0);

    m.comment("The second try.");
    let inputs = ForwarderInputs {
        rst: rst.clone(),
        judged: tried.beats.last.clone(),
        judged_slot: slot.clone(),
        sure: sure.clone(),
        was_short: tried.flags.bit(0),
        blocked: tried.reads.clone(),
        stored_word: tried.stored_word.clone(),
        list_room: list_room.clone(),
        answered: answered.clone(),
    };
    let forwarded = forwarder(&mut m, &first.shape, intake, &inputs);
    m.drive(&leaving, forwarded.leaving);
    m.drive(&address, forwarded.address);
    let tready = m.pipe("list_ready_reg", !&tried.beats.writing);
    let inputs = SecondInputs {
        rst: rst.clone(),
        frame: forwarded.frame,
        tready: tready.clone(),
    };
    let listed: SecondOutputs = m.connect("list", &list.module, &inputs);
    m.drive(&list_room, listed.room);
    m.drive(
        &answered,
        &listed.reply.tvalid & &tready & &listed.reply.tlast,
    );

    let ends = Ends {
        sure,
        slot,
        list_slot: forwarded.list_slot,
        tready,
        answered,
    };
    let written = merge(&mut m, rst, &tried, &listed.reply, &ends);
    let replies = Replies {
        slot_bits: timing.slot_bits,
        beats: first.extraction.beats,
    };
    let has_room = replies.add(&mut m, &ports, &tried.taken, written);
    m.drive(&room, has_room);
    Ok(Built {
        module: m.finish(),
        latency: timing.latency,
        interval: timing.interval,
        is_bound: true,
        sustained: Some(timing.sustained),
        sustained_by_code: Vec::new(),
    })
}

/// What is known of the tries beside their beats.
struct Ends {
    /// The first try's verdict and slot.
    sure: Expr,
    slot: Expr,
    /// The list core's slot, whether it has the buffer's port, and whether its reply ends.
    list_slot: Expr,
    tready: Expr,
    answered: Expr,
}

fn merge(
    m: &mut Builder,
    rst: &Expr,
    first: &Tried,
    second: &OutputStream,
    ends: &Ends,
) -> Written {
    m.comment("Fast-SSC cannot wait, so it has the reply buffer's port before the list core.");
    let (beats, is_second) = (&first.beats, &ends.tready);
    let takes = m.wire("takes_list_beat", &second.tvalid & is_second);
    let beat = m.reg("list_beat_reg", beats.beat.width());
    m.update(&beat, beat.plus(1))
        .when(&takes)
        .reset(rst | &ends.answered, 0);
    let mut either = |name: &str, second: Expr, first: Expr| {
        m.pipe(format!("{name}_reg"), is_second.select(second, first))
    };
    let payload = second.tdata.resize(beats.payload.width());
    let data = either(
        "reply_data",
        cat([&payload, &second.tuser]),
        cat([&beats.payload, &first.flags]),
    );
    let beat = either("reply_beat", beat, beats.beat.clone());
    let slot = either("reply_slot", ends.list_slot.clone(), ends.slot.clone());
    let last = either("is_final", true.into(), ends.sure.clone());
    Written {
        write: m.strobe("reply_write_reg", &beats.write | takes, rst),
        data,
        beats: Beats {
            beat,
            releases: Expr::zeros(0),
        },
        ended: TryEnd {
            tried: m.strobe("tried_reg", &beats.last | &ends.answered, rst),
            slot,
            first: m.pipe("is_first_reg", !is_second),
            last,
        },
    }
}

/// Bounds for any input, and the size of the reply buffer.
struct Timing {
    slot_bits: usize,
    latency: usize,
    interval: usize,
    sustained: usize,
}

impl Timing {
    /// The `list` core takes `sending` clocks from a reply's first beat to its last.
    fn new(first: &First, list: &Built, intake: ListIntake, sending: usize) -> Self {
        let (period, beats) = (first.schedule.period, first.extraction.beats);
        let root = first.shape.root_level();
        let is_root_read = |(_, action): &&(usize, Action)| matches!(*action, Action::Read { level, .. } if level == root);
        let blocked = first.schedule.actions.iter().filter(is_root_read).count();
        // An idle engine leaves the forwarder every clock, and a busy one the rest of each period.
        let reads = intake.reads(&first.shape);
        let forwarding = OVERHEAD_CLOCKS + reads + (reads.div_ceil(period - blocked) + 1) * blocked;
        let replying = 1 + SCAN_CLOCKS + SCAN_RETRY_CLOCKS + REPLY_CLOCKS;
        let first_try = first.clocks_to(first.extraction.clocks() - 1);
        let alone = first_try + OVERHEAD_CLOCKS + reads + list.latency + sending + replying;

        // Each beat of the list core may wait for the port while a whole first try is written.
        let stalls = beats * (sending / period + 2);
        // Replies pile up behind a frame for as long as the list core has it.
        let for_speed =
            (alone / period).min(MOST_BUFFERED_BITS / (beats * first.extraction.beat_bits));
        let for_both = (1 << first.shape.place_bits) + (1 << intake.frame_bits);
        let slot_bits = bits_for(for_speed.max(for_both) - 1);
        let pace = period.max(forwarding).max(list.interval + stalls);
        let interval = alone + period + pace + forwarding + stalls + beats;
        Self {
            slot_bits,
            // The frames that follow one into an idle core take the store's port and the buffer's.
            latency: alone + forwarding - (OVERHEAD_CLOCKS + reads) + stalls,
            interval,
            // Once in each lap of the slots, the oldest frame may hold up the input.
            sustained: pace + interval.div_ceil(1 << slot_bits),
        }
    }
}
