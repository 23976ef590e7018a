//! The datasheet's section on how received values become a core's symbols.

use tripolar_model::{Channel, Design, EbN0};
use tripolar_sim::cosim::SoftScale;

use crate::report::design_point;

/// The Eb/N0 points of the table, in dB from the design's.
const POINTS: [f64; 3] = [-2.0, 0.0, 2.0];

pub fn section(designs: &[Design], soft_bits: Option<usize>) -> String {
    let design = &designs[0];
    if let Some(crossover) = design.crossover().filter(|_| designs.len() == 1) {
        let (flip, erase) = (crossover.flip(), crossover.erase());
        let port =
            soft_bits.map(|_| " A sample smaller than `threshold` is erased, and so is zero.");
        return format!(
            "## Channel\n\nThe core is made for a channel that flips a bit with probability {flip} and \
             erases one with probability {erase}.\nSend +1 for a bit that was read as 0, -1 for one \
             read as 1, and 0 for an erasure.{}\n",
            port.unwrap_or_default()
        );
    }
    let limit = design.levels().limit_at(0);
    let (heading, port) = match limit {
        1 => ("Threshold", "threshold"),
        _ => ("Step", "step"),
    };
    let amplitude = soft_bits.map(|bits| SoftScale::new(&design.design_channel(), bits).amplitude);
    let row = |(place, channel): (String, Channel)| {
        let scale = soft_bits.zip(amplitude);
        let scale =
            scale.map(|(bits, amplitude)| SoftScale::with_amplitude(&channel, bits, amplitude));
        let (llr, value) = match limit {
            1 => (channel.threshold_llr(), scale.map(|scale| scale.threshold)),
            _ => (channel.step_llr(), scale.map(|scale| scale.step)),
        };
        let value = value.map(|value| format!(" {value} |")).unwrap_or_default();
        format!(
            "| {place} | {llr:.3} | {:.3} |{value}\n",
            llr / channel.llr_mean()
        )
    };
    let rows: String = points(designs).into_iter().map(row).collect();
    let (first, shared) = match designs.len() {
        1 => ("Eb/N0 (dB)", ""),
        _ if soft_bits.is_none() => ("Code", ""),
        _ => (
            "Code",
            " To mix codes, scale each one's samples so that one value suits them all.",
        ),
    };
    let column = soft_bits
        .map(|_| format!(" `{port}` |"))
        .unwrap_or_default();
    let rule = "---|".repeat(3 + usize::from(soft_bits.is_some()));
    format!(
        "## {heading}\n\n{}{shared}\n\n| {first} | {heading} as an LLR | As a fraction of the \
         symbol amplitude |{column}\n|{rule}\n{rows}",
        advice(limit, amplitude)
    )
}

/// The rows of the table: one code around its design point, or several each at its own.
fn points(designs: &[Design]) -> Vec<(String, Channel)> {
    let [design] = designs else {
        let row = |(tid, design)| {
            (
                format!("tid {tid}, at {}", design_point(design)),
                Design::design_channel(design),
            )
        };
        return designs.iter().enumerate().map(row).collect();
    };
    let row = |offset: f64| {
        let ebn0 = EbN0::from_db(design.design_ebn0().db() + offset).ok()?;
        let channel = if offset == 0.0 {
            design.design_channel()
        } else {
            design.channel(ebn0)
        };
        Some((format!("{:.2}", ebn0.db()), channel))
    };
    POINTS.into_iter().filter_map(row).collect()
}

/// `amplitude` is the sample of a noiseless symbol in the table, if the core takes samples.
fn advice(limit: i8, amplitude: Option<u32>) -> String {
    match (limit, amplitude) {
        (1, None) => "Quantize ahead of the core: +1 from the threshold up, -1 from minus the \
            threshold down, erased between."
            .to_owned(),
        (1, Some(amplitude)) => format!(
            "A sample from `threshold` up is +1, one from minus `threshold` down is -1, and \
             the rest, and zero, are erased.\nIf a noiseless symbol gives the sample ±A, set \
             `threshold` to A times the fraction below, rounded up.\nIf samples are LLRs in \
             steps of q, set it to the LLR below over q, rounded up. The last column is for \
             A = {amplitude}.\nChange `threshold` only while the core is empty."
        ),
        (_, None) => format!(
            "Quantize ahead of the core: divide each value by the step, round it, and clip it to \
             ±{limit}.\nThe core reads the code for -{} as -{limit}.",
            limit + 1
        ),
        (_, Some(amplitude)) => format!(
            "The core divides each sample by `step` / 16, rounds it, and clips it to ±{limit}, so \
             nothing wraps.\nIf a noiseless symbol gives the sample ±A, set `step` to 16 A times the \
             fraction below, rounded.\nIf samples are LLRs in steps of q, set it to 16 times the \
             LLR below over q, rounded. The last column is for A = {amplitude}.\nChange `step` only \
             while the core is empty."
        ),
    }
}
