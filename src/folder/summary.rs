//! A core in a few lines, for the terminal, the datasheet and the Verilog's header.

use tripolar_hdl::{Arch, CoreInfo};
use tripolar_model::Design;
use tripolar_sim::cosim::Dut;

use super::mean::MeanInterval;
use super::product::Product;
use crate::report::{Fields, design_name, design_point, design_summary, messages_name};

pub fn title(designs: &[Design]) -> String {
    let (first, messages) = (&designs[0], messages_name(designs[0].levels()));
    let codes = match (designs.len(), first.nr()) {
        (1, None) => format!("a ({}, {}) polar code", first.n(), first.k()),
        (1, Some(_)) => design_name(first),
        (count, _) => format!("{count} polar codes"),
    };
    match (first.list_size(), first.ensemble()) {
        (_, Some(ensemble)) => format!(
            "{messages} SC ensemble decoder for {codes}, M = {}",
            ensemble.tries
        ),
        (1, None) => format!("{messages} SC decoder for {codes}"),
        (size, None) => format!("{messages} SCL decoder for {codes}, L = {size}"),
    }
}

pub fn decoder(product: &Product) -> Fields {
    let (designs, info) = (product.dut.designs(), product.dut.info());
    let mut fields = design_summary(&designs[0]);
    // Only the list core has costs and path metrics.
    fields.retain(|(label, _)| info.arch == Arch::List || *label != "Fixed point");
    if designs.len() > 1 {
        fields.retain(|(label, _)| ["Decoder", "Levels"].contains(label));
        let code =
            |design: &Design| format!("{}, made for {}", design_name(design), design_point(design));
        fields.splice(..0, by_tid("Codes", designs.iter().map(code).collect()));
    }
    fields.extend(options(&product.dut));
    fields.extend(timing(&product.dut, &product.mean_intervals));
    fields
}

/// The rows that give a decoder's options. Stored cores are held to their wording.
pub fn options(dut: &Dut) -> Fields {
    let info = dut.info();
    let symbols = match (info.soft_bits, dut.beat_sizes()[1]) {
        (Some(bits), _) => count(info.in_symbols, &format!("{bits}-bit sample")),
        (None, 2) => count(info.in_symbols, "symbol"),
        (None, bits) => count(info.in_symbols, &format!("{bits}-bit symbol")),
    };
    let beats = format!("{symbols} in, {} out", count(info.out_bits, "bit"));
    vec![("Architecture", architecture(info)), ("Beats", beats)]
}

/// `dut` is an encoder.
pub fn encoder(dut: &Dut) -> Fields {
    let [in_bits, _, out_bits] = dut.beat_sizes();
    let designs = dut.designs();
    let mut fields = by_tid("Code", designs.iter().map(design_name).collect());
    fields.push((
        "Beats",
        format!(
            "{} in, {} out",
            count(in_bits, "bit"),
            count(out_bits, "bit")
        ),
    ));
    fields.extend(encoder_timing("Throughput", dut));
    fields
}

pub fn encoder_timing(label: &'static str, dut: &Dut) -> Fields {
    let timing = |(tid, design): (usize, &Design)| {
        let (latency, interval) = dut.timing(tid);
        if design.any_size().is_some() {
            return format!(
                "at most {interval} clocks a frame, and {latency} to the first beat out, at the largest size"
            );
        }
        format!(
            "{}; first beat out after {}",
            throughput(design.frame_len(), interval as f64),
            count(latency, "clock")
        )
    };
    by_tid(
        label,
        dut.designs().iter().enumerate().map(timing).collect(),
    )
}

/// A row for each code, under one label.
fn by_tid(label: &'static str, values: Vec<String>) -> Fields {
    let several = values.len() > 1;
    let row = |(tid, value)| match tid {
        _ if !several => (label, value),
        0 => (label, format!("tid 0: {value}")),
        _ => ("", format!("tid {tid}: {value}")),
    };
    values.into_iter().enumerate().map(row).collect()
}

