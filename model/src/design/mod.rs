//! A finished design: everything that a decoder, in software or in hardware, is built from.

mod any_size;
mod ensemble;
mod fields;
mod first_try;
mod format;
mod framing;
pub(crate) mod limits;
mod parity;
mod read;
mod read_ensemble;
mod read_nr;
mod read_tables;
mod shortcuts;
mod write;

pub use ensemble::{Ensemble, StopRule};
pub use parity::ParityCheck;
pub use shortcuts::ErrorFloor;
pub(crate) use shortcuts::Shortcuts;

use crate::channel::{Channel, Crossover, EbN0};
use crate::code::{BitOrder, info_mask};
use crate::construction::{Construction, SetWarning};
use crate::costs::{FixedPoint, Metric, RealTables, Tables};
use crate::crc::Crc;
use crate::evolution::Distribution;
use crate::levels::Levels;
use crate::selection::Selection;
use crate::steps::Step;
use crate::{InvalidValue, nr};

/// A code, a quantizer and the decoder's tables. A `Design` is always consistent: it
/// comes from [`DesignSpec::build`](crate::DesignSpec::build) or from a checked file.
#[derive(Debug, Clone, PartialEq)]
pub struct Design {
    pub(crate) n: usize,
    pub(crate) k: usize,
    pub(crate) nr: Option<nr::Code>,
    pub(crate) any_size: Option<nr::Sizes>,
    pub(crate) info_set: Vec<usize>,
    pub(crate) construction: String,
    pub(crate) crc: Option<Crc>,
    pub(crate) bit_order: BitOrder,
    pub(crate) systematic: bool,
    pub(crate) list_size: usize,
    pub(crate) metric: Metric,
    pub(crate) selection: Selection,
    pub(crate) design_ebn0: EbN0,
    pub(crate) channel: Channel,
    pub(crate) real_tables: RealTables,
    pub(crate) fixed: FixedPoint,
    pub(crate) shortcuts: Shortcuts,
    pub(crate) ensemble: Option<Ensemble>,
}

impl Design {
    /// The block length. For a 5G NR code it is that of the mother code: see
    /// [`frame_len`](Self::frame_len).
    pub fn n(&self) -> usize {
        self.n
    }

    /// The number of payload bits. CRC bits come on top.
    pub fn k(&self) -> usize {
        self.k
    }

    /// Payload bits a symbol, k/n or A/E: the rate that Eb/N0 refers to.
    pub fn rate(&self) -> f64 {
        self.k as f64 / self.frame_len() as f64
    }

    /// The indices of the bits that are not frozen, ascending. They hold the payload and then the
    /// CRC, but a 5G NR code interleaves these and may add parity-check bits.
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
        SetWarning::of(&self.info_mask()).filter(|_| !searched && self.nr.is_none())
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

    /// The Eb/N0 that the code, the threshold and the tables were made for. For a channel given
    /// by its probabilities, it is that of the Gaussian channel with the same Bhattacharyya parameter.
    pub fn design_ebn0(&self) -> EbN0 {
        self.design_ebn0
    }

    /// The quantizer's threshold δ on the channel LLR.
    pub fn threshold_llr(&self) -> f64 {
        self.channel.threshold_llr()
    }

    /// The quantizer's step on the channel LLR, which is twice the threshold.
    pub fn step_llr(&self) -> f64 {
        self.channel.step_llr()
    }

    /// The probabilities of the channel that the design was made for, if it was given by them.
    pub fn crossover(&self) -> Option<Crossover> {
        self.channel.crossover()
    }

    /// The levels of a channel symbol, and then of a message at each stage. The symbols of a decoder
    /// of [any size](Self::any_size) are finer than these say: see [`symbol_limit`](Self::symbol_limit).
    pub fn levels(&self) -> Levels {
        self.channel.levels()
    }

    /// The number of levels `depth` stages below the root. The leaves are at log₂ n.
    pub fn levels_at(&self, depth: usize) -> usize {
        self.tree_levels().at(depth)
    }

    /// Whether the payload and its CRC stand in the natural-order codeword, at the information set.
    pub fn systematic(&self) -> bool {
        self.systematic
    }

