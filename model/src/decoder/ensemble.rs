//! The tries of an ensemble, and the choice among them.
//!
//! 1. The design has one invertible linear map A on the bits of a position. Try j, from 0, decodes the
//!    frame `y′[i] = y[Aʲ i]` with the design's SC, and its codeword is permuted back.
//! 2. A try *fails* if its CRC does, or if a spare bit is 1.
//! 3. The best try is the first with the least distance among those that do not fail, or among all if
//!    all do. A later try that is as good is a *tie*. A better one starts the count of ties again.
//! 4. An adaptive decoder stops once the best try does not fail, and its distance is below
//!    `sure_below[t]` after t ties. The last entry of `sure_below` repeats.

use super::Candidate;
use crate::design::{Ensemble, StopRule};

/// Whether `rule` stops at the word `best`, with which so many later tries have tied.
pub(super) fn is_sure(rule: &StopRule, best: &Candidate<f64>, ties: usize) -> bool {
    best.crc_ok && best.distance < rule.limit(ties).into()
}

/// The best of the tries on the frame `root`, and how many were made.
///
/// `decode` gives SC's codeword for a frame, and `candidate` rates a codeword against `root`.
pub(super) fn best_try<M: Clone>(
    ensemble: &Ensemble,
    stop: Option<&StopRule>,
    root: &[M],
    decode: impl Fn(&[M]) -> Vec<bool>,
    candidate: impl Fn(&[bool]) -> Candidate<f64>,
) -> (Candidate<f64>, usize) {
    let mut tries = (ensemble.map.powers().take(ensemble.tries))
        .map(|map| candidate(&map.inverse().permute(&decode(&map.permute(root)))));
    let key = |word: &Candidate<f64>| (!word.crc_ok, word.distance);
    let (mut best, mut ties, mut made) = (tries.next().expect("there is a try"), 0, 1);
    while !stop.is_some_and(|rule| is_sure(rule, &best, ties))
        && let Some(next) = tries.next()
    {
        made += 1;
        if key(&next) < key(&best) {
            (best, ties) = (next, 0);
        } else if key(&next) == key(&best) {
            ties += 1;
        }
    }
    (best, made)
}
