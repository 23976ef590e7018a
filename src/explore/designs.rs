//! Finds the designs of every kind that reach the goal's error rate.

use tripolar_model::{Levels, Metric};

use super::choices::Choices;
use super::lists::{self, HOPELESS, Ladder};
use super::parallel::{Turn, Workers};
use super::trial::{Tried, confirm};
use super::{Goal, Kind, ensembles};
use crate::Result;

/// The choices of levels that get ensembles, which are slow to design.
const ENSEMBLE_LEVELS: usize = 2;

/// The designs that meet the goal, or else one that comes nearest.
pub fn search(goal: &Goal, workers: &Workers) -> Result<Vec<Tried>> {
    let (ladders, mut all) = lists::climb(goal, workers)?;
    all.retain(|tried| goal.wants(tried.choices.kind));
    let best = ladders.iter().min_by(|a, b| a.share.total_cmp(&b.share));
    let best = best.expect("there are levels to try");
    let ensembles = ensembles(
        goal,
        &lacking(goal, &ladders, &all, Kind::Unrolled),
        best,
        workers,
    )?;
    let adaptive = adaptive_lists(goal, lacking(goal, &ladders, &all, Kind::Ssc), workers)?;
    all.extend(ensembles.into_iter().chain(adaptive));
    if !all.iter().any(|tried| tried.meets(goal)) {
        let choices = strongest(goal, &best.best);
        all.extend(workers.map(
            "Measuring the nearest design",
            &[choices],
            |choices, turn| confirm(goal, choices.clone(), turn),
        )?);
    }
    let (mut good, missed): (Vec<_>, Vec<_>) = all.into_iter().partition(|tried| tried.meets(goal));
    if good.is_empty() {
        let by_rate = |a: &Tried, b: &Tried| a.counts.fer().total_cmp(&b.counts.fer());
        good.extend(missed.into_iter().min_by(by_rate));
    }
    Ok(good)
}

/// The ladders that have no design of this kind among `tried`, and so need a second chance.
fn lacking<'a>(goal: &Goal, ladders: &'a [Ladder], tried: &[Tried], kind: Kind) -> Vec<&'a Ladder> {
    let good = || {
        tried
            .iter()
            .filter(|tried| tried.choices.kind == kind && tried.meets(goal))
    };
    let lacks = |ladder: &&Ladder| good().all(|tried| tried.choices.levels != ladder.best.levels);
    ladders.iter().filter(lacks).collect()
}

/// Ensembles on the narrowest levels whose lists came near the goal, or failing those on the `best`.
fn ensembles(
    goal: &Goal,
    ladders: &[&Ladder],
    best: &Ladder,
    workers: &Workers,
) -> Result<Vec<Tried>> {
    if !goal.wants(Kind::Ensemble) && !goal.wants(Kind::AdaptiveEnsemble) {
        return Ok(Vec::new());
    }
    let search = |levels: &[Levels]| -> Result<Vec<Tried>> {
        let work = |&levels: &Levels, turn: &Turn| ensembles::search(goal, levels, turn);
        Ok(workers.map("Designing ensembles", levels, work)?.concat())
    };
    let near = (ladders.iter()).filter(|ladder| !ladder.is_outdone && ladder.share <= HOPELESS);
    let most = if goal.by_levels {
        usize::MAX
    } else {
        ENSEMBLE_LEVELS
    };
    let near = Vec::from_iter(near.map(|ladder| ladder.best.levels).take(most));
    let mut tried = search(&near)?;
    let levels = best.best.levels;
    let is_open = !near.contains(&levels) && ladders.iter().any(|own| own.best.levels == levels);
    if is_open && !tried.iter().any(|tried| tried.meets(goal)) {
        tried.extend(search(&[levels])?);
    }
    Ok(tried)
}

/// The adaptive form of the shortest list that arrived, on the narrowest levels.
fn adaptive_lists(goal: &Goal, mut ladders: Vec<&Ladder>, workers: &Workers) -> Result<Vec<Tried>> {
    ladders.retain(|ladder| ladder.has_arrived && goal.wants(Kind::AdaptiveList));
    ladders.sort_by_key(|ladder| ladder.best.list_size);
    if !goal.by_levels {
        ladders.truncate(1);
    }
    workers.map("Designing adaptive lists", &ladders, |ladder, turn| {
        ladder.adaptive(goal, turn)
    })
}

/// The design of a wanted kind that is likely to make the fewest errors, given the `best` list.
fn strongest(goal: &Goal, best: &Choices) -> Choices {
    let ensemble = |kind| Choices::ensemble(kind, best.levels, ensembles::MOST_TRIES);
    let by_strength = [
        best.clone(),
        best.adaptive_list(),
        ensemble(Kind::Ensemble),
        ensemble(Kind::AdaptiveEnsemble),
        best.unrolled(Metric::Node),
        best.ssc(),
    ];
    let wanted = by_strength
        .into_iter()
        .find(|choices| goal.wants(choices.kind));
    wanted.expect("a checked goal wants some kind")
}
