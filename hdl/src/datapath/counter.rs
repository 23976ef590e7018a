//! Counts set bits with rounds of full adders, then one carry chain.

use super::pipeline::{ADDER_LEVELS, Pipeline, Pipelined, Timed};
use crate::rtl::{Builder, Expr, bits_for, cat};

/// Up to this many columns, the last addition is gates, which beat the way in and out of a carry chain.
const GATE_ADDER_COLUMNS: usize = 2;

/// Counts the set bits of input `bits`, as output `count`. The input settles at `depth`.
pub fn counter(width: usize, depth: usize, limit: usize) -> Pipelined {
    let doc = format!("Counts the set bits among {width}.");
    let mut p = Pipeline::new(Builder::new(format!("count_{width}"), doc), limit);
    let bits = p.timed_input("bits", width, "The bits to count", depth);
    let count = add_columns(&mut p, bits, vec![width], width);
    p.finish_with("count", &count, "How many are set")
}

/// Instantiates a [`counter`] on `bits`.
pub fn count(p: &mut Pipeline, name: &str, bits: &Timed) -> Timed {
    if bits.width() == 1 {
        return bits.clone();
    }
    let limit = p.limit;
    p.call(name, &[("bits", bits)], "count", |depth| {
        counter(bits.width(), depth, limit)
    })
}

/// Adds up `heap`: `heights[0]` bits worth 1, then `heights[1]` worth 2, and so on, to at most `largest`.
pub fn add_columns(
    p: &mut Pipeline,
    mut heap: Timed,
    mut heights: Vec<usize>,
    largest: usize,
) -> Timed {
    heights.resize(bits_for(largest), 0);
    for round in 1.. {
        if heights.iter().all(|&height| height <= 2) {
            break;
        }
        let ([bits], time) = p.operands([&heap], 1);
        let columns = compress(p, round, &columns(&bits, &heights));
        heights = columns.iter().map(Expr::width).collect();
        heap = p.timed(format!("columns_{round}"), cat(columns), time);
    }
    let settled = heights.iter().take_while(|&&height| height < 2).count();
    let levels = match heights.len() - settled {
        0 => 0,
        1..=GATE_ADDER_COLUMNS => 1,
        _ => ADDER_LEVELS,
    };
    p.logic("total", [&heap], levels, |[bits]| {
        let columns = columns(&bits, &heights);
        let row = |i: usize| cat(columns.iter().map(|column| column.resize(2).bit(i)));
        let ((low, a), (_, b)) = (row(0).split(settled), row(1).split(settled));
        cat([
            low,
            if levels < ADDER_LEVELS {
                add_in_gates(&a, &b)
            } else {
                a.add(b)
            },
        ])
    })
}

fn columns(bits: &Expr, heights: &[usize]) -> Vec<Expr> {
    let starts = heights
        .iter()
        .scan(0, |end, height| Some(std::mem::replace(end, *end + height)));
    starts
        .zip(heights)
        .map(|(start, &height)| bits.slice(start, height))
        .collect()
}

/// One round of full adders, each taking three bits of a column.
fn compress(m: &mut Builder, round: usize, columns: &[Expr]) -> Vec<Expr> {
    let last_round = columns.iter().all(|column| column.width() <= 3);
    let mut taken: Vec<Expr> = Vec::new();
    let mut kept = Vec::new();
    for column in columns {
        // A half adder keeps a carry from making a column of two into one of three, and another round.
        let gets_carry = taken.last().is_some_and(|below| below.width() > 0);
        let half_adder = last_round && gets_carry && column.width() == 2;
        let column = if half_adder {
            column.resize(3)
        } else {
            column.clone()
        };
        let (triples, rest) = column.split(column.width() / 3 * 3);
        taken.push(triples);
        kept.push(rest);
    }
    let [a, b, c] = [0, 1, 2].map(|i| {
        let third = cat(taken.iter().map(|triples| triples.pieces(3).swap_remove(i)));
        m.wire(format!("{}_{round}", ["a", "b", "c"][i]), third)
    });
    let sum = m.wire(format!("sum_{round}"), &a ^ &b ^ &c);
    let carry = m.wire(format!("carry_{round}"), (&a & &b) | (c & (a | b)));
    let adders: Vec<usize> = taken.iter().map(|triples| triples.width() / 3).collect();
    let carries = std::iter::once(Expr::zeros(0)).chain(self::columns(&carry, &adders));
    // The top column's carries are dropped: the total is known to fit.
    let merged = kept
        .into_iter()
        .zip(self::columns(&sum, &adders))
        .zip(carries);
    merged
        .map(|((kept, sums), carries)| cat([kept, sums, carries]))
        .collect()
}

fn add_in_gates(a: &Expr, b: &Expr) -> Expr {
    let mut carry = Expr::from(false);
    cat((0..a.width()).map(|i| {
        let (a, b) = (a.bit(i), b.bit(i));
        let sum = &a ^ &b ^ &carry;
        carry = (&a & &b) | (&carry & (a | b));
        sum
    }))
}
