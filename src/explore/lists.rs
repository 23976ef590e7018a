//! Finds the shortest list that reaches the goal's error rate with given levels.

use tripolar_model::{Construction, Design, Levels, Metric};

use super::choices::Choices;
use super::parallel::{Turn, Workers};
use super::trial::{Tried, confirm, screen};
use super::{Goal, Kind};
use crate::Result;

const STAGE: &str = "Measuring error rates";
/// The errors that rank the codes. A hopeless one has made them within a few frames.
const SCREENING_ERRORS: u64 = 60;
/// A code is dropped at this many times the goal's rate. Blocks can win back nearly as much.
pub const HOPELESS: f64 = 2.0;
/// Blocks, and whether to prune: from the least logic to the fewest clocks.
const SHORTCUTS: [(usize, bool); 3] = [(1, false), (4, true), (8, true)];
/// Wider levels are passed over where narrower ones are safely under the goal. That is at the first of
/// these shares of its rate, or at the second if the wider ones make no fewer errors than [`ALIKE`] allows.
const SAFE: (f64, f64) = (0.5, 0.8);
/// The factor between two counts of [`SCREENING_ERRORS`] that may be chance.
const ALIKE: f64 = 1.2;

/// One choice of levels, at the longest list that has been tried.
#[derive(Clone)]
pub struct Ladder {
    codes: Vec<(Design, Choices)>,
    /// The best code there, with no shortcuts.
    pub best: Choices,
    /// Its error rate, as a share of the goal's.
    pub share: f64,
    /// Whether it meets the goal with all its shortcuts. A longer list would only be larger and slower.
    pub has_arrived: bool,
    /// Whether narrower levels do as well.
    pub is_outdone: bool,
}

/// Doubles the list of every choice of levels in step, until some list meets the goal both with no
/// shortcuts and with all. Twice the paths cost more than wider messages do.
///
/// Gives the ladders, and the designs that were worth confirming.
pub fn climb(goal: &Goal, workers: &Workers) -> Result<(Vec<Ladder>, Vec<Tried>)> {
    let mut ladders = Vec::from_iter(goal.levels_to_try().into_iter().map(Ladder::new));
    let mut tried = Vec::<Tried>::new();
    for list_size in list_sizes(goal) {
        ladders = workers.map(STAGE, &ladders, |ladder, turn| {
            let mut next = ladder.clone();
            if !next.has_arrived && !next.is_outdone {
                next.rank_codes(goal, list_size, turn)?;
            }
            Ok(next)
        })?;
        for at in (0..ladders.len()).filter(|_| !goal.by_levels) {
            ladders[at].is_outdone |= ladders
                .iter()
                .any(|other| other.outdoes(&ladders[at], goal));
        }
        let designs = Vec::from_iter(
            ladders
                .iter()
                .flat_map(|ladder| ladder.designs(goal, list_size)),
        );
        tried.extend(workers.map(STAGE, &designs, |choices, turn| {
            confirm(goal, choices.clone(), turn)
        })?);
        // The levels with which a list has passed, given its shortcuts.
        let passed = |(block, _): (usize, bool)| {
            let lists = tried
                .iter()
                .filter(|tried| tried.choices.kind == Kind::List);
            let good = lists.filter(|tried| tried.choices.block == block && tried.meets(goal));
            Vec::from_iter(good.map(|tried| tried.choices.levels))
        };
        let [plain, .., fastest] = SHORTCUTS.map(passed);
        for ladder in &mut ladders {
            ladder.has_arrived = fastest.contains(&ladder.best.levels);
        }
        let has_smallest = !plain.is_empty() || !goal.wants(Kind::List);
        if !goal.by_levels && has_smallest && !fastest.is_empty() {
            break;
        }
    }
    Ok((ladders, tried))
}

/// Longer lists are tried for an ensemble too, as they tell which levels suit it.
fn list_sizes(goal: &Goal) -> impl Iterator<Item = usize> {
    let has_one_try = |kind: &Kind| matches!(kind, Kind::Ssc | Kind::Unrolled);
    let longest = match !goal.kinds.is_empty() && goal.kinds.iter().all(has_one_try) {
        true => 1,
        false => goal.max_list,
    };
    (0..=longest.ilog2()).map(|power| 1 << power)
}

