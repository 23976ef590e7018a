//! One node of the decoding tree as a pipeline, from its messages to its codeword.

use std::ops::Range;

use tripolar_model::{Design, Tables};

use super::decision::{by_sign, by_table, by_vote};
use crate::datapath::cells::{Cell, Messages};
use crate::datapath::pipeline::{Pipeline, Pipelined, Time, Timed};
use crate::rtl::{Builder, Expr, cat};

/// The bits under one node of the tree.
#[derive(Clone, Copy)]
pub struct Subcode<'a> {
    design: &'a Design,
    level: usize,
    block: usize,
}

impl<'a> Subcode<'a> {
    pub fn root(design: &'a Design) -> Self {
        Self {
            design,
            level: design.n().ilog2() as usize,
            block: 0,
        }
    }

    fn size(self) -> usize {
        1 << self.level
    }

    fn bits(self) -> Range<usize> {
        self.block * self.size()..(self.block + 1) * self.size()
    }

    fn is_info(self, index: usize) -> bool {
        self.design.info_set().binary_search(&index).is_ok()
    }

    fn child(self, side: usize) -> Self {
        Self {
            level: self.level - 1,
            block: 2 * self.block + side,
            ..self
        }
    }

    /// Whether the last bit is decided here, on all of this node's messages.
    ///
    /// The `node` metric decides a bit at the highest node that ends with it, which is a left child
    /// or the root. The nodes below take it as 0 until then.
    fn votes(self) -> bool {
        let Tables::Node(weights) = self.design.tables() else {
            return false;
        };
        let weighed = weights
            .get(self.level)
            .is_none_or(|level| level[self.block].disagreement > 0);
        self.block.is_multiple_of(2) && weighed && self.is_info(self.bits().end - 1)
    }

    /// Whether this node decides any bit. If not, its codeword is zero and it takes no logic.
    fn decides(self) -> bool {
        match (self.level, self.design.tables()) {
            _ if self.votes() => true,
            (0, Tables::Leaf(_)) => self.is_info(self.block),
            (0, _) => false,
            _ => self.child(0).decides() || self.child(1).decides(),
        }
    }

    /// The codeword that these packed messages decode to.
    pub fn decode(self, p: &mut Pipeline, name: &str, messages: &Timed) -> Timed {
        let limit = p.limit;
        match (self.level, self.design.tables()) {
            _ if !self.decides() => self.zeros(name),
            (0, Tables::Leaf(table)) => by_table(p, name, &table[self.block], messages),
            (0, _) => by_sign(p, name, messages),
            _ => p.call(name, &[("messages", messages)], "codeword", |depth| {
                self.module(depth, limit)
            }),
        }
    }

    fn zeros(self, name: &str) -> Timed {
        Timed::new(name, Expr::zeros(self.size()), Time::default())
    }

    fn module(self, depth: usize, limit: usize) -> Pipelined {
        let size = self.size();
        let dimension = self.bits().filter(|&i| self.is_info(i)).count();
        let role = format!("subcode_{size}_{dimension}");
        let doc = format!("Decodes a ({size}, {dimension}) subcode.");
        let mut p = Pipeline::new(Builder::new(role, doc), limit);
        p.allow_ram();
        let messages = p.timed_input(
            "messages",
            2 * size,
            "The node's messages, as {known, sign}",
            depth,
        );
        let [left_child, right_child] = [0, 1].map(|side| self.child(side));

        p.comment("The left child, through check nodes.");
        let left = left_child.decode_through(&mut p, &messages, None);
        p.comment("The right child, through variable nodes that know the left child's codeword.");
        let right = right_child.decode_through(&mut p, &messages, Some(&left));
        let levels = usize::from(left_child.decides() && right_child.decides());
        let mut codeword = p.logic("combined", [&left, &right], levels, |[left, right]| {
            cat([left ^ &right, right])
        });
        if self.votes() {
            p.comment("The last bit flips the whole codeword, and is set if that agrees with more messages.");
            codeword = by_vote(&mut p, &codeword, &messages);
        }
        p.finish_with("codeword", &codeword, "The decoded bits, re-encoded")
    }

    /// Decodes this child from its parent's messages and, for a right child, its sibling's codeword.
    fn decode_through(self, p: &mut Pipeline, parent: &Timed, sibling: Option<&Timed>) -> Timed {
        let (name, cell, levels) = match sibling {
            None => ("left", Cell::Check, 1),
            Some(_) => ("right", Cell::Variable, 2),
        };
        let none = self.zeros(name);
        if !self.decides() {
            return none;
        }
        let ([parent, partial_sums], time) = p.operands([parent, sibling.unwrap_or(&none)], levels);
        let (mut a, b) = Messages::unpack(&parent).halves();
        a.sign = a.sign ^ partial_sums;
        let messages = cell.apply(p, &a, &b).pack();
        self.decode(
            p,
            name,
            &Timed::new(format!("{name}_messages"), messages, time),
        )
    }
}
