//! The reference decoders: one plain list decoder, with quantized or real messages and integer or
//! real costs. A list size of 1 is SC, and an ensemble runs that several times.
//!
//! The rules below define the decoder bit for bit, and the hardware follows them too. A 5G NR code adds
//! a few of its own, and so do an ensemble (`ensemble.rs`) and an adaptive list
//! (`design/first_try.rs`).
//!
//! # Messages
//!
//! 1. Depth 0 of the tree is the channel, and depth log₂ n the bits. With A levels at a depth, its
//!    messages are the integers from −M to M, for M = (A − 1)/2. One unit is worth the same everywhere.
//! 2. A node's input has the halves a and b. Its left child gets the check node,
//!    sign(a)·sign(b)·min(|a|, |b|). Its right child gets the variable node, b + (−1)^s·a, where s is
//!    the left child's re-encoded bit. Both are clipped to the child's M.
//!
//! # Steps
//!
//! 3. The list is an ordered sequence of paths. It starts as one path of metric 0, at the design's
//!    first step. Without blocks, each information bit is a step.
//! 4. At a step, each path has a *better* and a *worse* child. For a step of one bit, the better child
//!    is the one with the lower cost before saturation, or bit 0 in a tie.
//! 5. With `plain` and `epmu`, a child's metric is its parent's plus the table's cost. With `node` it
//!    is its score. Metrics saturate at 2^`metric_bits` − 1.
//! 6. The best L children survive: by metric, then better before worse, then by the parent's position.
//! 7. The new list is the surviving better children, best first, and then the worse ones, worst first.
//!    Two independent sorts and one elementwise minimum give this order.
//! 8. With pruning, every survivor whose metric is more than `prune_threshold` above the first one's is
//!    removed. The rest keep their order. The sum of metric and threshold does not saturate.
//! 9. With `plain` and `epmu`, the first path's metric is then subtracted from all. A frozen bit after
//!    the first step adds its cost, saturating; no path moves or is pruned.
//!
//! # Blocks
//!
//! A block is a step of s = 2, 4, … 64 bits that starts at a multiple of s. In a *free* block all are
//! information bits. In a *parity* block, of 4 or more, the first is frozen, so its codewords have even
//! weight.
//!
//! 10. Take the largest node that ends with the block. Negate its input messages where the path's
//!     re-encoded bits are 1, with the block's own bits taken as 0. The *margin* M_r is the exact sum
//!     of those at the positions j with j mod s = r.
//! 11. Let h_r be 1 where M_r is negative. Let p be the position of the least |M_r|, and q that of the
//!     next. A tie goes to the lower position. The children's codewords are:
//!
//! | Block | Better child | Worse child |
//! |---|---|---|
//! | free | h | h with p flipped |
//! | parity, h of even weight | h | h with p and q flipped |
//! | parity, h of odd weight | h with p flipped | h with q flipped |
//!
//! `plain` with blocks or wider messages has one path, which takes the better child at every step, of
//! one bit too. Its node in rule 10 is the largest that ends with the step, holds no other step, and
//! has at most `block` bits. These are Fast-SSC's rate-1, parity and repetition nodes. Its final metric
//! is the distance.
//!
//! # The output
//!
//! 12. A path's *distance* is the sum of the magnitudes of the channel symbols that contradict its
//!     codeword. It does not saturate. With `node`, the distance is also the final metric.
//! 13. A path's information bits are its bits u at the information set. For a systematic code they are
//!     its codeword's bits there, in natural order. The CRC is checked on them.
//! 14. The output is the first path with the least metric (`pm`) or distance (`ml`) among those that
//!     pass the CRC, or among all if none does.

mod block;
mod candidate;
mod empty;
mod ensemble;
mod frame;
mod list;
mod noise;
mod path;
mod scoring;

pub use candidate::Candidate;
pub(crate) use empty::needed_positions;
pub use scoring::PmUpdate;

use std::iter::Sum;

use crate::algebra::{Exact, Level, Llr, MinSum};
use crate::costs::{RealTables, Tables};
use crate::design::Design;
use crate::error::LengthError;
use crate::keyword::keywords;
use crate::nr::Rntis;
use crate::nr::any_size::root_message;
use crate::selection::Selection;
use crate::trit::Trit;
use ensemble::is_sure;
use frame::{Frame, Lists};
use list::Rules;
use scoring::{Accumulated, MinSumRule, NodeScore};

/// The LLR of a shortened position: beyond any other, yet a sum of them fits an `f32`.
pub(crate) const CERTAIN_LLR: f64 = 1e30;

/// The check node of an unquantized decoder.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum CheckRule {
    /// See [`MinSum`].
    MinSum,
    /// See [`Exact`].
    Exact,
}

keywords!(CheckRule { MinSum => "minsum", Exact => "exact" });

