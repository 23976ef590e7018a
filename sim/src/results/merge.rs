//! Adds up the shards of a run.

use std::fmt::Display;

use tripolar_model::{InvalidValue, invalid};

use super::{Results, Shards};
use crate::montecarlo::{Shard, Stop};
use crate::{Error, Result};

/// The sum of `parts`, each with the name by which an error calls it.
///
/// All the shards of a run with a fixed number of frames add up to exactly the undivided run.
pub fn merge(parts: &[(impl Display, Results)]) -> Result<Results> {
    let [(first, sum), rest @ ..] = parts else {
        return Err(Error::input("there are no results to merge"));
    };
    let mut sum = sum.clone();
    for (index, (name, part)) in rest.iter().enumerate() {
        if let Some(conflict) = conflict(part, &sum) {
            return Err(Error::input(format!(
                "{name} is of a different run than {first}: it has "
            ))
            .then(conflict));
        }
        for (other, earlier) in &parts[..=index] {
            if let Some(shards) = repeated(part, earlier) {
                return Err(Error::input(format!(
                    "repeated shard: {other} and {name} both hold {shards}, which would count twice"
                )));
            }
        }
        add(&mut sum, part);
    }
    make_whole(&mut sum);
    Ok(sum)
}

/// Why `part` cannot be added to `other`, as the end of a sentence about `part`.
fn conflict(part: &Results, other: &Results) -> Option<InvalidValue> {
    let differ = |describe: fn(&Results) -> String| {
        let (own, others) = (describe(part), describe(other));
        (own != others).then(|| format!("({own}, not {others})"))
    };
    let sweep = differ(|results| {
        let values = results.points.iter().map(|point| point.noise.to_string());
        values.collect::<Vec<_>>().join("; ")
    });
    let stop = differ(|results| results.stop.to_string());
    let count = differ(|results| results.shards.count.to_string());
    (part.run.difference(&other.run))
        .or(sweep.map(|values| invalid!("another ", (part.axis().name()), " {values}")))
        .or(stop.map(|values| invalid!("another stop rule {values}")))
        .or(count.map(|values| invalid!("another number of shards {values}")))
}

/// The shards that are in both.
fn repeated(part: &Results, other: &Results) -> Option<Shards> {
    let held = &part.shards.held & &other.shards.held;
    (!held.is_empty()).then_some(Shards {
        count: part.shards.count,
        held,
    })
}

/// Adds `part`, which has no [`conflict`] with `sum` and none of its shards.
fn add(sum: &mut Results, part: &Results) {
    sum.shards.held.extend(&part.shards.held);
    for (point, more) in sum.points.iter_mut().zip(&part.points) {
        point.add(more);
        point.finished &= more.finished;
    }
}

/// Marks all the shards of a fixed count as the undivided run, whose frames they are. Shards that
/// stopped on errors are of unequal length, so a run could not go on from their sum.
fn make_whole(sum: &mut Results) {
    let all_here = sum.shards.missing().held.is_empty();
    if all_here && sum.is_finished() && matches!(sum.stop, Stop::Frames(_)) {
        sum.shards = Shard::WHOLE.into();
    }
}
