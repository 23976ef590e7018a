//! A design in a few lines.

use tripolar_model::nr::Sizes;
use tripolar_model::{Crossover, Design, ErrorFloor, MatchingMode, Metric, Selection, StopRule};

use super::Fields;

/// The code, the decoder, the quantizer, the widths, and what any shortcuts cost.
pub fn design_summary(design: &Design) -> Fields {
    let mut fields = vec![("Code", design_name(design))];
    if design.any_size().is_some() {
        let (levels, block) = (design.levels(), design.block());
        fields.extend([
            ("Decoder", decoder(design)),
            ("Symbols", "8-bit LLRs, in eighths of a nat".into()),
            (
                "Levels",
                format!("{levels}, from the sum of a bit's symbols down"),
            ),
            (
                "Fixed point",
                format!("{}-bit path metrics", design.metric_bits()),
            ),
        ]);
        fields.extend((block > 1).then(|| ("Steps", format!("at most {block} bits in each"))));
        return fields;
    }
    fields.extend(design.nr().map(|_| ("Mother code", mother_code(design))));
    let crc = design.crc();
    fields.extend(crc.map(|crc| ("CRC", format!("{} bits, {}", crc.width(), crc.formula()))));
    fields.push(("Decoder", decoder(design)));
    if let spare @ 1.. = design.spare_bits().len() {
        fields.push((
            "Spare bits",
            format!("{spare}, sent as 0 and checked after each try"),
        ));
    }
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
    if let Some(sizes) = design.any_size() {
        let channels = match sizes {
            Sizes::Downlink => "PBCH and DCI",
            _ => "PBCH, DCI and UCI",
        };
        return format!("5G NR {channels} of every size");
    }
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
    if let Some(ensemble) = design.ensemble() {
        let at_most = design.stop_rule().map_or("", |_| "up to ");
        return format!(
            "ensemble of {at_most}{} tries of SC, {metric} metric",
            ensemble.tries
        );
    }
    let first = design
        .stop_rule()
        .map_or("", |_| "min-sum SC, then if not sure a ");
    match (size, design.selection()) {
        (1, _) => format!("SC (L = 1), {metric} metric"),
        (_, Selection::Ml) => format!("{first}list of {size}, {metric} metric, in-list ML"),
        (_, Selection::PathMetric) => {
            format!("{first}list of {size}, {metric} metric, best path metric")
        }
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

/// Such as "sure below a distance of 6, 7, 9 after 0 to 2 ties; 2.10 tries a frame at FER 1e-3".
fn stop_rule(design: &Design, rule: &StopRule) -> String {
    let limits: Vec<String> = rule.limits().iter().map(u32::to_string).collect();
    let mut text = format!("sure below a distance of {}", limits.join(", "));
    if limits.len() > 1 {
        text += &format!(" after 0 to {} ties", limits.len() - 1);
    }
    let floor = design.error_floor();
    if let Some((tries, floor)) = floor.and_then(|floor| floor.mean_tries).zip(floor) {
        let work = match design.ensemble() {
            Some(_) => format!("{tries:.2} tries a frame"),
            None => format!("the list gets {:.1}% of the frames", 100.0 * (tries - 1.0)),
        };
        text += &format!("; {work} at FER {:e}", floor.target_fer);
    }
    text
}

fn shortcuts(design: &Design) -> Fields {
    let mut fields = Fields::new();
    if design.block() > 1 || design.prune_nats().is_some() {
        let (steps, bits) = (
            design.steps(),
            design.info_set().len() + design.spare_bits().len(),
        );
        let widest = steps.iter().map(|step| step.size).max().unwrap_or(1);
        let text = format!(
            "{} for {bits} information bits, at most {widest} in a step",
            steps.len()
        );
        fields.push(("Steps", text));
    }
    let pruning = |nats| format!("paths more than {nats:.1} nats behind the best");
    fields.extend(design.prune_nats().map(|nats| ("Pruning", pruning(nats))));
    fields.extend(
        design
            .stop_rule()
            .map(|rule| ("Stop rule", stop_rule(design, rule))),
    );
    let floor = |floor: ErrorFloor| {
        let loss = match design.crossover() {
            Some(_) => format!("beside a target of {:e}", floor.target_fer),
            None => format!(
                "which costs {:.3} dB at FER {:e}",
                floor.loss_db, floor.target_fer
            ),
        };
        let (total, blocks, pruning) = (floor.total(), floor.blocks, floor.pruning);
        match design.stop_rule() {
            Some(_) if blocks + pruning > 0.0 => format!(
                "about {total:.1e} (blocks {blocks:.1e}, pruning {pruning:.1e}, stopping early {:.1e}), {loss}",
                floor.stopping
            ),
            Some(_) => format!("about {total:.1e} from stopping early, {loss}"),
            None => {
                format!("about {total:.1e} (blocks {blocks:.1e}, pruning {pruning:.1e}), {loss}")
            }
        }
    };
    fields.extend(
        design
            .error_floor()
            .map(|found| ("Error floor", floor(found))),
    );
    fields
}
