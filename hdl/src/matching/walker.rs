//! Works out, symbol by symbol, which place of the codeword is sent (TS 38.212, 5.4.1).

use tripolar_model::nr::SUB_BLOCK_ORDER;

use super::parameters::Parameters;
use crate::datapath::select::choose;
use crate::rtl::{Builder, Expr, bundle, cat};

const SUB_BLOCK_BITS: usize = 5;

bundle! {
    /// The walker's inputs.
    pub struct WalkerInputs {
        /// Goes to the first symbol.
        restart,
        /// Goes to the next.
        advance,
        /// The code's rate matching.
        matching: Parameters,
    }
}

bundle! {
    /// Where the walker is.
    pub struct Walk {
        /// This symbol ends the segment.
        is_last,
        /// The place of the symbol that was last advanced over.
        place,
    }
}

/// Adds a walker to `parent`. It steps through a segment, for a memory of 2^`place_bits` places.
///
/// With `looks_ahead`, the flag for the last symbol comes straight from a register.
pub fn walker(
    parent: &mut Builder,
    place_bits: usize,
    looks_ahead: bool,
    inputs: &WalkerInputs,
) -> Walk {
    let doc = "Gives the place in the codeword of each symbol of a segment, in the order sent.";
    let mut m = Builder::new("walker", doc);
    let WalkerInputs {
        restart,
        advance,
        matching: p,
    } = m.inputs_for(inputs);

    let column = m.reg("column_reg", p.last_column.width());
    let (index, moves_on) = if p.side.width() > 0 {
        through_triangle(&mut m, &p, &column, &restart, &advance)
    } else {
        m.update(&column, column.plus(1))
            .when(&advance)
            .reset(&restart, 0);
        (column.clone(), advance.clone())
    };

    m.comment("Skip the punctured bits. A repetition wraps round.");
    let index = index.resize(place_bits);
    let selected = m.wire("selected", index.add(p.punctured.resize(place_bits)));
    let spread = spread(&mut m, selected, &p.shift);
    let mirrored = index.gather((0..place_bits).rev());
    let mut place = m.reg("place_reg", place_bits);
    m.update(&place, p.reversed.any().select(mirrored, spread))
        .when(advance);
    if p.sub_blocks.width() > 0 {
        let interleaved = sub_block_order(&mut m, "sub_block", &place, false);
        place = p.sub_blocks.any().select(interleaved, place);
    }

    m.comment("");
    let is_last = match looks_ahead {
        true => {
            let before = p.last_column.add(Expr::ones(column.width()));
            let is_due = column.equals(m.pipe("last_but_one_reg", before));
            let is_last = m.reg("is_last_reg", 1);
            m.update(&is_last, is_due).when(moves_on).reset(&restart, 0);
            is_last
        }
        false => column.equals(&p.last_column),
    };
    m.finish_in(parent, "walker", inputs, Walk { is_last, place })
}

/// The place of bit `index` of a code that uses every 2^`shift`-th.
pub fn spread(m: &mut Builder, index: Expr, shift: &Expr) -> Expr {
    (0..shift.width()).fold(index, |place, bit| {
        let shifted = cat([&Expr::zeros(1 << bit), &place]).resize(place.width());
        m.wire(
            format!("spread_by{}", 1 << bit),
            shift.bit(bit).select(shifted, place),
        )
    })
}

/// The symbol's index before the channel interleaver, and whether the column moves on.
fn through_triangle(
    m: &mut Builder,
    p: &Parameters,
    column: &Expr,
    restart: &Expr,
    advance: &Expr,
) -> (Expr, Expr) {
    m.comment(
        "The channel interleaver fills a triangle by rows and sends it by columns. So the index\n\
         goes down a column in steps of the row's length. Without it, every column has one symbol.",
    );
    let width = column.width().max(p.filled.width());
    let index = m.reg("index_reg", width);
    let row_length = m.reg("row_length_reg", p.side.width());
    // The symbols from this one on. Comparing with them saves a carry chain after the index's sum.
    let left = m.reg("left_reg", width);
    let stride = row_length.resize(width);
    let next_column = m.wire("next_column", column.plus(1));
    let is_corner = next_column.resize(row_length.width()).equals(&row_length);
    let descends = m.wire(
        "descends",
        row_length.any() & !is_corner & stride.less_than(&left),
    );
    let moves_on = advance & !&descends;
    m.update(column, &next_column)
        .when(&moves_on)
        .reset(restart, 0);
    m.update(
        &index,
        descends.select(index.add(&stride), next_column.resize(width)),
    )
    .when(advance)
    .reset(restart, 0);
    let filled = p.filled.resize(width);
    let from_top = filled.add((!column.resize(width)).mask(&!restart));
    m.update(
        &left,
        (&descends & !restart).select(left.subtract(stride), from_top),
    )
    .when(advance | restart);
    let shorter = row_length.subtract(Expr::constant(1, row_length.width()));
    m.update(&row_length, (descends & !restart).select(shorter, &p.side))
        .when(advance | restart);
    (index, moves_on)
}

/// From a place in the order of sending to its place in the codeword, or back if `inverse`.
pub fn sub_block_order(m: &mut Builder, name: &str, place: &Expr, inverse: bool) -> Expr {
    let mut order = SUB_BLOCK_ORDER.map(usize::from);
    if inverse {
        (0..order.len()).for_each(|i| order[usize::from(SUB_BLOCK_ORDER[i])] = i);
    }
    let (role, doc) = match inverse {
        false => (
            "sub_block_order",
            "The sub-blocks in the order that they are sent",
        ),
        true => ("sub_block_rank", "When each sub-block is sent"),
    };
    let rows: Vec<String> = order.chunks(16).map(|row| format!("  {row:?}")).collect();
    let mut table = Builder::new(
        role,
        format!("{doc} (TS 38.212, Table 5.4.1.1-1):\n{}", rows.join("\n")),
    );
    let index = table.input("index", SUB_BLOCK_BITS, "An index into that list");
    let entries = order.map(|entry| Expr::constant(entry, SUB_BLOCK_BITS));
    let quarter = |(i, four)| table.wire(format!("from_{}", 4 * i), choose(&index, four));
    let quarters: Vec<Expr> = entries.chunks(4).enumerate().map(quarter).collect();
    table.output(
        "entry",
        choose(&index.split(2).1, &quarters),
        "What stands there",
    );

    let (within, sub_block) = place.split(place.width() - SUB_BLOCK_BITS);
    let outputs = m.instance(name, &table.finish(), &[("index", &sub_block)]);
    cat([&within, &outputs["entry"]])
}
