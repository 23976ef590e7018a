//! From a goal to the cores that meet it.
//!
//! For each choice of levels, the model finds the shortest list that reaches the error rate, and for
//! the best of them the smallest ensemble. Each such design is then built as cores of many shapes,
//! whose area is estimated and whose time is measured. Those that no other beats in both are the answer.
//!
//! ```
//! use tripolar::explore::{self, Goal};
//! use tripolar::model::EbN0;
//!
//! let mut goal = Goal::new(16, 8, 0.05, EbN0::from_db(5.0)?.into());
//! goal.levels = vec!["3".parse()?];
//! let found = explore::run(&goal, |_| {})?;
//! assert!(found.candidates[0].fer < 0.05);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod area;
mod candidate;
mod choices;
mod cores;
mod designs;
mod ensembles;
mod front;
mod goal;
mod kind;
mod lists;
mod pace;
mod parallel;
mod shapes;
mod synthesis;
mod text;
mod trial;

use serde::Serialize;

pub use area::{Size, estimate};
pub use candidate::Candidate;
pub use goal::Goal;
pub use kind::Kind;

use crate::Result;
use crate::synth::{self, Target};
use parallel::Workers;

/// What a search found. It prints as a table with a command for each core.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Exploration {
    /// The part that the areas are for.
    pub target: Target,
    /// The inputs of one of its LUTs.
    pub lut_inputs: usize,
    /// The clock that the throughputs and the latencies assume.
    pub clock_mhz: f64,
    /// The cores that meet the goal, the smallest first.
    pub candidates: Vec<Candidate>,
    /// If there is none, what came nearest.
    pub nearest: Option<Nearest>,
}

/// The core that came nearest to a goal that none meets.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Nearest {
    /// In what it falls short, and by how much.
    pub shortfall: String,
    /// Its flags and figures.
    #[serde(flatten)]
    pub core: Candidate,
}

/// How far a search has come.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress {
    /// What it is doing.
    pub stage: &'static str,
    /// The stage's steps that are finished.
    pub done: usize,
    /// All of the stage's steps.
    pub total: usize,
}

/// Searches for the cores that meet `goal`. The result does not depend on the threads.
pub fn run(goal: &Goal, progress: impl Fn(Progress) + Sync) -> Result<Exploration> {
    goal.check()?;
    if goal.synthesize {
        synth::check_tools(goal.part())?;
    }
    let workers = Workers::new(goal.threads, &progress);
    let designs = designs::search(goal, &workers)?;
    let all = cores::survey(goal, &designs, &workers)?;
    let mut all = cores::shortlist(goal, all, &workers)?;
    if goal.synthesize {
        let chosen = front::choose(goal, &all);
        // Their true areas may show that none of these meets the goal after all.
        if !chosen.is_empty() {
            all = synthesis::confirm(goal, &chosen, &workers)?;
        }
    }
    let candidates = front::choose(goal, &all);
    Ok(Exploration {
        target: goal.part(),
        lut_inputs: all[0].size.lut_inputs,
        clock_mhz: goal.clock(),
        nearest: front::nearest(goal, &all).filter(|_| candidates.is_empty()),
        candidates,
    })
}
