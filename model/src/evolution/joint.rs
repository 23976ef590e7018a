//! The paper's joint density evolution: a ternary and a min-sum decoder on one channel output.

use super::TritDistribution;
use super::grid::Grid;
use crate::algebra::Llr;
use crate::math::exp;
use crate::trit::Trit;

/// The most grid points on each side of zero. A distribution that outgrows them takes a coarser
/// step; it is never clipped.
const HALF_WIDTH: usize = 2047;

/// The joint distribution of a ternary message and the real LLR beside it.
#[derive(Debug, Clone)]
pub(crate) struct JointDistribution {
    ternary: TritDistribution,
    /// The real LLR given each ternary message. Each sums to 1 on its own, as a message may be
    /// far less likely than the rounding error of the others.
    given: [Grid; 3],
    step: f64,
}

impl JointDistribution {
    /// A channel with three levels of its own. Min-sum keeps every LLR a multiple of its symbol's.
    pub fn discrete(ternary: TritDistribution) -> Self {
        let only = |symbol: Trit| {
            Grid::from_fn(1, |point| f64::from(point == isize::from(symbol.value())))
        };
        Self {
            ternary,
            given: Trit::ALL.map(only),
            step: ternary.true_llr(1),
        }
    }

    /// Gaussian LLRs of this `mean`, and the symbols that `threshold` makes of them.
    pub fn gaussian(ternary: TritDistribution, mean: f64, threshold: f64) -> Self {
        let step = (mean + threshold + 8.0 * (2.0 * mean).sqrt()) / HALF_WIDTH as f64;
        let edges = [f64::NEG_INFINITY, -threshold, threshold, f64::INFINITY];
        let given = [0, 1, 2].map(|class| {
            let (low, high) = (edges[class], edges[class + 1]);
            let ln_density = |llr: f64| -(llr - mean) * (llr - mean) / (4.0 * mean);
            let peak = ln_density(mean.clamp(low, high));
            let cell = |point: isize| {
                let centre = point as f64 * step;
                let (from, to) = (
                    (centre - 0.5 * step).max(low),
                    (centre + 0.5 * step).min(high),
                );
                if from < to {
                    (to - from) * exp(ln_density(0.5 * (from + to)) - peak)
                } else {
                    0.0
                }
            };
            Grid::from_fn(HALF_WIDTH, cell).normalized(HALF_WIDTH)
        });
        Self {
            ternary,
            given,
            step,
        }
    }

    /// The distribution of the ternary message alone.
    pub fn ternary(&self) -> &TritDistribution {
        &self.ternary
    }

    /// The mean of `f` of the real LLR, given the ternary message.
    pub fn mean_given(&self, message: Trit, f: impl Fn(f64) -> f64) -> f64 {
        let points = self.given[message.index()].points();
        let occupied = points.filter(|&(_, mass)| mass > 0.0);
        occupied
            .map(|(point, mass)| mass * f(point as f64 * self.step))
            .sum()
    }

    fn coarsened(&self) -> Self {
        Self {
            ternary: self.ternary,
            given: self.given.each_ref().map(Grid::coarsened),
            step: 2.0 * self.step,
        }
    }

    /// Applies a node to independent inputs.
    fn combine(&self, other: &Self, node: Node) -> Self {
        if self.step < other.step {
            return self.coarsened().combine(other, node);
        } else if other.step < self.step {
            return other.combine(self, node);
        }
        let half = self.given[0].half() + other.given[0].half();
        let ternary = node.apply(&self.ternary, &other.ternary);
        // The pairs of inputs that give an output, each with its share of that.
        let causes = |output: Trit| {
            let pairs = Trit::ALL
                .into_iter()
                .flat_map(|a| Trit::ALL.map(|b| (a, b)));
            pairs
                .filter(move |(a, b)| node.apply(a, b) == output)
                .map(move |(a, b)| {
                    let ln_pair = self.ternary.ln_probability(a) + other.ternary.ln_probability(b);
                    (
                        exp(ln_pair - ternary.ln_probability(output)),
                        a.index(),
                        b.index(),
                    )
                })
        };
        let given = match node {
            Node::Check => Trit::ALL.map(|output| {
                let mut grid = Grid::from_fn(half, |_| 0.0);
                for (share, a, b) in causes(output) {
                    grid.add_scaled(share, &self.given[a].signed_minimum(&other.given[b]));
                }
                grid
            }),
            Node::Variable => {
                let spectra = |joint: &Self| joint.given.each_ref().map(|grid| grid.spectrum(half));
                let (ours, theirs) = (spectra(self), spectra(other));
                Trit::ALL.map(|output| {
                    let terms = causes(output).map(|(share, a, b)| (share, &ours[a], &theirs[b]));
                    Grid::of_sums(half, &terms.collect::<Vec<_>>())
                })
            }
        };
        let extent = given.iter().map(Grid::extent).max().unwrap_or(0);
        let result = Self {
            ternary,
            given: given.map(|grid| grid.normalized(extent)),
            step: self.step,
        };
        if extent > HALF_WIDTH {
            result.coarsened()
        } else {
            result
        }
    }
}

#[derive(Clone, Copy)]
enum Node {
    Check,
    Variable,
}

impl Node {
    fn apply<M: Llr>(self, a: &M, b: &M) -> M {
        match self {
            Self::Check => a.check(b),
            Self::Variable => a.variable(b),
        }
    }
}

impl Llr for JointDistribution {
    fn check(&self, other: &Self) -> Self {
        self.combine(other, Node::Check)
    }

    fn variable(&self, other: &Self) -> Self {
        self.combine(other, Node::Variable)
    }

    fn negate(&self) -> Self {
        let mirror = |grid: &Grid| Grid::from_fn(grid.half(), |point| grid.at(-point));
        Self {
            ternary: self.ternary.negate(),
            given: [2, 1, 0].map(|class| mirror(&self.given[class])),
            step: self.step,
        }
    }
}
