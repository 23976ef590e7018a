//! Stored Monte Carlo runs: what a run was, what it counted, and how it is saved, resumed and
//! added up from shards.
//!
//! ```
//! use tripolar_model::DesignSpec;
//! use tripolar_sim::montecarlo::{Experiment, Settings, Shard, Stop};
//! use tripolar_sim::results::{Results, Run, Runner, Sweep};
//!
//! let experiment = Experiment::new(DesignSpec::new(64, 32).build()?, Settings::default())?;
//! let sweep = "2:1:4".parse::<Sweep>()?.ebn0()?;
//! let run = Run::new(&experiment, 1, None);
//! let mut results = Results::new(run, Stop::Frames(500), Shard::WHOLE.into(), &sweep);
//! Runner::new(&experiment).run(&mut results, |_| {})?;
//! assert_eq!(results.to_csv().lines().count(), 4);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod csv;
mod curve;
mod hardware;
mod merge;
mod run;
mod runner;
mod shards;
mod store;
mod sweep;

use serde::{Deserialize, Serialize};
use tripolar_model::EbN0;

use crate::montecarlo::{Counts, Event, Stop};
pub use curve::{Curve, Sample};
pub use merge::merge;
pub use run::{CoreTag, DesignTag, Run};
pub use runner::{Progress, Runner};
pub use shards::Shards;
pub use store::Store;
pub use sweep::Sweep;

/// The version of the results file that is written, and the newest that is read.
const FORMAT: u32 = 1;

/// A results file, and the output of `fer --json`.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Results {
    format: u32,
    /// What was simulated.
    pub run: Run,
    /// When each point ends.
    pub stop: Stop,
    /// Which parts of the run are here.
    pub shards: Shards,
    /// In ascending Eb/N0.
    pub points: Vec<Point>,
}

impl Results {
    /// A run that has not begun.
    pub fn new(run: Run, stop: Stop, shards: Shards, sweep: &[EbN0]) -> Self {
        Self {
            format: FORMAT,
            points: sweep.iter().map(|&ebn0| Point::new(ebn0, &run)).collect(),
            run,
            stop,
            shards,
        }
    }

    /// Whether every point has met the stop rule.
    pub fn is_finished(&self) -> bool {
        self.points.iter().all(|point| point.finished)
    }

    /// The points that have any frames.
    pub fn measured(&self) -> impl Iterator<Item = &Point> {
        self.points.iter().filter(|point| point.counts.frames > 0)
    }

    /// The point at `ebn0`, if the sweep has one.
    pub fn point_at(&self, ebn0: EbN0) -> Option<&Point> {
        self.points.iter().find(|point| point.ebn0_db == ebn0)
    }

    /// How a file that was read contradicts itself, if it does.
    fn contradiction(&self) -> Option<String> {
        if !self.points.is_sorted_by(|a, b| a.ebn0_db < b.ebn0_db) {
            return Some("its points are not in ascending Eb/N0".into());
        }
        let fault = |point: &Point| {
            let cause = point.contradiction(self.run.core.is_some())?;
            Some(format!("its point at {} dB {cause}", point.ebn0_db))
        };
        (self.shards.contradiction()).or_else(|| self.points.iter().find_map(fault))
    }
}

/// The counts at one Eb/N0.
#[derive(Clone, Copy, Debug, Deserialize)]
#[non_exhaustive]
pub struct Point {
    /// The noise.
    pub ebn0_db: EbN0,
    /// What the model made of the frames.
    #[serde(flatten)]
    pub counts: Counts,
    /// Whether the stop rule has been met.
    pub finished: bool,
    /// What a core made of them, if one ran.
    pub hardware: Option<HardwareCounts>,
}

impl Point {
    fn new(ebn0_db: EbN0, run: &Run) -> Self {
        Self {
            ebn0_db,
            counts: Counts::default(),
            finished: false,
            hardware: run.core.as_ref().map(|_| HardwareCounts::default()),
        }
    }

    fn contradiction(&self, has_core: bool) -> Option<&'static str> {
        let (errors, hardware) = (self.counts.errors, self.hardware.unwrap_or_default());
        let events = Event::ALL.iter().map(|&event| errors.of(event));
        let others = [
            errors.undetected,
            self.counts.crc_failures,
            hardware.errors,
            hardware.mismatches,
        ];
        if events.chain(others).any(|count| count > self.counts.frames) {
            Some("has more errors than frames")
        } else if self.hardware.is_some() != has_core {
            Some("must have `hardware` if the file has `core`, and only then")
        } else {
            None
        }
    }
}

/// Adds `fer` and `ci95`. They follow from the counts, so they are never read back.
impl Serialize for Point {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct Written {
            ebn0_db: EbN0,
            #[serde(flatten)]
            counts: Counts,
            fer: f64,
            ci95: [f64; 2],
            finished: bool,
            #[serde(skip_serializing_if = "Option::is_none")]
            hardware: Option<HardwareCounts>,
        }
        let written = Written {
            ebn0_db: self.ebn0_db,
            counts: self.counts,
            fer: self.counts.fer(),
            ci95: self.counts.ci95(),
            finished: self.finished,
            hardware: self.hardware,
        };
        written.serialize(serializer)
    }
}

/// What a core made of a point's frames.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct HardwareCounts {
    /// Frames whose payload is not the one sent.
    pub errors: u64,
    /// Frames whose payload or flags are not the model's.
    pub mismatches: u64,
    /// The first of those, numbered from 0 as in an undivided run.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub first_mismatch: Option<u64>,
}

impl std::ops::AddAssign for HardwareCounts {
    fn add_assign(&mut self, more: Self) {
        self.errors = self.errors.saturating_add(more.errors);
        self.mismatches = self.mismatches.saturating_add(more.mismatches);
        let firsts = self.first_mismatch.into_iter().chain(more.first_mismatch);
        self.first_mismatch = firsts.min();
    }
}
