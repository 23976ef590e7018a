//! The mean clocks a frame of a core whose time depends on its frames.
//!
//! Simulation is slow, so a design's shapes are compared by guesses that share a few short runs. Only
//! the chosen cores are measured.

use std::collections::btree_map::{BTreeMap, Entry};

use tripolar_hdl::{Arch, Core, CoreOptions};
use tripolar_model::Design;
use tripolar_model::fast::{Algorithm, Backend, Batch, Decoder};
use tripolar_sim::cosim::Harness;

use super::Goal;
use crate::Result;

/// The frames behind a guess, and how many of them are in flight.
const FEW_FRAMES: usize = 24;
const FEW_IN_FLIGHT: usize = 4;
/// The frames that measure a pruned list, an adaptive list and an adaptive ensemble.
const LIST_FRAMES: usize = 256;
const ADAPTIVE_LIST_FRAMES: usize = 512;
const ENSEMBLE_FRAMES: usize = 2048;
/// An adaptive core's frames differ tenfold in time, so they are picked from this many to have the right
/// share of each number of tries.
const POOL: usize = 1 << 14;
/// The two cores of an adaptive list hold each other up. Their times are joined by a norm of this power,
/// which adds an eighth where they are equal. It is a rule of thumb, and only ranks shapes.
const OVERLAP: f64 = 6.0;

/// A fold, and the frames in flight.
type Widths = (Option<usize>, Option<usize>);

/// The clocks a frame in each of `shapes`, or nothing if the design's cores have exact timing.
///
/// A pruned list takes the exact time of one path, and more for the other paths that stay alive. That
/// part is simulated once for each fold, as it depends little on the frames in flight.
pub fn guess(goal: &Goal, design: &Design, shapes: &[CoreOptions]) -> Result<Vec<f64>> {
    if design.prune_threshold().is_none() && design.stop_rule().is_none() {
        return Ok(Vec::new());
    }
    let tries = tries(goal, design);
    let mean_tries = mean(tries.iter().map(|&tries| tries.into()));
    if design.ensemble().is_some() {
        return Ok(vec![mean_tries; shapes.len()]);
    }
    let (list, first) = (design.without_first_try(), design.first_try());
    let one_path = list.with_list_size(1)?;
    // The frames that reach the list come first.
    let mut frames = Vec::from_iter(0..POOL);
    frames.sort_by_key(|&frame| tries.get(frame).is_none_or(|&tries| tries == 1));
    let frames = &frames[..FEW_FRAMES + 2 * FEW_IN_FLIGHT];

    let other_paths = each_once(shapes.iter().map(|shape| shape.fold), |fold| {
        let widths = (fold, Some(FEW_IN_FLIGHT));
        let all = simulate(goal, &list, &build(&list, Arch::List, widths)?, frames)?;
        Ok(all - interval(&one_path, Arch::List, widths)?)
    })?;
    let widths = shapes.iter().map(|shape| (shape.fold, shape.in_flight));
    let alone = each_once(widths, |widths| interval(&one_path, Arch::List, widths))?;
    let lists = alone
        .into_iter()
        .zip(other_paths)
        .map(|(one, more)| one + more);
    let Some(first) = first else {
        return Ok(lists.collect());
    };
    let widths = (shapes.iter()).map(|shape| (shape.ssc_fold, shape.ssc_in_flight));
    let firsts = each_once(widths, |widths| interval(&first, Arch::Ssc, widths))?;
    let join = |(list, first): (f64, f64)| {
        let powers = first.powf(OVERLAP) + ((mean_tries - 1.0) * list).powf(OVERLAP);
        powers.powf(OVERLAP.recip())
    };
    Ok(lists.zip(firsts).map(join).collect())
}

