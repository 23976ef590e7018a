//! Arithmetic on logarithms of probabilities, which fall far below the smallest `f64`.
//!
//! Everything that feeds a design goes through `libm`, whose results do not depend on the
//! platform's C library.

use std::f64::consts::{PI, SQRT_2};

pub(crate) use libm::{exp, expm1, log as ln, log1p as ln_1p};

/// Adding this rounds a small positive number to a whole one, an even one in a tie, and leaves that
/// in the sum's low bits. It vectorizes on any processor.
pub(crate) const WHOLE: f64 = (1_u64 << 52) as f64;

/// Whether a number under 2^52 in size has no fraction.
pub(crate) fn is_whole(value: f64) -> bool {
    value.abs() + WHOLE - WHOLE == value.abs()
}

/// `value as i8` for a whole number in that range, in a way that vectorizes.
pub(crate) fn low_byte(value: f64) -> i8 {
    (value + 1.5 * WHOLE).to_bits() as i8
}

/// ln(e^a + e^b).
pub(crate) fn ln_add(a: f64, b: f64) -> f64 {
    let (low, high) = (a.min(b), a.max(b));
    if low == f64::NEG_INFINITY {
        high
    } else {
        high + ln_1p(exp(low - high))
    }
}

/// ln(1 + e^x).
pub(crate) fn softplus(x: f64) -> f64 {
    ln_add(0.0, x)
}

/// ln P(Z > x) for a standard normal Z.
pub(crate) fn ln_gaussian_tail(x: f64) -> f64 {
    if x < 30.0 {
        return ln(0.5 * libm::erfc(x / SQRT_2));
    }
    // The asymptotic series, as erfc underflows near 38.
    let r = 1.0 / (x * x);
    -0.5 * x * x - ln(x * (2.0 * PI).sqrt()) + ln_1p(r * (-1.0 + r * (3.0 - 15.0 * r)))
}

/// E f(Z) for a standard normal Z, by the trapezoid rule on `-reach..=reach`. For a smooth `f`
/// its error falls exponentially with the number of points.
pub(crate) fn gaussian_mean(reach: f64, half_points: i32, f: impl Fn(f64) -> f64) -> f64 {
    let step = reach / f64::from(half_points);
    let points = (-half_points..=half_points).map(|i| f64::from(i) * step);
    points.map(|z| exp(-0.5 * z * z) * f(z)).sum::<f64>() * step / (2.0 * PI).sqrt()
}

/// Where the increasing function `f` crosses zero in `low..=high`, to 2^-steps of that range.
pub(crate) fn bisect(mut low: f64, mut high: f64, steps: u32, f: impl Fn(f64) -> f64) -> f64 {
    for _ in 0..steps {
        let middle = 0.5 * (low + high);
        if f(middle) < 0.0 {
            low = middle;
        } else {
            high = middle;
        }
    }
    0.5 * (low + high)
}

/// Rounds to seven significant digits, which keeps a stored design readable.
pub(crate) fn tidy(x: f64) -> f64 {
    format!("{x:.6e}").parse().unwrap_or(x)
}
