//! One core, with its figures.

use std::sync::Arc;

use serde::Serialize;
use tripolar_hdl::{Arch, CoreOptions};
use tripolar_model::Design;

use super::{Kind, Size};

/// A core that the search has weighed.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Candidate {
    /// The words that follow `tripolar generate` to make it.
    pub flags: Vec<String>,
    /// What kind of core it is.
    pub kind: Kind,
    /// Its levels, as `--levels` takes them.
    pub levels: String,
    /// Its list size.
    pub list: usize,
    /// The most tries of a frame, if it is an ensemble.
    pub ensemble: Option<usize>,
    /// The frame error rate, on frames that had no part in choosing its code.
    pub fer: f64,
    /// That rate's 95% interval.
    pub ci95: [f64; 2],
    /// The number of those frames.
    pub frames: u64,
    /// What it takes of the part.
    #[serde(flatten)]
    pub size: Size,
    /// Whether that is an estimate, and not from synthesis.
    pub area_is_estimate: bool,
    /// The estimate of its LUTs, in either case.
    pub estimated_luts: usize,
    /// The same where they have four inputs. Elsewhere it is 0, and JSON leaves it out.
    #[serde(skip_serializing_if = "is_zero")]
    pub estimated_lut4: usize,
    /// The mean clocks from one frame to the next on the goal's channel.
    pub mean_interval_cycles: f64,
    /// The most that they can be, on any input.
    pub frame_interval_cycles: usize,
    /// The most clocks from the last input beat of a frame to its first output beat.
    pub latency_cycles: usize,
    /// The most microseconds from that input beat to the last output beat, at the assumed clock.
    pub latency_us: f64,
    /// The mean throughput at the assumed clock.
    pub mean_coded_mbps: f64,
    /// Its design.
    #[serde(skip)]
    pub design: Arc<Design>,
    /// Its shape.
    #[serde(skip)]
    pub options: CoreOptions,
}

impl Candidate {
    /// Its kind, with its list size or its tries if it has a choice of those: `list 4`, or `ssc`.
    pub fn title(&self) -> String {
        let size = (self.kind.arch() == Arch::List).then_some(self.list);
        match size.or(self.ensemble) {
            Some(size) => format!("{} {size}", self.kind),
            None => self.kind.to_string(),
        }
    }

    pub(super) fn set_interval(&mut self, cycles: f64, clock_mhz: f64) {
        self.mean_interval_cycles = (100.0 * cycles).round() / 100.0;
        let mbps = clock_mhz * self.design.n() as f64 / cycles;
        self.mean_coded_mbps = (100.0 * mbps).round() / 100.0;
    }
}

fn is_zero(count: &usize) -> bool {
    *count == 0
}
