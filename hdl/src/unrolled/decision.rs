//! How one path decides a bit: it takes the cheaper child, and 0 in a tie.

use crate::datapath::cells::Messages;
use crate::datapath::counter::add_columns;
use crate::datapath::pipeline::{Pipeline, Pipelined, Timed};
use crate::rtl::{Builder, Expr, cat};

/// The bit that `costs`, by message and then by value, make the cheaper for a leaf's message.
pub fn by_table(p: &mut Pipeline, name: &str, costs: &[[u16; 2]; 3], message: &Timed) -> Timed {
    let [minus, erased, plus] = costs.map(|[zero, one]| Expr::from(one < zero));
    p.logic(format!("{name}_bit"), [message], 1, |[message]| {
        let Messages { sign, known } = Messages::unpack(&message);
        (&known & &sign & minus) | (!&known & erased) | (known & !sign & plus)
    })
}

/// The vote of a single message.
pub fn by_sign(p: &mut Pipeline, name: &str, message: &Timed) -> Timed {
    by_table(p, name, &[[1, 0], [0, 0], [0, 1]], message)
}

/// `codeword`, or its complement if more of the messages agree with that.
pub fn by_vote(p: &mut Pipeline, codeword: &Timed, messages: &Timed) -> Timed {
    let (size, limit) = (codeword.width(), p.limit);
    let ballots = p.logic(
        "ballots",
        [codeword, messages],
        1,
        |[codeword, messages]| {
            let Messages { sign, known } = Messages::unpack(&messages);
            cat([!&known, (sign ^ codeword) & known])
        },
    );
    let flip = p.call("vote", &[("ballots", &ballots)], "flip", |depth| {
        vote(size, depth, limit)
    });
    // One bit fans out across the node's whole layout, and each doubling takes about a level.
    let levels = size.ilog2().saturating_sub(2).max(1) as usize;
    p.logic("voted", [codeword, &flip], levels, |[codeword, flip]| {
        codeword ^ flip.fill(size)
    })
}

/// With e erasures and d disagreements, the disagreements are the majority if e + 2d > size.
fn vote(size: usize, depth: usize, limit: usize) -> Pipelined {
    let doc = format!("Tells whether more of {size} messages disagree than agree.");
    let mut p = Pipeline::new(Builder::new(format!("vote_{size}"), doc), limit);
    let ballots = p.timed_input(
        "ballots",
        2 * size,
        "The erasures, and above them the disagreements",
        depth,
    );
    let total = add_columns(&mut p, ballots, vec![size, size], 2 * size);
    let flip = p.logic("majority", [&total], 1, |[total]| {
        let (low, high) = total.split(size.ilog2() as usize);
        high.bit(1) | (high.bit(0) & low.any())
    });
    p.finish_with("flip", &flip, "The disagreements win")
}
