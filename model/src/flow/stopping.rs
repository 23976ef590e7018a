//! Chooses the rule by which an adaptive decoder stops, and estimates what it loses.
//!
//! A frame that all the tries decode right is lost only if the rule is sure of a word that a later
//! try overtakes. So one trial without a rule, which notes the words that were overtaken, counts
//! the loss of every rule. The limits are set in turn, each with a share of what may still be lost.
//! A few ways to share are tried, and the rule that then takes the fewest tries wins.
//!
//! An adaptive list is the case of two tries, the second being the list, and so of one limit.
//!
//! The trial has up to a million frames, where the whole decoder reaches the target error rate. The
//! limits are the highest whose losses fit 0.035 dB. Losses too rare to count are extrapolated, and a
//! CRC of c bits is trusted for c − 2. Beside `--block` or `--prune auto`, an adaptive list's rule gets
//! what those leave of 0.045 dB.
//!
//! # What the rule costs
//!
//! Each line compares a design with and without `--adaptive`, by `tripolar fer` with the same `--seed`.
//! The cost is the growth of the errors, divided by the slope of the whole decoder's curve over the
//! 0.25 dB before that point. The target is 1e-3 unless it is named.
//!
//! The ensembles have `--block 64`. The rule was tuned on the code of the last line, and not on the
//! others.
//!
//! | Flags | Eb/N0, dB | Frames | Mean tries | Errors, all tries | Errors, adaptive | Cost, dB |
//! |---|--:|--:|--:|--:|--:|--:|
//! | `--n 256 --k 180 --ensemble 16` | 5.23 | 2,000,000 | 1.61 | 2,007 | 2,154 | 0.023 |
//! | `--n 64 --k 26 --crc crc6 --ensemble 8` | 5.88 | 2,000,000 | 1.03 | 1,813 | 1,904 | 0.021 |
//! | `--n 512 --k 256 --levels 3,7 --metric plain --ensemble 8` | 3.67 | 1,000,000 | 2.60 | 1,139 | 1,247 | 0.024 |
//! | `--n 128 --k 29 --construction rm --levels 15,31 --metric plain --ensemble 32 --target-fer 0.01` | 1.82 | 400,000 | 4.91 | 4,754 | 4,901 | 0.014 |
//! | `--n 128 --k 85 --levels 7,15 --metric plain --ensemble 8 --target-fer 1e-5` | 5.48 | 40,000,000 | 4.31 | 682 | 682 | 0.000 |
//! | `--n 256 --k 128 --ensemble 14 --target-fer 0.003` | 3.58 | 1,000,000 | 2.80 | 3,699 | 4,024 | 0.026 |
//!
//! Each adaptive list stands beside its plain list, which has no blocks or pruning. No constant was
//! fitted to these codes. A negative cost means that SC was sometimes right where the list was not.
//!
//! | Code | Flags beside `--adaptive` | Eb/N0, dB | Frames | `sure_below` | To the list | Errors, plain | Errors, adaptive | Cost, dB |
//! |---|---|--:|--:|--:|--:|--:|--:|--:|
//! | (1024, 512) | `--list 8 --construction 5g --crc crc11 --levels 15,63` | 2.15 | 1,024,000 | 7169 | 11% | 990 | 1,039 | 0.007 |
//! | | The same with `--block 8 --prune auto` | 2.15 | 1,024,000 | 7169 | 11% | 990 | 1,217 | 0.030 |
//! | (512, 384) | `--list 4 --crc crc16 --levels 7,15 --block 8 --prune auto` | 4.09 | 2,048,000 | 1537 | 3% | 2,115 | 2,161 | 0.004 |
//! | (128, 48) | `--list 16 --crc crc6 --levels 15,31` | 2.84 | 2,048,000 | 30 | 10% | 2,067 | 2,286 | 0.028 |
//! | (128, 64) | `--list 8 --crc x^3+x+1 --systematic --target-fer 1e-4` | 6.82 | 10,240,000 | 4 | 0.3% | 971 | 931 | −0.020 |
//! | (256, 128) | `--list 32` | 3.94 | 2,048,000 | 7 | 26% | 2,137 | 2,283 | 0.021 |
//! | (256, 128) | `--list 8 --levels 15,31` | 3.57 | 2,048,000 | 29 | 14% | 2,466 | 2,524 | 0.010 |
//! | (256, 180) | `--list 8 --levels 3,7 --block 8 --prune auto` | 5.13 | 2,048,000 | 3 | 13% | 1,990 | 2,112 | 0.021 |
//! | (128, 29) | `--list 16 --construction rm --levels 15,31` | 2.90 | 2,048,000 | 37 | 20% | 1,989 | 2,101 | 0.018 |

use super::trial::{affordable_frames, trial};
use super::waterfall::WorkingPoint;
use crate::design::{Design, StopRule};
use crate::fast::Overtaken;

/// The events that the trial should count within the loss that is allowed.
const COUNTED: f64 = 150.0;
/// Below the distance that this many overtaken words reach, their number is extrapolated.
const ANCHOR: usize = 10;
/// The slope is that from there to where they are this many times as many.
const SPAN: usize = 6;
/// A wrong word is taken to pass a CRC of c bits with a chance of 2^(this − c). The slack covers a
/// CRC that suits the code badly, and the wrong words that never were the best.
const CRC_SLACK_BITS: i32 = 2;
/// The shares of the first limit, and of each later one.
const SHARES: [[f64; 4]; 2] = [[0.15, 0.3, 0.5, 0.7], [0.15, 0.25, 0.4, 0.6]];
/// The frames that measure the mean number of tries, to about 2%.
const TRIES_FRAMES: usize = 1 << 14;

