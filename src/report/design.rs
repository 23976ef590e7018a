//! A design in a few lines.

use tripolar_model::{Crossover, Design, ErrorFloor, MatchingMode, Metric, Selection};

use super::Fields;

/// The code, the decoder, the quantizer, the widths, and what any shortcuts cost.
pub fn design_summary(design: &Design) -> Fields {
    let mut fields = vec![("Code", design_name(design))];
    fields.extend(design.nr().map(|_| ("Mother code", mother_code(design))));
    let crc = design.crc();
    fields.extend(crc.map(|crc| ("CRC", format!("{} bits, {}", crc.width(), crc.formula()))));
    fields.push(("Decoder", decoder(design)));
    if !design.levels().is_ternary() {
        fields.push((
            "Levels",
            format!("{}, from the channel down", design.levels()),
        ));
    }
    match design.crossover() {
        Some(crossover) => fields.push(("Channel", crossover_text(crossover))),
        None => fields.extend([("Design Eb/N0", design_point(design)), quantizer(design)]),
    }
    fields.push(("Fixed point", fixed_point(design)));
    fields.extend(shortcuts(design));
    fields
}

/// The code in a phrase.
pub fn design_name(design: &Design) -> String {
    if let Some(code) = design.nr() {
        return code.to_string();
    }
    format!(
        "({}, {}), construction {}, {} bit order{}",
        design.n(),
        design.k(),
        design.construction(),
        design.bit_order(),
        if design.systematic() {
            ", systematic"
        } else {
            ""
        }
    )
}

/// Such as "(128, 64), shortened to 108 bits".
fn mother_code(design: &Design) -> String {
    let matching = design.rate_matching();
    let forced = design.parity_check().forced.len();
    let mut text = format!("({}, {})", matching.n, design.info_set().len());
    if forced > 0 {
        text += &format!(" with {forced} parity-check bits");
    }
    let done = match matching.mode {
        MatchingMode::Repeat => "repeated",
        MatchingMode::Puncture => "punctured",
        MatchingMode::Shorten => "shortened",
    };
    if matching.e != matching.n {
        text += &format!(", {done} to {} bits", matching.e);
    }
    if matching.segments > 1 {
        text += &format!(", in each of {} segments", matching.segments);
    }
    text
}

/// The channel that a design is for, as "4.5 dB" or "flip 0.05, erase 0.2".
pub fn design_point(design: &Design) -> String {
    let gaussian = || format!("{} dB", design.design_ebn0());
    design.crossover().map_or_else(gaussian, crossover_text)
}

fn crossover_text(crossover: Crossover) -> String {
    format!("flip {}, erase {}", crossover.flip(), crossover.erase())
}

fn decoder(design: &Design) -> String {
    let (size, metric) = (design.list_size(), design.metric());
    match (size, design.selection()) {
        (1, _) => format!("SC (L = 1), {metric} metric"),
        (_, Selection::Ml) => format!("list of {size}, {metric} metric, in-list ML"),
        (_, Selection::PathMetric) => format!("list of {size}, {metric} metric, best path metric"),
    }
}

fn quantizer(design: &Design) -> (&'static str, String) {
    let (label, llr) = match design.symbol_levels() {
        3 => ("Threshold", design.threshold_llr()),
        _ => ("Step", design.step_llr()),
    };
    let share = llr / design.design_channel().llr_mean();
    (
        label,
        format!("LLR {llr:.4}, or {share:.4} of the symbol amplitude"),
    )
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

fn shortcuts(design: &Design) -> Fields {
    let mut fields = Fields::new();
    if design.block() > 1 || design.prune_nats().is_some() {
        let (steps, bits) = (design.steps(), design.info_set().len());
        let widest = steps.iter().map(|step| step.size).max().unwrap_or(1);
        let text = format!(
            "{} for {bits} information bits, at most {widest} in a step",
            steps.len()
        );
        fields.push(("Steps", text));
    }
    let pruning = |nats| format!("paths more than {nats:.1} nats behind the best");
    fields.extend(design.prune_nats().map(|nats| ("Pruning", pruning(nats))));
    let floor = |floor: ErrorFloor| {
        let loss = match design.crossover() {
            Some(_) => format!("beside a target of {:e}", floor.target_fer),
            None => format!(
                "which costs {:.3} dB at FER {:e}",
                floor.loss_db, floor.target_fer
            ),
        };
        let (total, blocks, pruning) = (floor.total(), floor.blocks, floor.pruning);
        format!("about {total:.1e} (blocks {blocks:.1e}, pruning {pruning:.1e}), {loss}")
    };
    fields.extend(
        design
            .error_floor()
            .map(|found| ("Error floor", floor(found))),
    );
    fields
}
