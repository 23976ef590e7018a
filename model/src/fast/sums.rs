//! Partial sums, and the paths' ancestry.
//!
//! A fork copies nothing. Instead a finished node's first row says, below the partial sums, which
//! lane each path had when the node began, and whatever dates from then is gathered when it is
//! read. Gathering a left child's row by its sibling's composes their ancestries for free.

use super::list::Paths;
use super::row::{LANES, Row, SIGNS, WORD_LEVEL, words};
use super::schedule::Step;

pub struct Sums {
    /// For each level, the last left child to finish. The top level is the codeword.
    levels: Vec<Vec<Row>>,
}

impl Sums {
    pub fn new(n: usize) -> Sums {
        let levels = 0..=n.ilog2() as usize;
        Sums {
            levels: levels.map(|level| vec![Row::ZERO; words(level)]).collect(),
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

    /// The rows that take `step`'s own partial sums: the end of the node that it closes.
    #[inline(always)]
    pub fn own(&mut self, step: &Step) -> &mut [Row] {
        &mut self.levels[step.closes][words(step.closes) - words(step.level)..]
    }

    /// Decides 0 for all of `step`'s bits, with every path in its place.
    #[inline(always)]
    pub fn freeze(&mut self, step: &Step) {
        for row in self.own(step) {
            for lane in 0..LANES {
                row[lane] = lane as u32;
            }
        }
    }

    /// Combines `step`'s own partial sums with its left siblings, up to the node that it closes.
    #[inline(always)]
    pub fn close(&mut self, paths: Paths, step: &Step, spare: &mut Row) {
        let (siblings, closed) = self.levels.split_at_mut(step.closes);
        let closed = &mut closed[0];
        for (level, left) in siblings.iter().enumerate().skip(step.level) {
            let (free, right) = closed.split_at_mut(words(step.closes) - left.len());
            if level < WORD_LEVEL {
                let node = &mut right[0];
                paths.gather(&left[0], node, spare);
                for lane in 0..LANES {
                    let sums = node[lane] & SIGNS;
                    node[lane] = spare[lane] ^ sums | sums << (1 << level);
                }
                continue;
            }
            let start = free.len() - left.len();
            for ((out, left), sums) in free[start..].iter_mut().zip(left).zip(&*right) {
                paths.gather(left, &right[0], out);
                for lane in 0..LANES {
                    out[lane] ^= sums[lane] & SIGNS;
                }
            }
        }
    }
}