impl Ladder {
    fn new(levels: Levels) -> Self {
        Self {
            codes: Vec::new(),
            best: Choices::new(levels),
            share: f64::INFINITY,
            has_arrived: false,
            is_outdone: false,
        }
    }

    /// Puts Fast-SSC before the list that arrived, with the shortcuts of least logic that prune. If its
    /// stop rule costs too much, the list doubles once more.
    pub fn adaptive(&self, goal: &Goal, turn: &Turn) -> Result<Tried> {
        let mut choices = self.best.adaptive_list();
        (choices.block, choices.prunes) = SHORTCUTS[1];
        let tried = confirm(goal, choices.clone(), turn)?;
        choices.list_size *= 2;
        match tried.meets(goal) || choices.list_size > goal.max_list {
            true => Ok(tried),
            false => confirm(goal, choices, turn),
        }
    }

    fn outdoes(&self, other: &Self, goal: &Goal) -> bool {
        let (own, wider) = (self.best.levels, other.best.levels);
        let mut depths = 0..=goal.n.ilog2() as usize;
        let is_narrower = own != wider && depths.all(|depth| own.at(depth) <= wider.at(depth));
        // A list that clips its first sums is often no smaller: for (128, 64), 3,7 beats 3,3,3,7.
        let has_headroom = own.at(1) > own.at(0);
        is_narrower && has_headroom && self.share <= (ALIKE * other.share).clamp(SAFE.0, SAFE.1)
    }

    fn rank_codes(&mut self, goal: &Goal, list_size: usize, turn: &Turn) -> Result {
        // A CRC is of no help to a lone path.
        if list_size <= 2 {
            for choices in codes_of(goal, self.best.levels, list_size == 2) {
                self.codes.push((choices.spec(goal).build()?, choices));
            }
        }
        let mut ranked = Vec::new();
        for (code, choices) in &self.codes {
            let design = code.with_list_size(list_size)?;
            ranked.push((screen(goal, design, SCREENING_ERRORS, turn)?, choices));
        }
        let best = ranked.into_iter().min_by(|a, b| a.0.total_cmp(&b.0));
        let (share, best) = best.expect("the goal's own code is valid");
        (self.share, self.best) = (share, best.clone());
        self.best.list_size = list_size;
        Ok(())
    }

    /// The designs that are worth confirming at this list size.
    fn designs(&self, goal: &Goal, list_size: usize) -> Vec<Choices> {
        let (best, mut designs) = (&self.best, Vec::new());
        if self.has_arrived || self.share > HOPELESS {
            return designs;
        }
        // Min-sum makes more errors than the ranking saw, so it may need levels that were outdone.
        if list_size == 1 && goal.wants(Kind::Ssc) {
            designs.push(best.ssc());
        }
        if self.is_outdone {
            return designs;
        }
        if list_size == 1 {
            designs.extend([Metric::Plain, Metric::Node].map(|metric| best.unrolled(metric)));
        }
        let [lesser @ .., fastest] = SHORTCUTS.map(|(block, prunes)| Choices {
            block,
            prunes: prunes && best.list_size > 1,
            ..best.clone()
        });
        designs.extend(lesser);
        designs.retain(|choices| goal.wants(choices.kind));
        // This one ranks the levels, even where no list core is wanted.
        designs.push(fastest);
        designs
    }
}

/// The constructions, without a CRC or with each that the code has room for.
fn codes_of(goal: &Goal, levels: Levels, with_crc: bool) -> Vec<Choices> {
    let crcs: &[&str] = match with_crc {
        false => &["none"],
        true if goal.fer < 1e-4 => &["crc6", "crc11", "crc16"],
        true => &["crc6", "crc11"],
    };
    let mut codes = Vec::new();
    for crc in crcs {
        let constructions = [Construction::default(), Construction::FiveG];
        let usable = if goal.n <= 1024 { 2 } else { 1 };
        codes.extend(
            constructions
                .into_iter()
                .take(usable)
                .map(|construction| Choices {
                    construction,
                    crc: with_crc.then(|| crc.parse().expect("these CRCs are built in")),
                    ..Choices::new(levels)
                }),
        );
    }
    codes.retain(|choices| choices.spec(goal).validate().is_ok());
    codes
}
