//! Finds the shortest list that reaches the goal's error rate with given levels.

use std::ops::ControlFlow;
use std::sync::Arc;

use tripolar_model::{Construction, Design, Levels};
use tripolar_sim::montecarlo::{Counts, Event, Experiment, Plan, Settings, Shard, Stop};

use super::Goal;
use super::choices::Choices;
use super::parallel::Turn;
use crate::Result;

/// The errors that rank the codes. A hopeless one has made them within a few frames.
const SCREENING_ERRORS: u64 = 60;
/// The errors that a design just at the goal would make in its confirmation.
const CONFIRMING_ERRORS: u64 = 300;
/// A code is dropped at this many times the goal's rate. Blocks can win back nearly as much.
const HOPELESS: f64 = 2.0;
/// Blocks, and whether to prune: from the least logic to the fewest clocks.
const SHORTCUTS: [(usize, bool); 3] = [(1, false), (4, true), (8, true)];

/// A design, with its errors on frames that had no part in choosing it.
pub struct Tried {
    pub choices: Choices,
    pub design: Arc<Design>,
    pub counts: Counts,
}

impl Tried {
    /// Whether the whole 95% interval is under the goal.
    pub fn meets(&self, goal: &Goal) -> bool {
        self.counts.ci95()[1] <= goal.fer
    }
}

/// The list sizes to try, each of which is a part of [`climb`].
pub fn list_sizes(goal: &Goal) -> Vec<usize> {
    Vec::from_iter((0..=goal.max_list.ilog2()).map(|power| 1 << power))
}

/// Doubles the list until a design meets the goal with all its shortcuts, as a longer list would
/// only be larger and slower. Gives the designs that were worth confirming, or else the best one.
pub fn climb(goal: &Goal, levels: Levels, turn: &Turn) -> Result<Vec<Tried>> {
    let (mut codes, mut tried) = (Vec::new(), Vec::<Tried>::new());
    for list_size in list_sizes(goal) {
        // A CRC is of no help to a lone path.
        if list_size <= 2 {
            for choices in codes_of(goal, levels, list_size == 2) {
                codes.push((choices.spec(goal).build()?, choices));
            }
        }
        let mut ranked = Vec::new();
        for (code, choices) in &codes {
            let design = code.with_list_size(list_size)?;
            let counts = measure(goal, design, SCREENING_ERRORS, goal.seed, turn)?;
            ranked.push((counts.fer(), choices));
        }
        let best = ranked.into_iter().min_by(|a, b| a.0.total_cmp(&b.0));
        let (fer, best) = best.expect("the goal's own code is valid");
        let shortcuts = match fer > HOPELESS * goal.fer {
            true if list_size < goal.max_list => &[],
            true => &SHORTCUTS[..1],
            false => &SHORTCUTS[..],
        };
        for &(block, prunes) in shortcuts {
            let choices = Choices {
                list_size,
                block,
                prunes: prunes && list_size > 1,
                ..best.clone()
            };
            tried.push(confirm(goal, choices, turn)?);
        }
        turn.part_done();
        if tried.last().is_some_and(|fastest| fastest.meets(goal)) {
            break;
        }
    }
    Ok(tried)
}

/// The constructions, without a CRC or with each that the code has room for.
fn codes_of(goal: &Goal, levels: Levels, with_crc: bool) -> Vec<Choices> {
    let crcs: &[&str] = match with_crc {
        false => &["none"],
        true if goal.fer < 1e-4 => &["crc6", "crc11", "crc16"],
        true => &["crc6", "crc11"],
    };
    let mut codes = Vec::new();
    for crc in crcs {
        let constructions = [Construction::default(), Construction::FiveG];
        let usable = if goal.n <= 1024 { 2 } else { 1 };
        codes.extend(
            constructions
                .into_iter()
                .take(usable)
                .map(|construction| Choices {
                    construction,
                    crc: with_crc.then(|| crc.parse().expect("these CRCs are built in")),
                    ..Choices::new(levels)
                }),
        );
    }
    codes.retain(|choices| choices.spec(goal).validate().is_ok());
    codes
}

fn confirm(goal: &Goal, choices: Choices, turn: &Turn) -> Result<Tried> {
    let design = choices.spec(goal).build()?;
    Ok(Tried {
        counts: measure(goal, design.clone(), CONFIRMING_ERRORS, !goal.seed, turn)?,
        design: Arc::new(design),
        choices,
    })
}

/// Decodes until `errors`, or for as many frames as would give those at the goal's rate.
fn measure(goal: &Goal, design: Design, errors: u64, seed: u64, turn: &Turn) -> Result<Counts> {
    let stop = Stop::Errors {
        event: Event::Selected,
        errors,
        max_frames: (errors as f64 / goal.fer).round() as u64,
    };
    let (experiment, shard) = (Experiment::new(design, Settings::default())?, Shard::WHOLE);
    let point = experiment.point_at(goal.noise, seed)?;
    let go_on = |_: &Counts| ControlFlow::Continue(());
    Ok(point.run(
        &Plan { stop, shard },
        Counts::default(),
        turn.threads(),
        go_on,
    )?)
}
