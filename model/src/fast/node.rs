//! The list decoder for `node`, which scores a prefix at the largest nodes that tile it.
//!
//! The score is kept incrementally. The last node of a prefix's tiling is the largest that ends
//! with it, and the rest is the tiling of the prefix before that node, whose score was saved.

use super::list::{Carried, Children, List};
use super::paths::Paths;
use super::row::{Row, SIGNS, WORD, WORD_LEVEL, row, smear};
use super::schedule::{Kind, Step};
use super::sums::Sums;
use super::trits::TritTree;

/// What an erased and a disagreeing message cost at one node.
#[derive(Clone, Copy)]
pub struct Weights {
    pub erasure: u32,
    pub disagreement: u32,
}

impl Weights {
    #[inline(always)]
    fn cost(self, size: u32, unerased: u32, disagreeing: u32) -> u32 {
        let erasures = size.wrapping_sub(unerased).wrapping_mul(self.erasure);
        erasures.wrapping_add(disagreeing.wrapping_mul(self.disagreement))
    }

    /// All ones, unless the two children always tie.
    #[inline(always)]
    fn decides(self) -> u32 {
        if self.disagreement == 0 { 0 } else { !0 }
    }
}

/// The largest weight in a code of length `n`: n/2 messages of it and a saved score fit a lane.
pub fn max_weight(n: usize) -> u32 {
    1 << (32 - n.ilog2().max(10))
}

pub struct NodeDecoder {
    pub tree: TritTree,
    /// `[level][block]`, the root included.
    weights: Vec<Vec<Weights>>,
    limit: u32,
    /// For each level, the score of the last prefix whose length is an odd multiple of `2^level`,
    /// in the order that the paths then had. The last entry, for the empty prefix, stays zero.
    scores: Vec<Row>,
    /// The closed node's unerased messages, and from bit `WORD` its disagreeing ones.
    counts: Row,
    decided: Row,
    spare: Row,
}

impl NodeDecoder {
    /// Takes the weights as `[level][block]`, without the root.
    pub fn new(mut weights: Vec<Vec<Weights>>, limit: u32) -> NodeDecoder {
        let n = 1 << weights.len();
        weights.push(vec![Weights {
            erasure: 0,
            disagreement: 1,
        }]);
        NodeDecoder {
            tree: TritTree::new(n),
            scores: vec![Row::ZERO; weights.len() + 1],
            weights,
            limit,
            counts: Row::ZERO,
            decided: Row::ZERO,
            spare: Row::ZERO,
        }
    }

    /// Decodes the symbols at the root of `tree`.
    #[inline(always)]
    pub fn run(&mut self, steps: &[Step], list: &mut List, sums: &mut Sums) {
        for step in steps {
            // A right child is scored as part of an ancestor, and needs no messages of its own.
            if step.level == step.closes {
                self.tree.descend(&list.paths, step, sums);
            }
            if step.closes == 0 && step.kind == Kind::Information {
                self.fork_leaf(step, list, sums.decided(step));
                continue;
            }
            sums.close(&list.paths, step, false);
            self.count(&list.paths, step, sums.at(step.closes));
            self.score(step, list, sums.at_mut(step.closes));
        }
    }

    /// Where `scores` has the prefix before the node that `step` closes.
    #[inline(always)]
    fn earlier(&self, step: &Step) -> usize {
        let start = step.start >> step.closes << step.closes;
        (start.trailing_zeros() as usize).min(self.scores.len() - 1)
    }

    /// The general case, shortened for a node of one message.
    #[inline(always)]
    fn fork_leaf(&mut self, step: &Step, list: &mut List, decided: &mut Row) {
        let (messages, earlier) = (&self.tree.levels[0][0], &self.scores[self.earlier(step)]);
        let weights = self.weights[0][step.start];
        list.fork(
            self.limit,
            Carried::BIT,
            #[inline(always)]
            |lane, _| {
                let (known, negative) = (smear(messages[lane], 0), smear(messages[lane], WORD));
                let better = earlier[lane].wrapping_add(weights.erasure & !known);
                Children {
                    better,
                    worse: better.wrapping_add(weights.disagreement & known),
                    decision: known & negative & weights.decides(),
                }
            },
        );
        list.carried(decided);
        self.scores[0] = list.metric;
    }

    /// Compares the closed node's messages with its partial sums, the last bit taken as 0.
    #[inline(always)]
    fn count(&mut self, paths: &Paths, step: &Step, sums: &[Row]) {
        let (positions, mut so_far) = (positions(step.closes), 0);
        for (messages, bits) in self.tree.levels[step.closes].iter().zip(sums) {
            let messages = paths.follow(
                step.closes != step.level,
                messages,
                &sums[0],
                &mut self.spare,
            );
            self.counts = row!(|lane| {
                let unerased = messages[lane] & positions;
                let disagreeing = unerased & (messages[lane] ^ bits[lane]) >> WORD;
                let counts = unerased.count_ones() | disagreeing.count_ones() << WORD;
                counts.wrapping_add(self.counts[lane] & so_far)
            });
            so_far = !0;
        }
    }

    /// Scores the prefix that ends with `step`, forking if that is an information bit.
    #[inline(always)]
    fn score(&mut self, step: &Step, list: &mut List, sums: &mut [Row]) {
        let (size, weights) = (
            1 << step.closes,
            self.weights[step.closes][step.start >> step.closes],
        );
        let earlier = &self.scores[self.earlier(step)];
        let earlier = list.paths.follow(
            step.closes != step.level,
            earlier,
            &sums[0],
            &mut self.spare,
        );
        let counts = &self.counts;
        if step.kind != Kind::Information {
            self.scores[step.closes] = row!(|lane| {
                let cost = weights.cost(size, counts[lane] & 0xffff, counts[lane] >> WORD);
                earlier[lane].wrapping_add(cost).min(self.limit)
            });
            return;
        }
        // The node's partial sums all flip if its last bit is 1.
        let carried = match &*sums {
            [if_zero] => Carried {
                if_zero,
                flips: positions(step.closes) << WORD,
            },
            _ => Carried::BIT,
        };
        list.fork(
            self.limit,
            carried,
            #[inline(always)]
            |lane, _| {
                let (unerased, if_zero) = (counts[lane] & 0xffff, counts[lane] >> WORD);
                let if_one = unerased.wrapping_sub(if_zero);
                let score = |count| earlier[lane].wrapping_add(weights.cost(size, unerased, count));
                Children {
                    better: score(if_zero.min(if_one)),
                    worse: score(if_zero.max(if_one)),
                    decision: if if_one < if_zero {
                        weights.decides()
                    } else {
                        0
                    },
                }
            },
        );
        self.scores[step.closes] = list.metric;
        self.inherit(list, sums);
    }

    /// Passes the closed node's partial sums on to the survivors of its fork.
    #[inline(always)]
    fn inherit(&mut self, list: &List, sums: &mut [Row]) {
        if let [only] = sums {
            return list.carried(only);
        }
        let decided = &mut self.decided;
        list.carried(decided);
        for row in sums {
            let inherited = list.paths.follow(true, row, decided, &mut self.spare);
            *row = row!(|lane| inherited[lane] ^ SIGNS & smear(decided[lane], WORD));
        }
    }
}

/// The mask of the positions in a half lane that a node at `level` uses.
#[inline(always)]
fn positions(level: usize) -> u32 {
    (1 << (1 << level.min(WORD_LEVEL))) - 1
}
