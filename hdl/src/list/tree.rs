//! Rebuilds the messages on the way from the channel to one leaf, a stage for each level.

use crate::datapath::cells::{Cell, Messages};
use crate::datapath::pipeline::{Pipeline, Time, Timed};
use crate::rtl::{Builder, Expr, Module};

/// The levels of logic in a stage.
const STAGE_LEVELS: usize = 2;

/// A row of messages in the pipeline.
#[derive(Clone)]
pub struct Row {
    pub sign: Timed,
    pub known: Timed,
}

/// The messages of the tree for one path and one bit.
pub struct Descent {
    /// For each level from 0 up, the left child of the node above the bit.
    pub left: Vec<Row>,
    /// The bit's own message.
    pub leaf: Row,
}

pub fn descend(p: &mut Pipeline, root: &Row, index: &Expr) -> Descent {
    p.comment("The tree: each bit of the index picks the left child or the right.");
    let mut row = root.clone();
    let mut left = Vec::new();
    for level in (0..index.width()).rev() {
        let name = format!("stage_{}", 1 << level);
        let ([sign, known], time) = p.operands([&row.sign, &row.known], STAGE_LEVELS);
        let inputs = [
            ("right", &index.bit(level)),
            ("in_sign", &sign),
            ("in_known", &known),
        ];
        let outputs = p.instance(&name, &stage(1 << level), &inputs);
        let plane = |port: &str, time| Timed::new(format!("{name}_{port}"), &outputs[port], time);
        row = Row {
            sign: plane("sign", time),
            known: plane("known", time),
        };
        // The check nodes are folded into whatever reads them.
        let early = Time {
            depth: time.depth - STAGE_LEVELS,
            ..time
        };
        left.insert(
            0,
            Row {
                sign: plane("left_sign", early),
                known: plane("left_known", early),
            },
        );
    }
    Descent { left, leaf: row }
}

fn stage(width: usize) -> Module {
    let doc =
        "One level of the tree. The signs are relative to the path, so no partial sum is needed.";
    let mut m = Builder::new(format!("stage_{width}"), doc);
    let right = m.input("right", 1, "Go to the right child");
    let (a, b) = Messages::input(&mut m, "in_", 2 * width, "A node's messages").halves();
    let check = Cell::Check.apply(&mut m, &a, &b);
    let variable = Cell::Variable.apply(&mut m, &a, &b);
    let child = Messages {
        sign: right.select(variable.sign, &check.sign),
        known: right.select(variable.known, &check.known),
    };
    child.output(&mut m, "", "The chosen child's messages");
    check.output(&mut m, "left_", "The left child's messages");
    m.finish()
}
