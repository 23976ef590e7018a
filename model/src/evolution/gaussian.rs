//! The Gaussian approximation: every LLR is taken as normal, with variance twice its mean.
//!
//! The check node needs φ(m) = 1 − E tanh(λ/2) for λ of mean m. The usual closed-form fits of φ
//! misorder the weak bits of long codes, so it is integrated here instead.

use std::f64::consts::LN_2;

use crate::algebra::Llr;
use crate::math::{bisect, exp, expm1, gaussian_mean, ln, ln_add};

/// A normal LLR, known by the logarithm of its mean's size: check nodes square a small mean.
#[derive(Debug, Clone, Copy)]
pub(crate) struct GaussianLlr {
    pub ln_mean: f64,
}

/// Below this ln(mean), 1 − φ(m) = m/2 to five digits.
const SMALL: f64 = -12.0;

impl GaussianLlr {
    pub fn with_mean(mean: f64) -> Self {
        Self { ln_mean: ln(mean) }
    }
}

/// ln φ and ln(1 − φ), from φ(m) = e^(−m/4) E sech(x/2) for x normal with mean 0 and variance 2m.
fn ln_phi(ln_mean: f64) -> (f64, f64) {
    let mean = exp(ln_mean);
    if ln_mean < SMALL {
        return (-0.5 * mean, ln_mean - LN_2);
    }
    let scale = (0.5 * mean).sqrt();
    let reach = (20.0 / scale).min(9.0);
    let ln_phi = ln(gaussian_mean(reach, 40, |z| 1.0 / libm::cosh(scale * z))) - 0.25 * mean;
    (ln_phi, ln(-expm1(ln_phi)))
}

impl Llr for GaussianLlr {
    /// Solves 1 − φ(m) = (1 − φ(a))(1 − φ(b)), as log-odds so that neither end rounds off.
    fn check(&self, other: &Self) -> Self {
        let ((phi_a, rest_a), (phi_b, rest_b)) = (ln_phi(self.ln_mean), ln_phi(other.ln_mean));
        let target = rest_a + rest_b - ln_add(phi_a, rest_a + phi_b);
        if target + LN_2 < SMALL {
            return Self {
                ln_mean: target + LN_2,
            };
        }
        let ln_mean = bisect(SMALL, self.ln_mean.min(other.ln_mean), 36, |ln_mean| {
            let (phi, rest) = ln_phi(ln_mean);
            rest - phi - target
        });
        Self { ln_mean }
    }

    fn variable(&self, other: &Self) -> Self {
        Self {
            ln_mean: ln_add(self.ln_mean, other.ln_mean),
        }
    }

    /// The size of the mean does not change.
    fn negate(&self) -> Self {
        *self
    }
}
