//! The reference decoders: one plain list decoder, with quantized or real messages and integer or
//! real costs. A list size of 1 is SC.

mod block;
mod list;
mod path;
mod scoring;

pub use scoring::PmUpdate;

use crate::algebra::{Exact, Level, Llr, MinSum};
use crate::costs::{RealTables, Tables};
use crate::design::Design;
use crate::error::LengthError;
use crate::keyword::keywords;
use crate::selection::Selection;
use crate::steps::Step;
use crate::trit::Trit;
use list::{Rules, Scoring};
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
    /// The sum of the magnitudes of the symbols or LLRs that contradict the codeword. With three
    /// levels that is their number. The most likely codeword has the least.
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
    decode_levels(design, &values(symbols))
}

/// As [`decode`], for symbols of any number of levels. One beyond the channel's largest magnitude
/// counts as that.
pub fn decode_levels(design: &Design, symbols: &[i8]) -> Result<Decoded, LengthError> {
    // Sums of these small integers are exact in an f64.
    let tables = design.tables().map(f64::from);
    let list = quantized_list(design, symbols, &tables, design.metric_limit().into(), 1.0)?;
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
    decode_levels_real_costs(design, &values(symbols))
}

/// As [`decode_real_costs`], for symbols of any number of levels.
pub fn decode_levels_real_costs(
    design: &Design,
    symbols: &[i8],
) -> Result<Decoded<f64>, LengthError> {
    let (tables, unit) = (design.real_tables(), design.cost_step());
    let list = quantized_list(design, symbols, tables, f64::INFINITY, unit)?;
    Ok(Decoded::from_list(design, list))
}

/// Decodes `n` finite LLRs in channel order with real-valued messages. The design gives the code,
/// the list size and the selection; its tables, blocks and pruning play no part.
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

fn values(symbols: &[Trit]) -> Vec<i8> {
    symbols.iter().map(|symbol| symbol.value()).collect()
}

/// `unit` is what one unit of the integer tables is in `tables`.
fn quantized_list(
    design: &Design,
    symbols: &[i8],
    tables: &RealTables,
    limit: f64,
    unit: f64,
) -> Result<Vec<Candidate<f64>>, LengthError> {
    let frame: Vec<_> = symbols
        .iter()
        .map(|&symbol| Level::new(symbol, design.levels()))
        .collect();
    let value = |symbol: &Level| symbol.value().into();
    let rules = Rules {
        steps: design.steps(),
        list_size: design.list_size(),
        limit,
        prune: design
            .prune_threshold()
            .map_or(f64::INFINITY, |units| f64::from(units) * unit),
    };
    match tables {
        Tables::Leaf(costs) => {
            let cost = |index: usize, message: &Level, bit| {
                costs[index][Trit::from_sign(message.value()).index()][usize::from(bit)]
            };
            final_list(design, &frame, value, &Accumulated(cost), &rules)
        }
        Tables::Node(weights) => {
            final_list(design, &frame, value, &NodeScore { weights, unit }, &rules)
        }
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
    let cost = |_, llr: &M, bit| update.cost(if bit { -value(llr) } else { value(llr) });
    let steps: Vec<_> = design.info_set().iter().copied().map(Step::bit).collect();
    let rules = Rules {
        steps: &steps,
        list_size: design.list_size(),
        limit: f64::INFINITY,
        prune: f64::INFINITY,
    };
    final_list(design, &frame, &value, &Accumulated(cost), &rules)
}

/// Runs the list decoder on a frame in channel order. `value` is a message as a signed number.
fn final_list<M: Llr, S: Scoring<M>>(
    design: &Design,
    frame: &[M],
    value: impl Fn(&M) -> f64,
    scoring: &S,
    rules: &Rules,
) -> Result<Vec<Candidate<f64>>, LengthError> {
    LengthError::check(design.n(), frame.len())?;
    let frame = design.bit_order().permute(frame);
    let paths = list::decode(&frame, rules, scoring);
    let candidate = |path: &path::Path<M>| {
        let word = if design.systematic() {
            path.codeword()
        } else {
            path.bits()
        };
        let info_bits: Vec<bool> = design.info_set().iter().map(|&i| word[i]).collect();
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
