//! Combinational expressions over bit vectors. Constants fold as expressions are built.

use std::ops::{BitAnd, BitOr, BitXor, Not};
use std::sync::Arc;

/// A bit vector: part of a net, a constant, or an operator on others. Bit 0 is the least significant.
///
/// An expression belongs to the [`Builder`](super::Builder) that made its nets.
#[derive(Clone, Debug)]
pub struct Expr {
    width: usize,
    node: Arc<Node>,
}

#[derive(Debug)]
pub(super) enum Node {
    Net {
        id: usize,
        low: usize,
    },
    Constant(Vec<bool>),
    /// Least significant part first.
    Concat(Vec<Expr>),
    /// One bit, copied to the expression's width.
    Fill(Expr),
    Not(Expr),
    Any(Expr),
    Parity(Expr),
    Binary(Operator, Expr, Expr),
    Select {
        test: Expr,
        yes: Expr,
        no: Expr,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Operator {
    And,
    Or,
    Xor,
    Add,
    Subtract,
    Equal,
    Less,
}

/// The width that holds every number from 0 to `largest`.
pub fn bits_for(largest: usize) -> usize {
    (usize::BITS - largest.leading_zeros()) as usize
}

/// Joins `parts`, the first in the low bits.
pub fn cat<E: Into<Expr>>(parts: impl IntoIterator<Item = E>) -> Expr {
    let mut joined: Vec<Expr> = Vec::new();
    for part in parts.into_iter().flat_map(|part| part.into().parts()) {
        match joined.last().and_then(|last| last.continued_by(&part)) {
            Some(longer) => *joined.last_mut().expect("it was just read") = longer,
            None => joined.push(part),
        }
    }
    match joined.len() {
        0 => Expr::zeros(0),
        1 => joined.remove(0),
        _ => Expr::new(joined.iter().map(Expr::width).sum(), Node::Concat(joined)),
    }
}

impl Expr {
    fn new(width: usize, node: Node) -> Self {
        let node = if width == 0 {
            Node::Constant(Vec::new())
        } else {
            node
        };
        Self {
            width,
            node: Arc::new(node),
        }
    }

    pub(super) fn net(id: usize, width: usize) -> Self {
        Self::new(width, Node::Net { id, low: 0 })
    }

    pub(super) fn node(&self) -> &Node {
        &self.node
    }

    /// The number of bits.
    pub fn width(&self) -> usize {
        self.width
    }

    /// A constant from its bits, least significant first.
    pub fn from_bits(bits: impl IntoIterator<Item = bool>) -> Self {
        let bits: Vec<bool> = bits.into_iter().collect();
        Self::new(bits.len(), Node::Constant(bits))
    }

    /// A constant, which must fit `width` bits.
    pub fn constant(value: usize, width: usize) -> Self {
        let used = bits_for(value);
        assert!(used <= width, "{value} does not fit {width} bits");
        Self::from_bits((0..width).map(|i| i < used && value >> i & 1 == 1))
    }

    /// All bits clear.
    pub fn zeros(width: usize) -> Self {
        Self::constant(0, width)
    }

    /// All bits set.
    pub fn ones(width: usize) -> Self {
        Self::from_bits(vec![true; width])
    }

    pub(super) fn as_constant(&self) -> Option<&[bool]> {
        match self.node() {
            Node::Constant(bits) => Some(bits),
            _ => None,
        }
    }

    /// Whether this is a constant with every bit equal to `bit`.
    pub fn is_all(&self, bit: bool) -> bool {
        self.as_constant()
            .is_some_and(|bits| bits.iter().all(|&b| b == bit))
    }

    fn parts(self) -> Vec<Expr> {
        match self.node() {
            Node::Concat(parts) => parts.clone(),
            _ if self.width == 0 => Vec::new(),
            _ => vec![self],
        }
    }

    /// This and `next` above it as one slice or constant, if they are that.
    fn continued_by(&self, next: &Expr) -> Option<Expr> {
        let node = match (self.node(), next.node()) {
            (Node::Constant(low), Node::Constant(high)) => {
                Node::Constant([&low[..], high].concat())
            }
            (
                &Node::Net { id, low },
                &Node::Net {
                    id: next_id,
                    low: next_low,
                },
            ) if id == next_id && low + self.width == next_low => Node::Net { id, low },
            _ => return None,
        };
        Some(Self::new(self.width + next.width, node))
    }

    /// `width` bits from bit `low` up. A sum must be given a name before it is sliced.
    pub fn slice(&self, low: usize, width: usize) -> Expr {
        assert!(
            low + width <= self.width,
            "bits {low}+{width} of {}",
            self.width
        );
        if width == self.width {
            return self.clone();
        }
        let part = |e: &Expr| e.slice(low, width);
        match self.node() {
            _ if width == 0 => Self::zeros(0),
            &Node::Net { id, low: base } => Self::new(
                width,
                Node::Net {
                    id,
                    low: base + low,
                },
            ),
            Node::Constant(bits) => Self::from_bits(bits[low..low + width].iter().copied()),
            Node::Concat(parts) => cat(parts.iter().scan(0, |start, part| {
                let within = |bit: usize| bit.saturating_sub(*start).min(part.width);
                let (from, to) = (within(low), within(low + width));
                *start += part.width;
                Some(part.slice(from, to - from))
            })),
            Node::Fill(bit) => bit.fill(width),
            Node::Not(a) => !part(a),
            &Node::Binary(op @ (Operator::And | Operator::Or | Operator::Xor), ref a, ref b) => {
                part(a).bitwise(op, part(b))
            }
            Node::Select { test, yes, no } => test.select(part(yes), part(no)),
            other => panic!("cannot slice {other:?}; make it a wire first"),
        }
    }

    /// Bit `index`.
    pub fn bit(&self, index: usize) -> Expr {
        self.slice(index, 1)
    }

    /// The most significant bit.
    pub fn top_bit(&self) -> Expr {
        self.bit(self.width - 1)
    }

    /// The low `width` bits, and the rest.
    pub fn split(&self, width: usize) -> (Expr, Expr) {
        (self.slice(0, width), self.slice(width, self.width - width))
    }

    /// `count` pieces of equal width, the lowest first.
    pub fn pieces(&self, count: usize) -> Vec<Expr> {
        assert!(
            self.width.is_multiple_of(count),
            "{} bits in {count} pieces",
            self.width
        );
        let width = self.width / count;
        (0..count).map(|i| self.slice(i * width, width)).collect()
    }

    /// The bits at `indices`, the first in bit 0.
    pub fn gather(&self, indices: impl IntoIterator<Item = usize>) -> Expr {
        cat(indices.into_iter().map(|i| self.bit(i)))
    }

    /// Cut to `width` bits, or extended with zeros.
    pub fn resize(&self, width: usize) -> Expr {
        let kept = width.min(self.width);
        cat([self.slice(0, kept), Self::zeros(width - kept)])
    }

    /// Shifted down to make room for `incoming` at the top.
    pub fn shift_in(&self, incoming: impl Into<Expr>) -> Expr {
        let incoming = incoming.into();
        cat([self, &incoming]).slice(incoming.width, self.width)
    }

    /// This one bit, `width` times.
    pub fn fill(&self, width: usize) -> Expr {
        assert_eq!(self.width, 1, "only a bit can fill a vector");
        match self.as_constant() {
            Some(bits) => Self::from_bits(vec![bits[0]; width]),
            None if width == 1 => self.clone(),
            None => Self::new(width, Node::Fill(self.clone())),
        }
    }

    /// This vector where the bit `keep` is set, else zeros.
    pub fn mask(&self, keep: &Expr) -> Expr {
        self & keep.fill(self.width)
    }

    /// `yes` if this bit is set, else `no`.
    pub fn select(&self, yes: impl Into<Expr>, no: impl Into<Expr>) -> Expr {
        let (yes, no) = (yes.into(), no.into());
        assert_eq!(self.width, 1, "a condition is one bit");
        assert_eq!(
            yes.width, no.width,
            "the arms of a selection differ in width"
        );
        match self.as_constant() {
            Some([true]) => yes,
            Some(_) => no,
            None => Self::new(
                yes.width,
                Node::Select {
                    test: self.clone(),
                    yes,
                    no,
                },
            ),
        }
    }

    /// Whether any bit is set.
    pub fn any(&self) -> Expr {
        match self.as_constant() {
            Some(bits) => Self::from(bits.contains(&true)),
            None if self.width == 1 => self.clone(),
            None => Self::new(1, Node::Any(self.clone())),
        }
    }

    /// Whether an odd number of bits is set.
    pub fn parity(&self) -> Expr {
        match self.as_constant() {
            Some(bits) => Self::from(bits.iter().fold(false, |odd, bit| odd ^ bit)),
            None if self.width == 1 => self.clone(),
            None => Self::new(1, Node::Parity(self.clone())),
        }
    }

    /// The sum, modulo 2^width. Arithmetic is at most 64 bits wide.
    pub fn add(&self, other: impl Into<Expr>) -> Expr {
        self.arithmetic(Operator::Add, other.into(), self.width)
    }

    /// The difference, modulo 2^width.
    pub fn subtract(&self, other: impl Into<Expr>) -> Expr {
        self.arithmetic(Operator::Subtract, other.into(), self.width)
    }

    /// The sum with a constant, modulo 2^width.
    pub fn plus(&self, value: usize) -> Expr {
        self.add(Self::constant(value, bits_for(value)).resize(self.width))
    }

    /// Whether the two are equal.
    pub fn equals(&self, other: impl Into<Expr>) -> Expr {
        match self.width {
            0 => Self::from(true),
            _ => self.arithmetic(Operator::Equal, other.into(), 1),
        }
    }

    /// Whether this equals a constant.
    pub fn is(&self, value: usize) -> Expr {
        self.equals(Self::constant(value, self.width))
    }

    /// Whether this is below `other`, both unsigned.
    pub fn less_than(&self, other: impl Into<Expr>) -> Expr {
        match other.into() {
            other if other.is_all(false) => Self::from(false),
            other => self.arithmetic(Operator::Less, other, 1),
        }
    }

    fn arithmetic(&self, op: Operator, other: Expr, width: usize) -> Expr {
        assert_eq!(
            self.width, other.width,
            "the operands of {op:?} differ in width"
        );
        assert!(self.width <= 64, "{op:?} on {} bits", self.width);
        match op {
            Operator::Add | Operator::Subtract if other.is_all(false) => self.clone(),
            Operator::Add if self.is_all(false) => other,
            _ => Self::new(width, Node::Binary(op, self.clone(), other)),
        }
    }

    fn bitwise(self, op: Operator, other: Expr) -> Expr {
        assert_eq!(
            self.width, other.width,
            "the operands of {op:?} differ in width"
        );
        for (a, b) in [(&self, &other), (&other, &self)] {
            let neutral = op == Operator::And;
            if a.is_all(neutral) {
                return b.clone();
            }
            if a.is_all(!neutral) {
                return if op == Operator::Xor { !b } else { a.clone() };
            }
        }
        Self::new(self.width, Node::Binary(op, self, other))
    }

    /// The expressions that this one reads directly.
    pub(super) fn operands(&self) -> Vec<&Expr> {
        match self.node() {
            Node::Net { .. } | Node::Constant(_) => Vec::new(),
            Node::Concat(parts) => parts.iter().collect(),
            Node::Fill(a) | Node::Not(a) | Node::Any(a) | Node::Parity(a) => vec![a],
            Node::Binary(_, a, b) => vec![a, b],
            Node::Select { test, yes, no } => vec![test, yes, no],
        }
    }
}

impl From<bool> for Expr {
    fn from(bit: bool) -> Self {
        Self::from_bits([bit])
    }
}

impl From<&Expr> for Expr {
    fn from(expr: &Expr) -> Self {
        expr.clone()
    }
}

impl Not for &Expr {
    type Output = Expr;

    fn not(self) -> Expr {
        match self.node() {
            Node::Constant(bits) => Expr::from_bits(bits.iter().map(|bit| !bit)),
            Node::Not(inner) => inner.clone(),
            _ => Expr::new(self.width, Node::Not(self.clone())),
        }
    }
}

impl Not for Expr {
    type Output = Expr;

    fn not(self) -> Expr {
        !&self
    }
}

macro_rules! bitwise_operator {
    ($trait:ident, $method:ident, $op:ident, $($left:ty),+) => {$(
        impl<E: Into<Expr>> $trait<E> for $left {
            type Output = Expr;

            fn $method(self, other: E) -> Expr {
                Expr::from(self).bitwise(Operator::$op, other.into())
            }
        }
    )+};
}

bitwise_operator!(BitAnd, bitand, And, Expr, &Expr);
bitwise_operator!(BitOr, bitor, Or, Expr, &Expr);
bitwise_operator!(BitXor, bitxor, Xor, Expr, &Expr);
