//! A Monte Carlo run at the terminal: its progress, Ctrl-C, and its results.

use std::sync::atomic::AtomicBool;
use std::sync::{Arc, LazyLock};
use std::time::Instant;

use indicatif::ProgressBar;
use signal_hook::consts::{SIGINT, SIGTERM};
use tripolar::report;
use tripolar_sim::montecarlo::grouped;
use tripolar_sim::results::{Point, Progress, Results, Runner, Store};

use crate::failure::{Failure, Outcome};
use crate::flags::FormatFlags;
use crate::output;

/// Runs until `results` are finished or the user interrupts. If `verbose`, each finished point gets
/// a line on standard error.
pub fn run(mut runner: Runner, results: &mut Results, verbose: bool) -> Outcome {
    let frames = results.points.iter().map(|point| point.counts.frames);
    let frames = frames.fold(0, u64::saturating_add);
    if let Some(store) = runner.store.filter(|_| frames > 0) {
        let (frames, path) = (grouped(frames), store.path().display());
        output::note(format!("resuming from the {frames} frames in {path}"));
    }
    runner.interrupt = Some(interrupt());
    let (mut bar, mut start) = (ProgressBar::hidden(), (Instant::now(), 0));
    Ok(runner.run(results, |progress| match progress {
        Progress::Preparing => bar = output::progress(None).with_message("preparing the simulator"),
        Progress::Started(point) => {
            bar.finish_and_clear();
            start = (Instant::now(), point.counts.frames);
            bar = output::progress(Some(start.1)).with_position(start.1);
            bar.reset_eta();
        }
        Progress::Counted(point, expected_frames) => {
            bar.set_length(expected_frames);
            bar.set_position(point.counts.frames);
            bar.set_message(state(point));
        }
        Progress::Ended(point) => {
            bar.finish_and_clear();
            if verbose && point.finished {
                let frames = point.counts.frames;
                let speed = (frames - start.1) as f64 / start.0.elapsed().as_secs_f64();
                let (frames, speed) = (grouped(frames), grouped(speed.round() as u64));
                output::note(format!(
                    "{} in {frames} frames, {speed} a second",
                    state(point)
                ));
            }
        }
        _ => {}
    })?)
}

/// The error for results that an interrupt left unfinished.
pub fn check_finished(results: &Results, store: Option<&Store>) -> Outcome {
    if results.is_finished() {
        return Ok(());
    }
    Err(Failure::run(match store {
        Some(store) if !store.is_stream() => format!(
            "interrupted; the same command goes on from {}",
            store.path().display()
        ),
        _ => "interrupted; with -o FILE a run can be resumed".into(),
    }))
}

/// Set by Ctrl-C or SIGTERM. The first such signal stops the run in good order, and the second ends
/// the program.
fn interrupt() -> &'static AtomicBool {
    static FLAG: LazyLock<Arc<AtomicBool>> = LazyLock::new(|| {
        let flag = Arc::new(AtomicBool::new(false));
        for signal in [SIGINT, SIGTERM] {
            // A signal that cannot be caught ends the run as a kill does, at its last save.
            let _ = signal_hook::flag::register_conditional_shutdown(signal, 1, flag.clone());
            let _ = signal_hook::flag::register(signal, flag.clone());
        }
        flag
    });
    &FLAG
}

fn state(point: &Point) -> String {
    let (noise, errors) = (point.noise, grouped(point.counts.errors.selected));
    format!(
        "{noise}: FER {}, {errors} errors",
        report::rate(&point.counts)
    )
}

/// Prints `results`, and then fails if hardware and model differed.
pub fn conclude(results: &Results, format: FormatFlags) -> Outcome {
    let printed = match format {
        FormatFlags { json: true, .. } => output::print_json(results),
        FormatFlags { csv: true, .. } => output::print(results.to_csv()),
        _ => output::print(report::results_text(results)),
    };
    check_hardware(results).and(printed)
}

fn check_hardware(results: &Results) -> Outcome {
    let mismatched = |point: &Point| {
        let hardware = point.hardware.filter(|hardware| hardware.mismatches > 0)?;
        let first = hardware.first_mismatch.unwrap_or_default();
        let (count, noise) = (grouped(hardware.mismatches), point.noise);
        Some(format!("{count} at {noise}, from frame {first}"))
    };
    let places: Vec<String> = results.points.iter().filter_map(mismatched).collect();
    if places.is_empty() {
        return Ok(());
    }
    Err(Failure::run(format!(
        "the core and the model mismatch with seed {}: {}",
        results.run.seed,
        places.join("; ")
    )))
}