/// The clocks a frame: the core's own count, or else a mean on the built-in simulator.
pub fn measure(goal: &Goal, design: &Design, core: &Core) -> Result<f64> {
    let info = core.info();
    let frames = match (design.stop_rule(), design.ensemble()) {
        _ if !info.timing_is_bound => return Ok(info.frame_interval_cycles as f64),
        (Some(_), Some(_)) => typical(&tries(goal, design), ENSEMBLE_FRAMES),
        (Some(_), None) => typical(&tries(goal, design), ADAPTIVE_LIST_FRAMES),
        // Frames are not timed while the core fills and drains.
        (None, _) => Vec::from_iter(0..LIST_FRAMES + 2 * info.in_flight.unwrap_or(1) - 1),
    };
    simulate(goal, design, core, &frames)
}

/// The `value` of each of `keys`, which is worked out once for equal ones.
fn each_once<K: Ord + Copy>(
    keys: impl Iterator<Item = K>,
    value: impl Fn(K) -> Result<f64>,
) -> Result<Vec<f64>> {
    let mut known = BTreeMap::new();
    keys.map(|key| match known.entry(key) {
        Entry::Occupied(entry) => Ok(*entry.get()),
        Entry::Vacant(entry) => Ok(*entry.insert(value(key)?)),
    })
    .collect()
}

fn build(design: &Design, arch: Arch, widths: Widths) -> Result<Core> {
    let mut shape = CoreOptions::default();
    (shape.arch, (shape.fold, shape.in_flight)) = (arch, widths);
    Ok(Core::build(design, &shape)?)
}

fn interval(design: &Design, arch: Arch, widths: Widths) -> Result<f64> {
    Ok(build(design, arch, widths)?.info().frame_interval_cycles as f64)
}

/// The mean clocks a frame, over the goal's frames with these `numbers`.
fn simulate(goal: &Goal, design: &Design, core: &Core, numbers: &[usize]) -> Result<f64> {
    let (harness, mut sent) = (Harness::of_core(design, core), Vec::new());
    let mut batch = Batch::new(design);
    for own in numbers.chunk_by(|a, b| a / Batch::FRAMES == b / Batch::FRAMES) {
        draw(goal, design, &mut batch, own[0] / Batch::FRAMES);
        for levels in own.iter().filter_map(|at| batch.levels(at % Batch::FRAMES)) {
            sent.push(harness.frame_of(sent.len() as u64, 0, &levels));
        }
    }
    let intervals = harness.stream(sent)?.intervals.into_iter().flatten();
    Ok(mean(intervals.map(|clocks| clocks as f64)))
}

/// The model's tries of each frame of the pool. A design with no stop rule counts as one frame of one try.
fn tries(goal: &Goal, design: &Design) -> Vec<u8> {
    if design.stop_rule().is_none() {
        return vec![1];
    }
    let mut decoder = Decoder::new(design, Algorithm::BitAccurate, Backend::fastest());
    let (mut batch, mut tries) = (Batch::new(design), Vec::new());
    for number in 0..POOL / Batch::FRAMES {
        draw(goal, design, &mut batch, number);
        let verdicts = decoder.judge(&batch, 0..Batch::FRAMES);
        tries.extend(verdicts.iter().map(|verdict| verdict.tries));
    }
    tries
}

/// The places of `count` frames that are evenly spread over the ranks of `tries`, ascending.
fn typical(tries: &[u8], count: usize) -> Vec<usize> {
    let mut ranked = Vec::from_iter(0..tries.len());
    // Equal frames are shuffled, or the hard ones would come at even gaps, which flatters a queue.
    let shuffled = |frame: usize| (frame as u64).pow(2).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    ranked.sort_by_key(|&frame| (tries[frame], shuffled(frame)));
    let stride = tries.len() / count;
    let mut picked = Vec::from_iter(ranked.into_iter().skip(stride / 2).step_by(stride));
    picked.sort_unstable();
    picked
}

/// Fills `batch` with the goal's batch of this `number`.
fn draw(goal: &Goal, design: &Design, batch: &mut Batch, number: usize) {
    let first = goal.seed.wrapping_add((number * Batch::FRAMES) as u64);
    let mut seed = [0x5a; 32];
    seed[..8].copy_from_slice(&first.to_le_bytes());
    batch.draw_symbols(&design.design_channel(), seed);
}

fn mean(values: impl Iterator<Item = f64>) -> f64 {
    let (sum, count) = values.fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    sum / count
}
