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
mod point;
mod run;
mod runner;
mod shards;
mod store;
mod sweep;

use std::mem::discriminant;

use serde::ser::SerializeStruct;
use serde::{Deserialize, Serialize, Serializer};

use crate::montecarlo::{Axis, Noise, Stop};
pub use curve::{Curve, Sample};
pub use merge::merge;
pub use point::{HardwareCounts, Point};
pub use run::{CoreTag, DesignTag, Run};
pub use runner::{Progress, Runner};
pub use shards::Shards;
pub use store::Store;
pub use sweep::Sweep;

/// The newest version of the results file. Only an ensemble, an adaptive design, one of every size
/// or a mean latency needs it. Any other sweep of Eb/N0 is written as format 1, and the rest as format 2.
const FORMAT: u32 = 3;

/// A results file, and the output of `fer --json`.
#[derive(Clone, Debug, Deserialize)]
#[non_exhaustive]
pub struct Results {
    /// What was simulated.
    pub run: Run,
    /// When each point ends.
    pub stop: Stop,
    /// Which parts of the run are here.
    pub shards: Shards,
    /// In ascending order along the [axis](Self::axis).
    pub points: Vec<Point>,
}

impl Results {
    /// A run that has not begun.
    pub fn new(run: Run, stop: Stop, shards: Shards, sweep: &[impl Into<Noise> + Copy]) -> Self {
        let point = |&noise| Point::new(Into::into(noise), run.core.is_some());
        Self {
            points: sweep.iter().map(point).collect(),
            run,
            stop,
            shards,
        }
    }

    /// What the sweep steps through.
    pub fn axis(&self) -> Axis {
        let ends = self.points.first().zip(self.points.last());
        match ends.map(|(first, last)| (first.noise, last.noise)) {
            Some((Noise::EsN0(..), _)) => Axis::EsN0,
            Some((Noise::Crossover(first), Noise::Crossover(last))) => {
                match first.erase() != last.erase() || last.flip() == 0.0 {
                    true => Axis::Erase,
                    false => Axis::Flip,
                }
            }
            _ => Axis::EbN0,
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

    /// The point at `noise`, if the sweep has one.
    pub fn point_at(&self, noise: Noise) -> Option<&Point> {
        self.points.iter().find(|point| point.noise == noise)
    }

    /// A mean count of clocks as text. An adaptive core takes so few that it gets a second decimal.
    pub fn mean_cycles_text(&self, mean: f64) -> String {
        format!("{mean:.*}", 1 + usize::from(self.run.design.adaptive))
    }

    /// How a file that was read contradicts itself, if it does.
    fn contradiction(&self) -> Option<String> {
        let axis = self.axis();
        let ascends = |a: &Point, b: &Point| {
            discriminant(&a.noise) == discriminant(&b.noise) && a.noise.on(axis) < b.noise.on(axis)
        };
        if !self.points.is_sorted_by(ascends) {
            return Some(format!("its points are not in ascending {}", axis.title()));
        }
        let fault = |point: &Point| {
            let cause = point.contradiction(self.run.design.k, self.run.core.is_some())?;
            Some(format!("its point at {} {cause}", point.noise))
        };
        (self.shards.contradiction()).or_else(|| self.points.iter().find_map(fault))
    }
}

impl Serialize for Results {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let design = &self.run.design;
        let has_latency =
            |point: &Point| point.hardware.is_some_and(|counts| counts.lone_frames > 0);
        let is_newest = design.ensemble.is_some()
            || design.adaptive
            || design.any_size.is_some()
            || self.points.iter().any(has_latency);
        let format = match (is_newest, self.axis()) {
            (true, _) => FORMAT,
            (false, Axis::EbN0) => 1,
            (false, _) => 2,
        };
        let points = self
            .points
            .iter()
            .map(|point| point.written(self.run.design.k));
        let mut document = serializer.serialize_struct("Results", 5)?;
        document.serialize_field("format", &format)?;
        document.serialize_field("run", &self.run)?;
        document.serialize_field("stop", &self.stop)?;
        document.serialize_field("shards", &self.shards)?;
        document.serialize_field("points", &Vec::from_iter(points))?;
        document.end()
    }
}
