//! The path metric unit: from a path's state to the sorter keys of its two children.

use super::schedule::Schedule;
use super::shape::Shape;
use super::tree::{Descent, Row, descend};
use super::{leaf_metric, node_metric};
use crate::datapath::cells::natural_order;
use crate::datapath::pipeline::{Pipeline, Time, Timed};
use crate::rtl::{Builder, Expr, Module, bits_for, cat};

/// What a metric is worked out from. The plain expressions hold still during a pass.
pub struct Evidence {
    pub root: Row,
    pub tree: Descent,
    pub metric: Timed,
    pub index: Expr,
    pub selecting: Expr,
    pub known_total: Expr,
    pub costs: Vec<Expr>,
}

/// The two children's metrics before saturation. In the last pass, `better` is what selects the output.
pub struct Children {
    pub bit: Timed,
    pub better: Timed,
    pub worse: Timed,
}

/// The unit, and the clocks that it takes.
pub fn pm_unit(shape: &Shape, schedule: &Schedule) -> (Module, usize) {
    let doc = "Scores the two children of a path, one path every clock.";
    let mut p = Pipeline::new(Builder::new("pm_unit", doc), shape.logic_depth);
    let sign = p.input(
        "sign",
        shape.n,
        "The channel's signs, flipped where the path's codeword is 1",
    );
    let known = p.input("known", shape.n, "Clear where the channel erased");
    let known_total = p.input(
        "known_total",
        if shape.accumulates {
            0
        } else {
            bits_for(shape.n)
        },
        "The unerased symbols",
    );
    let remainder = p.timed_input("remainder", shape.crc_bits(), "The path's CRC register", 0);
    let metric = p.timed_input("metric", shape.carried_bits(), "The path's metric", 0);
    let empty = p.timed_input("empty", 1, "There is no path", 0);
    let selecting = p.input("selecting", 1, "The last pass");
    let index = p.input("index", shape.levels, "The bit that this pass is at");
    let costs = schedule.inputs(&mut p);

    let root = Row {
        sign: p.timed(
            "root_sign",
            natural_order(shape.order, &sign),
            Time::default(),
        ),
        known: p.timed(
            "root_known",
            natural_order(shape.order, &known),
            Time::default(),
        ),
    };
    let tree = descend(&mut p, &root, &index);
    let evidence = Evidence {
        root,
        tree,
        metric,
        index,
        selecting: selecting.clone(),
        known_total,
        costs,
    };
    let children = match shape.accumulates {
        true => leaf_metric::children(&mut p, shape, &evidence),
        false => node_metric::children(&mut p, shape, schedule, &evidence),
    };

    p.comment(
        "Keys: the saturated metric, under a flag that puts empty places and failed CRCs last.",
    );
    let failed = p.logic("failed", [&remainder], 2, |[remainder]| {
        remainder.any() & &selecting
    });
    let ([bit, better, worse, empty, failed], time) = p.operands(
        [
            &children.bit,
            &children.better,
            &children.worse,
            &empty,
            &failed,
        ],
        1,
    );
    let better = key(
        &mut p,
        shape,
        "better",
        &better,
        &selecting,
        [&empty, &failed],
    );
    let worse = key(
        &mut p,
        shape,
        "worse",
        &worse,
        &false.into(),
        [&empty, &false.into()],
    );
    let bit = p.pipe("bit_reg", bit);

    let clocks = time.clock + 1;
    p.comment("");
    p.output(
        "value",
        bit,
        &format!("The better child's bit, {clocks} clocks later"),
    );
    p.output("better", better, "The better child's key");
    p.output("worse", worse, "The worse child's key");
    (p.finish(), clocks)
}

/// A register with the key for `metric`, which is saturated unless it is `whole`.
fn key(
    m: &mut Builder,
    shape: &Shape,
    name: &str,
    metric: &Expr,
    whole: &Expr,
    [empty, failed]: [&Expr; 2],
) -> Expr {
    let width = shape.key_bits() - 1;
    let (low, high) = metric
        .resize(width.max(metric.width()))
        .split(shape.metric_bits);
    let overflow = m.wire(format!("{name}_overflow"), high.any() & !whole);
    let value = cat([
        low | overflow.fill(shape.metric_bits),
        high.resize(width - shape.metric_bits).mask(whole),
    ]);
    // A failed CRC sets the same flag, and must still beat an empty place.
    let last = if shape.crc.is_some() {
        empty.fill(width)
    } else {
        Expr::zeros(width)
    };
    m.pipe(format!("{name}_reg"), cat([value | last, empty | failed]))
}
