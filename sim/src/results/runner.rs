//! Runs a sweep, saving as it goes.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use super::hardware::{self, Target};
use super::{Point, Results, Store};
use crate::cosim::{Harness, Replay};
use crate::montecarlo::{BLOCK_FRAMES, Counts, Experiment, Plan, Span, Stop};
use crate::{Error, Result};

/// The time between saves is a tenth of the run's age, within these limits. That bounds both the
/// work that a kill loses and the load that a job array puts on a shared disk.
const SAVE_INTERVAL: (Duration, Duration) = (Duration::from_millis(250), Duration::from_secs(30));

/// A sweep, and what it runs on. Start from [`Runner::new`] and set its fields.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct Runner<'a> {
    /// The design, the decoder and the channel.
    pub experiment: &'a Experiment,
    /// A core that decodes the same frames as the model.
    pub harness: Option<&'a Harness>,
    /// Where the results are saved during the run, and at its end.
    pub store: Option<&'a Store>,
    /// The threads to use, or 0 for one on each core. The results do not depend on it.
    pub threads: usize,
    /// Once this is set, the run saves what it has and returns.
    pub interrupt: Option<&'a AtomicBool>,
}

/// What a run is doing.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Progress<'a> {
    /// The simulator is being built.
    Preparing,
    /// A point begins, from the counts that it has.
    Started(&'a Point),
    /// A point's counts so far, and the number of frames that it will probably take.
    Counted(&'a Point, u64),
    /// A point has finished, or was interrupted.
    Ended(&'a Point),
}

impl<'a> Runner<'a> {
    /// The model alone, on every core, with nothing saved.
    pub fn new(experiment: &'a Experiment) -> Self {
        Self {
            experiment,
            harness: None,
            store: None,
            threads: 0,
            interrupt: None,
        }
    }

    /// Goes on with `results`, which are of one shard, until they are finished or interrupted.
    pub fn run(&self, results: &mut Results, mut progress: impl FnMut(Progress)) -> Result {
        let shard = results.shards.single();
        let plan = Plan {
            stop: results.stop,
            shard: shard.ok_or_else(|| Error::input("merged shards cannot be resumed"))?,
        };
        for point in &mut results.points {
            // A channel that does not suit the design is refused before anything is saved.
            self.experiment.point_at(point.noise, results.run.seed)?;
            point.finished = plan.is_done(&point.counts);
        }
        let mut saver = Saver::start(self.store, results)?;
        if let Some(harness) = self.harness.filter(|_| !results.is_finished()) {
            progress(Progress::Preparing);
            harness.decode(&[])?;
        }
        let outcome = (0..results.points.len()).try_for_each(|index| {
            match results.points[index].finished || self.interrupted() {
                true => Ok(()),
                false => self.run_point(results, index, &plan, &mut saver, &mut progress),
            }
        });
        let saved = self.store.map_or(Ok(()), |store| store.save(results));
        // Ctrl-C reaches a simulator too, whose failure is then no news.
        if self.interrupted() {
            saved
        } else {
            outcome.and(saved)
        }
    }

    /// The first frame of `results` on which the core and the model differ, to send again.
    pub fn first_mismatch(&self, results: &Results) -> Option<Replay> {
        let mismatch = |point: &Point| Some((point.noise, point.hardware?.first_mismatch?));
        let (noise, number) = results.points.iter().find_map(mismatch)?;
        let source = self.experiment.point_at(noise, results.run.seed).ok()?;
        let place = (number % BLOCK_FRAMES) as usize;
        let frames = source.quantized_frames(&Span {
            block: number / BLOCK_FRAMES,
            frames: place..place + 1,
        });
        let frame = self.target(results)?.frame(number, &frames[0].levels);
        Some(Replay::new(results.run.seed, frame))
    }

    fn target(&self, results: &Results) -> Option<Target<'a>> {
        let (design, core) = (self.experiment.design(), results.run.core.as_ref());
        Some(Target {
            harness: self.harness?,
            tid: core.and_then(|core| core.tid).unwrap_or(0),
            size: design.any_size().and(design.nr()),
        })
    }

    fn interrupted(&self) -> bool {
        (self.interrupt).is_some_and(|flag| flag.load(Ordering::Relaxed))
    }

    fn run_point(
        &self,
        results: &mut Results,
        index: usize,
        plan: &Plan,
        saver: &mut Saver,
        progress: &mut dyn FnMut(Progress),
    ) -> Result {
        let (before, target) = (results.points[index], self.target(results));
        let source = self.experiment.point_at(before.noise, results.run.seed)?;
        progress(Progress::Started(&before));
        let mut saved = Ok(());
        let mut report = |mut point: Point| {
            point.finished = plan.is_done(&point.counts);
            results.points[index] = point;
            progress(Progress::Counted(
                &point,
                expected_frames(plan, &point.counts),
            ));
            if saved.is_ok() {
                saved = saver.save_if_due(results);
            }
            match saved.is_err() || self.interrupted() {
                true => ControlFlow::Break(()),
                false => ControlFlow::Continue(()),
            }
        };
        if let Some(target) = target {
            hardware::run(target, &source, plan, self.threads, before, report)?;
        } else {
            source.tally(plan, before.counts, self.threads, |tally| {
                report(Point {
                    counts: tally.counts,
                    bit_errors: (before.bit_errors)
                        .map(|bits| bits.saturating_add(tally.bit_errors)),
                    ..before
                })
            })?;
        }
        progress(Progress::Ended(&results.points[index]));
        saved
    }
}

struct Saver<'a> {
    store: Option<&'a Store>,
    began: Instant,
    last: Instant,
}

impl<'a> Saver<'a> {
    fn start(store: Option<&'a Store>, results: &Results) -> Result<Self> {
        let store = store.filter(|store| !store.is_stream());
        if let Some(store) = store {
            // No work has been done yet, so a failure means that the path is wrong.
            store.save(results).map_err(Error::into_input)?;
        }
        let now = Instant::now();
        Ok(Self {
            store,
            began: now,
            last: now,
        })
    }

    fn save_if_due(&mut self, results: &Results) -> Result {
        let interval = (self.began.elapsed() / 10).clamp(SAVE_INTERVAL.0, SAVE_INTERVAL.1);
        if let Some(store) = self.store.filter(|_| self.last.elapsed() >= interval) {
            store.save(results)?;
            self.last = Instant::now();
        }
        Ok(())
    }
}

/// How many frames the point will take, at the error rate so far.
fn expected_frames(plan: &Plan, counts: &Counts) -> u64 {
    let limit = plan.frame_limit();
    match plan.stop {
        Stop::Errors { event, errors, .. } if counts.errors.of(event) > 0 => {
            let wanted = errors.div_ceil(plan.shard.count()) as f64;
            let frames = counts.frames as f64 * wanted / counts.errors.of(event) as f64;
            (frames as u64).max(counts.frames).min(limit)
        }
        _ => limit,
    }
}
