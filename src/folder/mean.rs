//! The mean speed of a core whose time depends on its frames.

use serde::{Deserialize, Serialize};
use tripolar_hdl::Core;
use tripolar_model::Design;
use tripolar_sim::cosim::{Harness, Stimulus};

/// The frames are as many as would take this many clocks at the bound, within these limits.
const CLOCKS: usize = 600_000;
const FRAMES: (usize, usize) = (40, 400);
const SEED: u64 = 1;

/// The clocks from one frame to the next, back to back, on the channel that the design is for.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct MeanInterval {
    /// The mean.
    pub cycles: f64,
    /// How many noisy frames it is of.
    pub frames: usize,
}

impl MeanInterval {
    /// Measures it on the built-in simulator. A core with exact timing has none, nor has one that
    /// does not run, which is for its check to report.
    pub(super) fn measure(design: &Design, core: &Core) -> Option<Self> {
        let info = Some(core.info()).filter(|info| info.timing_is_bound)?;
        let count = (CLOCKS / info.frame_interval_cycles).clamp(FRAMES.0, FRAMES.1);
        let stimulus = Stimulus::new(design, info, None, SEED).at_design_point();
        let frames = (0..count as u64).map(|index| stimulus.noisy(index));
        let streamed = Harness::of_core(design, core).stream(frames.collect());
        let intervals: Vec<u64> = streamed.ok()?.intervals.into_iter().flatten().collect();
        let mean = intervals.iter().sum::<u64>() as f64 / intervals.len() as f64;
        Some(Self {
            cycles: (10.0 * mean).round() / 10.0,
            frames: intervals.len(),
        })
    }
}
