//! The reference decoders: one plain list decoder, with ternary or real messages and integer or
//! real costs. A list size of 1 is SC.

mod list;
mod path;
mod scoring;

pub use scoring::PmUpdate;

use crate::algebra::{Exact, Llr, MinSum};
use crate::costs::{RealTables, Tables};
use crate::design::Design;
use crate::error::LengthError;
use crate::keyword::keywords;
use crate::selection::Selection;
use crate::trit::Trit;
use list::Scoring;
use scoring::{Accumulated, NodeScore};

/// The check node of an unquantized decoder.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum CheckRule {
    /// See [`MinSum`].
    MinSum,
    /// See [`Exact`].
    Exact,
}

keywords!(CheckRule { MinSum => "minsum", Exact => "exact" });

/// One path of the final list.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Candidate<T = u32> {
    /// The bits of the information set: the payload, then the CRC.
    pub info_bits: Vec<bool>,
    /// The final path metric. With `node` it is the distance.
    pub metric: T,
    /// The number of unerased symbols that contradict the codeword; for real LLRs, the sum of
    /// their magnitudes. The most likely codeword has the least.
    pub distance: T,
    /// Whether the CRC passes. True without a CRC.
    pub crc_ok: bool,
}

/// A decoded frame.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Decoded<T = u32> {
    /// The payload of the selected path.
    pub payload: Vec<bool>,
    /// Whether no path passed the CRC.
    pub crc_failed: bool,
    /// The selected path's position in the list.
    pub selected: usize,
    /// The final list, in the decoder's order.
    pub list: Vec<Candidate<T>>,
}

impl<T: PartialOrd + Copy> Decoded<T> {
    /// The position of the path that `selection` picks from the list.
    pub fn select(&self, selection: Selection) -> usize {
        select(&self.list, selection)
    }

    fn from_list(design: &Design, list: Vec<Candidate<T>>) -> Self {
        let selected = select(&list, design.selection());
        Self {
            payload: list[selected].info_bits[..design.k()].to_vec(),
            crc_failed: !list[selected].crc_ok,
            selected,
            list,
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

/// Decodes `n` symbols in channel order with the design's integer tables. This is the bit-accurate
/// reference: the fast decoders and the hardware give the same list, in the same order.
pub fn decode(design: &Design, symbols: &[Trit]) -> Result<Decoded, LengthError> {
    // Sums of these small integers are exact in an f64.
    let tables = design.tables().map(f64::from);
    let list = ternary_list(design, symbols, &tables, design.metric_limit().into())?;
    let whole = |path: Candidate<f64>| Candidate {
        info_bits: path.info_bits,
        metric: path.metric as u32,
        distance: path.distance as u32,
        crc_ok: path.crc_ok,
    };
    Ok(Decoded::from_list(
        design,
        list.into_iter().map(whole).collect(),
    ))
}

/// As [`decode`], with the design's real-valued tables and metrics that never saturate.
pub fn decode_real_costs(design: &Design, symbols: &[Trit]) -> Result<Decoded<f64>, LengthError> {
    let list = ternary_list(design, symbols, design.real_tables(), f64::INFINITY)?;
    Ok(Decoded::from_list(design, list))
}

/// Decodes `n` finite LLRs in channel order with real-valued messages. The design gives the code,
/// the list size and the selection; its tables play no part.
///
/// For the output of the quantized channel, pass each symbol times
/// [`Channel::symbol_llr`](crate::Channel::symbol_llr).
pub fn decode_unquantized(
    design: &Design,
    llrs: &[f64],
    rule: CheckRule,
    update: PmUpdate,
) -> Result<Decoded<f64>, LengthError> {
    let list = match rule {
        CheckRule::MinSum => real_list(design, llrs, MinSum, |llr| llr.0, update),
        CheckRule::Exact => real_list(design, llrs, Exact, |llr| llr.0, update),
    };
    Ok(Decoded::from_list(design, list?))
}

fn ternary_list(
    design: &Design,
    symbols: &[Trit],
    tables: &RealTables,
    limit: f64,
) -> Result<Vec<Candidate<f64>>, LengthError> {
    let value = |symbol: &Trit| symbol.value().into();
    match tables {
        Tables::Leaf(costs) => {
            let cost = |bit: usize, message: &Trit| costs[bit][message.index()];
            final_list(design, symbols, value, &Accumulated(cost), limit)
        }
        Tables::Node(weights) => final_list(design, symbols, value, &NodeScore(weights), limit),
    }
}

fn real_list<M: Llr>(
    design: &Design,
    llrs: &[f64],
    message: impl Fn(f64) -> M,
    value: impl Fn(&M) -> f64,
    update: PmUpdate,
) -> Result<Vec<Candidate<f64>>, LengthError> {
    let frame: Vec<M> = llrs.iter().copied().map(message).collect();
    let cost = |_, llr: &M| [update.cost(value(llr)), update.cost(-value(llr))];
    final_list(design, &frame, &value, &Accumulated(cost), f64::INFINITY)
}

/// Runs the list decoder on a frame in channel order. `value` is a message as a signed number.
fn final_list<M: Llr, S: Scoring<M>>(
    design: &Design,
    frame: &[M],
    value: impl Fn(&M) -> f64,
    scoring: &S,
    limit: f64,
) -> Result<Vec<Candidate<f64>>, LengthError> {
    LengthError::check(design.n(), frame.len())?;
    let frame = design.bit_order().permute(frame);
    let paths = list::decode(
        &frame,
        &design.info_mask(),
        design.list_size(),
        scoring,
        limit,
    );
    let candidate = |path: &path::Path<M>| {
        let info_bits: Vec<bool> = design.info_set().iter().map(|&i| path.bits()[i]).collect();
        let against = |(llr, &bit): (&M, &bool)| if bit { value(llr) } else { -value(llr) };
        let contradictions = frame.iter().zip(path.codeword()).map(against);
        let distance = contradictions
            .filter(|&x| x > 0.0)
            .fold(0.0, |sum, x| sum + x);
        Candidate {
            crc_ok: design.crc().is_none_or(|crc| crc.passes(&info_bits)),
            info_bits,
            metric: if S::ACCUMULATES {
                path.metric
            } else {
                distance
            },
            distance,
        }
    };
    Ok(paths.iter().map(candidate).collect())
}
