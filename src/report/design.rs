//! A design in a few lines.

use tripolar_model::{Design, Metric, Selection};

use super::Fields;

/// The code, the decoder, the quantizer and the widths.
pub fn design_summary(design: &Design) -> Fields {
    let code = format!(
        "({}, {}), construction {}, {} bit order",
        design.n(),
        design.k(),
        design.construction(),
        design.bit_order()
    );
    let mut fields = vec![("Code", code)];
    if let Some(crc) = design.crc() {
        fields.push(("CRC", format!("{} bits, {}", crc.width(), crc.formula())));
    }
    let threshold = format!(
        "LLR {:.4}, or {:.4} of the symbol amplitude",
        design.threshold_llr(),
        design.design_channel().threshold_amplitude()
    );
    fields.extend([
        ("Decoder", decoder(design)),
        ("Design Eb/N0", format!("{} dB", design.design_ebn0())),
        ("Threshold", threshold),
        ("Fixed point", fixed_point(design)),
    ]);
    fields
}

fn decoder(design: &Design) -> String {
    let (size, metric) = (design.list_size(), design.metric());
    match (size, design.selection()) {
        (1, _) => format!("SC (L = 1), {metric} metric"),
        (_, Selection::Ml) => format!("list of {size}, {metric} metric, in-list ML"),
        (_, Selection::PathMetric) => format!("list of {size}, {metric} metric, best path metric"),
    }
}

fn fixed_point(design: &Design) -> String {
    let costs = match design.metric() {
        Metric::Plain => "costs 0, 1 and 2".to_owned(),
        _ => format!(
            "{}-bit costs in steps of {}",
            design.cost_bits(),
            design.cost_step()
        ),
    };
    format!("{costs}, {}-bit path metrics", design.metric_bits())
}
