//! Turns a survivor of the sorter into a path: its parent's state, with one more bit decided.
//!
//! A path's state is the channel's signs XOR the codeword of its bits so far, with zeros for the
//! bits to come. Seen through those signs every decided bit is 0, so the tree needs no partial sums.

use super::shape::Shape;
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
        cat(signs),
        "The channel's signs, flipped where the path's codeword is 1",
    );
    m.output("remainder", checked, "The CRC register");
    m.output("metric", metric, "The path metric");
    m.output("empty", empty, "No path has this place yet");
    m.finish()
}