fn architecture(info: &CoreInfo) -> String {
    let parts = [
        Some(info.arch.to_string()),
        (info.arch == Arch::List).then(|| count(info.lanes, "lane")),
        info.fold.map(|width| format!("fold {width}")),
        (info.in_flight).map(|frames| format!("{} in flight", count(frames, "frame"))),
        (info.ssc_fold.zip(info.ssc_in_flight)).map(|(width, frames)| {
            format!("behind Fast-SSC with fold {width} and {frames} in flight")
        }),
        info.logic_depth.map(|depth| format!("logic depth {depth}")),
        info.loadable
            .then(|| format!("{} loadable codes", 1 << info.tid_bits)),
        (info.loadable && info.revision > 0).then(|| format!("revision {}", info.revision)),
    ];
    Vec::from_iter(parts.into_iter().flatten()).join(", ")
}

fn throughput(symbols: usize, interval: f64) -> String {
    let period = match interval {
        1.0 => "clock".into(),
        ..10.0 => format!("{interval} clocks"),
        _ => format!("{interval:.0} clocks"),
    };
    let rate = 100.0 * symbols as f64 / interval;
    let decimals = if rate < 100.0 { 2 } else { 0 };
    format!("a frame every {period}: {rate:.decimals$} Mb/s coded for each 100 MHz")
}

fn timing(dut: &Dut, means: &[MeanInterval]) -> Fields {
    let (designs, info) = (dut.designs(), dut.info());
    let latency = match (count(info.latency_cycles, "clock"), dut.sending_cycles()) {
        (latency, 0) => latency,
        (latency, more) => format!("{latency} to the first beat, and {more} more to the last"),
    };
    if dut.any_size().is_some() {
        let interval = count(info.frame_interval_cycles, "clock");
        let mut fields = vec![
            (
                "Latency",
                format!("at most {latency}, for any size and input"),
            ),
            (
                "Longest gap",
                format!("at most {interval} between two replies, likewise"),
            ),
        ];
        let labels = std::iter::once("On average").chain(std::iter::repeat(""));
        fields.extend(labels.zip(means.iter().filter_map(mean_of_size)));
        return fields;
    }
    let stated = throughput(designs[0].frame_len(), info.frame_interval_cycles as f64);
    if !info.timing_is_bound {
        return vec![("Latency", latency), ("Throughput", stated)];
    }
    let mut fields = vec![("Latency", format!("at most {latency}, for any input"))];
    let prunes = |design: &Design| design.prune_threshold().is_some();
    let varies = dut.is_adaptive() || designs.iter().any(prunes);
    match info.sustained_interval_cycles {
        None => fields.push(("Worst case", stated)),
        Some(sustained) => {
            let gap = count(info.frame_interval_cycles, "clock");
            fields.push(("Longest gap", format!("at most {gap} between two replies")));
            let label = if varies { "Worst case" } else { "Throughput" };
            let own = |(tid, design): (usize, &Design)| {
                throughput(design.frame_len(), dut.budget_cycles(tid) as f64)
                    + ", in a long run of any input"
            };
            fields.extend(by_tid(label, designs.iter().enumerate().map(own).collect()));
            let mixed = format!("at most {sustained} clocks a frame, in a long run");
            fields.extend((designs.len() > 1).then_some(("Mixed codes", mixed)));
        }
    }
    if !varies {
        return fields;
    }
    let measured = |(design, mean): (&Design, &MeanInterval)| {
        let (rate, point) = (
            throughput(design.frame_len(), mean.cycles),
            design_point(design),
        );
        format!("{rate}, over {} frames at {point}", mean.frames)
    };
    fields.extend(by_tid(
        "On average",
        designs.iter().zip(means).map(measured).collect(),
    ));
    fields
}

fn mean_of_size(mean: &MeanInterval) -> Option<String> {
    let code = mean.size?.code()?;
    let rate = throughput(code.e(), mean.cycles);
    Some(format!("{code}, {rate}, over {} frames", mean.frames))
}

pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}
