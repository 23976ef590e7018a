//! Measures a design's error rate on the goal's channel.

use std::ops::ControlFlow;
use std::sync::Arc;

use tripolar_model::Design;
use tripolar_sim::montecarlo::{Counts, Event, Experiment, Plan, Settings, Shard, Stop};

use super::Goal;
use super::choices::Choices;
use super::parallel::Turn;
use crate::Result;

/// The errors that a design just at the goal would make in its confirmation.
const CONFIRMING_ERRORS: u64 = 300;
/// The share of the goal's rate at which such a count has its whole 95% interval under the goal.
pub const PASSING_SHARE: f64 = 0.89;

/// A design, with its errors on frames that had no part in choosing it.
#[derive(Clone)]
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

/// Builds the design of `choices`, and runs it on fresh frames.
pub fn confirm(goal: &Goal, choices: Choices, turn: &Turn) -> Result<Tried> {
    let design = choices.spec(goal).build()?;
    Ok(Tried {
        counts: measure(goal, design.clone(), CONFIRMING_ERRORS, !goal.seed, turn)?,
        design: Arc::new(design),
        choices,
    })
}

/// The error rate as a share of the goal's, from up to `errors` errors on the frames by which
/// designs are chosen.
pub fn screen(goal: &Goal, design: Design, errors: u64, turn: &Turn) -> Result<f64> {
    Ok(measure(goal, design, errors, goal.seed, turn)?.fer() / goal.fer)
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
