//! `datasheet.md`: one page on one core.

use tripolar_hdl::{Arch, Core, CoreInfo};
use tripolar_model::{Design, EbN0};
use tripolar_sim::cosim::SoftScale;

use crate::report::{Fields, design_summary};

/// The Eb/N0 points of the threshold table, in dB from the design's.
const THRESHOLD_POINTS: [f64; 3] = [-2.0, 0.0, 2.0];

pub fn title(design: &Design) -> String {
    let (n, k) = (design.n(), design.k());
    match design.list_size() {
        1 => format!("ternary SC decoder for a ({n}, {k}) polar code"),
        size => format!("ternary SCL decoder for a ({n}, {k}) polar code, L = {size}"),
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
        None => count(info.in_symbols, "symbol"),
    };
    let interval = info.frame_interval_cycles;
    let period = count(interval, "clock");
    let period = period.strip_prefix("1 ").unwrap_or(&period);
    let rate = 100.0 * design.n() as f64 / interval as f64;
    let decimals = if rate < 100.0 { 2 } else { 0 };
    let throughput =
        format!("a frame every {period}: {rate:.decimals$} Mb/s coded for each 100 MHz");
    let mut fields = design_summary(design);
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
        quantizer = quantizer(design, info.soft_bits),
        version = env!("CARGO_PKG_VERSION"),
        // Indented code has no fence that a file name in the command could close.
        command = command.replace(['\n', '\r'], "\n    "),
    )
}

fn quantizer(design: &Design, soft_bits: Option<usize>) -> String {
    let scale = |channel: &_| soft_bits.map(|bits| SoftScale::new(channel, bits));
    let (advice, column) = match scale(&design.design_channel()) {
        None => (
            "Quantize ahead of the core: +1 from the threshold up, -1 from minus the threshold \
             down, erased between."
                .to_owned(),
            String::new(),
        ),
        Some(SoftScale { amplitude, .. }) => (
            format!(
                "A sample from `threshold` up is +1, one from minus `threshold` down is -1, and \
                 the rest, and zero, are erased.\nIf a noiseless symbol gives the sample ±A, set \
                 `threshold` to A times the fraction below, rounded up.\nIf samples are LLRs in \
                 steps of q, set it to the LLR below over q, rounded up. The last column is for \
                 A = {amplitude}.\nChange `threshold` only while the core is empty."
            ),
            " `threshold` |".to_owned(),
        ),
    };
    let row = |offset: f64| {
        let ebn0 = EbN0::from_db(design.design_ebn0().db() + offset).ok()?;
        let channel = if offset == 0.0 {
            design.design_channel()
        } else {
            design.channel(ebn0)
        };
        let port = scale(&channel).map(|scale| format!(" {} |", scale.threshold));
        Some(format!(
            "| {:.2} | {:.3} | {:.3} |{}\n",
            ebn0.db(),
            channel.threshold_llr(),
            channel.threshold_amplitude(),
            port.unwrap_or_default()
        ))
    };
    let rows: String = THRESHOLD_POINTS.into_iter().filter_map(row).collect();
    let rule = "---|".repeat(3 + usize::from(soft_bits.is_some()));
    format!(
        "{advice}\n\n| Eb/N0 (dB) | Threshold as an LLR | As a fraction of the symbol amplitude \
         |{column}\n|{rule}\n{rows}"
    )
}
