//! Expected path metric updates: what an unquantized decoder would add, on average, given the
//! ternary decoder's message.
//!
//! It comes from density evolution of a ternary and a min-sum decoder together: the mean of ln(1 +
//! e^∓λ) for each bit, message and decision. The mean is over both values of an information bit, and
//! for 0 alone at a frozen bit.

use crate::algebra::Llr;
use crate::channel::Channel;
use crate::evolution::matched::{Input, Node};
use crate::evolution::{self, JointDistribution};
use crate::math::{exp, softplus};
use crate::trit::Trit;

/// The table `[bit][message][u]`, in nats.
pub(super) fn table(channel: &Channel, is_info: &[bool]) -> Vec<[[f64; 2]; 3]> {
    let costs = |bit: usize, joint: &JointDistribution| {
        let given_zero = Trit::ALL.map(|message| {
            [-1.0, 1.0].map(|sign| joint.mean_given(message, |llr| softplus(sign * llr)))
        });
        if is_info[bit] {
            Trit::ALL.map(|message| either_bit(joint, &given_zero, message))
        } else {
            given_zero
        }
    };
    let symbol = match channel.crossover() {
        Some(_) => JointDistribution::discrete(channel.distribution()),
        None => JointDistribution::gaussian(
            channel.distribution(),
            channel.llr_mean(),
            channel.threshold_llr(),
        ),
    };
    let Some(matching) = channel.matching() else {
        return evolution::leaves(symbol, is_info.len(), costs);
    };
    // This clips after each symbol, where the decoder clips once. Up to two copies it is the same.
    let sum = |copies| (1..copies).fold(symbol.clone(), |sum, _| sum.variable(&symbol));
    Node::root(&matching, sum).leaves(0, &|bit, input| match input {
        Input::Noisy(joint) => costs(bit, joint),
        Input::Erased | Input::Certain => [[0.0; 2]; 3],
    })
}

/// The costs of a message at an information bit, which is 0 or 1 with equal chances. When 1 is
/// sent, both decoders see the negation of what they see for 0.
fn either_bit(joint: &JointDistribution, given_zero: &[[f64; 2]; 3], message: Trit) -> [f64; 2] {
    let ln = |message| joint.ternary().ln_probability(message);
    let sent_one = exp(-softplus(ln(message) - ln(-message)));
    let (same, mirrored) = (given_zero[message.index()], given_zero[(-message).index()]);
    [0, 1].map(|u| (1.0 - sent_one) * same[u] + sent_one * mirrored[1 - u])
}
