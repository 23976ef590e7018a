//! Turns a survivor of the sorter into a path: its parent's state, with one more bit decided.
//!
//! A path's state is the channel's signs XOR the codeword of its bits so far, with zeros for the
//! bits to come. Seen through those signs every decided bit is 0, so the tree needs no partial sums.

use tripolar_model::BitOrder;

use super::shape::Shape;
use crate::datapath::cells::natural_order;
use crate::rtl::{Builder, Expr, Module, cat};

pub fn path_update(shape: &Shape) -> Module {
    let doc = "Applies a survivor's bit to its parent's state. The state is ready two clocks after the survivor.";
    let mut m = Builder::new("path_update", doc);
    let first = m.input("first", 1, "The first pass");
    let forked = m.input("forked", 1, "The pass before was at an information bit");
    let leader = m.input("leader", 1, "This is the first place of the list");
    let bit = m.input("value", 1, "The survivor's bit");
    let key = m.input("key", shape.key_bits(), "The survivor's key");
    let base = m.input(
        "base",
        shape.carried_bits(),
        "What to take off every metric, a clock later",
    );
    let parent = m.input(
        "parent",
        shape.n + shape.crc_bits(),
        "Its parent's state, a clock later",
    );
    let loading = m.input("loading", 1, "A word of a new frame is coming");
    let rows = m.input("rows", shape.words(), "The rows that a set bit flips");
    let columns = m.input(
        "columns",
        shape.word,
        "The columns that it flips, or the signs of a new word",
    );
    let open = m.input("open", shape.words(), "The rows that take a new value");

    let (signs, remainder) = parent.split(shape.n);
    let signs = storage_order(shape, &signs);
    let one = m.wire("one", forked.clone() & bit);
    let flips = m.pipe(
        "flips_reg",
        rows.mask(&one) | (loading | &first).fill(shape.words()),
    );
    let update_row = |(row, old): (usize, &Expr)| {
        let next = old.mask(&!&first) ^ columns.mask(&flips.bit(row));
        m.latch(format!("row{row}_reg"), next, open.bit(row))
    };
    let signs: Vec<Expr> = signs
        .pieces(shape.words())
        .iter()
        .enumerate()
        .map(update_row)
        .collect();

    let signs = m.wire("signs", cat(signs));

    m.comment("The CRC of the bits so far, which ends at zero on a path that passes.");
    let one = m.pipe("one_reg", one);
    let checked = m.reg("remainder_reg", shape.crc_bits());
    if let Some(crc) = shape.crc {
        let taps = Expr::constant(crc.polynomial() as usize, shape.crc_bits());
        let shifted = cat([&false.into(), &remainder]).resize(shape.crc_bits());
        let next = shifted ^ taps.mask(&(remainder.top_bit() ^ &one));
        m.update(&checked, forked.select(next, remainder))
            .reset(&first, 0);
    }

    m.comment("The first pass has one path, of metric 0.");
    let empty = m.delay("empty", first.select(!leader, key.top_bit()), 2);
    let inherited = m.reg("inherited_reg", shape.carried_bits());
    m.update(&inherited, key.resize(shape.carried_bits()))
        .reset(first, 0);
    let metric = m.pipe("metric_reg", inherited.subtract(base));

    m.comment("");
    m.output("last_bit", one, "The survivor's bit, a clock later");
    m.output(
        "sign",
        &signs,
        "The channel's signs, flipped where the path's codeword is 1",
    );
    m.output(
        "state",
        cat([&storage_order(shape, &signs), &checked]),
        "The signs and the CRC register, as the memory keeps them",
    );
    m.output("remainder", checked, "The CRC register");
    m.output("metric", metric, "The path metric");
    m.output("empty", empty, "No path has this place yet");
    m.finish()
}

/// Signs from their order of arrival to their order in memory, or back.
///
/// A RAM block takes adjacent bits, but the tree joins bits that are half a frame apart. With one
/// lane that costs little. With more, the wires of their N² copies would congest the layout, so the
/// memory keeps each subtree's signs together.
fn storage_order(shape: &Shape, signs: &Expr) -> Expr {
    match shape.order {
        BitOrder::Natural if shape.lanes > 1 => natural_order(BitOrder::Reversed, signs),
        _ => signs.clone(),
    }
}
