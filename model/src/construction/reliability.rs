//! How reliable each bit is to a ternary decoder. A larger number is a better bit.

use std::f64::consts::LN_2;

use crate::channel::Channel;
use crate::evolution;
use crate::math::{exp, ln, ln_1p, ln_add};
use crate::trit::Trit;

/// The indices in order of falling reliability. The later bit wins a tie.
pub(super) fn best_first(reliabilities: &[f64]) -> Vec<usize> {
    let mut order: Vec<usize> = (0..reliabilities.len()).rev().collect();
    order.sort_by(|&a, &b| reliabilities[b].total_cmp(&reliabilities[a]));
    order
}

/// ln((1 − 2e)/e) for each bit, where e = P(−1) + P(0)/2 is its message's error probability.
///
/// For the weakest bits e rounds to 1/2, so the bias 1 − 2e = P(+1) − P(−1) is evolved on its own:
/// a check node squares it, and a variable node multiplies it by 1 + P(0).
pub(super) fn of_messages(channel: &Channel, n: usize) -> Vec<f64> {
    let symbol = channel.distribution();
    let tree = evolution::tree(symbol, n);
    let mut ln_biases = vec![ln(1.0 - 2.0 * exp(symbol.ln_error_probability()))];
    for level in tree[1..].iter().rev() {
        let nodes = ln_biases.iter().zip(level);
        ln_biases = nodes
            .flat_map(|(bias, node)| [2.0 * bias, bias + ln_1p(node.probability(Trit::Erased))])
            .collect();
    }
    let bits = ln_biases.iter().zip(&tree[0]);
    bits.map(|(bias, bit)| bias - bit.ln_error_probability())
        .collect()
}

/// −ln Z for each bit, Z being its Bhattacharyya parameter under the `node` metric. That decides a
/// bit from all the inputs of the largest node that the bit completes, without clipping their sum.
fn of_nodes(channel: &Channel, n: usize) -> Vec<f64> {
    let tree = evolution::tree(channel.distribution(), n);
    let bit = |index: usize| {
        let level = index.trailing_ones() as usize;
        let [minus, erased, plus] =
            Trit::ALL.map(|m| tree[level][index >> level].ln_probability(m));
        -ln_add(erased, LN_2 + 0.5 * (minus + plus)) * f64::from(1 << level)
    };
    (0..n).map(bit).collect()
}

/// Orders, best first, from which a list decoder at `channel` may do better than from density
/// evolution's: that of [`of_nodes`], and one that puts off the lightest rows of the best `size`.
pub(crate) fn list_orders(channel: &Channel, n: usize, size: usize) -> [Vec<usize>; 2] {
    let mut order = best_first(&of_messages(channel, n));
    let lightest = order[..size]
        .iter()
        .map(|i| i.count_ones())
        .min()
        .unwrap_or(0);
    order.sort_by_key(|i| (lightest + 1).saturating_sub(i.count_ones()));
    [best_first(&of_nodes(channel, n)), order]
}

/// The union bound on the frame error rate of ternary SC with the best `size` of `n` bits.
pub(crate) fn best_sc_bound(channel: &Channel, n: usize, size: usize) -> f64 {
    let mut errors = evolution::leaves(channel.distribution(), n, |_, bit| {
        exp(bit.ln_error_probability())
    });
    errors.sort_by(f64::total_cmp);
    errors[..size].iter().sum()
}
