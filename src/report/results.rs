//! Results as a table.

use tripolar_sim::montecarlo::{Counts, grouped};
use tripolar_sim::results::{Point, Results};

use super::{Table, phrases, sentence};

/// The FER, or its upper bound if there was no error.
pub fn rate(counts: &Counts) -> String {
    match counts.errors.selected {
        0 => format!("< {:.2e}", counts.ci95()[1]),
        _ => format!("{:.2e}", counts.fer()),
    }
}

/// A caption, a row for each point that has frames, and any footnotes.
pub fn results_text(results: &Results) -> String {
    let decimals = |point: &Point| {
        let shortest = point.ebn0_db.db().to_string();
        shortest.split_once('.').map_or(0, |(_, tail)| tail.len())
    };
    let decimals = results.points.iter().map(decimals).fold(2, usize::max);
    let first = |point: &Point| {
        let (counts, [low, high]) = (&point.counts, point.counts.ci95());
        let mark = if point.finished { "" } else { "*" };
        vec![
            format!("{:.decimals$}", point.ebn0_db.db()),
            format!("{mark}{}", grouped(counts.frames)),
            grouped(counts.errors.selected),
            rate(counts),
            match counts.errors.selected {
                0 => format!("0 to {high:.2e}"),
                _ => format!("{low:.2e} to {high:.2e}"),
            },
        ]
    };
    let heading = ["Eb/N0 dB", "frames", "errors", "FER", "95% interval"];
    let further = |point| results.further_counts(point).into_iter();
    let names = results.points.iter().take(1).flat_map(further);
    let names = names.map(|(name, _)| name);
    let mut table = Table::new(heading.into_iter().chain(names), 0..0);
    for point in results.measured() {
        let counts = further(point).map(|(_, count)| grouped(count));
        table.push(first(point).into_iter().chain(counts));
    }
    let mut parts = vec![caption(results), table.text()];
    parts.extend(footnotes(results));
    parts.join("\n\n")
}

fn caption(results: &Results) -> String {
    let run = &results.run;
    let mut caption = sentence(&phrases(run));
    if run.design.list > 1 {
        caption += &format!(", selection by {}", run.design.select);
    }
    caption += &format!("\nSeed {}, {}", run.seed, results.stop);
    if !results.shards.missing().held.is_empty() {
        caption += &format!(", only {}", results.shards);
    }
    if let Some(core) = &run.core {
        caption += &format!("\nHardware: {} on {}", core.name, core.simulator);
    }
    caption
}

fn footnotes(results: &Results) -> Option<String> {
    let mut notes = Vec::new();
    if (results.measured()).any(|point| point.counts.errors.selected == 0) {
        notes.push("< no errors within the frame limit: the upper bound of the 95% interval");
    }
    if results.measured().any(|point| !point.finished) {
        notes.push("* not finished");
    }
    (!notes.is_empty()).then(|| notes.join("\n"))
}