/// A decoded frame.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Decoded<T = u32> {
    /// The payload of the selected path.
    pub payload: Vec<bool>,
    /// Whether no path passed the CRC, in some segment, or the frame is [`empty`](Self::empty).
    pub crc_failed: bool,
    /// Whether the design has a CRC, and some segment has fewer positions with a value other than
    /// zero than it has payload bits. Those cannot determine the payload.
    pub empty: bool,
    /// The RNTI that the CRC fits, if the frame is a DCI and has not failed.
    pub rnti: Option<u16>,
    /// Whether some segment is too far from its output to be told from noise. Only the bit-accurate
    /// reference for a decoder of [any size](Design::any_size) says so.
    pub looks_like_noise: bool,
    /// The selected path's position in the list.
    pub selected: usize,
    /// The final list, in the decoder's order. A frame of two segments has a list of one: their
    /// selected paths joined, with the sums of their figures. So has an ensemble: its best try.
    pub list: Vec<Candidate<T>>,
    /// The tries that an ensemble made. An adaptive list makes one if its
    /// [first try](Design::first_try) is sure, which is then the whole list, and else two. Any other
    /// decoder makes one.
    pub tries: usize,
}

impl<T: PartialOrd + Copy> Decoded<T> {
    /// The position of the path that `selection` picks from the list.
    pub fn select(&self, selection: Selection) -> usize {
        select(&self.list, selection)
    }
}

impl<T: PartialOrd + Copy + Sum> Decoded<T> {
    /// Picks a path from the final list of each segment.
    pub(crate) fn from_lists(
        design: &Design,
        mut lists: Vec<Vec<Candidate<T>>>,
        tries: usize,
        empty: bool,
    ) -> Self {
        let list = match lists.len() {
            1 => lists.remove(0),
            _ => {
                let pick = |list: &Vec<_>| list[select(list, design.selection())].clone();
                let paths: Vec<_> = lists.iter().map(pick).collect();
                let messages: Vec<_> = paths.iter().map(|path| path.info_bits.clone()).collect();
                vec![Candidate {
                    info_bits: design.joined(&messages),
                    metric: paths.iter().map(|path| path.metric).sum(),
                    distance: paths.iter().map(|path| path.distance).sum(),
                    crc_ok: paths.iter().all(|path| path.crc_ok),
                    rnti: None,
                }]
            }
        };
        let selected = select(&list, design.selection());
        let crc_failed = !list[selected].crc_ok || empty;
        Self {
            payload: list[selected].info_bits[..design.k()].to_vec(),
            crc_failed,
            rnti: list[selected].rnti.filter(|_| !crc_failed),
            looks_like_noise: false,
            empty,
            selected,
            list,
            tries,
        }
    }
}

fn select<T: PartialOrd + Copy>(list: &[Candidate<T>], selection: Selection) -> usize {
    let key = |position: usize| match selection {
        Selection::PathMetric => (!list[position].crc_ok, list[position].metric),
        Selection::Ml => (!list[position].crc_ok, list[position].distance),
    };
    (0..list.len()).fold(
        0,
        |best, next| if key(next) < key(best) { next } else { best },
    )
}

/// Decodes a frame's symbols in channel order with the design's integer tables. This is the bit-accurate
/// reference: the fast decoders and the hardware give the same list, in the same order.
pub fn decode(design: &Design, symbols: &[Trit]) -> Result<Decoded, LengthError> {
    decode_levels(design, &values(symbols))
}

/// As [`decode`], for symbols of any number of levels. One beyond the channel's largest magnitude
/// counts as that.
pub fn decode_levels(design: &Design, symbols: &[i8]) -> Result<Decoded, LengthError> {
    decode_with_rnti(design, symbols, 0)
}

/// As [`decode_levels`], for the RNTI that a DCI must be addressed to. The other decoders take that
/// as 0, and other codes ignore it.
pub fn decode_with_rnti(
    design: &Design,
    symbols: &[i8],
    rnti: u16,
) -> Result<Decoded, LengthError> {
    decode_with_rntis(design, symbols, rnti.into())
}

/// As [`decode_with_rnti`], for several RNTIs or any. [`Decoded::rnti`] says which one fits.
pub fn decode_with_rntis(
    design: &Design,
    symbols: &[i8],
    rntis: Rntis,
) -> Result<Decoded, LengthError> {
    // Sums of these small integers are exact in an f64.
    let tables = design.tables().map(f64::from);
    let Lists {
        lists,
        tries,
        empty,
    } = quantized_lists(
        design,
        (symbols, rntis),
        &tables,
        design.metric_limit().into(),
        1.0,
    )?;
    let whole = |path: Candidate<f64>| Candidate {
        info_bits: path.info_bits,
        metric: path.metric as u32,
        distance: path.distance as u32,
        crc_ok: path.crc_ok,
        rnti: path.rnti,
    };
    let lists: Vec<Vec<Candidate>> = (lists.into_iter())
        .map(|list| list.into_iter().map(whole).collect())
        .collect();
    let limits = design.noise_limits(symbols, rntis).unwrap_or_default();
    let is_far = |(list, limit): (&Vec<Candidate>, u32)| {
        list[select(list, design.selection())].distance >= limit
    };
    Ok(Decoded {
        looks_like_noise: lists.iter().zip(limits).any(is_far),
        ..Decoded::from_lists(design, lists, tries, empty)
    })
}

