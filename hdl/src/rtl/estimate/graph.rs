//! One-bit gates, and the hard cells between them.

use std::collections::HashMap;
use std::ops::Not;

/// A node's output or its inverse.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Bit(u32);

impl Bit {
    pub const ZERO: Self = Self(0);
    pub const ONE: Self = Self(1);

    pub fn constant(value: bool) -> Self {
        Self(value.into())
    }

    pub fn node(self) -> usize {
        (self.0 >> 1) as usize
    }

    pub fn is_inverted(self) -> bool {
        self.0 & 1 == 1
    }

    pub fn is_constant(self) -> bool {
        self.node() == 0
    }

    /// The node's own output.
    pub fn upright(self) -> Self {
        Self(self.0 & !1)
    }
}

impl Not for Bit {
    type Output = Self;

    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Kind {
    /// A port, or the constant at node 0.
    Source,
    And,
    Xor,
    Select,
    Register,
    /// One bit of a carry chain.
    Carry,
    /// One bit of the words of the memory with this number.
    Column(usize),
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Node {
    pub kind: Kind,
    /// Those of a gate come before it in the graph.
    pub inputs: Vec<Bit>,
}

impl Node {
    pub fn is_gate(&self) -> bool {
        matches!(self.kind, Kind::And | Kind::Xor | Kind::Select)
    }
}

#[derive(Default)]
pub struct Graph {
    pub nodes: Vec<Node>,
    known: HashMap<Node, Bit>,
}

impl Graph {
    pub fn new() -> Self {
        let mut graph = Self::default();
        graph.open(Kind::Source);
        graph
    }

    /// A node whose inputs come later.
    pub fn open(&mut self, kind: Kind) -> Bit {
        let inputs = Vec::new();
        self.nodes.push(Node { kind, inputs });
        Bit(2 * (self.nodes.len() as u32 - 1))
    }

    /// The one node of this kind with these inputs.
    pub fn shared(&mut self, kind: Kind, inputs: Vec<Bit>) -> Bit {
        *self
            .known
            .entry(Node { kind, inputs })
            .or_insert_with_key(|node| {
                self.nodes.push(node.clone());
                Bit(2 * (self.nodes.len() as u32 - 1))
            })
    }

    pub fn and(&mut self, a: Bit, b: Bit) -> Bit {
        match (a.min(b), a.max(b)) {
            (a, b) if a == Bit::ZERO || a == !b => Bit::ZERO,
            (a, b) if a == Bit::ONE || a == b => b,
            (a, b) => self.shared(Kind::And, vec![a, b]),
        }
    }

    pub fn or(&mut self, a: Bit, b: Bit) -> Bit {
        !self.and(!a, !b)
    }

    pub fn xor(&mut self, a: Bit, b: Bit) -> Bit {
        let upright = match (a.min(b).upright(), a.max(b).upright()) {
            (a, b) if a == b => Bit::ZERO,
            (Bit::ZERO, b) => b,
            (a, b) => self.shared(Kind::Xor, vec![a, b]),
        };
        Bit(upright.0 ^ ((a.0 ^ b.0) & 1))
    }

    pub fn select(&mut self, test: Bit, yes: Bit, no: Bit) -> Bit {
        match (test, yes, no) {
            _ if test.is_inverted() => self.select(!test, no, yes),
            _ if test == Bit::ZERO || yes == no => no,
            _ if yes == !no => self.xor(test, no),
            (_, Bit::ZERO, _) => self.and(!test, no),
            (_, Bit::ONE, _) => self.or(test, no),
            (_, _, Bit::ZERO) => self.and(test, yes),
            (_, _, Bit::ONE) => self.or(!test, yes),
            _ => self.shared(Kind::Select, vec![test, yes, no]),
        }
    }

    /// Splits the `next` value of `register` into what it loads and when, as a flip-flop's enable
    /// does the work of the choices that keep its value. It looks `depth` choices deep.
    pub fn loading(&mut self, register: Bit, next: Bit, depth: usize) -> (Bit, Bit) {
        let node = &self.nodes[next.node()];
        let (test, yes, no) = match (node.kind, &node.inputs[..]) {
            (Kind::Select, &[test, yes, no]) if depth > 0 && !next.is_inverted() => (test, yes, no),
            _ => return (next, Bit::constant(next != register)),
        };
        let [yes, no] = [yes, no].map(|choice| self.loading(register, choice, depth - 1));
        let value = match (yes.1, no.1) {
            (Bit::ZERO, _) => no.0,
            (_, Bit::ZERO) => yes.0,
            _ => self.select(test, yes.0, no.0),
        };
        (value, self.select(test, yes.1, no.1))
    }

    /// For each node, whether one of `outputs` depends on it.
    pub fn live(&self, outputs: &[Bit]) -> Vec<bool> {
        let (mut live, mut pending) = (vec![false; self.nodes.len()], outputs.to_vec());
        while let Some(bit) = pending.pop() {
            if !std::mem::replace(&mut live[bit.node()], true) {
                pending.extend(&self.nodes[bit.node()].inputs);
            }
        }
        live
    }
}
