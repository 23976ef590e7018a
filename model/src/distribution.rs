//! Distributions of quantized messages.

use std::f64::consts::LN_2;
use std::fmt;
use std::ops::RangeInclusive;

use crate::algebra::{Level, Llr};
use crate::levels::Levels;
use crate::math::{exp, ln, ln_add, softplus};

const CAPACITY: usize = 2 * Levels::MAX_LIMIT + 1;

/// The distribution of a message whose bit is 0. It holds logarithms, so nothing underflows.
///
/// It knows its stage of the tree: a node's result has the levels of the stage below.
#[derive(Clone, Copy, PartialEq)]
pub struct Distribution {
    ln: [f64; CAPACITY],
    levels: Levels,
}

/// The distribution of a [`Trit`](crate::Trit), which is the narrowest message.
pub type TritDistribution = Distribution;

fn place(message: i8) -> usize {
    (isize::from(message) + Levels::MAX_LIMIT as isize) as usize
}

fn ln_sum(terms: impl Iterator<Item = f64>) -> f64 {
    terms.fold(f64::NEG_INFINITY, ln_add)
}

impl Distribution {
    /// From the logarithm of each message's probability, up to a common constant.
    pub(crate) fn from_ln(levels: Levels, ln_of: impl Fn(i8) -> f64) -> Self {
        let (limit, mut ln) = (levels.limit(), [f64::NEG_INFINITY; CAPACITY]);
        (-limit..=limit).for_each(|message| ln[place(message)] = ln_of(message));
        let used = &mut ln[place(-limit)..=place(limit)];
        let total = ln_sum(used.iter().copied());
        used.iter_mut().for_each(|x| *x -= total);
        Self { ln, levels }
    }

    /// The distribution of a message that is always `message`, clipped to `levels`.
    pub(crate) fn always(message: i8, levels: Levels) -> Self {
        let message = Level::new(message, levels).value();
        Self::from_ln(levels, |other| ln(f64::from(other == message)))
    }

    /// The distribution of a message drawn from one of `parts`, which have weights.
    pub(crate) fn mixture(parts: &[(usize, &Self)]) -> Option<Self> {
        Some(Self::from_ln(parts.first()?.1.levels, |message| {
            let term =
                |&(weight, part): &(usize, &Self)| ln(weight as f64) + part.ln_probability(message);
            ln_sum(parts.iter().map(term))
        }))
    }

    /// The distribution of the sum of `count` independent messages, clipped once to `levels`.
    pub(crate) fn sum_of(&self, count: usize, levels: Levels) -> Self {
        let mut sums = vec![0.0];
        for _ in 0..count {
            let mut wider = vec![f64::NEG_INFINITY; sums.len() + self.messages().len() - 1];
            for (shift, message) in self.messages().enumerate() {
                for (out, sum) in wider[shift..].iter_mut().zip(&sums) {
                    *out = ln_add(*out, sum + self.ln_probability(message));
                }
            }
            sums = wider;
        }
        let (limit, lowest) = (isize::from(levels.limit()), -(sums.len() as isize / 2));
        Self::from_ln(levels, |message| {
            let clipped =
                |(sum, _): &(isize, _)| (*sum).clamp(-limit, limit) == isize::from(message);
            ln_sum((lowest..).zip(&sums).filter(clipped).map(|(_, &ln)| ln))
        })
    }

    pub(crate) fn levels(&self) -> Levels {
        self.levels
    }

    /// The values that the message takes.
    pub fn messages(&self) -> RangeInclusive<i8> {
        -self.levels.limit()..=self.levels.limit()
    }

    /// The probability of a message, given as a number or a [`Trit`](crate::Trit).
    pub fn probability(&self, message: impl Into<i8>) -> f64 {
        exp(self.ln_probability(message))
    }

    /// The natural logarithm of a message's probability.
    pub fn ln_probability(&self, message: impl Into<i8>) -> f64 {
        *self
            .ln
            .get(place(message.into()))
            .unwrap_or(&f64::NEG_INFINITY)
    }

    /// ln(P(negative) + P(0)/2): the chance of a wrong decision, with a guess for an erasure.
    pub fn ln_error_probability(&self) -> f64 {
        ln_add(self.ln_side(-1), self.ln_probability(0) - LN_2)
    }

