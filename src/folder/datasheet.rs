//! `datasheet.md`: one page on one core.

use tripolar_hdl::{Arch, Core, CoreInfo};
use tripolar_model::Design;

use super::quantizer;
use crate::report::{Fields, design_summary, messages_name};

pub fn title(design: &Design) -> String {
    let (n, k, messages) = (design.n(), design.k(), messages_name(design.levels()));
    match design.list_size() {
        1 => format!("{messages} SC decoder for a ({n}, {k}) polar code"),
        size => format!("{messages} SCL decoder for a ({n}, {k}) polar code, L = {size}"),
    }
}

/// A core in a few lines.
pub fn summary(design: &Design, info: &CoreInfo) -> Fields {
    let architecture = match info.arch {
        Arch::Unrolled => "unrolled".to_owned(),
        _ => format!("list, {}", count(info.lanes, "lane")),
    };
    let depth = info
        .logic_depth
        .map(|depth| format!(", logic depth {depth}"));
    let symbols = match info.soft_bits {
        Some(bits) => count(info.in_symbols, &format!("{bits}-bit sample")),
        None if design.levels_at(0) == 3 => count(info.in_symbols, "symbol"),
        None => count(
            info.in_symbols,
            &format!("{}-bit symbol", design.levels().bits_at(0)),
        ),
    };
    let interval = info.frame_interval_cycles;
    let period = count(interval, "clock");
    let period = period.strip_prefix("1 ").unwrap_or(&period);
    let rate = 100.0 * design.n() as f64 / interval as f64;
    let decimals = if rate < 100.0 { 2 } else { 0 };
    let throughput =
        format!("a frame every {period}: {rate:.decimals$} Mb/s coded for each 100 MHz");
    let mut fields = design_summary(design);
    // The unrolled core has neither costs nor path metrics.
    fields.retain(|(label, _)| info.arch != Arch::Unrolled || *label != "Fixed point");
    fields.extend([
        ("Architecture", architecture + &depth.unwrap_or_default()),
        (
            "Beats",
            format!("{symbols} in, {} out", count(info.out_bits, "bit")),
        ),
        ("Latency", count(info.latency_cycles, "clock")),
        ("Throughput", throughput),
    ]);
    fields
}

fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

pub fn text(design: &Design, core: &Core, command: &str) -> String {
    let info = core.info();
    let facts = summary(design, info).into_iter();
    let facts = facts.map(|(label, value)| format!("| {label} | {value} |\n"));
    let ports = core.ports().into_iter().map(|port| {
        let direction = format!("{:?}", port.direction).to_lowercase();
        let meaning = port.doc.replace('|', "\\|").replace('\n', " ");
        format!(
            "| `{}` | {direction} | {} | {meaning} |\n",
            port.name, port.width
        )
    });
    format!(
        include_str!("datasheet.md"),
        name = info.name,
        title = title(design),
        facts = facts.collect::<String>(),
        ports = ports.collect::<String>(),
        in_beats = count(design.n() / info.in_symbols, "beat"),
        out_beats = count(design.k().div_ceil(info.out_bits), "beat"),
        quantizer = quantizer::section(design, info.soft_bits),
        version = env!("CARGO_PKG_VERSION"),
        // Indented code has no fence that a file name in the command could close.
        command = command.replace(['\n', '\r'], "\n    "),
    )
}
