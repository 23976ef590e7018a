//! Holds a core to the model, the rules of its ports and its stated timing.
//!
//! - Every reply's payload and `tuser` equal the model's, and its `tid` is the frame's. For a tid with
//!   no code, only a decoder's flags and the reply's length are checked.
//! - A reply's padding is zero, and only its last beat has `tlast`.
//! - A valid output beat stays unchanged until it is taken, and none comes without a frame to answer.
//! - After one clock of reset, `s_axis_tready` and `m_axis_tvalid` are low.
//! - No handshake and no valid beat has an X or a Z. Only Icarus can show those.
//! - The core does not hang: no wait is longer than 4 × (latency + interval) + 1000 clocks.
//! - Every write of a load is answered once, with OKAY.
//! - The measured latency and frame interval equal those in `core.json`. Where `core.json` says
//!   `timing_is_bound`, they do not exceed them. Long runs keep to any sustained interval, and a
//!   reply's last beat comes when stated.
//!
//! A wrong reply is counted, and the run goes on. A broken rule of the ports counts as one mismatch,
//! and ends the run.

use std::path::PathBuf;

use tripolar_hdl::{Core, CoreError};
use tripolar_model::{Design, EbN0};

use super::CosimError;
use super::driver::{Driver, Stop};
use super::dut::Dut;
use super::frame::Frame;
use super::harness::Harness;
use super::report::Report;
use super::stimulus::{Kind, Stimulus};
use super::timing;

/// The most frames during a load, and again after it.
const LOAD_FRAMES: u64 = 1000;

/// What a check sends.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Plan {
    /// How many frames to send with random stalls. A few more follow, to measure the timing.
    pub frames: u64,
    /// Fixes the frames, the stalls and the contents at power-up.
    pub seed: u64,
    /// The noise. By default 1 dB below the design's, so that the list has work to do.
    pub ebn0: Option<EbN0>,
    /// Leaves out the short, random and constant frames.
    pub noisy_only: bool,
    /// A frame to send in place of the `frames` that would be drawn.
    pub replay: Option<Frame>,
    /// Where to write a waveform.
    pub vcd: Option<PathBuf>,
    /// A code to load at the end, with some more frames during the load and after it.
    pub load: Option<Load>,
}

/// A design, and the writes that make it a loadable core's code for a tid.
#[derive(Clone, Debug)]
pub struct Load {
    design: Design,
    tid: usize,
    words: Vec<(u32, u32)>,
}

impl Load {
    /// Fails unless `core` is loadable and `design` fits it.
    pub fn new(core: &Core, design: &Design, tid: usize) -> Result<Self, CoreError> {
        Ok(Self::of_words(core.load_words(design, tid)?, design, tid))
    }

    /// The same, with the `words` of a core that may be of another revision.
    pub fn of_words(words: Vec<(u32, u32)>, design: &Design, tid: usize) -> Self {
        Self {
            words,
            design: design.clone(),
            tid,
        }
    }
}

impl Plan {
    /// This many frames of every kind, with seed 1.
    pub fn new(frames: u64) -> Self {
        Self {
            frames,
            seed: 1,
            ebn0: None,
            noisy_only: false,
            replay: None,
            vcd: None,
            load: None,
        }
    }

    /// The count that [`check`]'s progress reaches on `dut`: the frames, and those that are timed.
    pub fn frames_in_all(&self, dut: &Dut) -> u64 {
        let frames = if self.replay.is_some() {
            1
        } else {
            self.frames
        };
        frames.saturating_add(timing::frames(dut, frames))
    }

    fn kind(&self, index: u64) -> Kind {
        if self.noisy_only {
            Kind::Noisy
        } else {
            Kind::by_turns(index)
        }
    }
}

/// Runs `plan` on the core, calling `progress` with the count of frames done.
///
/// Memory does not grow with the number of frames.
pub fn check(
    harness: &Harness,
    plan: &Plan,
    mut progress: impl FnMut(u64),
) -> Result<Report, CosimError> {
    let dut = harness.dut();
    if plan.load.is_some() && !dut.ports.loadable {
        return Err(CosimError::Request("this circuit's codes are fixed".into()));
    }
    let stimulus = Stimulus::of(dut, plan.ebn0, plan.seed);
    let mut frames: Box<dyn Iterator<Item = Frame>> = match &plan.replay {
        Some(frame) => {
            dut.validate(frame)?;
            Box::new([frame.clone()].into_iter())
        }
        None => {
            Box::new((0..plan.frames).map(|index| stimulus.frame(index, plan.kind(index), None)))
        }
    };
    let mut report = Report {
        ebn0_db: stimulus.ebn0().db(),
        ..Report::default()
    };
    let mut run = |driver: &mut Driver, report: &mut Report| {
        driver.reset()?;
        driver.stream(
            dut,
            &mut frames,
            Some(harness.stalls(plan.seed)),
            |transit| {
                report.compare(dut, transit);
                report.frames += 1;
                progress(report.frames);
            },
        )?;
        let mut done = report.frames;
        timing::measure(driver, dut, &stimulus, report, || {
            done += 1;
            progress(done);
        })?;
        let Some(load) = plan.load.as_ref().filter(|_| report.passed()) else {
            return Ok(());
        };
        if let Err(stop) = check_load(driver, harness, plan, load, report) {
            let Stop::Violation(_, cause) = stop else {
                return Err(stop);
            };
            report.record(None, cause);
        }
        // Such a frame cannot be sent again alone, as it needs the load before it.
        if let Some(first) = &mut report.first_mismatch {
            let place = first
                .frame
                .take()
                .map(|frame| format!(", frame {}", frame.index));
            let (tid, place) = (load.tid, place.unwrap_or_default());
            first.cause = format!("with a code loaded for tid {tid}{place}: {}", first.cause);
        }
        Ok(())
    };
    let outcome = harness.drive(plan.seed, plan.vcd.as_deref(), |driver| {
        let outcome = run(driver, &mut report);
        (report.cycles, report.signature) = (driver.cycles, driver.signature);
        outcome
    });
    match outcome? {
        Ok(()) => {}
        Err(Stop::Violation(frame, cause)) => report.record(frame, cause),
        Err(Stop::Error(error)) => return Err(error),
    }
    Ok(report)
}

/// Loads a code while frames of the other built-in codes pass, and then sends frames of all.
fn check_load(
    driver: &mut Driver,
    harness: &Harness,
    plan: &Plan,
    load: &Load,
    report: &mut Report,
) -> Result<(), Stop> {
    let (built_in, tid) = (harness.dut().designs().len(), load.tid);
    let dut = harness.dut().after_loading(&load.design, tid);
    let stimulus = Stimulus::of(&dut, plan.ebn0, plan.seed);
    let others: Vec<usize> = (0..built_in).filter(|&other| other != tid).collect();
    let all = others
        .iter()
        .flat_map(|&other| [tid, other])
        .chain([tid])
        .collect();
    driver.loader.words.extend(&load.words);
    for tids in [others, all] {
        let count = plan.frames.div_ceil(3).min(LOAD_FRAMES) as usize;
        let frames = (report.frames..).zip(tids.into_iter().cycle().take(count));
        let frames = frames.map(|(index, tid)| stimulus.frame(index, plan.kind(index), Some(tid)));
        driver.stream(&dut, frames, Some(harness.stalls(plan.seed)), |transit| {
            report.compare(&dut, transit);
            report.frames += 1;
        })?;
    }
    Ok(())
}
