//! Picks the cores to show.

use super::{Candidate, Goal, Nearest};

/// A larger core is shown only if it takes at most this share of a smaller one's clocks. The figures
/// are too rough to rank cores that are closer.
const WORTHWHILE: f64 = 0.9;

/// The cores that meet the goal and that no other beats, the smallest first.
pub fn choose(goal: &Goal, cores: &[Candidate]) -> Vec<Candidate> {
    let mut good: Vec<&Candidate> = cores.iter().collect();
    good.retain(|core| shortfall(goal, core).is_none());
    good.sort_by_key(|core| (core.size.luts, core.mean_interval_cycles.to_bits()));
    if !goal.by_levels {
        return unbeaten(good);
    }
    let mut chosen = Vec::new();
    while let Some(&first) = good.first() {
        let own;
        (own, good) = good
            .into_iter()
            .partition(|core| core.levels == first.levels);
        let mut ends = unbeaten(own).into_iter();
        chosen.extend(ends.next());
        chosen.extend(ends.next_back());
    }
    chosen
}

fn unbeaten(by_area: Vec<&Candidate>) -> Vec<Candidate> {
    let mut front: Vec<Candidate> = Vec::new();
    for core in by_area {
        let cycles = core.mean_interval_cycles;
        if (front.last()).is_none_or(|last| cycles <= WORTHWHILE * last.mean_interval_cycles) {
            front.push(core.clone());
        }
    }
    front
}

/// Of the cores that fall short, the one that does so last and least.
pub fn nearest(goal: &Goal, cores: &[Candidate]) -> Option<Nearest> {
    let short = cores
        .iter()
        .filter_map(|core| Some((shortfall(goal, core)?, core)));
    let (miss, core) = short.min_by_key(|(miss, core)| (miss.rank, core.size.luts))?;
    Some(Nearest {
        shortfall: miss.text,
        core: core.clone(),
    })
}

pub fn is_fast_enough(goal: &Goal, core: &Candidate) -> bool {
    (goal.min_mbps).is_none_or(|least| core.mean_coded_mbps >= least)
}

struct Miss {
    /// The demands that are left unchecked, and then the bits of the factor by which it misses.
    rank: (u8, u64),
    text: String,
}

/// The first demand that `core` fails: the error rate, the part, the latency, or the throughput.
fn shortfall(goal: &Goal, core: &Candidate) -> Option<Miss> {
    let miss = |unchecked, factor: f64, text| {
        let rank = (unchecked, factor.to_bits());
        Some(Miss { rank, text })
    };
    if core.ci95[1] > goal.fer {
        let (fer, factor) = (core.fer, core.fer / goal.fer);
        let text = match factor > 1.05 {
            true => format!("its error rate is {fer:.1e}, {factor:.1} times the goal's"),
            false => format!("its error rate is {fer:.1e}, too near the goal's to be sure of"),
        };
        return miss(3, factor, text);
    }
    if let Some((load, resource)) = goal.overload(core.size) {
        let text = format!(
            "it needs about {:.0}% of the part's {resource}",
            100.0 * load
        );
        return miss(2, load, text);
    }
    let (latency, mbps, clock) = (core.latency_us, core.mean_coded_mbps, goal.clock());
    if let Some(most) = goal.max_latency_us.filter(|&most| latency > most) {
        let text = format!("its latency is {latency} µs at {clock} MHz, not {most}");
        return miss(1, latency / most, text);
    }
    let least = goal.min_mbps.filter(|_| !is_fast_enough(goal, core))?;
    let text = format!("it gives {mbps} Mb/s at {clock} MHz, not {least}");
    miss(0, least / mbps, text)
}
