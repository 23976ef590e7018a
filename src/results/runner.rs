//! Runs a sweep, showing progress and saving as it goes.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock};
use std::time::{Duration, Instant};

use indicatif::ProgressBar;
use signal_hook::consts::{SIGINT, SIGTERM};
use tripolar_sim::cosim::Harness;
use tripolar_sim::montecarlo::{Counts, Experiment, Plan, Stop};

use super::store::Store;
use super::table::grouped;
use super::{Point, Results, hardware, report};
use crate::failure::{Failure, Outcome};
use crate::output;

/// The time between saves is a tenth of the run's age, within these limits. That bounds both the
/// work that a kill loses and the load that a job array puts on a shared disk.
const SAVE_INTERVAL: (Duration, Duration) = (Duration::from_millis(250), Duration::from_secs(30));

/// A sweep, and what it runs on.
pub struct Runner<'a> {
    pub experiment: &'a Experiment,
    pub harness: Option<&'a Harness>,
    pub store: Option<&'a Store>,
    pub threads: usize,
    /// Whether each finished point gets a line on standard error.
    pub verbose: bool,
}

impl Runner<'_> {
    /// Goes on with `results`, which are of one shard, until they are finished or the user
    /// interrupts.
    pub fn run(&self, results: &mut Results) -> Outcome {
        let shard = results.shards.single();
        let plan = Plan {
            stop: results.stop,
            shard: shard.ok_or_else(|| Failure::usage("merged shards cannot be resumed"))?,
        };
        for point in &mut results.points {
            point.finished = plan.is_done(&point.counts);
        }
        let mut saver = Saver::start(self.store, results)?;
        if let Some(harness) = self.harness.filter(|_| !results.is_finished()) {
            let spinner = output::progress(None).with_message("preparing the simulator");
            harness.decode(&[])?;
            drop(spinner);
        }
        let outcome = (0..results.points.len()).try_for_each(|index| {
            match results.points[index].finished || interrupted() {
                true => Ok(()),
                false => self.run_point(results, index, &plan, &mut saver),
            }
        });
        let saved = self.store.map_or(Ok(()), |store| store.save(results));
        // Ctrl-C reaches a simulator too, whose failure is then no news.
        if interrupted() {
            saved
        } else {
            outcome.and(saved)
        }
    }

    fn run_point(
        &self,
        results: &mut Results,
        index: usize,
        plan: &Plan,
        saver: &mut Saver,
    ) -> Outcome {
        let (before, began) = (results.points[index], Instant::now());
        let source = self.experiment.point(before.ebn0_db, results.run.seed);
        let bar = output::progress(Some(plan.frame_limit()));
        show(&bar, plan, &before);
        bar.reset_eta();
        let mut saved = Ok(());
        let mut report = |mut point: Point| {
            point.finished = plan.is_done(&point.counts);
            results.points[index] = point;
            show(&bar, plan, &point);
            if saved.is_ok() {
                saved = saver.save_if_due(results);
            }
            match saved.is_err() || interrupted() {
                true => ControlFlow::Break(()),
                false => ControlFlow::Continue(()),
            }
        };
        if let Some(harness) = self.harness {
            hardware::run(harness, &source, plan, self.threads, before, report)?;
        } else {
            source.run(plan, before.counts, self.threads, |&counts| {
                report(Point { counts, ..before })
            })?;
        }
        drop(bar);
        let point = &results.points[index];
        if self.verbose && point.finished {
            let speed = (point.counts.frames - before.counts.frames) as f64;
            let speed = grouped((speed / began.elapsed().as_secs_f64()).round() as u64);
            let frames = grouped(point.counts.frames);
            output::note(format!(
                "{} in {frames} frames, {speed} a second",
                state(point)
            ));
        }
        saved
    }

    /// The error for results that an interrupt left unfinished.
    pub fn check_finished(&self, results: &Results) -> Outcome {
        if results.is_finished() {
            return Ok(());
        }
        Err(Failure::run(match self.store {
            Some(store) if !store.is_stream() => format!(
                "interrupted; the same command goes on from {}",
                store.path().display()
            ),
            _ => "interrupted; with -o FILE a run can be resumed".into(),
        }))
    }
}

struct Saver<'a> {
    store: Option<&'a Store>,
    began: Instant,
    last: Instant,
}

impl<'a> Saver<'a> {
    fn start(store: Option<&'a Store>, results: &Results) -> Outcome<Self> {
        let store = store.filter(|store| !store.is_stream());
        if let Some(store) = store {
            store.save_first(results)?;
            let frames = results.points.iter().map(|point| point.counts.frames);
            let frames = frames.fold(0, u64::saturating_add);
            if frames > 0 {
                let (frames, path) = (grouped(frames), store.path().display());
                output::note(format!("resuming from the {frames} frames in {path}"));
            }
        }
        let now = Instant::now();
        Ok(Self {
            store,
            began: now,
            last: now,
        })
    }

    fn save_if_due(&mut self, results: &Results) -> Outcome {
        let interval = (self.began.elapsed() / 10).clamp(SAVE_INTERVAL.0, SAVE_INTERVAL.1);
        if let Some(store) = self.store.filter(|_| self.last.elapsed() >= interval) {
            store.save(results)?;
            self.last = Instant::now();
        }
        Ok(())
    }
}

/// Whether Ctrl-C or SIGTERM has come since the first call. The first such signal stops the run in
/// good order, and the second ends the program.
fn interrupted() -> bool {
    static FLAG: LazyLock<Arc<AtomicBool>> = LazyLock::new(|| {
        let flag = Arc::new(AtomicBool::new(false));
        for signal in [SIGINT, SIGTERM] {
            // A signal that cannot be caught ends the run as a kill does, at its last save.
            let _ = signal_hook::flag::register_conditional_shutdown(signal, 1, flag.clone());
            let _ = signal_hook::flag::register(signal, flag.clone());
        }
        flag
    });
    FLAG.load(Ordering::Relaxed)
}

fn state(point: &Point) -> String {
    let (ebn0, errors) = (point.ebn0_db, grouped(point.counts.errors.selected));
    format!(
        "{ebn0} dB: FER {}, {errors} errors",
        report::rate(&point.counts)
    )
}

fn show(bar: &ProgressBar, plan: &Plan, point: &Point) {
    bar.set_length(expected_frames(plan, &point.counts));
    bar.set_position(point.counts.frames);
    bar.set_message(state(point));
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
