//! Finds the path to output: the first with the least rank among those that pass the CRC.

use crate::datapath::pipeline::{ADDER_LEVELS, Pipeline, Time, Timed};
use crate::datapath::section::Section;
use crate::list::lane::lanes::LaneOutputs;
use crate::list::shape::Shape;
use crate::list::token::Token;
use crate::rtl::{Expr, cat};

/// A path that may be output.
#[derive(Clone)]
struct Candidate {
    /// {empty, failed, rank}, so that the least wins.
    key: Timed,
    place: Timed,
}

/// The winner's place, in a register that holds it until the next selection. In a core with a planner,
/// its rank comes with it, under the flag that it failed. The output pass could not check that again,
/// as the frame has by then given up its place in the store.
pub fn selector(
    p: &mut Pipeline,
    shape: &Shape,
    token: &Token<Timed>,
    lanes: &[LaneOutputs],
) -> (Timed, Timed) {
    let doc =
        "Finds the first path with the least rank, among those that pass the CRC if any does.";
    let mut s = Section::new(p, "selector", doc, lanes[0].rank.time.clock);
    let group = s.take("group", &token.group, "The paths' place in the list");
    let valid = s.take("valid", &token.valid, "A token is here");
    let last_word = s.take("last_word", &token.last_word, "It ends its paths");
    let selecting = s.take(
        "selecting",
        &token.flags.selecting,
        "It belongs to the selection",
    );
    let candidate = |(index, lane): (usize, &LaneOutputs)| {
        let name = |what: &str| format!("{}{what}", shape.lane_prefix(index));
        let rank = s.take(&name("rank"), &lane.rank, "The path's distance or metric");
        let failed = s.take(&name("failed"), &lane.path.failed, "It fails the CRC");
        let mut key = vec![rank, failed];
        if shape.empty_bits() > 0 {
            key.push(s.take(&name("empty"), &lane.path.empty, "It is no path"));
        }
        Candidate {
            key: s.logic_on(name("key"), &key.iter().collect::<Vec<_>>(), 0, cat),
            place: s.logic(name("place"), [&group], 0, |[group]| {
                shape.place(&group, index)
            }),
        }
    };
    let candidates: Vec<Candidate> = lanes.iter().enumerate().map(candidate).collect();
    let Candidate { key, place } = least(&mut s, &candidates, 0);

    s.comment("The best so far.");
    let signals = [&key, &place, &group, &valid, &last_word, &selecting];
    let ([key, place, group, valid, last_word, selecting], time) =
        s.operands(signals, ADDER_LEVELS + 2);
    let best = s.reg("best_key_reg", key.width());
    let wins = s.wire(
        "wins",
        valid & last_word & selecting & (!group.any() | key.less_than(&best)),
    );
    s.update(&best, key).when(&wins);
    let winner: Expr = s.latch("winner_reg", place, wins);
    let time = Time::at(time.clock + 1);
    let winner = s.give("winner", &Timed::new("winner", winner, time), "Its place");
    let rank = best.resize(shape.any_size.map_or(0, |_| lanes[0].rank.width() + 1));
    let rank = s.give(
        "least",
        &Timed::new("least", rank, time),
        "Its rank, under a flag for failing the CRC",
    );
    let outside = s.finish("selector");
    (outside.get(winner), outside.get(rank))
}

/// The first of the least among the lanes' `candidates`, which start with that of lane `start`.
fn least(p: &mut Pipeline, candidates: &[Candidate], start: usize) -> Candidate {
    let half = candidates.len() / 2;
    if half == 0 {
        return candidates[0].clone();
    }
    let (low, high) = (
        least(p, &candidates[..half], start),
        least(p, &candidates[half..], start + half),
    );
    let name = format!("lanes{start}to{}", start + candidates.len() - 1);
    let wins = p.logic(
        format!("{name}_is_high"),
        [&high.key, &low.key],
        ADDER_LEVELS,
        |[high, low]| high.less_than(low),
    );
    let mut pick = |field: &str, high: &Timed, low: &Timed| {
        p.logic(
            format!("{name}_{field}"),
            [&wins, high, low],
            1,
            |[wins, high, low]| wins.select(high, low),
        )
    };
    Candidate {
        key: pick("key", &high.key, &low.key),
        place: pick("place", &high.place, &low.place),
    }
}
