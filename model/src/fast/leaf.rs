//! The list decoder for `plain` and `epmu`, which look up a cost at each leaf.

use super::list::{Children, List};
use super::row::{Row, WORD, row, smear};
use super::schedule::{Kind, Step};
use super::sums::Sums;
use super::tree::Tree;
use super::trits::TritTree;

/// A value for each message, stored so that looking one up is two logic operations.
#[derive(Clone, Copy)]
pub struct ByMessage {
    erased: u32,
    to_plus: u32,
    to_minus: u32,
}

impl ByMessage {
    fn new([minus, erased, plus]: [u32; 3]) -> ByMessage {
        ByMessage {
            erased,
            to_plus: erased ^ plus,
            to_minus: plus ^ minus,
        }
    }

    /// Looks up a message given as two masks, each all ones or all zeros.
    #[inline(always)]
    pub fn of(self, known: u32, negative: u32) -> u32 {
        self.erased ^ known & (self.to_plus ^ negative & self.to_minus)
    }
}

/// One bit's row of the cost table.
#[derive(Clone, Copy)]
pub struct Costs {
    frozen: ByMessage,
    better: ByMessage,
    worse: ByMessage,
    /// All ones where the better child is `u = 1`.
    pub decision: ByMessage,
}

impl Costs {
    /// Takes costs as `[message][u]`, and the integer that stands for each.
    pub fn new(costs: [[f64; 2]; 3], integer: impl Fn(f64) -> u32) -> Costs {
        Costs {
            frozen: ByMessage::new(costs.map(|[zero, _]| integer(zero))),
            better: ByMessage::new(costs.map(|[zero, one]| integer(zero.min(one)))),
            worse: ByMessage::new(costs.map(|[zero, one]| integer(zero.max(one)))),
            decision: ByMessage::new(costs.map(|[zero, one]| if one < zero { !0 } else { 0 })),
        }
    }
}

pub struct LeafDecoder {
    pub tree: TritTree,
    table: Vec<Costs>,
    limit: u32,
    /// What is still to be subtracted from the list's metrics: the best one's, after a fork.
    floor: Row,
}

impl LeafDecoder {
    pub fn new(tree: TritTree, table: Vec<Costs>, limit: u32) -> LeafDecoder {
        LeafDecoder {
            tree,
            table,
            limit,
            floor: Row::ZERO,
        }
    }

    /// Decodes the symbols at the root of `tree`.
    #[inline(always)]
    pub fn run(&mut self, steps: &[Step], list: &mut List, sums: &mut Sums) {
        self.floor = Row::ZERO;
        for step in steps {
            list.prepare(step, sums);
            self.tree.descend(&list.paths, step, sums);
            if step.kind == Kind::Frozen {
                self.charge_frozen(step, &mut list.metric);
            }
            if step.kind == Kind::Information {
                self.fork(step, list, sums);
            }
            sums.close(&list.paths, step, step.kind == Kind::Information);
        }
        list.metric = row!(|lane| list.metric[lane]
            .wrapping_sub(self.floor[lane])
            .min(self.limit));
    }

    #[inline(always)]
    fn fork(&mut self, step: &Step, list: &mut List, sums: &mut Sums) {
        let (costs, messages) = (self.table[step.start], &self.tree.levels[0][0]);
        list.fork(
            self.limit,
            sums.to_carry(step),
            #[inline(always)]
            |lane, metric| {
                let (known, negative) = (smear(messages[lane], 0), smear(messages[lane], WORD));
                let metric = metric.wrapping_sub(self.floor[lane]);
                Children {
                    better: metric.wrapping_add(costs.better.of(known, negative)),
                    worse: metric.wrapping_add(costs.worse.of(known, negative)),
                    decision: costs.decision.of(known, negative),
                }
            },
        );
        list.carried(sums.decided(step));
        list.best_metric(&mut self.floor);
    }

    /// Adds the costs of a frozen node. No cost is negative, so it is enough to saturate at the
    /// next fork; the clip here only keeps the sum from wrapping.
    #[inline(always)]
    fn charge_frozen(&mut self, step: &Step, metric: &mut Row) {
        let table = &self.table[step.start..][..1 << step.level];
        let ceiling = 2 * self.limit;
        for (messages, table) in self
            .tree
            .frozen_leaves(step.level, step.start)
            .iter()
            .zip(table.chunks(WORD))
        {
            for (position, costs) in table.iter().enumerate() {
                let costs = costs.frozen;
                *metric = row!(|lane| {
                    let message = messages[lane] >> (position % WORD);
                    let cost = costs.of(smear(message, 0), smear(message, WORD));
                    metric[lane].wrapping_add(cost).min(ceiling)
                });
            }
        }
    }
}
