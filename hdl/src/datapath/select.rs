//! Multiplexers and decoders.

use crate::rtl::{Expr, bits_for, cat};

/// `options[index]`. An index past the end gives one of the options.
pub fn choose(index: &Expr, options: &[Expr]) -> Expr {
    if options.len() == 1 {
        return options[0].clone();
    }
    let bit = (options.len() - 1).ilog2() as usize;
    let (low, high) = options.split_at(1 << bit);
    (index.bit(bit)).select(choose(index, high), choose(index, low))
}

/// `count` flags, of which flag `index` is set.
pub fn one_hot(index: &Expr, count: usize) -> Expr {
    cat((0..count).map(|i| index.is(i)))
}

/// `count` flags, of which the first `number` are set.
pub fn thermometer(number: &Expr, count: usize) -> Expr {
    cat((0..count).map(|i| exceeds(number, i)))
}

/// Whether `number` is above a constant. It is gates, where a comparison would be a carry chain.
pub fn exceeds(number: &Expr, limit: usize) -> Expr {
    if limit >> number.width() > 0 {
        return false.into();
    }
    (0..number.width()).fold(false.into(), |below, bit| match limit >> bit & 1 {
        1 => number.bit(bit) & below,
        _ => number.bit(bit) | below,
    })
}

/// `value` where `keep` is set, else zeros. Before a register, synthesis makes this its reset.
pub fn or_zeros(keep: &Expr, value: &Expr) -> Expr {
    match value.is_all(false) {
        true => value.clone(),
        false => keep.select(value, Expr::zeros(value.width())),
    }
}

/// How many `flags` are set, given that those are the first.
pub fn thermometer_count(flags: &Expr) -> Expr {
    let count = flags.width();
    let is_exactly = |number: usize| flags.bit(number - 1) & !flags.resize(count + 1).bit(number);
    let bit = |bit: usize| cat((1..=count).filter(|n| n >> bit & 1 == 1).map(is_exactly)).any();
    cat((0..bits_for(count)).map(bit))
}
