//! The encoder's top module.

use tripolar_model::Design;
use tripolar_model::nr::{Kind, Sizes};

use super::info::{EncoderInfo, EncoderTiming};
use super::program::{Program, rounds};
use super::sender::{SENDING_CLOCKS, sender};
use super::source::{Source, longest};
use super::workspace::{Words, workspace};
use crate::datapath::table::{Column, Table};
use crate::nr;
use crate::rtl::{Builder, Expr, Module, cat, connections};
use crate::stream::{PRIMED_CLOCK, Ports, Streams, Tags, UnpackerInputs, unpacker};

pub fn top(designs: &[Design], info: &EncoderInfo) -> Module {
    let n = longest(designs);
    let (words, place_bits) = (Words::new(n), n.ilog2() as usize);
    let any_size = designs[0].any_size();

    let doc = "A polar encoder: x = u F^(kron log2 n) over GF(2), where F = [1 0; 1 1].\n\
               For each segment it clears a RAM, loads the bits, transforms them and sends them.";
    let mut m = Builder::new("encoder", doc);
    let (in_bits, out_bits) = (info.in_bits, info.out_bits);
    let streams = Streams {
        in_bits,
        in_doc: format!("{in_bits} payload bits, the first in bit 0"),
        last_doc: match any_size {
            Some(_) => "Ends a frame early, with zeros for the rest, or one of a forbidden size",
            None => "Ends a frame early, with zeros for the rest; may be tied low",
        }
        .to_owned(),
        out_bits,
        out_doc: format!("{out_bits} coded bits, the first in bit 0; zeros pad the last beat"),
        user_bits: any_size.map_or(2, |_| nr::REPLY_BITS),
        user_doc: match any_size {
            Some(_) => {
                "With tlast: bit 0, the frame was short; bits 1 and 3, its size is forbidden"
            }
            None => "With tlast: bit 0, the frame was short; bit 1, its tid has no code",
        },
        quantizer_bits: (0, 0),
        byte_align: info.byte_align,
        has_registers: false,
    };
    let ports = Ports::with(&mut m, &streams);
    let takes_rnti = designs.iter().any(Design::takes_rnti);
    let tags = match any_size {
        Some(_) => Tags::with_size(&mut m),
        None => Tags::declare(&mut m, info.tid_bits, takes_rnti),
    };
    let rst = ("rst", &ports.rst);
    let [take, is_last, finished, cleared, transformed] =
        ["take", "is_last", "finished", "cleared", "transformed"].map(|name| m.forward(name, 1));
    let (read, word) = (
        m.forward("read", 1),
        m.forward("word", words.address_bits()),
    );

    m.comment("Input, and the parameters of the frame's code.");
    let awake = m.strobe("awake_reg", true, &ports.rst);
    let defined = Expr::ones(designs.len()).resize(1 << info.tid_bits);
    let inputs = UnpackerInputs {
        rst: ports.rst.clone(),
        awake,
        defined,
        stream: ports.input_stream(&tags),
        take: take.clone(),
        refuses_next: is_last.clone(),
        is_last: is_last.clone(),
        finished: finished.clone(),
    };
    let stream = unpacker(&mut m, in_bits, &inputs);
    ports.drive_ready(&mut m, &stream.tready);
    let p = match any_size {
        Some(sizes) => Source::of_sizes(&mut m, sizes, &ports.rst, &stream, &cleared),
        None => Source::of_tables(&mut m, designs, &ports.rst, &stream, &cleared),
    };
    m.drive(&take, &p.bits.take);
    m.drive(&is_last, &p.bits.is_last);

    m.comment("Sending.");
    let mut inputs = connections(&p.matching);
    inputs.extend([
        rst,
        ("start", &transformed),
        ("read", &read),
        ("refused", &p.refused),
        ("flags", &p.flags),
        ("tready", &ports.m_tready),
    ]);
    let sender = m.instance(
        "sender",
        &sender(&p.matching, place_bits, out_bits, any_size.is_some()),
        &inputs,
    );
    m.drive(&finished, &sender["finished"]);
    ports.drive_output(&mut m, &sender.bundle());
    m.drive(&tags.reply_tid, &stream.frame.frame_tid);

    m.comment("The codeword.");
    let mask = information_mask(&mut m, designs, words, &cat([&word, &stream.code]));
    let clear = &p.begins | &sender["paused"];
    let place = sender["reading"].select(&sender["place"], &p.bits.place);
    let mut inputs = vec![("write", &p.bits.write), ("value", &p.bits.value)];
    inputs.extend([
        rst,
        ("clear", &clear),
        ("transform", &p.bits.loaded),
        ("repeats", &p.repeats),
    ]);
    inputs.extend([
        ("mask", &mask),
        ("place", &place),
        ("hold", &sender["hold"]),
    ]);
    let workspace = m.instance("workspace", &workspace(words, p.repeats.width()), &inputs);
    for (wire, port) in [
        (&cleared, "cleared"),
        (&transformed, "transformed"),
        (&read, "read"),
        (&word, "word"),
    ] {
        m.drive(wire, &workspace[port]);
    }
    m.finish()
}

