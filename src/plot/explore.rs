//! The cores that a search found, by area and speed.

use super::style::Style;
use super::{Axis, Panel, Series};
use crate::explore::{Candidate, Exploration, Goal};

/// Clocks a frame against LUTs, with a line for each choice of levels.
pub fn cores(goal: &Goal, found: &Exploration) -> Panel {
    let mut cores: Vec<&Candidate> = found.candidates.iter().collect();
    let kind = match cores.iter().any(|core| core.area_is_estimate) {
        true => "estimated",
        false => "synthesized",
    };
    let place = |core: &&Candidate| (core.size.lut4 as f64, core.mean_interval_cycles);
    let (luts, cycles): (Vec<f64>, Vec<f64>) = cores.iter().map(place).unzip();
    let mut series = Vec::new();
    while let Some(&first) = cores.first() {
        let own: Vec<_>;
        (own, cores) = cores
            .into_iter()
            .partition(|core| core.levels == first.levels);
        let mut lists: Vec<String> = own.iter().map(|core| core.list.to_string()).collect();
        lists.dedup();
        let label = format!("levels {}, L = {}", first.levels, lists.join(", "));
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
            &format!("LUT4 on {target}, {kind}"),
            luts.into_iter().chain([0.0]),
        ),
        y: Axis::log("Mean cycles a frame", cycles),
        height: 360.0,
        series,
    }
}
