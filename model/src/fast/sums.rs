//! Partial sums, and the paths' ancestry.
//!
//! A fork copies nothing. Instead a finished node's first row says, below the partial sums, which
//! lane each path had when the node began, and whatever dates from then is gathered when it is
//! read. Gathering a left child's row by its sibling's composes their ancestries for free.

use super::paths::Paths;
use super::row::{Row, SIGNS, WORD_LEVEL, row, words};
use super::schedule::Step;

pub struct Sums {
    /// For each level, the last left child to finish. The top level is the codeword.
    levels: Vec<Vec<Row>>,
    spare: Row,
}

impl Sums {
    pub fn new(n: usize) -> Sums {
        let levels = 0..=n.ilog2() as usize;
        Sums {
            levels: levels.map(|level| vec![Row::ZERO; words(level)]).collect(),
            spare: Row::ZERO,
        }
    }

    #[inline(always)]
    pub fn at(&self, level: usize) -> &[Row] {
        &self.levels[level]
    }

    #[inline(always)]
    pub fn at_mut(&mut self, level: usize) -> &mut [Row] {
        &mut self.levels[level]
    }

    /// The row that takes the outcome of `step`'s fork: the last of the node that it closes.
    #[inline(always)]
    pub fn decided(&mut self, step: &Step) -> &mut Row {
        &mut self.levels[step.closes][words(step.closes) - 1]
    }

    /// Combines `step`'s partial sums with its left siblings', up to the node that it closes.
    /// Unless it has `forked`, they are all 0 and every path is in its place.
    #[inline(always)]
    pub fn close(&mut self, paths: &Paths, step: &Step, forked: bool) {
        let (siblings, closed) = self.levels.split_at_mut(step.closes);
        let (closed, mut siblings) = (&mut closed[0][..], &siblings[step.level..]);
        if !forked {
            let size = closed.len();
            for row in &mut closed[size - words(step.level)..] {
                *row = row!(|lane| lane as u32);
            }
            // Combining with zeros changes nothing.
            if let Some((left, rest)) = siblings.split_first() {
                let node = closed[size - words(step.level + 1)..].iter_mut();
                node.zip(left).for_each(|(out, left)| *out = *left);
                siblings = rest;
            }
        }
        for (level, left) in (step.closes - siblings.len()..).zip(siblings) {
            let (free, right) = closed.split_at_mut(closed.len() - left.len());
            if level < WORD_LEVEL {
                let node = &mut right[0];
                let left = paths.follow(true, &left[0], node, &mut self.spare);
                *node = row!(|lane| {
                    let sums = node[lane] & SIGNS;
                    left[lane] ^ sums | sums << (1 << level)
                });
                continue;
            }
            let start = free.len() - left.len();
            for ((out, left), sums) in free[start..].iter_mut().zip(left).zip(&*right) {
                let left = paths.follow(true, left, &right[0], &mut self.spare);
                *out = row!(|lane| left[lane] ^ sums[lane] & SIGNS);
            }
        }
    }
}