    /// D: what a message that disagrees costs a path for each unit of its magnitude, over one that
    /// agrees. It is the mean true LLR of the wrong messages over their mean magnitude. With three
    /// levels that is ln(c/p), for p = P(−1) and c = P(+1).
    pub fn disagreement_cost(&self) -> f64 {
        self.mean_on_side(-1, |size| self.true_llr(size)) / self.mean_on_side(-1, f64::from)
    }

    /// E: what an erased message costs a path, over the mean of those that agree. With three
    /// levels that is ln(2c/(c + p)).
    pub fn erasure_cost(&self) -> f64 {
        self.mean_on_side(1, |size| self.information(size))
    }

    /// The capacity of the channel from the bit to the message, in bits.
    pub fn capacity(&self) -> f64 {
        let nats = self.sizes().map(|size| {
            let (wrong, right) = (self.probability(-size), self.probability(size));
            (right + wrong) * self.information(size) - wrong * self.true_llr(size)
        });
        (nats.sum::<f64>() / LN_2).max(0.0)
    }

    /// ln Z, for the Bhattacharyya parameter Z = Σ √(P(m) P(−m)).
    pub(crate) fn ln_bhattacharyya(&self) -> f64 {
        let pair = |size: i8| LN_2 + 0.5 * (self.ln_probability(-size) + self.ln_probability(size));
        ln_add(self.ln_probability(0), ln_sum(self.sizes().map(pair)))
    }

    /// ln(P(size)/P(−size)), for a message that occurs.
    pub(crate) fn true_llr(&self, size: i8) -> f64 {
        let llr = self.ln_probability(size) - self.ln_probability(-size);
        if llr.is_finite() { llr.max(0.0) } else { 0.0 }
    }

    /// What a right message of `size` tells of its bit, in nats.
    fn information(&self, size: i8) -> f64 {
        (LN_2 - softplus(-self.true_llr(size))).max(0.0)
    }

    fn sizes(&self) -> RangeInclusive<i8> {
        1..=self.levels.limit()
    }

    /// ln P(the message has this `sign`).
    fn ln_side(&self, sign: i8) -> f64 {
        ln_sum(self.sizes().map(|size| self.ln_probability(sign * size)))
    }

    /// The mean of `f` of the magnitude, among the messages of one `sign`.
    fn mean_on_side(&self, sign: i8, f: impl Fn(i8) -> f64) -> f64 {
        let side = self.ln_side(sign);
        let term = |size| exp(self.ln_probability(sign * size) - side) * f(size);
        self.sizes().map(term).sum()
    }

    /// The distribution of `operation` on independent messages.
    fn combine(&self, other: &Self, operation: impl Fn(&Level, &Level) -> Level) -> Self {
        // Adding logarithms is slow, and wide messages have thousands of pairs. So the products
        // that cannot underflow are summed as they are.
        let least = if self.levels.limit() > 1 {
            -350.0
        } else {
            f64::INFINITY
        };
        let outcomes = |of: &Self| -> Vec<_> {
            let outcome = |value| {
                let ln = of.ln_probability(value);
                (
                    Level::new(value, of.levels),
                    ln,
                    (ln > least).then(|| exp(ln)),
                )
            };
            of.messages().map(outcome).collect()
        };
        let (mut sums, mut ln_sums) = ([0.0; CAPACITY], [f64::NEG_INFINITY; CAPACITY]);
        let theirs = outcomes(other);
        for (a, ln_a, plain_a) in outcomes(self) {
            for &(b, ln_b, plain_b) in &theirs {
                let result = place(operation(&a, &b).value());
                match plain_a.zip(plain_b) {
                    Some((a, b)) => sums[result] += a * b,
                    None => ln_sums[result] = ln_add(ln_sums[result], ln_a + ln_b),
                }
            }
        }
        Self::from_ln(self.levels.below(), |message| {
            ln_add(ln_sums[place(message)], ln(sums[place(message)]))
        })
    }
}

impl Llr for Distribution {
    fn check(&self, other: &Self) -> Self {
        self.combine(other, Level::check)
    }

    fn variable(&self, other: &Self) -> Self {
        self.combine(other, Level::variable)
    }

    fn negate(&self) -> Self {
        let mut mirrored = *self;
        mirrored.ln.reverse();
        mirrored
    }
}

impl fmt::Debug for Distribution {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let entries = self.messages().map(|m| (m, self.probability(m)));
        f.debug_map().entries(entries).finish()
    }
}
