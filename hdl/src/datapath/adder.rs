//! Sums and products of unsigned numbers, as a pipelined tree of carry chains.

use super::pipeline::{ADDER_LEVELS, Pipeline, Timed};
use crate::rtl::{Expr, bits_for, cat};

/// A number `bits` × 2^`shift`, which is at most `largest`.
pub struct Term {
    bits: Timed,
    shift: usize,
    largest: usize,
}

/// The rows whose sum is `number` × `weight`: one for each bit of the weight, which must hold still.
pub fn product_rows(
    p: &mut Pipeline,
    name: &str,
    number: &Timed,
    largest: usize,
    weight: &Expr,
) -> Vec<Term> {
    let row = |shift: usize| Term {
        bits: p.logic(
            format!("{name}_x{}", 1 << shift),
            [number],
            1,
            |[number]| number.mask(&weight.bit(shift)),
        ),
        shift,
        largest: largest << shift,
    };
    (0..weight.width()).map(row).collect()
}

/// The sum of `terms` modulo 2^`width`. The terms that come first, and the smallest, are added first.
pub fn sum(p: &mut Pipeline, name: &str, mut terms: Vec<Term>, width: usize) -> Timed {
    terms.retain(|term| term.shift < width);
    for step in 1..terms.len() {
        terms.sort_by_key(|term| {
            std::cmp::Reverse((p.after([&term.bits], ADDER_LEVELS), term.largest))
        });
        let mut pair = terms.split_off(terms.len() - 2);
        pair.sort_by_key(|term| term.shift);
        terms.push(add(
            p,
            &format!("{name}_part{step}"),
            &pair[0],
            &pair[1],
            width,
        ));
    }
    let Some(Term { bits, shift, .. }) = terms.pop() else {
        return Timed::new(name, Expr::zeros(width), Default::default());
    };
    p.logic(name, [&bits], 0, |[bits]| {
        cat([Expr::zeros(shift), bits]).resize(width)
    })
}

/// Adds two terms. The bits of `low` below those of `high` pass by the adder.
fn add(p: &mut Pipeline, name: &str, low: &Term, high: &Term, width: usize) -> Term {
    let largest = low.largest + high.largest;
    let top = bits_for(largest).min(width);
    let bits = p.logic(name, [&low.bits, &high.bits], ADDER_LEVELS, |[a, b]| {
        let (passed, a) = a.resize(top - low.shift).split(high.shift - low.shift);
        cat([passed, a.add(b.resize(top - high.shift))])
    });
    Term {
        bits,
        shift: low.shift,
        largest,
    }
}
