//! A shift register that sorts what it takes in.
//!
//! Every clock, one entry for each lane leaves at cell 0 and as many are inserted. Entries from
//! before this pass count as ahead of everything, so the old list drains while the new one builds
//! behind it, and a cell only ever takes from further back, takes a new entry, or holds.

use super::shape::Shape;
use super::sorter::contest;
use crate::rtl::{Builder, Expr, Module, cat};

/// Which entries leave a queue first. In a tie, the entry that came first is the better.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Exit {
    /// A queue of L, with a contest at its middle.
    Best,
    /// A queue of L/2, which drops its worst once it is full.
    Worst,
}

pub fn queue(shape: &Shape, exit: Exit) -> Module {
    let (lanes, width, half) = (shape.lanes, shape.entry_bits(), shape.list / 2);
    let (role, doc, length, contested) = match exit {
        Exit::Best => (
            "better_queue",
            "Sorts the better children, and shifts them out best first.",
            shape.list,
            1,
        ),
        Exit::Worst => (
            "worse_queue",
            "Keeps the best half of the worse children, and shifts them out worst first.",
            half,
            0,
        ),
    };
    let mut m = Builder::new(role, doc);
    let more = m.input("more", 1, "The next entries are to be ranked with these");
    let entries = m
        .input(
            "entries",
            lanes * width,
            "For each lane an entry, in the order that they would leave",
        )
        .pieces(lanes);
    let merge = m.input(
        "merge",
        contested,
        "Rivals may replace the entries that cross the middle",
    );
    let rivals = m.input(
        "rivals",
        contested * lanes * width,
        "For each lane, that rival",
    );

    let cells: Vec<Expr> = (0..length)
        .map(|i| m.reg(format!("cell_{i}"), width))
        .collect();
    let mut moving = cells.clone();
    if exit == Exit::Best {
        let winners = contest(
            &mut m,
            shape,
            &merge,
            &cat(&cells[half..half + lanes]),
            &rivals,
        );
        moving.splice(half..half + lanes, winners.pieces(lanes));
    }

    m.comment(
        "fresh_reg marks the cells filled in this pass, and ahead_N the new entries that cell N\n\
         leaves before. A key is above a new one if adding that one's complement carries: written\n\
         so, the inverters serve every cell, and a comparator is a bare carry chain.",
    );
    let fresh = m.reg("fresh_reg", length / lanes);
    m.update(&fresh, fresh.shift_in(true)).reset(!more, 0);
    let widened = |key: Expr| key.resize(shape.key_bits() + 1);
    let complements: Vec<Expr> = (entries.iter().enumerate())
        .map(|(q, entry)| m.wire(format!("complement_{q}"), widened(!shape.entry(entry).key)))
        .collect();
    let ahead: Vec<Expr> = (cells.iter().enumerate())
        .map(|(i, cell)| {
            let key = widened(shape.entry(cell).key);
            let carry = |(q, complement)| {
                m.wire(format!("excess_{i}_{q}"), key.add(complement))
                    .top_bit()
            };
            let above = cat(complements.iter().enumerate().map(carry));
            let overtaken = if exit == Exit::Best { above } else { !above };
            m.wire(format!("ahead_{i}"), !overtaken.mask(&fresh.bit(i / lanes)))
        })
        .collect();

    m.comment("Each cell takes the entry that belongs there once those at the front have left.");
    let is_ahead = |cell: usize, entry: usize| {
        ahead
            .get(cell)
            .map_or(false.into(), |flags| flags.bit(entry))
    };
    for (i, cell) in cells.iter().enumerate() {
        // With q new entries before it, this place is cell i + lanes − q's, or else entry q's.
        let mut sources = Vec::new();
        for (q, entry) in entries.iter().enumerate() {
            let from = i + lanes - q;
            let source = if q == 0 {
                moving.get(from)
            } else {
                cells.get(from)
            };
            sources.extend(source.map(|source| (is_ahead(from, q), source.clone())));
            sources.extend((from <= length).then(|| (is_ahead(from - 1, q), entry.clone())));
        }
        m.update(cell, first_true(&sources))
            .when(is_ahead(i, lanes - 1));
    }
    m.output(
        "leaving",
        cat(&cells[..lanes]),
        "For each lane, the entry that leaves",
    );
    m.finish()
}

/// The value of the first true condition. Each condition implies the next and the last is taken
/// as true, so a binary search finds it.
fn first_true(choices: &[(Expr, Expr)]) -> Expr {
    match choices.split_at(choices.len() / 2) {
        (early @ [.., (condition, _)], late) => {
            condition.select(first_true(early), first_true(late))
        }
        (_, only) => only[0].1.clone(),
    }
}
