//! Keeps the best L of the 2L children, taking two for each lane every clock.
//!
//! A path's worse child can only survive if its better child does, so at most L/2 worse children
//! do. The better children go to a queue of L, A, which gives them back best first; the worse go to
//! a queue of L/2, B, which gives them back worst first. Place j of the new list takes the better
//! of A\[j\] and B\[L − 1 − j\], the first step of a bitonic merge, and the result is the best L.
//! That takes one comparator a lane, where A's entries cross its middle.

use super::presort::presort;
use super::queue::{Exit, queue};
use super::shape::{Entry, Shape};
use crate::rtl::{Builder, Expr, Module, bits_for, cat};

/// Clocks from the sorter's inputs to its cells' inputs.
pub fn entry_clocks(shape: &Shape) -> usize {
    usize::from(shape.lanes > 1)
}

pub fn sorter(shape: &Shape) -> Module {
    let (list, lanes) = (shape.list, shape.lanes);
    let doc = format!(
        "Keeps the best {list} children. They leave as soon as the last has entered, {lanes} a clock:\n\
         the better children, best first, then the worse children, worst first.\n\
         An entry is {{key, parent's place, bit}}."
    );
    let mut m = Builder::new("sorter", doc);
    let offering = m.input("offering", 1, "Children are arriving");
    let ranking = m.input(
        "ranking",
        1,
        "They are to be sorted; otherwise they keep their order",
    );
    let more = m.input(
        "more",
        1,
        "Children enter the cells, and those that follow are to be ranked with them",
    );
    let merge = m.input(
        "merge",
        1,
        "Worse children may take the places of better ones",
    );
    let bits = m.input("values", lanes, "For each lane, the better child's bit");
    let better = m.input(
        "better",
        lanes * shape.key_bits(),
        "For each lane, the better child's key",
    );
    let worse = m.input(
        "worse",
        lanes * shape.key_bits(),
        "For each lane, the worse child's key",
    );

    let beat = m.reg("beat_reg", shape.beat_bits());
    m.update(&beat, beat.plus(1)).reset(!offering, 0);
    let mut in_order = |name: &str, keys: Expr, bits: Expr| {
        let entry = |(lane, key)| {
            let parent = cat([&Expr::constant(lane, bits_for(lanes - 1)), &beat]);
            Entry {
                bit: bits.bit(lane),
                parent,
                key,
            }
            .bits()
        };
        let entries = m.wire(
            format!("{name}_children"),
            cat(keys.pieces(lanes).into_iter().enumerate().map(entry)),
        );
        match lanes {
            1 => entries,
            _ => m.instance(
                format!("{name}_order"),
                &presort(shape),
                &[("ranking", &ranking), ("entries", &entries)],
            )["sorted"]
                .clone(),
        }
    };
    let better = in_order("better", better, bits.clone());
    let worst_first = cat(in_order("worse", worse, !bits)
        .pieces(lanes)
        .into_iter()
        .rev());

    let survivors = if shape.beats() == 1 {
        m.comment("The whole list arrives at once, so it needs no queue.");
        let (safe, contested) = better.split(list.div_ceil(2) * shape.entry_bits());
        let rivals = worst_first.split(safe.width()).1;
        let merged = contest(&mut m, shape, &merge, &contested, &rivals);
        m.pipe("survivors_reg", cat([safe, merged]))
    } else {
        m.comment("");
        let none = Expr::zeros(0);
        let inputs = [
            ("more", &more),
            ("entries", &worst_first),
            ("merge", &none),
            ("rivals", &none),
        ];
        let rivals =
            m.instance("worse_queue", &queue(shape, Exit::Worst), &inputs)["leaving"].clone();
        let inputs = [
            ("more", &more),
            ("entries", &better),
            ("merge", &merge),
            ("rivals", &rivals),
        ];
        m.instance("better_queue", &queue(shape, Exit::Best), &inputs)["leaving"].clone()
    };
    m.output(
        "survivors",
        survivors,
        "For each lane, the next entry of the new list",
    );
    m.finish()
}

/// Each of `holders`, or the rival beside it if `merge` is set and the rival's key is lower.
pub fn contest(
    m: &mut Builder,
    shape: &Shape,
    merge: &Expr,
    holders: &Expr,
    rivals: &Expr,
) -> Expr {
    let width = shape.entry_bits();
    cat((0..holders.width() / width).map(|i| {
        let [holder, rival] = [holders, rivals].map(|entries| entries.slice(i * width, width));
        let beaten = m.wire(
            format!("beaten_{i}"),
            merge & shape.entry(&rival).key.less_than(shape.entry(&holder).key),
        );
        m.wire(format!("winner_{i}"), beaten.select(rival, holder))
    }))
}
