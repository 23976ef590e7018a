//! What a user chooses about a design, and the checks on it.
//!
//! A choice that is declared here is a field, a flag with its help, and a keyword that Python's
//! native module reads. Only the typed signature of `tripolar.design` lists it again, and a test
//! holds that to the flags.

use std::fmt::{self, Display};
use std::str::FromStr;

use super::choice::{Choice, design_spec};
use crate::channel::{Crossover, EbN0};
use crate::code::BitOrder;
use crate::construction::Construction;
use crate::costs::Metric;
use crate::crc::Crc;
use crate::design::limits;
use crate::levels::Levels;
use crate::selection::Selection;
use crate::support::positive;
use crate::{InvalidValue, invalid, nr, require};

/// The design Eb/N0 lies in this range, in dB.
pub(super) const DESIGN_RANGE: (f64, f64) = (-10.0, 30.0);

/// How far behind the best path another may fall before it is dropped.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Prune {
    /// As little as the [target error rate](DesignSpec::target_fer) allows, found by simulation.
    Auto,
    /// This many nats, rounded to units of the tables.
    Nats(f64),
}

impl FromStr for Prune {
    type Err = InvalidValue;

    fn from_str(text: &str) -> Result<Self, InvalidValue> {
        match text.trim() {
            word if word.eq_ignore_ascii_case("auto") => Ok(Self::Auto),
            word => word
                .parse()
                .map(Self::Nats)
                .map_err(|_| invalid!("{text:?} is neither auto nor a number of nats, such as 16")),
        }
    }
}

impl Display for Prune {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Auto => f.pad("auto"),
            Self::Nats(nats) => nats.fmt(f),
        }
    }
}

design_spec! {
    /// List size: a power of two from 1 to 128.
    list_size: usize = 1; "list" usize "L" "1, which is SC"
    /// Try SC on up to M permutations of each frame, 2 to 128, and keep the nearest codeword. It
    /// needs a list of 1, and a code with automorphisms.
    ensemble: Option<usize> = None; "ensemble" usize "M"
    /// Stop once the answer is sure: after fewer tries of an ensemble, or after SC in place of a list.
    adaptive: bool = false; "adaptive" bool ""
    /// Eb/N0 in dB to design the code, threshold and tables for.
    design_ebn0: Option<EbN0> = None; "design_ebn0" EbN0 "DB" "chosen for the code"
    /// Design for a channel that flips a bit with this probability, in place of an Eb/N0.
    flip: Option<f64> = None; "flip" f64 "P"
    /// And that erases a bit with this one.
    erase: Option<f64> = None; "erase" f64 "Q"
    /// Levels of a message at the channel, then at each stage below, the last repeating: each is 3,
    /// 7, 15, 31 or 63.
    levels: Levels = Levels::TERNARY; "levels" Levels "A[,B...]" "3"
    /// Decide up to this many bits in one step, where that is safe: a power of two up to 8, or up to
    /// 64 with a list of 1.
    block: usize = 1; "block" usize "B" "1"
    /// Drop a path that falls this many nats behind the best, or `auto`.
    prune: Option<Prune> = None; "prune" Prune "T" "none"
    /// The frame error rate at which blocks, pruning by `auto` and stopping early cost under 0.05 dB.
    target_fer: Option<f64> = None; "target_fer" f64 "FER" "1e-3"
    /// Put the payload, then the CRC, in the codeword itself, at the information set.
    systematic: bool = false; "systematic" bool ""
    /// Path metric. `plain` and `epmu` are the paper's, and take three levels and no blocks; but with a
    /// list of 1, `plain` is min-sum at any of those.
    metric: Metric = Metric::default(); "metric" Metric "NAME" "node"
    /// Pick the output by path metric or by in-list ML.
    selection: Selection = Selection::default(); "select" Selection "RULE" "ml"
    /// Order of channel positions; `reversed` is the paper's.
    bit_order: BitOrder = BitOrder::default(); "bit_order" BitOrder "ORDER" "natural"
    /// Width of an `epmu` cost or a `node` weight, 2 to 15; larger ones are clipped.
    cost_bits: Option<u32> = None; "cost_bits" u32 "BITS" "chosen for the design"
    /// Cost in nats of one unit of the `epmu` or `node` table.
    cost_step: Option<f64> = None; "cost_step" f64 "STEP" "chosen for the design"
    /// Width of a path metric, 2 to 15; it saturates.
    metric_bits: Option<u32> = None; "metric_bits" u32 "BITS" "chosen for the design"
}

