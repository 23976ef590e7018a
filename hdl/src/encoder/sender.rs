//! Reads a codeword in the order of sending, and packs it into beats.

use crate::matching::{Parameters, WalkerInputs, walker};
use crate::rtl::{Builder, Module, bits_for};

/// The clocks from a bit's turn to its standing in a beat.
pub const SENDING_CLOCKS: usize = 3;

/// With `refuses`, a frame may get one beat of zeros in place of a codeword.
pub fn sender(
    parameters: &Parameters,
    place_bits: usize,
    beat_bits: usize,
    refuses: bool,
) -> Module {
    let doc = format!(
        "Sends a segment's coded bits, one a clock, in beats of {beat_bits}. The whole pipeline waits with a beat."
    );
    let mut m = Builder::new("sender", doc);
    let rst = m.input("rst", 1, "Synchronous reset");
    let start = m.input("start", 1, "A segment's codeword is ready");
    let read = m.input("read", 1, "The bit at the place of a clock ago");
    let refused = m.input(
        "refused",
        refuses.into(),
        "The frame gets one beat of zeros",
    );
    let flags = m.input("flags", 2 + 2 * usize::from(refuses), "The frame's tuser");
    let tready = m.input("tready", 1, "The stream takes a beat");
    let p = m.inputs_for(parameters);

    m.comment("After the last segment come zeros: the one of an odd length, and those that fill the beat.");
    let [running, padding, tvalid] =
        ["running_reg", "padding_reg", "tvalid_reg"].map(|name| m.reg(name, 1));
    let second = m.reg("second_reg", p.split.width());
    let index = m.reg("index_reg", bits_for(beat_bits - 1));
    let moving = m.wire("moving", !&tvalid | &tready);
    let (restart, advance) = (!&running, m.wire("advance", &running & &moving));
    let inputs = WalkerInputs {
        restart,
        advance,
        matching: p.clone(),
    };
    let walk = walker(&mut m, place_bits, false, &inputs);
    let more = m.wire("more", p.split.any() & !second.any());
    let ends = m.wire("ends_segment", &running & &walk.is_last);
    let issues = m.wire("issues", &running | &padding);
    let is_last = m.is(&index, "LAST_BIT", beat_bits - 1, "The last bit of a beat");
    let fills = m.wire("fills_beat", &issues & is_last);
    let closes = m.wire(
        "ends_frame",
        &fills & (&padding | (&ends & !&more & !p.odd.any())),
    );
    m.update(&running, start | (&running & !(&ends & &moving)))
        .reset(&rst, 0);
    m.update(
        &padding,
        (&padding | (&ends & !&more) | refused.any()) & !&closes,
    )
    .when(&moving)
    .reset(&rst, 0);
    m.update(&second, more.resize(second.width()))
        .when(&ends & &moving)
        .reset(&rst, 0);
    m.update(&index, index.plus(1))
        .when(&issues & &moving)
        .reset(&rst, 0);

    m.comment("Stage 1 reads the bit, and stage 2 shifts it into the beat.");
    let marks = [
        ("issues", issues),
        ("coded", running),
        ("fills", fills),
        ("closes", closes),
        ("pauses", ends & more),
    ];
    let [
        [_, issues],
        [reading, coded],
        [_, fills],
        [_, closes],
        [_, pauses],
    ] = marks.map(|(name, mut mark)| {
        [1, 2].map(|stage| {
            let register = m.reg(format!("{name}_s{stage}"), 1);
            m.update(&register, &mark).when(&moving).reset(&rst, 0);
            mark = register;
            mark.clone()
        })
    });
    let beat = m.reg("beat_reg", beat_bits);
    m.name_width(&beat, "BEAT_BITS", "The coded bits in a beat");
    m.update(&beat, beat.shift_in(read & &coded))
        .when(issues & &moving);
    m.update(&tvalid, fills).when(&moving).reset(&rst, 0);
    let tlast = m.latch("tlast_reg", closes, &moving);
    let paused = m.strobe("paused_reg", pauses & &moving, &rst);

    m.comment("");
    m.output("reading", reading, "A bit is to be read");
    m.output("place", &walk.place, "Its place");
    m.output("hold", coded & !moving, "The bit that was read must wait");
    m.output("paused", paused, "The first of two segments has been read");
    m.output(
        "finished",
        &tvalid & &tlast & tready,
        "The frame has been sent",
    );
    m.output("tdata", beat, "The stream's data");
    m.output("tvalid", tvalid, "A beat is on offer");
    m.output("tuser", flags.mask(&tlast), "The frame's flags");
    m.output("tlast", tlast, "It ends the frame");
    m.finish()
}