/// The information set in a word of a code. Without a systematic code, nothing needs masking.
fn information_mask(m: &mut Builder, designs: &[Design], words: Words, address: &Expr) -> Expr {
    if !designs.iter().any(Design::systematic) {
        return Expr::ones(words.bits);
    }
    let (n, mut masks) = (longest(designs), vec![0; designs.len() * words.count]);
    for (code, design) in designs.iter().enumerate() {
        for place in design
            .info_set()
            .iter()
            .map(|index| code * n + index * (n / design.n()))
        {
            masks[place / words.bits] |= 1 << (place % words.bits);
        }
    }
    let note = |i| format!("code {}, word {}", i / words.count, i % words.count);
    let notes: Vec<String> = (0..masks.len()).map(note).collect();
    let column = Column::new(
        "mask",
        "Set for an information bit",
        masks.into_iter().map(Some),
    );
    let table = Table::new(
        "information_sets",
        "The information set of each code.",
        &notes,
        vec![column],
    );
    table.read(m, "sets", address)["mask"].resize(words.bits)
}

/// The clocks of one code, as worked out from the circuit's structure.
pub fn timing(design: &Design, designs: &[Design], out_bits: usize) -> EncoderTiming {
    let (words, matching) = (Words::new(longest(designs)), design.rate_matching());
    let transforming = rounds(design) * words.round_clocks();
    // From a segment's clearing to its first bit's turn, each of three phases ends with a pulse.
    let making = |rows: usize| words.count + 2 + rows + transforming + 2;
    let program = Program::new(design);
    let mut segments = program.rows.split_inclusive(|row| row.ends_segment);
    let mut next = || segments.next().map_or(0, |rows| making(rows.len()));
    let first = PRIMED_CLOCK + next();
    let second = first + matching.e - 1 + SENDING_CLOCKS + next();
    let sent = |bit: usize| match bit.checked_sub(matching.e) {
        Some(later) if matching.segments == 2 => second + later + SENDING_CLOCKS,
        _ => first + bit + SENDING_CLOCKS,
    };
    EncoderTiming {
        latency_cycles: sent(out_bits - 1),
        frame_interval_cycles: sent(design.frame_len().next_multiple_of(out_bits) - 1) + 1,
    }
}

/// Upper bounds on the clocks of any of those `sizes` that is allowed.
pub fn timing_bound(sizes: Sizes, out_bits: usize) -> EncoderTiming {
    /// Rounds up the clocks of the strobes between a segment's phases.
    const STROBE_CLOCKS: usize = 16;
    let (words, segments) = (
        Words::new(sizes.longest()),
        1 + usize::from(sizes.include(Kind::Uci)),
    );
    let making = words.count + nr::layout_clocks(sizes) + words.round_clocks() + STROBE_CLOCKS;
    // The first frame after a reset waits for the layout's marks to be cleared.
    let waiting = PRIMED_CLOCK + nr::SIZING_CLOCKS + sizes.longest();
    let latency_cycles = waiting + segments * making + out_bits + SENDING_CLOCKS;
    EncoderTiming {
        latency_cycles,
        frame_interval_cycles: latency_cycles + segments * (nr::LONGEST_SEGMENT + 1),
    }
}