/// A rule, and what it is estimated to lose and to take.
pub(super) struct Stopping {
    pub rule: StopRule,
    /// A share of the frames.
    pub loss: f64,
    pub mean_tries: f64,
}

/// The rule that stops soonest and loses at most `allowed` of the frames at `point`.
pub(super) fn choose(design: &Design, point: &WorkingPoint, allowed: f64) -> Stopping {
    let frames = (4 * affordable_frames(design)).min((COUNTED / allowed) as usize);
    let with_rule = |rule: StopRule| {
        let mut adaptive = design.clone();
        adaptive.shortcuts.stop = Some(rule);
        adaptive
    };
    let never_sure = with_rule(StopRule { limits: vec![0] });
    let result = trial(&never_sure, point.ebn0, frames.max(1024), usize::MAX);
    let (frames, mut rules) = (result.frames as f64, Vec::<Stopping>::new());
    for shares in SHARES[0]
        .into_iter()
        .flat_map(|first| SHARES[1].map(|later| [first, later]))
    {
        let (rule, lost) = rule_within(design, &result.overtaken, allowed * frames, shares);
        if rules.iter().any(|known| known.rule == rule) {
            continue;
        }
        let timed = trial(
            &with_rule(rule.clone()),
            point.ebn0,
            TRIES_FRAMES.min(affordable_frames(design) / 8),
            usize::MAX,
        );
        rules.push(Stopping {
            rule,
            loss: lost / frames,
            mean_tries: timed.tries as f64 / timed.frames as f64,
        });
    }
    let soonest = rules
        .into_iter()
        .min_by(|a, b| a.mean_tries.total_cmp(&b.mean_tries));
    soonest.expect("there are shares")
}

/// A rule that loses at most `allowed` of the frames with these `overtaken` words, and how many it
/// is estimated to lose.
fn rule_within(
    design: &Design,
    overtaken: &[Vec<Overtaken>],
    allowed: f64,
    shares: [f64; 2],
) -> (StopRule, f64) {
    let beyond_all = design.n() as u32 * design.levels().limit() as u32 + 1;
    let passing = (design.crc()).map(|crc| libm::scalbn(1.0, CRC_SLACK_BITS - crc.width() as i32));
    let levels =
        StopRule::MAX_LIMITS.min(design.ensemble().map_or(1, |ensemble| ensemble.tries - 1));
    let mut at_risk: Vec<&[Overtaken]> = overtaken.iter().map(Vec::as_slice).collect();
    let (mut limits, mut loss) = (Vec::new(), 0.0);
    for ties in 0..levels {
        at_risk.retain(|words| words.iter().any(|word| word.ties >= ties));
        let passed = Nearest::of(&at_risk, |word| word.ties >= ties && word.passed);
        let any = Nearest::of(&at_risk, |word| word.ties >= ties);
        let lost = |limit: u32| {
            let by_crc = passing.map_or(f64::INFINITY, |chance| chance * any.estimate(limit));
            passed
                .estimate(limit)
                .min(by_crc.max(passed.count(limit) as f64))
        };
        let share = if ties + 1 == levels {
            1.0
        } else {
            shares[ties.min(1)]
        };
        // No word is nearer than one at distance 0, and a lower limit has been paid for.
        let least = limits.last().copied().unwrap_or(1);
        let higher =
            (least + 1..=beyond_all).take_while(|&limit| lost(limit) <= share * (allowed - loss));
        let limit = higher.last().unwrap_or(least);
        if limit > least {
            loss += lost(limit);
        }
        let stops = |word: &Overtaken| word.ties >= ties && word.passed && word.distance < limit;
        at_risk.retain(|words| !words.iter().any(stops));
        limits.push(limit);
    }
    while limits.ends_with(&[limits[limits.len() - 1]; 2]) {
        limits.pop();
    }
    (StopRule { limits }, loss)
}

/// For each frame that had an overtaken word of some kind, the least distance of one, ascending.
struct Nearest(Vec<u32>);

impl Nearest {
    fn of(frames: &[&[Overtaken]], counts: impl Fn(&Overtaken) -> bool) -> Self {
        let nearest = |words: &&[Overtaken]| {
            let counted = words.iter().filter(|word| counts(word));
            counted.map(|word| word.distance).min()
        };
        let mut distances: Vec<u32> = frames.iter().filter_map(nearest).collect();
        distances.sort_unstable();
        Self(distances)
    }

    fn count(&self, limit: u32) -> usize {
        self.0.partition_point(|&distance| distance < limit)
    }

    /// The frames to expect below `limit`, with a standard deviation added to the count.
    ///
    /// Too few to count are taken to fall off geometrically with the distance. They fall ever
    /// faster, so that errs on the high side.
    fn estimate(&self, limit: u32) -> f64 {
        let guarded = |limit: u32| {
            let count = self.count(limit) as f64;
            count + count.sqrt() + 1.0
        };
        let limit_for = |count: usize| self.0.get(count - 1).map(|distance| distance + 1);
        let Some(anchor) = limit_for(ANCHOR).filter(|&anchor| limit < anchor) else {
            return guarded(limit);
        };
        let Some(far) = limit_for(SPAN * self.count(anchor)) else {
            return guarded(limit);
        };
        let units = f64::from(anchor - limit) / f64::from(far - anchor);
        let fall = libm::pow(guarded(anchor) / self.count(far) as f64, units);
        guarded(limit).min((guarded(anchor) * fall).max(self.count(limit) as f64))
    }
}
