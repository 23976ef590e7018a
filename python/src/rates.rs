//! Measures the error rates at one point.

use std::ops::ControlFlow;

use pyo3::prelude::*;
use tripolar::model::support::within;
use tripolar::model::{Crossover, Design, EbN0};
use tripolar::sim::montecarlo::{Counts, Event, Experiment, Noise, Plan, Settings, Shard, Stop};

use crate::errors::exception;
use crate::interrupt::Signals;
use crate::keywords::Keywords;

const MOST_FRAMES: u64 = 1_000_000_000_000_000;

/// Frames, frame errors, bit errors, CRC failures, and the frame error rate's 95% interval.
pub type Measured = (u64, u64, u64, u64, [f64; 2]);

pub fn measure(py: Python, design: &Design, given: &Keywords) -> PyResult<Measured> {
    let settings = Settings {
        messages: given.word("messages")?.unwrap_or_default(),
        channel: given.word("channel")?.unwrap_or_default(),
        real_costs: given.switch("real_costs")?,
        pm_update: given.word("pm_update")?,
        fixed_threshold: given.switch("fixed_threshold")?,
    };
    let experiment = Experiment::new(design.clone(), settings).map_err(exception)?;
    let point = experiment.point_at(noise(design, given)?, given.whole("seed")?.unwrap_or(1));
    let point = point.map_err(exception)?;
    let (stop, shard) = (stop(given)?, Shard::WHOLE);
    let threads = given.whole("threads")?;
    let threads = threads.map(|threads| within("threads", threads, 1..=4096));
    let threads = threads.transpose().map_err(exception)?.unwrap_or(0);

    let (mut signals, mut interruption) = (Signals::new(), Ok(()));
    let tally = py.detach(|| {
        point.tally(&Plan { stop, shard }, Counts::default(), threads, |_| {
            interruption = signals.check();
            match interruption {
                Ok(()) => ControlFlow::Continue(()),
                Err(_) => ControlFlow::Break(()),
            }
        })
    });
    interruption?;
    let tally = tally.map_err(exception)?;
    let counts = tally.counts;
    Ok((
        counts.frames,
        counts.errors.selected,
        tally.bit_errors,
        counts.crc_failures,
        counts.ci95(),
    ))
}

fn noise(design: &Design, given: &Keywords) -> PyResult<Noise> {
    given.at_most_one(&["ebn0", "esn0", "flip"])?;
    given.at_most_one(&["ebn0", "esn0", "erase"])?;
    let probability = |key| given.real(key).map(Option::unwrap_or_default);
    let noise = match (given.real("ebn0")?, given.real("esn0")?) {
        (Some(db), _) => EbN0::from_db(db).map(Noise::EbN0),
        (_, Some(db)) => Noise::from_esn0(db, design),
        _ => Crossover::new(probability("flip")?, probability("erase")?).map(Noise::Crossover),
    };
    noise.map_err(exception)
}

fn stop(given: &Keywords) -> PyResult<Stop> {
    given.at_most_one(&["frames", "errors"])?;
    given.at_most_one(&["frames", "max_frames"])?;
    let count = |key| {
        let count = given.whole(key)?;
        let checked = count.map(|count| within(key, count, 1..=MOST_FRAMES));
        checked.transpose().map_err(exception)
    };
    Ok(match count("frames")? {
        Some(frames) => Stop::Frames(frames),
        None => Stop::Errors {
            event: Event::Selected,
            errors: count("errors")?.unwrap_or(100),
            max_frames: count("max_frames")?.unwrap_or(10_000_000),
        },
    })
}
