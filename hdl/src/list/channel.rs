//! What every lane shares: the channel's erasures, and the patterns that rewrite a path's signs.
//!
//! Row i of the polar transform has a one at position j if j's bits are among i's. Laid out in rows
//! of one buffer word, that is the product of a row pattern and a column pattern, so one LUT a bit
//! applies it. The same LUT loads a new frame: the column pattern carries a word of signs, and the
//! rows close one by one behind it.

use super::shape::Shape;
use crate::datapath::cells::Messages;
use crate::datapath::counter::counter;
use crate::rtl::{Builder, Expr, Module, bits_for, cat};

pub fn channel(shape: &Shape) -> Module {
    let doc = "Keeps the frame's erasures, and makes the row and column patterns that rewrite a path's signs.";
    let mut m = Builder::new("channel", doc);
    let loading = m.input("loading", 1, "A word of a new frame is here");
    let word = Messages::input(&mut m, "word_", shape.word, "That word");
    let first = m.input(
        "first",
        1,
        "From the clock after the first word to the end of the first pass",
    );
    let decided = m.input("decided", shape.levels, "The last information bit");

    let known = m.reg("known_reg", shape.n);
    m.update(&known, known.shift_in(&word.known)).when(&loading);

    m.comment("The polar transform's row for the last information bit, in two factors.");
    let decided = decided.gather(
        (0..shape.levels).map(|bit| shape.order.position(1 << bit, shape.n).ilog2() as usize),
    );
    let (low, high) = decided.split(bits_for(shape.word - 1));
    let column = transform_row(&mut m, "column", &low);
    let rows = transform_row(&mut m, "row", &high);
    let columns = m.pipe("columns_reg", loading.select(&word.sign, column));
    let open = m.reg("open_reg", shape.words());
    m.update(
        &open,
        cat([&false.into(), &open]).slice(0, shape.words()) | (!first).fill(shape.words()),
    );

    m.comment("");
    m.output("known", known, "Clear where the channel erased");
    m.output("rows", rows, "The rows that the last bit flips");
    m.output(
        "columns",
        columns,
        "The columns that it flips, or the signs of a new word",
    );
    m.output("open", open, "The rows that take a new value");
    m.finish()
}

/// Counts a frame's unerased symbols as it loads.
pub fn known_counter(shape: &Shape) -> Module {
    let mut m = Builder::new(
        "known_counter",
        "Counts a frame's unerased symbols as it loads.",
    );
    let busy = m.input("busy", 1, "Clear between frames");
    let loading = m.input(
        "loading",
        1,
        "The top of the channel register is taking a word",
    );
    let newest = m.input("newest", shape.word, "The top of the channel register");
    let counter = counter(shape.word, 0, shape.logic_depth);
    let count = m.instance("word", &counter.module, &[("bits", &newest)])["count"].clone();
    let count = m.pipe("count_reg", count);
    // The total is ready before the PM unit wants it: its own counters take at least as long.
    let counted = (0..counter.time.clock + 2).fold(loading, |valid, i| {
        m.strobe(format!("valid_{i}"), valid, &!&busy)
    });
    let total = m.reg("total_reg", bits_for(shape.n));
    m.update(&total, total.add(count.resize(total.width())))
        .when(counted)
        .reset(!busy, 0);
    m.output("total", total, "Their number");
    m.finish()
}

/// Row `index` of the polar transform, built by doubling.
fn transform_row(m: &mut Builder, name: &str, index: &Expr) -> Expr {
    (0..index.width()).fold(true.into(), |half: Expr, bit| {
        m.wire(
            format!("{name}_{}", 2 << bit),
            cat([half.clone(), half.mask(&index.bit(bit))]),
        )
    })
}
