//! `datasheet.md`: one page on one core.

use tripolar_hdl::{Direction, Port};
use tripolar_model::nr::{Kind, Sizes};
use tripolar_sim::cosim::Dut;

use super::product::Product;
use super::quantizer;
use super::summary::{self, count};
use crate::report::Fields;

pub fn text(product: &Product, command: &str) -> String {
    let (dut, info) = (&product.dut, product.dut.info());
    let (name, designs) = (dut.name(), dut.designs());
    let mut sections = vec![match dut.any_size() {
        Some(sizes) => sizes_section(sizes),
        None => quantizer::section(designs, info.soft_bits),
    }];
    if info.loadable {
        sections.push(include_str!("datasheet-loading.md").into());
    }
    let mut more_files = String::new();
    if designs.len() > 1 {
        more_files += "| `design-T.json` | The same for each further tid T |\n";
    }
    if let Some(encoder) = &product.encoder {
        let dut = dut.with_encoder(encoder.info());
        sections.push(format!(
            include_str!("datasheet-encoder.md"),
            name = dut.name(),
            facts = facts(&summary::encoder(&dut)),
            ports = ports(&encoder.ports()),
            framing = framing(&dut),
        ));
        more_files += &format!(
            "| `{name}_encoder.v`, `_tb.v` and `.core` | The encoder, used as the decoder's files are |\n"
        );
    }
    format!(
        include_str!("datasheet.md"),
        name = name,
        title = summary::title(designs),
        facts = facts(&summary::decoder(product)),
        ports = ports(&product.core.ports()),
        framing = framing(dut) + &tags(dut),
        unless = dut.any_size().map_or("", |_| " if no size is forbidden"),
        sections = sections.join("\n"),
        more_files = more_files,
        version = env!("CARGO_PKG_VERSION"),
        // Indented code has no fence that a file name in the command could close.
        command = command.replace(['\n', '\r'], "\n    "),
    )
}

fn sizes_section(sizes: Sizes) -> String {
    let (kinds, no_uplink) = match sizes.include(Kind::Uci) {
        true => ("0 for the PBCH, 1 for a DCI, 2 for UCI", ""),
        false => ("0 for the PBCH, 1 for a DCI", ", or any UCI,"),
    };
    format!(
        include_str!("datasheet-sizes.md"),
        kinds = kinds,
        no_uplink = no_uplink
    )
}

fn facts(fields: &Fields) -> String {
    let row = |(label, value): &(_, _)| format!("| {label} | {value} |\n");
    fields.iter().map(row).collect()
}

fn ports(ports: &[Port]) -> String {
    let row = |port: &Port| {
        let direction = if port.direction == Direction::Input {
            "input"
        } else {
            "output"
        };
        let meaning = port.doc.replace('|', "\\|").replace('\n', " ");
        format!(
            "| `{}` | {direction} | {} | {meaning} |\n",
            port.name, port.width
        )
    };
    ports.iter().map(row).collect()
}

/// How many beats a frame has.
fn framing(dut: &Dut) -> String {
    let [in_symbols, _, out_bits] = dut.beat_sizes();
    if dut.any_size().is_some() {
        let (input, output, rest) = match dut.encoder() {
            None => ("E", "A", ""),
            Some(_) => (
                "A",
                "E",
                "\nIts `s_axis_tuser` is the decoder's, but that the first RNTI alone masks a DCI, and bit 28 is ignored.\n\
                 Its `m_axis_tuser` flags a short frame and a forbidden size as the decoder's does.",
            ),
        };
        return format!(
            "A frame is ⌈{input}/{in_symbols}⌉ beats in and ⌈{output}/{out_bits}⌉ beats out.{rest}\n"
        );
    }
    let beats = |tid| {
        let (symbols, bits) = dut.lengths(tid);
        let last = match symbols % in_symbols {
            0 => String::new(),
            rest => format!(", of which the last carries {rest},"),
        };
        let (input, output) = (symbols.div_ceil(in_symbols), bits.div_ceil(out_bits));
        format!(
            "{} in{last} and {} out",
            count(input, "beat"),
            count(output, "beat")
        )
    };
    match dut.designs().len() {
        1 => format!("A frame is {}.\n", beats(0)),
        codes => (0..codes)
            .map(|tid| format!("- A frame of tid {tid} is {}.\n", beats(tid)))
            .collect(),
    }
}

/// What comes with a frame's first beat, and what flags its reply.
fn tags(dut: &Dut) -> String {
    let mut text = String::new();
    if dut.info().tid_bits > 0 {
        text += "\n`s_axis_tid` is taken with a frame's first beat, and comes back on `m_axis_tid`. A frame whose tid has no\n\
                 code ends only at `s_axis_tlast`, and its reply has `m_axis_tuser[1]` set and no meaning.\n";
    }
    if dut.designs().iter().any(|design| design.crc().is_some()) {
        text += "\nA frame of a code with a CRC also fails if it is empty: fewer of its coded bits have a symbol other than zero\n\
                 than it has payload bits. That is what silence gives, or a signal with too little gain.\n";
    }
    if dut.any_size().is_none() && dut.designs().iter().any(|design| design.takes_rnti()) {
        text += "\n`s_axis_tuser` is the RNTI of a DCI, taken with the frame's first beat. Other codes ignore it.\n";
    }
    if dut.designs().iter().any(|design| design.nr().is_some()) {
        text += "\nSend a 5G frame's symbols descrambled, in the order in which they were transmitted.\n";
    }
    text
}