    /// The most bits that a step may decide.
    pub fn block(&self) -> usize {
        self.shortcuts.block
    }

    /// The steps at which paths fork, in order. Each [decided](Self::decided_mask) bit is in exactly one.
    pub fn steps(&self) -> &[Step] {
        &self.shortcuts.steps
    }

    /// Whether this is the textbook min-sum decoder beyond the paper's: metric `plain` with wider
    /// messages or with blocks. It has one path, and no use for costs.
    pub fn is_min_sum(&self) -> bool {
        self.metric == Metric::Plain && (self.block() > 1 || !self.levels().is_ternary())
    }

    /// Whether a candidate's metric is its distance, and no sum of costs.
    pub(crate) fn ends_with_distance(&self) -> bool {
        self.metric == Metric::Node || self.is_min_sum() || self.ensemble.is_some()
    }

    /// The level of the tree node from whose messages `step` is decided. That node ends with it.
    ///
    /// With `node` it is the largest such node. With the other metrics it is the largest within a
    /// block that holds no other step: a rate-1, parity or repetition node of Fast-SSC.
    pub fn decision_level(&self, step: Step) -> usize {
        let aligned = step.end().trailing_zeros();
        if step.forced {
            return 0;
        }
        if self.metric == Metric::Node {
            return aligned as usize;
        }
        let earlier = &self.steps()[..self
            .steps()
            .partition_point(|other| other.start < step.start)];
        let room = step.end() - earlier.last().map_or(0, |before| before.end());
        aligned.min(room.min(self.block()).ilog2()) as usize
    }

    /// How far behind the best path another may be and stay, in units of the integer tables.
    pub fn prune_threshold(&self) -> Option<u16> {
        self.shortcuts.prune
    }

    /// The same threshold in nats.
    pub fn prune_nats(&self) -> Option<f64> {
        let nats = |units| f64::from(units) * self.cost_step();
        self.shortcuts.prune.map(nats)
    }

    /// What blocks, pruning and stopping early were estimated to cost. A lone path loses nothing
    /// by the first two.
    pub fn error_floor(&self) -> Option<ErrorFloor> {
        self.shortcuts.floor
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

    /// The same code, tables, widths, steps and pruning with another list size. The estimate of
    /// the error floor does not carry over.
    pub fn with_list_size(&self, list_size: usize) -> Result<Self, InvalidValue> {
        limits::list_size("list_size", list_size)?;
        limits::levels("levels", self.levels(), self.n, self.metric, list_size)?;
        limits::block("block", self.block(), self.metric, list_size)?;
        if let Some(ensemble) = self.ensemble() {
            limits::ensemble("ensemble", ensemble.tries, ("list_size", list_size), false)?;
        }
        if self.any_size.is_some() {
            limits::any_size(("list_size", list_size), ("block", self.block()))?;
        }
        if self.shortcuts.first_block.is_some() {
            limits::adaptive_list("adaptive", ("list_size", list_size), false)?;
        }
        let mut design = self.clone();
        design.list_size = list_size;
        design
            .shortcuts
            .floor
            .take_if(|_| list_size != self.list_size);
        Ok(design)
    }

    /// The Gaussian channel that this code sees at `ebn0`, with the best quantizer for that point.
    pub fn channel(&self, ebn0: EbN0) -> Channel {
        let channel = match self.any_size {
            Some(_) => Channel::of_llrs(ebn0, self.rate()),
            None => Channel::gaussian(ebn0, self.rate(), self.levels()),
        };
        channel.feeding(self.channel.matching())
    }

    /// The channel with these probabilities, for a design that takes three levels.
    pub fn discrete_channel(&self, crossover: Crossover) -> Result<Channel, InvalidValue> {
        limits::three_level_channel(self.levels())?;
        Ok(Channel::discrete(crossover, self.levels()).feeding(self.channel.matching()))
    }

    /// The channel at the design point, with the design's threshold.
    pub fn design_channel(&self) -> Channel {
        self.channel
    }

    /// The distribution of each bit's message at the design point, by density evolution.
    pub fn bit_distributions(&self) -> Vec<Distribution> {
        self.channel.tree(self.n).swap_remove(0)
    }
}
