//! The paper's path metrics, `plain` and `epmu`: the leaf's message picks a cost from the ROM.

use super::pm_unit::{Children, Evidence};
use super::shape::Shape;
use crate::datapath::counter::count;
use crate::datapath::pipeline::{ADDER_LEVELS, Pipeline};

pub fn children(p: &mut Pipeline, shape: &Shape, evidence: &Evidence) -> Children {
    let Evidence {
        root,
        tree,
        metric,
        selecting,
        costs,
        ..
    } = evidence;
    p.comment("The leaf's message picks the costs.");
    let mut look_up = |name: &str, field: usize| {
        let entries = [0, 3, 6].map(|message| &costs[message + field]);
        let width = entries
            .iter()
            .map(|entry| entry.width())
            .fold(1, usize::max);
        let [minus, erased, plus] = entries.map(|entry| entry.resize(width));
        p.logic(
            name,
            [&tree.leaf.sign, &tree.leaf.known],
            2,
            |[sign, known]| known.select(sign.select(minus, plus), erased),
        )
    };
    let bit = look_up("better_bit", 0);
    let costs = [
        ("better", look_up("better_cost", 1)),
        ("worse", look_up("worse_cost", 2)),
    ];
    let [mut better, worse] = costs.map(|(name, cost)| {
        let width = metric.width().max(cost.width()) + 1;
        p.logic(
            format!("{name}_metric"),
            [metric, &cost],
            ADDER_LEVELS,
            |[metric, cost]| metric.resize(width).add(cost.resize(width)),
        )
    });

    if shape.by_distance {
        p.comment(
            "In-list ML: the last pass ranks the paths by their distance from the channel's word.",
        );
        let errors = p.logic("errors", [&root.sign, &root.known], 1, |[sign, known]| {
            sign & known
        });
        let distance = count(p, "distance", &errors);
        let width = distance.width().max(better.width());
        better = p.logic("ranking", [&distance, &better], 1, |[distance, metric]| {
            selecting.select(distance.resize(width), metric.resize(width))
        });
    }
    Children { bit, better, worse }
}
