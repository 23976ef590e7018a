//! Check and variable nodes on ternary messages (the paper's Table I), a whole row at a time.
//!
//! A row of messages is two planes. `known` is clear for an erasure. `sign` is set for −1, and
//! means nothing where `known` is clear.

use tripolar_model::BitOrder;

use crate::rtl::{Builder, Expr, Module, Outputs, cat};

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

    /// An instance's outputs `{prefix}sign` and `{prefix}known`.
    pub fn of(outputs: &Outputs, prefix: &str) -> Self {
        let plane = |name| outputs[&format!("{prefix}{name}")].clone();
        Self {
            sign: plane("sign"),
            known: plane("known"),
        }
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
    /// A row of `width` nodes.
    pub fn row(self, width: usize) -> Module {
        let (role, doc) = match self {
            Self::Check => ("check_nodes", "A row of check nodes: the product a * b."),
            Self::Variable => (
                "variable_nodes",
                "A row of variable nodes: the sum a + b, clipped to -1, 0, +1.",
            ),
        };
        let mut m = Builder::new(format!("{role}_{width}"), doc);
        let a = Messages::input(&mut m, "a_", width, "First operands");
        let b = Messages::input(&mut m, "b_", width, "Second operands");
        let result = match self {
            Self::Check => Messages {
                sign: &a.sign ^ &b.sign,
                known: &a.known & &b.known,
            },
            Self::Variable => {
                let cancel = m.wire("cancel", &a.known & &b.known & (&a.sign ^ &b.sign));
                Messages {
                    sign: (&b.known & &b.sign) | (!&b.known & &a.sign),
                    known: (&a.known | &b.known) & !cancel,
                }
            }
        };
        result.output(&mut m, "", "Results");
        m.finish()
    }

    /// Instantiates a row of these nodes on `a` and `b`.
    pub fn apply(self, m: &mut Builder, a: &Messages, b: &Messages) -> Messages {
        let name = match self {
            Self::Check => "check",
            Self::Variable => "variable",
        };
        let inputs = [
            ("a_sign", &a.sign),
            ("a_known", &a.known),
            ("b_sign", &b.sign),
            ("b_known", &b.known),
        ];
        Messages::of(&m.instance(name, &self.row(a.sign.width()), &inputs), "")
    }
}

/// A plane of a whole frame, from the order of arrival to the order of the decoding tree.
pub fn natural_order(order: BitOrder, plane: &Expr) -> Expr {
    let n = plane.width();
    plane.gather((0..n).map(|index| order.position(index, n)))
}
