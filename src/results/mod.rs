//! Monte Carlo results: what a run was, what it counted, and how that is stored and shown.

pub mod compare;
pub mod curve;
pub mod flags;
mod hardware;
pub mod merge;
pub mod paper;
pub mod reference;
pub mod report;
mod run;
pub mod runner;
pub mod shards;
pub mod store;
pub mod sweep;
pub mod table;

use serde::{Deserialize, Serialize};
use tripolar_model::EbN0;
use tripolar_sim::montecarlo::{Counts, Stop};

pub use run::{CoreTag, Run, code_name, sentence};
use shards::Shards;

/// The version of the results file that is written, and the newest that is read.
const FORMAT: u64 = 1;

/// A results file, and the output of `fer --json`.
#[derive(Clone, Serialize, Deserialize)]
pub struct Results {
    format: u64,
    pub run: Run,
    pub stop: Stop,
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

    pub fn is_finished(&self) -> bool {
        self.points.iter().all(|point| point.finished)
    }

    /// The points that have any frames.
    pub fn measured(&self) -> impl Iterator<Item = &Point> {
        self.points.iter().filter(|point| point.counts.frames > 0)
    }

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
#[derive(Clone, Copy, Deserialize)]
pub struct Point {
    pub ebn0_db: EbN0,
    #[serde(flatten)]
    pub counts: Counts,
    /// Whether the stop rule has been met.
    pub finished: bool,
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
        let events = flags::EVENTS.map(|event| errors.of(event));
        let others = [
            errors.undetected,
            self.counts.crc_failures,
            hardware.errors,
            hardware.mismatches,
        ];
        if (events.iter().chain(&others)).any(|&count| count > self.counts.frames) {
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
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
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
