//! `datasheet.md`: one page on one core.

use tripolar_hdl::{Arch, Core, CoreInfo};
use tripolar_model::Design;

use super::mean::MeanInterval;
use super::quantizer;
use crate::report::{Fields, design_point, design_summary, messages_name};

pub fn title(design: &Design) -> String {
    let (n, k, messages) = (design.n(), design.k(), messages_name(design.levels()));
    match design.list_size() {
        1 => format!("{messages} SC decoder for a ({n}, {k}) polar code"),
        size => format!("{messages} SCL decoder for a ({n}, {k}) polar code, L = {size}"),
    }
}

/// A core in a few lines.
pub fn summary(design: &Design, info: &CoreInfo, mean: Option<MeanInterval>) -> Fields {
    let architecture = match info.arch {
        Arch::Unrolled => "unrolled".to_owned(),
        _ => {
            let fold = info.fold.map(|width| format!(", fold {width}"));
            let frames = info
                .in_flight
                .map(|frames| format!(", {} in flight", count(frames, "frame")));
            format!(
                "list, {}{}{}",
                count(info.lanes, "lane"),
                fold.unwrap_or_default(),
                frames.unwrap_or_default()
            )
        }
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
    let mut fields = design_summary(design);
    // The unrolled core has neither costs nor path metrics.
    fields.retain(|(label, _)| info.arch != Arch::Unrolled || *label != "Fixed point");
    fields.extend([
        ("Architecture", architecture + &depth.unwrap_or_default()),
        (
            "Beats",
            format!("{symbols} in, {} out", count(info.out_bits, "bit")),
        ),
    ]);
    fields.extend(timing(design, info, mean));
    fields
}

fn timing(design: &Design, info: &CoreInfo, mean: Option<MeanInterval>) -> Fields {
    let throughput = |interval: f64| {
        let period = if interval == 1.0 {
            "clock".into()
        } else {
            format!("{interval:.0} clocks")
        };
        let rate = 100.0 * design.n() as f64 / interval;
        let decimals = if rate < 100.0 { 2 } else { 0 };
        format!("a frame every {period}: {rate:.decimals$} Mb/s coded for each 100 MHz")
    };
    let latency = count(info.latency_cycles, "clock");
    let stated = throughput(info.frame_interval_cycles as f64);
    if !info.timing_is_bound {
        return vec![("Latency", latency), ("Throughput", stated)];
    }
    let mut fields = vec![
        ("Latency", format!("at most {latency}, for any input")),
        ("Worst case", stated),
    ];
    let measured = |mean: MeanInterval| {
        let (rate, point) = (throughput(mean.cycles), design_point(design));
        format!("{rate}, over {} frames at {point}", mean.frames)
    };
    fields.extend(mean.map(|mean| ("On average", measured(mean))));
    fields
}

fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

pub fn text(design: &Design, core: &Core, summary: &Fields, command: &str) -> String {
    let info = core.info();
    let facts = summary.iter();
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
