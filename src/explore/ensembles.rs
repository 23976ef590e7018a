//! Finds the fewest tries with which an ensemble reaches the goal's error rate.
//!
//! Designing an ensemble takes seconds. So one design is screened with many numbers of tries, and
//! only the numbers that it points to get a design of their own.

use std::collections::BTreeMap;

use serde_json::json;
use tripolar_hdl::{Core, CoreOptions};
use tripolar_model::{Design, Levels};

use super::choices::Choices;
use super::parallel::Turn;
use super::trial::{PASSING_SHARE, Tried, confirm, screen};
use super::{Goal, Kind, area};
use crate::Result;

const TRIES: [usize; 14] = [2, 3, 4, 5, 6, 8, 10, 12, 16, 20, 24, 32, 48, MOST_TRIES];
pub const MOST_TRIES: usize = 64;
/// The tries of the design that is screened.
const PROBE_TRIES: usize = 16;
/// Near maximum likelihood a try more mends few errors, so ranking takes more of them than for lists.
const SCREENING_ERRORS: u64 = 200;
/// The deviation of such a count, as a factor.
const NOISE: f64 = 1.07;
/// The factor by which a stop rule raises the errors. The table of docs/ensembles.md has 1.00 to 1.09.
const STOPPING: f64 = 1.1;

/// The exact and the adaptive ensemble, where they are wanted and have a chance.
pub fn search(goal: &Goal, levels: Levels, turn: &Turn) -> Result<Vec<Tried>> {
    let mut tried = Vec::new();
    if !has_room(goal, levels)? {
        return Ok(tried);
    }
    let spec = Choices::ensemble(Kind::Ensemble, levels, PROBE_TRIES).spec(goal);
    let mut probe = Probe {
        goal,
        turn,
        design: spec.build()?,
        shares: BTreeMap::new(),
    };
    for (kind, loss) in [(Kind::Ensemble, 1.0), (Kind::AdaptiveEnsemble, STOPPING)] {
        if !goal.wants(kind) {
            continue;
        }
        let Some(fewest) = probe.fewest_under(PASSING_SHARE / loss)? else {
            continue;
        };
        // A design that falls short gets one more chance, with about half as many tries again.
        for &tries in TRIES[fewest..].iter().step_by(2).take(2) {
            tried.push(confirm(goal, Choices::ensemble(kind, levels, tries), turn)?);
            if tried.last().is_some_and(|last| last.meets(goal)) {
                break;
            }
        }
    }
    Ok(tried)
}

/// Whether the part holds the pipeline of a single try, which is quick to design.
fn has_room(goal: &Goal, levels: Levels) -> Result<bool> {
    let metric = Choices::ensemble(Kind::Ensemble, levels, PROBE_TRIES).metric;
    let once = Choices::new(levels).unrolled(metric);
    let mut options = CoreOptions::default();
    options.arch = once.kind.arch();
    let core = Core::build(&once.spec(goal).build()?, &options)?;
    Ok(goal.overload(area::estimate(&core, goal.part())?).is_none())
}

struct Probe<'a> {
    goal: &'a Goal,
    turn: &'a Turn<'a>,
    design: Design,
    /// The error rate with so many tries, as a share of the goal's.
    shares: BTreeMap<usize, f64>,
}

impl Probe<'_> {
    /// The place in [`TRIES`] of the fewest that are clearly under `limit`. If none is, it is of the
    /// fewest that do as well as the most, unless those are clearly over.
    fn fewest_under(&mut self, limit: f64) -> Result<Option<usize>> {
        let floor = self.share(MOST_TRIES)?;
        if floor > limit * NOISE {
            return Ok(None);
        }
        let bar = (limit / NOISE).max(floor * NOISE);
        let (mut low, mut high) = (0, TRIES.len() - 1);
        while low < high {
            let middle = low.midpoint(high);
            match self.share(TRIES[middle])? <= bar {
                true => high = middle,
                false => low = middle + 1,
            }
        }
        Ok(Some(high))
    }

    fn share(&mut self, tries: usize) -> Result<f64> {
        if !self.shares.contains_key(&tries) {
            // The design's file keeps the code and the map, where a new design would choose them again.
            let mut file = json!(self.design);
            file["ensemble"] = json!(tries);
            let design = Design::from_json(&file.to_string())?;
            let share = screen(self.goal, design, SCREENING_ERRORS, self.turn)?;
            self.shares.insert(tries, share);
        }
        Ok(self.shares[&tries])
    }
}
