//! The cores that a search found, by area and speed.

use std::collections::HashSet;

use super::style::Style;
use super::{Axis, Panel, Series};
use crate::explore::{Candidate, Exploration, Goal};

/// Clocks a frame against LUTs, with a line for each kind of core, or for each choice of levels
/// if the goal compares those.
pub fn cores(goal: &Goal, found: &Exploration) -> Panel {
    let mut cores: Vec<&Candidate> = found.candidates.iter().collect();
    let kind = match cores.iter().any(|core| core.area_is_estimate) {
        true => "estimated",
        false => "synthesized",
    };
    let place = |core: &&Candidate| (core.size.luts as f64, core.mean_interval_cycles);
    let (luts, cycles): (Vec<f64>, Vec<f64>) = cores.iter().map(place).unzip();
    let mut series = Vec::new();
    while let Some(&first) = cores.first() {
        let own: Vec<_>;
        (own, cores) = cores.into_iter().partition(|core| match goal.by_levels {
            true => core.levels == first.levels,
            false => core.kind == first.kind,
        });
        let titles = distinct(own.iter().map(|core| core.title()));
        let levels = distinct(own.iter().map(|core| core.levels.clone()));
        let label = format!("{}, levels {}", titles.join(" or "), levels.join(" or "));
        series.push(Series::new(
            &label,
            Style::nth(series.len()),
            own.iter().map(place),
        ));
    }
    let (
        Goal {
            n, k, fer, noise, ..
        },
        target,
    ) = (goal, found.target);
    Panel {
        title: format!("({n}, {k}) cores with FER under {fer:e} at {noise}"),
        x: Axis::linear(
            &format!("LUT{} on {target}, {kind}", found.lut_inputs),
            luts.into_iter().chain([0.0]),
        ),
        y: Axis::log("Mean cycles a frame", cycles),
        height: 360.0,
        series,
    }
}

fn distinct(words: impl Iterator<Item = String>) -> Vec<String> {
    let mut seen = HashSet::new();
    words.filter(|word| seen.insert(word.clone())).collect()
}
