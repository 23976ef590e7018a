//! Groups the bits of u into steps, by the model's fixed rule: the fewest aligned blocks of bits that
//! all may join.

use crate::nr::Placed;
use crate::rtl::{Builder, Bundle, Expr, cat};

/// A bit, and the step that it is in.
pub struct Grouped {
    pub valid: Expr,
    pub bit: Placed,
    /// It ends a step.
    pub ends_step: Expr,
    /// That step's bits, less one.
    pub span: Expr,
}

/// Delays `bit` until the rest of its `block` is in sight. Everything moves at `shift`, and is
/// forgotten at `start`.
pub fn group(m: &mut Builder, block: usize, bit: &Placed, shift: &Expr, start: &Expr) -> Grouped {
    m.comment(
        "The bits ahead. A block is a step if every bit of it may join, and no larger one is.",
    );
    let (mut line, mut valid) = (vec![bit.clone()], Expr::from(true));
    for age in 1..block {
        let later =
            line[0].map(|field, value| m.latch(format!("{}_d{age}", field.name), value, shift));
        line.insert(0, later);
        let register = m.reg(format!("valid_d{age}"), 1);
        m.update(&register, valid).when(shift).reset(start, 0);
        valid = register;
    }
    let bit = line[0].clone();
    let within = |level: usize| {
        let size = 2 << level;
        let opens = !bit.u_index.resize(level + 1).any();
        let whole = !(!cat(line[..size].iter().map(|bit| &bit.joins))).any();
        let before = m.reg(format!("within{size}_reg"), 1);
        let within = m.wire(format!("within{size}"), opens.select(whole, &before));
        m.update(&before, &within)
            .when(shift & &valid)
            .reset(start, 0);
        within
    };
    let span = cat((0..block.ilog2() as usize).map(within).collect::<Vec<_>>());
    let goes_on = (&span & !bit.u_index.resize(span.width())).any();
    Grouped {
        ends_step: m.wire("ends_step", (&bit.carries | &bit.is_check) & !goes_on),
        valid,
        bit,
        span,
    }
}
