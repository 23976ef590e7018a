//! A finished design: everything that a decoder, in software or in hardware, is built from.

mod fields;
pub(crate) mod limits;
mod read;
mod write;

use crate::channel::{Channel, EbN0};
use crate::code::{BitOrder, info_mask, polar_transform};
use crate::construction::{Construction, SetWarning};
use crate::costs::{FixedPoint, Metric, RealTables, Tables};
use crate::crc::Crc;
use crate::evolution::{self, TritDistribution};
use crate::selection::Selection;
use crate::{InvalidValue, LengthError};

/// The version of `design.json` that this crate writes, and the newest that it reads.
const FORMAT: u32 = 1;

/// A code, a quantizer threshold and the decoder's tables. A `Design` is always consistent: it
/// comes from [`DesignSpec::build`](crate::DesignSpec::build) or from a checked file.
#[derive(Debug, Clone, PartialEq)]
pub struct Design {
    pub(crate) n: usize,
    pub(crate) k: usize,
    pub(crate) info_set: Vec<usize>,
    pub(crate) construction: String,
    pub(crate) crc: Option<Crc>,
    pub(crate) bit_order: BitOrder,
    pub(crate) list_size: usize,
    pub(crate) metric: Metric,
    pub(crate) selection: Selection,
    pub(crate) design_ebn0: EbN0,
    pub(crate) threshold_llr: f64,
    pub(crate) real_tables: RealTables,
    pub(crate) fixed: FixedPoint,
}

impl Design {
    /// The block length.
    pub fn n(&self) -> usize {
        self.n
    }

    /// The number of payload bits. CRC bits come on top.
    pub fn k(&self) -> usize {
        self.k
    }

    /// Payload bits a symbol, k/n: the rate that Eb/N0 refers to.
    pub fn rate(&self) -> f64 {
        self.k as f64 / self.n as f64
    }

    /// The indices of the payload bits and then the CRC bits, ascending.
    pub fn info_set(&self) -> &[usize] {
        &self.info_set
    }

    /// One flag a bit: true for an information bit, false for a frozen one.
    pub fn info_mask(&self) -> Vec<bool> {
        info_mask(self.n, &self.info_set)
    }

    /// The [name](crate::Construction::name) of the construction that chose the information set.
    pub fn construction(&self) -> &str {
        &self.construction
    }

    /// A likely mistake in an information set that the user supplied.
    pub fn set_warning(&self) -> Option<SetWarning> {
        // A search may break the order on purpose.
        let searched = self.construction == Construction::ListSearch.name();
        SetWarning::of(&self.info_mask()).filter(|_| !searched)
    }

    /// The CRC, if there is one.
    pub fn crc(&self) -> Option<Crc> {
        self.crc
    }

    /// The order of channel positions.
    pub fn bit_order(&self) -> BitOrder {
        self.bit_order
    }

    /// L, the most paths that the decoder keeps.
    pub fn list_size(&self) -> usize {
        self.list_size
    }

    /// How paths are ranked.
    pub fn metric(&self) -> Metric {
        self.metric
    }

    /// How the output is picked from the final list.
    pub fn selection(&self) -> Selection {
        self.selection
    }

    /// The Eb/N0 that the code, the threshold and the tables were made for.
    pub fn design_ebn0(&self) -> EbN0 {
        self.design_ebn0
    }

    /// The quantizer's threshold δ on the channel LLR.
    pub fn threshold_llr(&self) -> f64 {
        self.threshold_llr
    }

    /// The integer costs, which the bit-accurate model and the hardware read.
    pub fn tables(&self) -> &Tables {
        &self.fixed.tables
    }

    /// The costs before rounding.
    pub fn real_tables(&self) -> &RealTables {
        &self.real_tables
    }

    /// The width of a table entry. It is at most [`metric_bits`](Self::metric_bits).
    pub fn cost_bits(&self) -> u32 {
        self.fixed.cost_bits
    }

    /// The real cost of one unit of the integer tables.
    pub fn cost_step(&self) -> f64 {
        self.fixed.cost_step
    }

    /// The width of a path metric, at most 15.
    pub fn metric_bits(&self) -> u32 {
        self.fixed.metric_bits
    }

    /// The value at which a path metric saturates.
    pub fn metric_limit(&self) -> u16 {
        (1 << self.fixed.metric_bits) - 1
    }

    /// The same code, tables and widths with another list size.
    pub fn with_list_size(&self, list_size: usize) -> Result<Self, InvalidValue> {
        limits::list_size("list_size", list_size)?;
        Ok(Self {
            list_size,
            ..self.clone()
        })
    }

    /// The channel that this code sees at `ebn0`, with the best threshold for that point.
    pub fn channel(&self, ebn0: EbN0) -> Channel {
        Channel::new(ebn0, self.rate())
    }

    /// The channel at the design point, with the design's threshold.
    pub fn design_channel(&self) -> Channel {
        self.channel(self.design_ebn0)
            .with_threshold(self.threshold_llr)
    }

    /// The distribution of each bit's message at the design point, by density evolution.
    pub fn bit_distributions(&self) -> Vec<TritDistribution> {
        evolution::leaves(self.design_channel().distribution(), self.n, |_, bit| *bit)
    }

    /// The bits that fill the information set: the payload, then its CRC.
    pub fn info_bits(&self, payload: &[bool]) -> Result<Vec<bool>, LengthError> {
        LengthError::check(self.k, payload.len())?;
        let mut bits = payload.to_vec();
        if let Some(crc) = self.crc {
            crc.append(&mut bits);
        }
        Ok(bits)
    }

    /// The codeword of a payload, in channel order.
    pub fn encode(&self, payload: &[bool]) -> Result<Vec<bool>, LengthError> {
        let mut word = vec![false; self.n];
        for (&index, bit) in self.info_set.iter().zip(self.info_bits(payload)?) {
            word[index] = bit;
        }
        polar_transform(&mut word);
        Ok(self.bit_order.permute(&word))
    }
}
