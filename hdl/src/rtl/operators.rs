//! Logic and arithmetic on expressions. Constants fold as expressions are built.

use std::ops::{BitAnd, BitOr, BitXor, Not};

use super::expr::{Expr, Node, Operator, bits_for, cat};

impl Expr {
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
            None => match self.node() {
                Node::Concat(parts) if parts.iter().any(|part| part.is_all(false)) => {
                    cat(parts.iter().filter(|part| !part.is_all(false))).any()
                }
                _ => Self::new(1, Node::Any(self.clone())),
            },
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

    pub(super) fn bitwise(self, op: Operator, other: Expr) -> Expr {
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
