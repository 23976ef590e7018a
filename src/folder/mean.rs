//! The mean speed of a core whose time depends on its frames.

use serde::{Deserialize, Serialize};
use tripolar_hdl::Core;
use tripolar_model::nr::{Code, Kind};
use tripolar_sim::cosim::{Dut, Harness, Stimulus};

/// The frames are as many as would take this many clocks at the bound, within these limits.
const CLOCKS: usize = 600_000;
const FRAMES: (usize, usize) = (40, 400);
/// An adaptive core's frames differ tenfold in time, so its mean takes more of them.
const ADAPTIVE_FRAMES: usize = 3000;
/// The codes share those frames, and any beyond this many are not measured.
const MOST_CODES: usize = 16;
/// A core of every size is measured on its design's and on these.
const SIZES: [(Kind, usize, usize); 3] = [
    (Kind::Dci, 40, 108),
    (Kind::Dci, 40, 432),
    (Kind::Uci, 64, 216),
];
/// These give eight intervals, which are whole rounds of the frames in flight.
const FRAMES_OF_A_SIZE: usize = 7;
const SEED: u64 = 1;

/// The clocks from one frame to the next, back to back, on the channel that the design is for.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct MeanInterval {
    /// The mean.
    pub cycles: f64,
    /// How many noisy frames it is of.
    pub frames: usize,
    /// Their size, in a core that takes one with each frame.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub size: Option<Size>,
}

/// A size of 5G NR, as the flags give it.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Size {
    nr: Kind,
    k: usize,
    e: usize,
}

impl Size {
    /// Its code, unless the standard forbids it.
    pub fn code(self) -> Option<Code> {
        Code::new(self.nr, self.k, self.e).ok()
    }

    /// Those on which `dut` is measured. A core with fixed codes has none.
    fn measured(dut: &Dut) -> Vec<Self> {
        let own = dut.designs()[0].nr();
        let own = own.map(|code| (code.kind(), code.k(), code.e()));
        let others = SIZES.into_iter().filter(|&size| Some(size) != own);
        let sizes = own.into_iter().chain(others);
        let served = sizes.filter(|size| dut.any_size().is_some_and(|sizes| sizes.include(size.0)));
        served.map(|(nr, k, e)| Self { nr, k, e }).collect()
    }
}

impl MeanInterval {
    /// Measures it for each code, or for a few sizes, on the built-in simulator. A core with exact
    /// timing has none, nor has one that does not run, which is for its check to report.
    pub(super) fn measure(dut: &Dut, core: &Core) -> Vec<Self> {
        let codes = dut.designs().len().min(MOST_CODES);
        let harness = Harness::of_module(dut.clone(), core.module());
        let info = dut.info();
        let (bound, most, precision) = match dut.is_adaptive() {
            true => (dut.slowest().1, ADAPTIVE_FRAMES, 100.0),
            false => (info.frame_interval_cycles, FRAMES.1, 10.0),
        };
        let count = (CLOCKS / bound).clamp(FRAMES.0, most) / codes;
        let measure = |stimulus: Stimulus, count: usize, size| {
            // Those that fill and drain the core are not timed.
            let count = count + 2 * info.in_flight.unwrap_or(1);
            let frames = (0..count as u64).map(|index| stimulus.noisy(index));
            let streamed = harness.stream(frames.collect()).ok()?;
            let intervals: Vec<u64> = streamed.intervals.into_iter().flatten().collect();
            let mean = intervals.iter().sum::<u64>() as f64 / intervals.len() as f64;
            Some(Self {
                cycles: (precision * mean).round() / precision,
                frames: intervals.len(),
                size,
            })
        };
        let stimulus = || Stimulus::of(dut, None, SEED).at_design_point();
        let of_size = |size: Size| {
            measure(
                stimulus().only_size(size.code()?),
                FRAMES_OF_A_SIZE,
                Some(size),
            )
        };
        match dut.any_size() {
            Some(_) => Size::measured(dut).into_iter().map_while(of_size).collect(),
            None => (0..codes)
                .filter(|_| info.timing_is_bound)
                .map_while(|tid| measure(stimulus().only(tid), count, None))
                .collect(),
        }
    }
}
