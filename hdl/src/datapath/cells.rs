//! Check and variable nodes on ternary messages (the paper's Table I), a whole row at a time.
//!
//! A row of messages is two planes. `known` is clear for an erasure. `sign` is set for −1, and
//! means nothing where `known` is clear.

use tripolar_model::BitOrder;

use super::{messages, nodes};
use crate::rtl::{Builder, Expr, cat};

/// A row of ternary messages.
#[derive(Clone)]
pub struct Messages {
    pub sign: Expr,
    pub known: Expr,
}

impl Messages {
    /// Input ports `{prefix}sign` and `{prefix}known`.
    pub fn input(m: &mut Builder, prefix: &str, width: usize, what: &str) -> Self {
        Self {
            sign: m.input(
                &format!("{prefix}sign"),
                width,
                &format!("{what}: set for -1"),
            ),
            known: m.input(
                &format!("{prefix}known"),
                width,
                &format!("{what}: clear for an erasure"),
            ),
        }
    }

    /// Output ports `{prefix}sign` and `{prefix}known`.
    #[allow(dead_code)]
    pub fn output(&self, m: &mut Builder, prefix: &str, what: &str) {
        m.output(
            &format!("{prefix}sign"),
            &self.sign,
            &format!("{what}: set for -1"),
        );
        m.output(
            &format!("{prefix}known"),
            &self.known,
            &format!("{what}: clear for an erasure"),
        );
    }

    /// Both planes as one vector, `known` above `sign`.
    pub fn pack(&self) -> Expr {
        cat([&self.sign, &self.known])
    }

    /// The inverse of [`pack`](Self::pack).
    pub fn unpack(planes: &Expr) -> Self {
        let (sign, known) = planes.split(planes.width() / 2);
        Self { sign, known }
    }

    /// The first half and the second.
    pub fn halves(&self) -> (Self, Self) {
        let half = self.sign.width() / 2;
        let ((a_sign, b_sign), (a_known, b_known)) =
            (self.sign.split(half), self.known.split(half));
        (
            Self {
                sign: a_sign,
                known: a_known,
            },
            Self {
                sign: b_sign,
                known: b_known,
            },
        )
    }
}

/// The two kinds of node.
#[derive(Clone, Copy)]
pub enum Cell {
    Check,
    Variable,
}

impl Cell {
    /// Instantiates a row of these nodes on `a` and `b`.
    pub fn apply(self, m: &mut Builder, a: &Messages, b: &Messages) -> Messages {
        let [a, b] = [a, b].map(|row| messages::Messages::new(&row.sign, &row.known));
        let result = match self {
            Self::Check => nodes::check(m, "check", &a, &b, 1),
            Self::Variable => nodes::variable(m, "variable", &a, &b, 1),
        };
        Messages {
            known: result.known(),
            sign: result.sign,
        }
    }
}

/// A plane of a whole frame, from the order of arrival to the order of the decoding tree.
pub fn natural_order(order: BitOrder, plane: &Expr) -> Expr {
    let n = plane.width();
    plane.gather((0..n).map(|index| order.position(index, n)))
}