/// As [`decode`], with the design's real-valued tables and metrics that never saturate.
pub fn decode_real_costs(design: &Design, symbols: &[Trit]) -> Result<Decoded<f64>, LengthError> {
    decode_levels_real_costs(design, &values(symbols))
}

/// As [`decode_real_costs`], for symbols of any number of levels.
pub fn decode_levels_real_costs(
    design: &Design,
    symbols: &[i8],
) -> Result<Decoded<f64>, LengthError> {
    let (tables, unit) = (design.real_tables(), design.cost_step());
    let Lists {
        lists,
        tries,
        empty,
    } = quantized_lists(design, (symbols, 0.into()), tables, f64::INFINITY, unit)?;
    Ok(Decoded::from_lists(design, lists, tries, empty))
}

/// Decodes a frame's finite LLRs in channel order with real messages. The design gives the code,
/// the list or the ensemble, and the selection; its tables, blocks, pruning and stop rule play no part.
///
/// For the output of the quantized channel, pass each symbol times
/// [`Channel::symbol_llr`](crate::Channel::symbol_llr).
pub fn decode_unquantized(
    design: &Design,
    llrs: &[f64],
    rule: CheckRule,
    update: PmUpdate,
) -> Result<Decoded<f64>, LengthError> {
    let Lists {
        lists,
        tries,
        empty,
    } = match rule {
        CheckRule::MinSum => real_lists(design, llrs, MinSum, |llr| llr.0, update),
        CheckRule::Exact => real_lists(design, llrs, Exact, |llr| llr.0, update),
    }?;
    Ok(Decoded::from_lists(design, lists, tries, empty))
}

fn values(symbols: &[Trit]) -> Vec<i8> {
    symbols.iter().map(|symbol| symbol.value()).collect()
}

/// `unit` is what one unit of the integer tables is in `tables`.
fn quantized_lists(
    design: &Design,
    (symbols, rntis): (&[i8], Rntis),
    tables: &RealTables,
    limit: f64,
    unit: f64,
) -> Result<Lists, LengthError> {
    let mut earlier_tries = 0;
    if let Some((first, rule)) = design.first_try().zip(design.stop_rule()) {
        let tried = quantized_lists(&first, (symbols, rntis), first.real_tables(), limit, 1.0)?;
        if is_sure(rule, &tried.lists[0][0], 0) {
            return Ok(tried);
        }
        earlier_tries = tried.tries;
    }
    let largest = design.symbol_limit();
    let symbol = |&symbol: &i8| f64::from(symbol.clamp(-largest, largest));
    let scaled = |sum: f64| match design.any_size() {
        Some(_) => root_message(sum as i32).into(),
        None => sum,
    };
    let (symbols, root): (Vec<_>, _) = (symbols.iter().map(symbol).collect(), design.tree_levels());
    let message =
        |sum: Option<f64>| sum.map_or(Level::certain(root), |sum| Level::new(sum as i8, root));
    let frame = Frame::recover(design, &symbols, rntis, scaled, message)?;
    let value = |symbol: &Level| symbol.value().into();
    let rules = Rules {
        steps: design.steps(),
        placement: &design.placement(),
        list_size: design.list_size(),
        limit,
        prune: design
            .prune_threshold()
            .map_or(f64::INFINITY, |units| f64::from(units) * unit),
        stop: design.stop_rule(),
    };
    let mut lists = match tables {
        _ if design.is_min_sum() => frame.decode(value, &MinSumRule(design), &rules),
        Tables::Leaf(costs) => {
            let cost = |index: usize, message: &Level, bit| {
                costs[index][Trit::from_sign(message.value()).index()][usize::from(bit)]
            };
            frame.decode(value, &Accumulated(cost), &rules)
        }
        Tables::Node(weights) => frame.decode(value, &NodeScore { weights, unit }, &rules),
    };
    lists.tries += earlier_tries;
    Ok(lists)
}

fn real_lists<M: Llr>(
    design: &Design,
    llrs: &[f64],
    message: impl Fn(f64) -> M,
    value: impl Fn(&M) -> f64,
    update: PmUpdate,
) -> Result<Lists, LengthError> {
    let message = |sum: Option<f64>| message(sum.unwrap_or(CERTAIN_LLR));
    let frame = Frame::recover(design, llrs, 0.into(), |sum| sum, message)?;
    let cost = |_, llr: &M, bit| update.cost(if bit { -value(llr) } else { value(llr) });

    let rules = Rules {
        steps: &design.bit_steps(),
        placement: &design.placement(),
        list_size: design.list_size(),
        limit: f64::INFINITY,
        prune: f64::INFINITY,
        stop: None,
    };
    Ok(frame.decode(&value, &Accumulated(cost), &rules))
}
