//! Distributions of three-level messages.

use std::f64::consts::LN_2;

use crate::algebra::Llr;
use crate::math::{exp, ln_add, softplus};
use crate::trit::Trit;

/// The distribution of a [`Trit`] whose bit is 0. It holds logarithms, so nothing underflows.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct TritDistribution {
    ln: [f64; 3],
}

impl TritDistribution {
    /// From ln P(−1), ln P(0) and ln P(+1), up to a common constant.
    pub(crate) fn from_ln(ln: [f64; 3]) -> Self {
        let total = ln_add(ln_add(ln[0], ln[1]), ln[2]);
        Self {
            ln: ln.map(|x| x - total),
        }
    }

    /// The probability of a message.
    pub fn probability(&self, message: Trit) -> f64 {
        exp(self.ln_probability(message))
    }

    /// The natural logarithm of a message's probability.
    pub fn ln_probability(&self, message: Trit) -> f64 {
        self.ln[message.index()]
    }

    /// ln(P(−1) + P(0)/2): the chance of a wrong decision, with a guess for an erasure.
    pub fn ln_error_probability(&self) -> f64 {
        ln_add(self.ln[0], self.ln[1] - LN_2)
    }

    /// D = ln(c/p), with p = P(−1) and c = P(+1): what a message that disagrees costs a path,
    /// over one that agrees.
    pub fn disagreement_cost(&self) -> f64 {
        (self.ln[2] - self.ln[0]).max(0.0)
    }

    /// E = ln(2c/(c + p)): what an erased message costs a path, over one that agrees.
    pub fn erasure_cost(&self) -> f64 {
        (LN_2 - softplus(-self.disagreement_cost())).max(0.0)
    }

    /// The capacity of the channel from the bit to the message, in bits.
    pub fn capacity(&self) -> f64 {
        let (wrong, right) = (exp(self.ln[0]), exp(self.ln[2]));
        (((right + wrong) * self.erasure_cost() - wrong * self.disagreement_cost()) / LN_2).max(0.0)
    }

    /// The distribution of `operation` on independent messages.
    fn combine(&self, other: &Self, operation: fn(&Trit, &Trit) -> Trit) -> Self {
        let mut ln = [f64::NEG_INFINITY; 3];
        for a in Trit::ALL {
            for b in Trit::ALL {
                let sum = &mut ln[operation(&a, &b).index()];
                *sum = ln_add(*sum, self.ln_probability(a) + other.ln_probability(b));
            }
        }
        Self::from_ln(ln)
    }
}

impl Llr for TritDistribution {
    fn check(&self, other: &Self) -> Self {
        self.combine(other, Trit::check)
    }

    fn variable(&self, other: &Self) -> Self {
        self.combine(other, Trit::variable)
    }

    fn negate(&self) -> Self {
        let [minus, erased, plus] = self.ln;
        Self {
            ln: [plus, erased, minus],
        }
    }
}
