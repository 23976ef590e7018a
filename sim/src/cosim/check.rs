//! Holds a core to the model, the rules of its ports and its stated timing.

use std::path::PathBuf;

use tripolar_model::{Design, EbN0};

use super::CosimError;
use super::driver::{Driver, Stop, Transit};
use super::frame::Frame;
use super::harness::Harness;
use super::stimulus::{Kind, Stimulus};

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
        }
    }
}

/// A frame that the core got wrong.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Mismatch {
    /// The frame, if one was in the core.
    pub frame: Option<Frame>,
    /// How the reply differed from the model's, or which rule of the ports was broken.
    pub cause: String,
}

/// What a check found.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Report {
    /// Frames checked, not counting those that measure the timing.
    pub frames: u64,
    /// Frames that were wrong. One that breaks a rule of the ports ends the run.
    pub mismatches: u64,
    /// The first of them.
    pub first_mismatch: Option<Mismatch>,
    /// Measured clocks from a frame's last input beat to its first output beat; the longest, if
    /// they vary.
    pub latency_cycles: Option<u64>,
    /// Measured clocks between frames, back to back; the longest, if they vary.
    pub frame_interval_cycles: Option<u64>,
    /// Where the measured timing is not the stated one.
    pub timing_faults: Vec<String>,
    /// The noise of the noisy frames, in dB.
    pub ebn0_db: f64,
    /// Clocks simulated.
    pub cycles: u64,
    /// A hash of the handshakes and valid beats at every clock. Simulators that agree clock by
    /// clock give the same one for the same plan.
    pub signature: u64,
}

impl Report {
    /// Whether nothing was wrong.
    pub fn passed(&self) -> bool {
        self.mismatches == 0 && self.timing_faults.is_empty()
    }

    /// The first thing that was wrong.
    pub fn failure(&self) -> Option<String> {
        let mismatch = self
            .first_mismatch
            .as_ref()
            .map(|first| match &first.frame {
                Some(frame) => format!("frame {}: {}", frame.index, first.cause),
                None => first.cause.clone(),
            });
        let timing = || self.timing_faults.join("; ");
        (!self.passed()).then(|| mismatch.unwrap_or_else(timing))
    }

    fn record(&mut self, frame: Option<Frame>, cause: String) {
        self.mismatches += 1;
        self.first_mismatch.get_or_insert(Mismatch { frame, cause });
    }

    fn compare(&mut self, design: &Design, transit: Transit) {
        let (expected, reply) = (transit.frame.expected(design), transit.reply);
        if reply != expected {
            let cause = format!("the reply differs\n  core:  {reply}\n  model: {expected}");
            self.record(Some(transit.frame), cause);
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
    let design = harness.design();
    let stimulus = Stimulus::new(design, harness.info(), plan.ebn0, plan.seed);
    let mut frames: Box<dyn Iterator<Item = Frame>> = match &plan.replay {
        Some(frame) => {
            frame.validate(harness.ports())?;
            Box::new([frame.clone()].into_iter())
        }
        None if plan.noisy_only => Box::new((0..plan.frames).map(|index| stimulus.noisy(index))),
        None => Box::new((0..plan.frames).map(|index| stimulus.mixed(index))),
    };
    let mut report = Report {
        ebn0_db: stimulus.ebn0().db(),
        ..Report::default()
    };
    let mut run = |driver: &mut Driver, report: &mut Report| {
        driver.reset()?;
        driver.stream(&mut frames, Some(harness.stalls(plan.seed)), |transit| {
            report.compare(design, transit);
            report.frames += 1;
            progress(report.frames);
        })?;
        measure(driver, harness, &stimulus, report)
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

/// Sends a few more frames to the idle core, without stalls, and times them. A bound must hold for
/// any input, so it is also tried on the frames that leave the most paths alive.
fn measure(
    driver: &mut Driver,
    harness: &Harness,
    stimulus: &Stimulus,
    report: &mut Report,
) -> Result<(), Stop> {
    let info = harness.info();
    let kinds: &[Kind] = match info.timing_is_bound {
        true => &[Kind::Noisy, Kind::Erased, Kind::Random],
        false => &[Kind::Noisy],
    };
    // The interval has settled once the core is full, and two more show it.
    let settling = harness.frames_in_flight() + 1;
    let (count, mut next) = (settling as u64 + 3, report.frames);
    for &kind in kinds {
        let mut frames: Vec<Frame> = (next..next + count)
            .map(|index| stimulus.frame(index, kind))
            .collect();
        next += count;
        // A change of scale would make the driver wait for the core to empty.
        let scale = (frames[0].threshold, frames[0].step);
        frames
            .iter_mut()
            .for_each(|frame| (frame.threshold, frame.step) = scale);
        let mut ends = Vec::new();
        driver.stream(frames.into_iter(), None, |transit| {
            if ends.is_empty() {
                let latency = Some(transit.first_out - transit.last_in);
                report.latency_cycles = report.latency_cycles.max(latency);
            }
            ends.push(transit.last_out);
            // They are not counted as frames, so they only add a mismatch to a clean run.
            if report.mismatches == 0 {
                report.compare(harness.design(), transit);
            }
        })?;
        let from = if info.timing_is_bound { 0 } else { settling };
        let longest = ends[from..].windows(2).map(|two| two[1] - two[0]).max();
        report.frame_interval_cycles = report.frame_interval_cycles.max(longest);
    }
    for (name, measured, stated) in [
        ("latency_cycles", report.latency_cycles, info.latency_cycles),
        (
            "frame_interval_cycles",
            report.frame_interval_cycles,
            info.frame_interval_cycles,
        ),
    ] {
        let (stated, measured) = (stated as u64, measured.unwrap_or_default());
        if measured > stated || measured < stated && !info.timing_is_bound {
            let fault = format!("{name} is stated as {stated} and measured as {measured}");
            report.timing_faults.push(fault);
        }
    }
    Ok(())
}
