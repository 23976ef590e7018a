//! The list decoder for `node`, which scores a prefix at the largest nodes that tile it.
//!
//! The score is kept incrementally. The last node of a prefix's tiling is the largest that ends
//! with it, and the rest is the tiling of the prefix before that node, whose score was saved.

use super::list::{List, Paths, choice};
use super::row::{LANES, Row, SIGNS, WORD, WORD_LEVEL, smear};
use super::schedule::{Kind, Step};
use super::sums::Sums;
use super::trits::{TritTree, disagreements};

/// What an erased and a disagreeing message cost at one node.
#[derive(Clone, Copy)]
pub struct Weights {
    pub erasure: u32,
    pub disagreement: u32,
}

/// The largest weight: 512 messages of it and a saved score fit a lane.
pub const MAX_WEIGHT: u32 = 1 << 22;

pub struct NodeDecoder {
    pub tree: TritTree,
    /// `[level][block]`, the root included.
    weights: Vec<Vec<Weights>>,
    limit: u32,
    /// For each level, the score of the last prefix whose length is an odd multiple of `2^level`,
    /// in the order that the paths then had. The last entry, for the empty prefix, stays zero.
    scores: Vec<Row>,
    unerased: Row,
    disagreeing: Row,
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
            unerased: Row::ZERO,
            disagreeing: Row::ZERO,
            spare: Row::ZERO,
        }
    }

    /// Decodes the symbols at the root of `tree`.
    #[inline(always)]
    pub fn run(&mut self, steps: &[Step], list: &mut List, sums: &mut Sums) {
        for step in steps {
            // A right child is scored as part of an ancestor, and needs no messages of its own.
            if step.level == step.closes {
                self.tree.descend(list.paths, step, sums);
            }
            sums.freeze(step);
            sums.close(list.paths, step, &mut self.spare);
            self.count(list.paths, step, sums.at(step.closes));
            self.score(step, list, &sums.at(step.closes)[0]);
            if step.kind == Kind::Information {
                self.fork(step, list, sums.at_mut(step.closes));
                self.scores[step.closes] = list.metric;
            }
        }
    }

    /// Compares the closed node's messages with its partial sums, the last bit taken as 0.
    #[inline(always)]
    fn count(&mut self, paths: Paths, step: &Step, sums: &[Row]) {
        for (word, (messages, bits)) in self.tree.at(step.closes).iter().zip(sums).enumerate() {
            let messages = paths.follow(
                step.closes != step.level,
                messages,
                &sums[0],
                &mut self.spare,
            );
            let so_far = if word == 0 { 0 } else { !0 };
            for lane in 0..LANES {
                let unerased = (messages[lane] & !SIGNS).count_ones();
                let disagreeing = disagreements(messages[lane], bits[lane]);
                self.unerased[lane] = unerased.wrapping_add(self.unerased[lane] & so_far);
                self.disagreeing[lane] = disagreeing.wrapping_add(self.disagreeing[lane] & so_far);
            }
        }
    }

    /// Scores the prefix that ends with a frozen `step`, or both children of an information bit.
    #[inline(always)]
    fn score(&mut self, step: &Step, list: &mut List, ancestry: &Row) {
        let (size, limit) = (1u32 << step.closes, self.limit);
        let block = step.start >> step.closes;
        let Weights {
            erasure,
            disagreement,
        } = self.weights[step.closes][block];
        let (closed, earlier) = self.scores.split_at_mut(step.closes + 1);
        let earlier = &earlier[(block.trailing_zeros() as usize)
            .saturating_sub(1)
            .min(earlier.len() - 1)];
        let earlier = list.paths.follow(
            step.closes != step.level,
            earlier,
            ancestry,
            &mut self.spare,
        );
        let (unerased, disagreeing) = (&self.unerased, &self.disagreeing);
        let total = |lane: usize, disagreeing: u32| {
            let erasures = size.wrapping_sub(unerased[lane]).wrapping_mul(erasure);
            let cost = erasures.wrapping_add(disagreeing.wrapping_mul(disagreement));
            earlier[lane].wrapping_add(cost).min(limit)
        };
        if step.kind != Kind::Information {
            let score = &mut closed[step.closes];
            for lane in 0..LANES {
                score[lane] = total(lane, disagreeing[lane]);
            }
            return;
        }
        let counts = u32::from(disagreement != 0);
        for lane in 0..LANES {
            let if_zero = disagreeing[lane];
            let if_one = unerased[lane].wrapping_sub(if_zero);
            list.better[lane] = total(lane, if_zero.min(if_one));
            list.worse[lane] = total(lane, if_zero.max(if_one));
            list.choices[lane] = choice(lane, u32::from(if_one < if_zero) & counts);
        }
    }

    /// Forks, and passes on the closed node's partial sums, which all flip if the last bit is 1.
    #[inline(always)]
    fn fork(&mut self, step: &Step, list: &mut List, sums: &mut [Row]) {
        let decided = &mut self.unerased;
        list.fork(decided);
        let all = ((1 << (1 << step.closes.min(WORD_LEVEL))) - 1) << WORD;
        for row in sums {
            list.paths.gather(row, decided, &mut self.spare);
            for lane in 0..LANES {
                row[lane] = self.spare[lane] ^ all & smear(decided[lane], WORD);
            }
        }
    }
}
