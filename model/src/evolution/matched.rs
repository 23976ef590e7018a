//! Density evolution behind rate matching, where the inputs of one tree node differ.
//!
//! They are of few kinds, so a node keeps each kind's distribution once.

use std::iter::{successors, zip};

use super::Distribution;
use crate::algebra::Llr;
use crate::matching::RateMatching;

/// A distribution that can stand beside punctured and shortened positions.
pub(crate) trait Matchable: Llr {
    /// The same message as the stage below holds it.
    fn handed_down(&self) -> Self;
}

/// What a tree node receives at one position.
#[derive(Clone)]
pub(crate) enum Input<D> {
    /// Nothing, because of puncturing.
    Erased,
    /// A 0 for sure, because of shortening.
    Certain,
    Noisy(D),
}

impl<D: Matchable> Llr for Input<D> {
    fn check(&self, other: &Self) -> Self {
        match (self, other) {
            (Self::Erased, _) | (_, Self::Erased) => Self::Erased,
            (Self::Certain, Self::Certain) => Self::Certain,
            (Self::Noisy(a), Self::Noisy(b)) => Self::Noisy(a.check(b)),
            (Self::Noisy(only), _) | (_, Self::Noisy(only)) => Self::Noisy(only.handed_down()),
        }
    }

    fn variable(&self, other: &Self) -> Self {
        match (self, other) {
            (Self::Certain, _) | (_, Self::Certain) => Self::Certain,
            (Self::Erased, Self::Erased) => Self::Erased,
            (Self::Noisy(a), Self::Noisy(b)) => Self::Noisy(a.variable(b)),
            (Self::Noisy(only), _) | (_, Self::Noisy(only)) => Self::Noisy(only.handed_down()),
        }
    }

    fn negate(&self) -> Self {
        match self {
            Self::Noisy(noisy) => Self::Noisy(noisy.negate()),
            fixed => fixed.clone(),
        }
    }
}

/// The inputs of a tree node.
pub(crate) struct Node<D> {
    kinds: Vec<Input<D>>,
    /// Each position's place in `kinds`.
    positions: Vec<usize>,
}

impl<D: Matchable> Node<D> {
    /// The root behind `matching`. `sum` gives the distribution of a position that is sent so many
    /// times.
    pub fn root(matching: &RateMatching, sum: impl Fn(usize) -> D) -> Self {
        let keys = zip(matching.copies(), matching.certain());
        Self::of(keys, |key| match key {
            (_, true) => Input::Certain,
            (0, _) => Input::Erased,
            (copies, _) => Input::Noisy(sum(copies)),
        })
    }

    /// A node with a position for each of `keys`, which calls `input` once for equal ones.
    fn of<K: Copy + PartialEq>(
        keys: impl Iterator<Item = K>,
        input: impl Fn(K) -> Input<D>,
    ) -> Self {
        let mut distinct = Vec::new();
        let place = |key| {
            distinct
                .iter()
                .position(|&other| other == key)
                .unwrap_or_else(|| {
                    distinct.push(key);
                    distinct.len() - 1
                })
        };
        Self {
            positions: keys.map(place).collect(),
            kinds: distinct.into_iter().map(input).collect(),
        }
    }

    fn children(&self) -> [Self; 2] {
        let (first, second) = self.positions.split_at(self.positions.len() / 2);
        [Input::check, Input::variable].map(|node| {
            Self::of(zip(first, second), |(&a, &b)| {
                node(&self.kinds[a], &self.kinds[b])
            })
        })
    }

    /// `summarize(bit, input)` for each bit below this node, the first of which is `start`.
    pub fn leaves<T>(&self, start: usize, summarize: &impl Fn(usize, &Input<D>) -> T) -> Vec<T> {
        if let [only] = self.positions[..] {
            return vec![summarize(start, &self.kinds[only])];
        }
        let halves = zip(self.children(), [start, start + self.positions.len() / 2]);
        let leaves = |(child, start): (Self, usize)| child.leaves(start, summarize);
        halves.flat_map(leaves).collect()
    }
}

/// As [`tree`](super::tree), for `symbol`s behind `matching`. A node's distribution is that of one
/// of its inputs, drawn at random. Certain ones cost no path anything, and count only where there
/// are no others.
pub(crate) fn tree(symbol: &Distribution, matching: &RateMatching) -> Vec<Vec<Distribution>> {
    let root_levels = matching.tree_levels(symbol.levels());
    let root = Node::root(matching, |copies| symbol.sum_of(copies, root_levels));
    let below = |level: &Vec<Node<_>>| {
        (level.len() < matching.n).then(|| level.iter().flat_map(Node::children).collect())
    };
    let stages = successors(Some(root_levels), |levels| Some(levels.below()));
    let mixed = |(nodes, levels): (Vec<Node<Distribution>>, _)| {
        let [erased, certain] = [0, i8::MAX].map(|message| Distribution::always(message, levels));
        let mixture = |node: &Node<Distribution>| {
            let parts = node.kinds.iter().enumerate().filter_map(|(kind, input)| {
                let count = node.positions.iter().filter(|&&at| at == kind).count();
                match input {
                    Input::Erased => Some((count, &erased)),
                    Input::Certain => None,
                    Input::Noisy(noisy) => Some((count, noisy)),
                }
            });
            Distribution::mixture(&parts.collect::<Vec<_>>()).unwrap_or(certain)
        };
        nodes.iter().map(mixture).collect()
    };
    let mut levels: Vec<_> = zip(successors(Some(vec![root]), below), stages)
        .map(mixed)
        .collect();
    levels.reverse();
    levels
}

impl Matchable for Distribution {
    fn handed_down(&self) -> Self {
        self.sum_of(1, self.levels().below())
    }
}

/// Both of its messages have the same range at every stage.
impl Matchable for super::JointDistribution {
    fn handed_down(&self) -> Self {
        self.clone()
    }
}
