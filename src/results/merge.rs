//! Adds up the shards of a run.

use tripolar_sim::montecarlo::{Shard, Stop};

use super::{Results, report, shards::Shards};

/// Why `part` cannot be added to `other`, as the end of a sentence about `part`.
pub fn conflict(part: &Results, other: &Results) -> Option<String> {
    let sweep = |results: &Results| {
        let values = results.points.iter().map(|point| point.ebn0_db.to_string());
        values.collect::<Vec<_>>().join(",")
    };
    let count = |results: &Results| results.shards.count.to_string();
    let stop = |results: &Results| report::stop_rule(results.stop);
    let differs = |what: &str, describe: &dyn Fn(&Results) -> String| {
        let (own, others) = (describe(part), describe(other));
        (own != others).then(|| format!("another {what} ({own}, not {others})"))
    };
    (part.run.difference(&other.run))
        .or_else(|| differs("--ebn0", &sweep))
        .or_else(|| differs("stop rule", &stop))
        .or_else(|| differs("number of shards", &count))
}

/// The shards that are in both.
pub fn repeated(part: &Results, other: &Results) -> Option<Shards> {
    let held = &part.shards.held & &other.shards.held;
    (!held.is_empty()).then_some(Shards {
        count: part.shards.count,
        held,
    })
}

/// Adds `part`, which has no [`conflict`] with `sum` and none of its shards.
pub fn add(sum: &mut Results, part: &Results) {
    sum.shards.held.extend(&part.shards.held);
    for (point, more) in sum.points.iter_mut().zip(&part.points) {
        point.counts += more.counts;
        point.finished &= more.finished;
        if let Some((hardware, more)) = point.hardware.as_mut().zip(more.hardware) {
            *hardware += more;
        }
    }
}

/// Marks all the shards of a fixed count as the undivided run, whose frames they are. Shards that
/// stopped on errors are of unequal length, so `fer` could not go on from their sum.
pub fn make_whole(sum: &mut Results) {
    let all_here = sum.shards.missing().held.is_empty();
    if all_here && sum.is_finished() && matches!(sum.stop, Stop::Frames(_)) {
        sum.shards = Shard::WHOLE.into();
    }
}
