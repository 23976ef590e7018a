//! Builds each design in many shapes, and finds the area and the speed of each.

use tripolar_hdl::{Arch, Core, CoreOptions};
use tripolar_model::Design;
use tripolar_model::fast::Batch;
use tripolar_sim::cosim::Harness;

use super::designs::Tried;
use super::parallel::Workers;
use super::{Candidate, Goal, area, front};
use crate::Result;

const FOLDS: [usize; 4] = [8, 16, 32, 64];
const IN_FLIGHT: [usize; 4] = [1, 2, 4, 8];
/// No part holds an unrolled core of a longer code.
const LONGEST_UNROLLED: usize = 1024;
/// The frames that time every core with pruning, and those that time the chosen ones again.
const FRAMES: (usize, usize) = (16, 256);
/// A mean of those first frames may be too long by this factor.
const ROUGHNESS: f64 = 1.15;

/// Every shape of every design, roughly timed.
pub fn survey(goal: &Goal, designs: &[Tried], workers: &Workers) -> Result<Vec<Candidate>> {
    let mut jobs = Vec::new();
    for tried in designs {
        jobs.extend(
            shapes(&tried.design)
                .into_iter()
                .map(|options| (tried, options)),
        );
    }
    workers.map("Sizing cores", &jobs, |(tried, options)| {
        weigh(goal, tried, options)
    })
}

/// The unbeaten cores among `pool`, timed on enough frames to quote. One that then proves too slow
/// makes way for those that it hid. If none meets the goal, this gives those that came nearest.
pub fn shortlist(
    goal: &Goal,
    mut pool: Vec<Candidate>,
    workers: &Workers,
) -> Result<Vec<Candidate>> {
    let mut lenient = goal.clone();
    lenient.min_mbps = goal.min_mbps.map(|least| least / ROUGHNESS);
    let mut timed: Vec<Candidate> = Vec::new();
    loop {
        let mut chosen = front::choose(&lenient, &pool);
        if chosen.is_empty() {
            chosen.extend(front::nearest(goal, &pool).map(|nearest| nearest.core));
        }
        chosen.retain(|core| timed.iter().all(|other| other.flags != core.flags));
        let fresh = workers.map("Timing the best cores", &chosen, |core| {
            time_again(goal, core)
        })?;
        let before = pool.len();
        for core in fresh
            .iter()
            .filter(|core| !front::is_fast_enough(goal, core))
        {
            pool.retain(|other| other.flags != core.flags);
        }
        timed.extend(fresh);
        if pool.len() == before || front::choose(&lenient, &pool).is_empty() {
            return Ok(timed);
        }
    }
}

fn time_again(goal: &Goal, candidate: &Candidate) -> Result<Candidate> {
    let (mut timed, design) = (candidate.clone(), &candidate.design);
    let core = Core::build(design, &candidate.options)?;
    timed.set_interval(mean_interval(goal, design, &core, FRAMES.1)?, goal.clock());
    Ok(timed)
}

fn shapes(design: &Design) -> Vec<CoreOptions> {
    let mut shapes = Vec::new();
    for fold in FOLDS.into_iter().filter(|&fold| fold <= design.n()) {
        for in_flight in IN_FLIGHT {
            let mut options = CoreOptions::default();
            (options.fold, options.in_flight) = (Some(fold), Some(in_flight));
            shapes.push(options);
        }
    }
    if design.list_size() == 1 && design.n() <= LONGEST_UNROLLED {
        let mut options = CoreOptions::default();
        options.arch = Arch::Unrolled;
        shapes.push(options);
    }
    shapes
}

fn weigh(goal: &Goal, tried: &Tried, options: &CoreOptions) -> Result<Candidate> {
    let Tried { design, counts, .. } = tried;
    let core = Core::build(design, options)?;
    let size = area::estimate(&core, goal.part())?;
    let shape = match options.fold.zip(options.in_flight) {
        Some((fold, in_flight)) => format!("--fold {fold} --in-flight {in_flight}"),
        None => format!("--arch {}", options.arch),
    };
    let flags = format!("{} {shape}", tried.choices.flags(goal));
    let mut candidate = Candidate {
        flags: flags.split(' ').map(str::to_owned).collect(),
        levels: design.levels().to_string(),
        list: design.list_size(),
        fer: counts.fer(),
        ci95: counts.ci95(),
        frames: counts.frames,
        size,
        area_is_estimate: true,
        estimated_lut4: size.lut4,
        mean_interval_cycles: 0.0,
        frame_interval_cycles: core.info().frame_interval_cycles,
        latency_cycles: core.info().latency_cycles,
        mean_coded_mbps: 0.0,
        design: design.clone(),
        options: options.clone(),
    };
    // One that is too large is timed only if it comes nearest.
    let cycles = match front::overload(goal, &candidate) {
        Some(_) => candidate.frame_interval_cycles as f64,
        None => mean_interval(goal, design, &core, FRAMES.0)?,
    };
    candidate.set_interval(cycles, goal.clock());
    Ok(candidate)
}

/// The clocks a frame: the core's own count, or with pruning the mean over `count` noisy frames on
/// the built-in simulator.
fn mean_interval(goal: &Goal, design: &Design, core: &Core, count: usize) -> Result<f64> {
    let info = core.info();
    if !info.timing_is_bound {
        return Ok(info.frame_interval_cycles as f64);
    }
    // Frames are not timed while the core fills and drains.
    let count = count + 2 * info.in_flight.unwrap_or(1) - 1;
    let (mut batch, mut frames) = (Batch::new(design), Vec::new());
    while frames.len() < count {
        let mut seed = [0x5a; 32];
        seed[..8].copy_from_slice(&goal.seed.wrapping_add(frames.len() as u64).to_le_bytes());
        batch.draw_symbols(&design.design_channel(), seed);
        let wanted = Batch::FRAMES.min(count - frames.len());
        frames.extend((0..wanted).filter_map(|frame| batch.levels(frame)));
    }
    let harness = Harness::of_core(design, core);
    let sent = (0..)
        .zip(&frames)
        .map(|(index, levels)| harness.frame_of(index, 0, levels));
    let streamed = harness.stream(sent.collect())?;
    let intervals: Vec<u64> = streamed.intervals.into_iter().flatten().collect();
    Ok(intervals.iter().sum::<u64>() as f64 / intervals.len() as f64)
}