impl DesignSpec {
    /// The frame error rate that blocks, pruning and a stop rule serve, unless another is named.
    pub const DEFAULT_TARGET_FER: f64 = 1e-3;

    /// A 5G NR code, with the same defaults for its decoder.
    pub fn nr(code: nr::Code) -> Self {
        Self {
            nr: Some(code),
            crc: Some(code.crc()),
            construction: Construction::FiveG,
            ..Self::new(code.n(), code.k())
        }
    }

    /// The decoder of all those `sizes`, with a list of 8 and blocks of 4. Only these two may be
    /// changed. It builds the design for the PBCH, which can be [resized](crate::Design::resized).
    pub fn any_size(sizes: nr::Sizes) -> Self {
        Self {
            any_size: Some(sizes),
            list_size: 8,
            block: nr::any_size::LARGEST_BLOCK,
            levels: Levels::new(&[nr::any_size::MESSAGE_LEVELS]).expect("a message can have those"),
            ..Self::nr(nr::Code::BCH)
        }
    }

    /// An (n, k) symmetric code with an ensemble of `tries`, and the same defaults otherwise.
    pub fn ensemble(n: usize, k: usize, tries: usize) -> Self {
        Self {
            ensemble: Some(tries),
            construction: Construction::Symmetric,
            ..Self::new(n, k)
        }
    }

    /// Checks each choice's range, as [`build`](Self::build) does first.
    pub fn validate(&self) -> Result<(), InvalidValue> {
        if let Some(sizes) = self.any_size {
            self.validate_any_size(sizes)?;
        }
        if let Some(code) = self.nr {
            self.validate_nr(code)?;
        } else {
            limits::block_length("n", self.n)?;
            limits::payload("k", self.k, self.n, self.crc)?;
        }
        limits::list_size("list_size", self.list_size)?;
        if let Some(ebn0) = self.design_ebn0 {
            let (low, high) = DESIGN_RANGE;
            require!(
                (low..=high).contains(&ebn0.db()),
                design_ebn0,
                " {ebn0} is out of range; use {low} to {high} dB"
            );
        }
        limits::levels("levels", self.levels, self.n, self.metric, self.list_size)?;
        if self.crossover()?.is_some() {
            limits::three_level_channel(self.levels)?;
            require!(
                self.design_ebn0.is_none(),
                flip,
                " and ",
                erase,
                " take the place of ",
                design_ebn0,
                "; give the channel in one way"
            );
        }
        self.validate_ensemble()?;
        self.validate_shortcuts()?;
        self.validate_widths()
    }

    fn validate_any_size(&self, sizes: nr::Sizes) -> Result<(), InvalidValue> {
        let fixed = Self::any_size(sizes);
        let code = self.nr.ok_or_else(|| invalid!(any_size, " needs ", nr))?;
        sizes.check(code)?;
        for (field, same) in [
            ("ensemble", self.ensemble.is_none()),
            ("adaptive", !self.adaptive),
            ("design_ebn0", self.design_ebn0.is_none()),
            ("flip", self.flip.is_none()),
            ("erase", self.erase.is_none()),
            ("levels", self.levels == fixed.levels),
            ("prune", self.prune.is_none()),
            ("target_fer", self.target_fer.is_none()),
            ("metric", self.metric == fixed.metric),
            ("selection", self.selection == fixed.selection),
            ("cost_bits", self.cost_bits.is_none()),
            ("cost_step", self.cost_step.is_none()),
            ("metric_bits", self.metric_bits.is_none()),
        ] {
            require!(
                same,
                (field),
                " is fixed in the decoder of ",
                nr,
                " {sizes}, which takes ",
                list_size,
                " and ",
                block,
                " alone; leave it out"
            );
        }
        limits::list_size("list_size", self.list_size)?;
        limits::any_size(("list_size", self.list_size), ("block", self.block))
    }

