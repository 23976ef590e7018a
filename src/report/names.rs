//! Runs and codes in words, for titles, legends and captions.

use tripolar_model::Levels;
use tripolar_sim::montecarlo::{Channel, Messages};
use tripolar_sim::results::Run;

/// The run in phrases, for titles and legends. Each has a fixed place, and may be empty.
pub fn phrases(run: &Run) -> [String; 11] {
    let (design, settings) = (&run.design, &run.settings);
    let quantized = settings.messages == Messages::Ternary;
    let when = |holds: bool, text: &str| if holds { text } else { "" }.to_owned();
    [
        design.nr_code().map_or_else(
            || code_name(design.n, design.k, &design.construction),
            |code| code.to_string(),
        ),
        when(design.systematic, "systematic"),
        (design.crc).map_or(String::new(), |crc| format!("{}-bit CRC", crc.width())),
        match (design.list, design.ensemble) {
            (_, Some(tries)) if design.adaptive && quantized => {
                format!("adaptive ensemble of {tries}")
            }
            (_, Some(tries)) => format!("ensemble of {tries}"),
            (1, None) => "SC".into(),
            (size, None) if design.adaptive && quantized => format!("adaptive L = {size}"),
            (size, None) => format!("L = {size}"),
        },
        match settings.messages {
            Messages::Ternary if design.any_size.is_some() => "decoder of every size".into(),
            Messages::Ternary => format!(
                "{}, {}",
                messages_name(design.levels.unwrap_or_default()),
                design.metric
            ),
            Messages::MinSum => "unquantized min-sum".into(),
            Messages::Exact => "unquantized exact".into(),
        },
        (settings.pm_update.filter(|_| design.list > 1))
            .map_or(String::new(), |rule| format!("{rule} PM")),
        (design.block.filter(|_| quantized))
            .map_or(String::new(), |bits| format!("blocks of {bits}")),
        (design.prune_nats.filter(|_| quantized))
            .map_or(String::new(), |nats| format!("pruned at {nats:.1} nats")),
        when(settings.real_costs, "real costs"),
        when(settings.channel == Channel::Awgn, "AWGN channel"),
        when(settings.fixed_threshold, "fixed threshold"),
    ]
}

/// As "(256, 128) DE code". The constructions with short names are abbreviations.
pub fn code_name(n: usize, k: usize, construction: &str) -> String {
    match construction.len() {
        ..=2 => format!("({n}, {k}) {} code", construction.to_uppercase()),
        _ => format!("({n}, {k}) code, construction {construction}"),
    }
}

/// The phrases that are not empty, with commas between.
pub fn sentence<'a>(phrases: impl IntoIterator<Item = &'a String>) -> String {
    let phrases = phrases.into_iter().filter(|phrase| !phrase.is_empty());
    phrases.cloned().collect::<Vec<_>>().join(", ")
}

/// As "ternary" or "15,31-level".
pub fn messages_name(levels: Levels) -> String {
    match levels.is_ternary() {
        true => "ternary".into(),
        false => format!("{levels}-level"),
    }
}
