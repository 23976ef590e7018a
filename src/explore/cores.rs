//! Builds each design in many shapes, and finds the area and the speed of each.

use std::slice;

use tripolar_hdl::{Core, CoreOptions};

use super::parallel::Workers;
use super::trial::Tried;
use super::{Candidate, Goal, area, front, pace, shapes};
use crate::Result;

/// A [guess](pace::guess) may be too long by this factor.
const ROUGHNESS: f64 = 1.15;

/// Every shape of every design, roughly timed.
pub fn survey(goal: &Goal, designs: &[Tried], workers: &Workers) -> Result<Vec<Candidate>> {
    let shaped = workers.map("Sizing cores", designs, |tried, _| {
        let shapes = shapes::of(tried.choices.kind, goal.n);
        let guesses = pace::guess(goal, &tried.design, &shapes)?;
        Ok((shapes, guesses))
    })?;
    let mut jobs = Vec::new();
    for (tried, (shapes, guesses)) in designs.iter().zip(shaped) {
        let job = |(at, shape)| (tried, shape, guesses.get(at).copied());
        jobs.extend(shapes.into_iter().enumerate().map(job));
    }
    workers.map("Sizing cores", &jobs, |(tried, shape, guess), _| {
        weigh(goal, tried, shape, *guess)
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
        let fresh = workers.map("Timing the best cores", &chosen, |core, _| {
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
    timed.set_interval(pace::measure(goal, design, &core)?, goal.clock());
    Ok(timed)
}

fn weigh(goal: &Goal, tried: &Tried, shape: &CoreOptions, guess: Option<f64>) -> Result<Candidate> {
    let Tried {
        design,
        counts,
        choices,
    } = tried;
    let core = Core::build(design, shape)?;
    let (info, size) = (core.info(), area::estimate(&core, goal.part())?);
    let mut flags = Vec::from_iter(choices.flags(goal).split(' ').map(str::to_owned));
    flags.extend(shapes::flags(shape));
    let to_last_beat = info.latency_cycles + info.sending_cycles(slice::from_ref(design));
    let mut candidate = Candidate {
        flags,
        kind: choices.kind,
        levels: design.levels().to_string(),
        list: design.list_size(),
        ensemble: choices.tries,
        fer: counts.fer(),
        ci95: counts.ci95(),
        frames: counts.frames,
        size,
        area_is_estimate: true,
        estimated_luts: size.luts,
        estimated_lut4: if size.lut_inputs == 4 { size.luts } else { 0 },
        mean_interval_cycles: 0.0,
        frame_interval_cycles: info.frame_interval_cycles,
        latency_cycles: info.latency_cycles,
        latency_us: (1e4 * to_last_beat as f64 / goal.clock()).round() / 1e4,
        mean_coded_mbps: 0.0,
        design: design.clone(),
        options: shape.clone(),
    };
    let cycles = guess.unwrap_or(info.frame_interval_cycles as f64);
    candidate.set_interval(cycles, goal.clock());
    Ok(candidate)
}