    fn validate_nr(&self, code: nr::Code) -> Result<(), InvalidValue> {
        let standard = Self::nr(code);
        for (field, same) in [
            ("n", self.n == standard.n),
            ("k", self.k == standard.k),
            ("crc", self.crc == standard.crc),
            ("construction", self.construction == standard.construction),
            ("bit_order", self.bit_order == standard.bit_order),
            ("systematic", self.systematic == standard.systematic),
        ] {
            require!(
                same,
                (field),
                " is fixed by TS 38.212 for the {code} code; leave it out with ",
                nr
            );
        }
        Ok(())
    }

    fn validate_ensemble(&self) -> Result<(), InvalidValue> {
        let Some(tries) = self.ensemble else {
            if self.adaptive {
                limits::adaptive_list(
                    "adaptive",
                    ("list_size", self.list_size),
                    self.nr.is_some(),
                )?;
            }
            return Ok(());
        };
        limits::ensemble(
            "ensemble",
            tries,
            ("list_size", self.list_size),
            self.nr.is_some(),
        )?;
        require!(
            self.construction != Construction::ListSearch,
            construction,
            " list searches for a list decoder's set; for ",
            ensemble,
            " use symmetric"
        );
        require!(
            self.selection == Selection::Ml,
            ensemble,
            " picks the nearest codeword, as its tries have no path metric to compare; leave out ",
            selection
        );
        Ok(())
    }

    fn validate_shortcuts(&self) -> Result<(), InvalidValue> {
        limits::block("block", self.block, self.metric, self.list_size)?;
        if let Some(Prune::Nats(nats)) = self.prune {
            positive("prune", nats)?;
        }
        if let Some(rate) = self.target_fer {
            require!(
                (1e-15..=0.5).contains(&rate),
                target_fer,
                " {rate} is out of range; use a frame error rate from 1e-15 to 0.5"
            );
            require!(
                self.block > 1 || self.prune.is_some() || self.adaptive,
                target_fer,
                " is the error rate that ",
                block,
                ", ",
                prune,
                " and ",
                adaptive,
                " serve; add one of them, or leave it out"
            );
        }
        Ok(())
    }

    fn validate_widths(&self) -> Result<(), InvalidValue> {
        require!(
            self.metric != Metric::Plain || (self.cost_bits.is_none() && self.cost_step.is_none()),
            metric,
            " plain has the exact costs 0, 1 and 2; leave out ",
            cost_bits,
            " and ",
            cost_step
        );
        for (field, bits) in [
            ("cost_bits", self.cost_bits),
            ("metric_bits", self.metric_bits),
        ] {
            bits.map(|bits| limits::width(field, bits)).transpose()?;
        }
        if let Some(step) = self.cost_step {
            positive("cost_step", step)?;
        }
        if let (Some(cost), Some(metric)) = (self.cost_bits, self.metric_bits) {
            require!(
                cost <= metric,
                cost_bits,
                " {cost} is wider than ",
                metric_bits,
                " {metric}; a metric must hold one cost"
            );
        }
        Ok(())
    }

    /// The channel's probabilities, if they are given.
    pub(super) fn crossover(&self) -> Result<Option<Crossover>, InvalidValue> {
        let given = self.flip.or(self.erase);
        let crossover = |_| Crossover::new(self.flip.unwrap_or(0.0), self.erase.unwrap_or(0.0));
        given.map(crossover).transpose()
    }

    /// Payload bits a symbol.
    pub(super) fn rate(&self) -> f64 {
        self.k as f64 / self.nr.map_or(self.n, nr::Code::e) as f64
    }

    pub(super) fn crc_bits(&self) -> usize {
        self.crc.map_or(0, Crc::width)
    }
}
