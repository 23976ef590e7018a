//! Results as a table, JSON or CSV.

use tripolar_sim::montecarlo::{Counts, Event, Stop};

use super::flags::{EVENTS, FormatFlags, spelling};
use super::table::{Table, grouped};
use super::{Point, Results, sentence};
use crate::failure::{Failure, Outcome};
use crate::output;

/// How the CSV begins.
pub const CSV_START: &str = "ebn0_db,frames,errors,fer,ci95_low,ci95_high";

/// Prints `results`, and then fails if hardware and model differed.
pub fn conclude(results: &Results, format: FormatFlags) -> Outcome {
    let printed = match format {
        FormatFlags { json: true, .. } => output::print_json(results),
        FormatFlags { csv: true, .. } => output::print(csv(results)),
        _ => output::print(text(results)),
    };
    check_hardware(results).and(printed)
}

fn check_hardware(results: &Results) -> Outcome {
    let mismatched = |point: &Point| {
        let hardware = point.hardware.filter(|hardware| hardware.mismatches > 0)?;
        let first = hardware.first_mismatch.unwrap_or_default();
        let (count, ebn0) = (grouped(hardware.mismatches), point.ebn0_db);
        Some(format!("{count} at {ebn0} dB, from frame {first}"))
    };
    let places: Vec<String> = results.points.iter().filter_map(mismatched).collect();
    if places.is_empty() {
        return Ok(());
    }
    Err(Failure::run(format!(
        "the core and the model mismatch with seed {}: {}. `tripolar cosim` saves such a frame \
         and its waveform",
        results.run.seed,
        places.join("; ")
    )))
}

/// A stop rule in words.
pub fn stop_rule(stop: Stop) -> String {
    match stop {
        Stop::Frames(frames) => format!("{} frames a point", grouped(frames)),
        Stop::Errors {
            event,
            errors,
            max_frames,
        } => {
            let kind = match event {
                Event::Selected => String::new(),
                _ => format!("{} ", spelling(&event)),
            };
            let (errors, limit) = (grouped(errors), grouped(max_frames));
            format!("{errors} {kind}errors or {limit} frames a point")
        }
    }
}

/// The FER, or its upper bound if there was no error.
pub fn rate(counts: &Counts) -> String {
    match counts.errors.selected {
        0 => format!("< {:.2e}", counts.ci95()[1]),
        _ => format!("{:.2e}", counts.fer()),
    }
}

/// The counts beside the main one, by their names in the CSV.
fn further_counts(results: &Results, point: &Point) -> Vec<(String, u64)> {
    let errors = point.counts.errors;
    let named = |&event: &Event| (spelling(&event), errors.of(event));
    let mut counts: Vec<(String, u64)> = EVENTS[1..].iter().map(named).collect();
    if results.run.design.crc.is_some() {
        counts.push(("undetected".into(), errors.undetected));
        counts.push(("crc_failures".into(), point.counts.crc_failures));
    }
    if let Some(hardware) = point.hardware {
        counts.push(("hardware".into(), hardware.errors));
        counts.push(("mismatches".into(), hardware.mismatches));
    }
    counts
}

/// A row for each point that has frames: its `first` cells, then its further counts.
fn table(
    results: &Results,
    heading: impl Iterator<Item = &'static str>,
    first: impl Fn(&Point) -> Vec<String>,
    count: fn(u64) -> String,
) -> Table {
    let further = |point| further_counts(results, point).into_iter();
    let names = results.points.iter().take(1).flat_map(further);
    let names = names.map(|(name, _)| name);
    let mut table = Table::new(heading.map(String::from).chain(names), 0);
    for point in results.measured() {
        let counts = further(point).map(|(_, value)| count(value));
        table.push(first(point).into_iter().chain(counts));
    }
    table
}

pub fn csv(results: &Results) -> String {
    let first = |&Point {
                     ebn0_db, counts, ..
                 }: &Point| {
        let [low, high] = counts.ci95();
        let whole = [counts.frames, counts.errors.selected].map(|count| count.to_string());
        let rates = [counts.fer(), low, high].map(|rate| format!("{rate:.6e}"));
        [&[ebn0_db.to_string()][..], &whole, &rates].concat()
    };
    table(results, CSV_START.split(','), first, |count| {
        count.to_string()
    })
    .csv()
}

fn text(results: &Results) -> String {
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
    let table = table(results, heading.into_iter(), first, grouped).text();
    let mut parts = vec![caption(results), table];
    parts.extend(footnotes(results));
    parts.join("\n\n")
}

fn caption(results: &Results) -> String {
    let run = &results.run;
    let mut caption = sentence(&run.phrases());
    if run.design.list > 1 {
        caption += &format!(", selection by {}", run.design.select);
    }
    caption += &format!("\nSeed {}, {}", run.seed, stop_rule(results.stop));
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
