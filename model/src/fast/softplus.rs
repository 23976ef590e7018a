//! The logarithms that the unquantized decoders need, without branches or library calls.
//!
//! These use only IEEE additions, multiplications and divisions, never fused, so that every back
//! end rounds alike. The absolute error is below 1e-6.

use std::f32::consts::{LN_2, LOG2_E};

/// `e^-x` for `x >= 0`, but no less than `e^-20`, which keeps later products from being subnormal.
#[inline(always)]
fn exp_neg(x: f32) -> f32 {
    // Adding 1.5 * 2^23 rounds to an integer and leaves it in the low bits.
    const ROUND: f32 = 12_582_912.0;
    let x = if x < 20.0 { x } else { 20.0 };
    let halvings = x * LOG2_E + ROUND;
    let r = (halvings - ROUND) * LN_2 - x;
    let tail = 1.0 / 24.0 + r * (1.0 / 120.0 + r * (1.0 / 720.0));
    let exp_r = 1.0 + r * (1.0 + r * (0.5 + r * (1.0 / 6.0 + r * tail)));
    f32::from_bits(exp_r.to_bits().wrapping_sub(halvings.to_bits() << 23))
}

/// `ln((1 + p) / (1 + q))` for `p` and `q` from 0 to 1, by the series of `2 atanh`.
#[inline(always)]
fn ln_ratio(p: f32, q: f32) -> f32 {
    let z = (p - q) / (2.0 + p + q);
    let square = z * z;
    let tail = 2.0 / 7.0 + square * (2.0 / 9.0 + square * (2.0 / 11.0));
    z * (2.0 + square * (2.0 / 3.0 + square * (2.0 / 5.0 + square * tail)))
}

/// `ln(1 + e^-x)` for `x >= 0`.
#[inline(always)]
pub fn softplus_neg(x: f32) -> f32 {
    ln_ratio(exp_neg(x), 0.0)
}

/// By how much the exact check node's output falls short of `min(a, b)`, for `a, b >= 0`.
#[inline(always)]
pub fn min_sum_excess(a: f32, b: f32) -> f32 {
    ln_ratio(exp_neg((a - b).abs()), exp_neg(a + b))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn logarithms_are_within_a_millionth() {
        let softplus = |x: f64| (-x).exp().ln_1p();
        let grid = (0..400).map(|step| (step * step) as f32 / 4096.0);
        for a in grid.clone() {
            assert!((f64::from(softplus_neg(a)) - softplus(a.into())).abs() < 1e-6);
            for b in grid.clone() {
                let (wide_a, wide_b) = (f64::from(a), f64::from(b));
                let exact = softplus((wide_a - wide_b).abs()) - softplus(wide_a + wide_b);
                assert!((f64::from(min_sum_excess(a, b)) - exact).abs() < 1e-6);
            }
        }
    }
}
