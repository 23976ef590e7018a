//! From the user's choices to a [`Design`].

mod search;

use crate::channel::{Channel, EbN0};
use crate::code::{BitOrder, info_mask};
use crate::construction::{Construction, best_sc_bound};
use crate::costs::{self, FixedPoint, Metric, WidthOverrides};
use crate::crc::Crc;
use crate::design::{Design, limits};
use crate::math::bisect;
use crate::selection::Selection;
use crate::support::positive;
use crate::{InvalidValue, require};

/// The design Eb/N0 lies in this range, in dB.
const DESIGN_RANGE: (f64, f64) = (-10.0, 30.0);

/// The default design point is where the union bound for ternary SC falls to this. For the paper's
/// (256, 128) code that is its 4.5 dB, between the working points of SC and of a long list.
const DESIGN_SC_BOUND: f64 = 0.04;
/// Path metrics are sized for this many dB below the design point.
const NOISE_MARGIN: f64 = 2.0;

/// The choices behind a [`Design`], one for each design flag of the command line.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct DesignSpec {
    /// The block length: a power of two from 8 to 4096.
    pub n: usize,
    /// The number of payload bits. CRC bits come on top.
    pub k: usize,
    /// L: a power of two from 1, which is SC, to 128.
    pub list_size: usize,
    /// How the information set is chosen.
    pub construction: Construction,
    /// The Eb/N0 to design for. `None` picks one for the code.
    pub design_ebn0: Option<EbN0>,
    /// How paths are ranked.
    pub metric: Metric,
    /// How the output is picked from the final list.
    pub selection: Selection,
    /// The CRC that follows the payload.
    pub crc: Option<Crc>,
    /// The order of channel positions.
    pub bit_order: BitOrder,
    /// The width of a table entry, 2 to 15; larger costs are clipped. Not for `plain`.
    pub cost_bits: Option<u32>,
    /// The cost in nats of one unit of the tables. Not for `plain`.
    pub cost_step: Option<f64>,
    /// The width of a path metric, 2 to 15; larger metrics saturate.
    pub metric_bits: Option<u32>,
}

impl DesignSpec {
    /// An (n, k) code with every default: SC, density evolution, `node`, in-list ML, no CRC.
    pub fn new(n: usize, k: usize) -> Self {
        Self {
            n,
            k,
            list_size: 1,
            construction: Construction::default(),
            design_ebn0: None,
            metric: Metric::default(),
            selection: Selection::default(),
            crc: None,
            bit_order: BitOrder::default(),
            cost_bits: None,
            cost_step: None,
            metric_bits: None,
        }
    }

    /// Designs the code and its tables.
    pub fn build(&self) -> Result<Design, InvalidValue> {
        self.validate()?;
        let design_ebn0 = match self.design_ebn0 {
            Some(ebn0) => ebn0,
            None => self.default_ebn0()?,
        };
        let channel = self.channel(design_ebn0);
        let info_set = self
            .construction
            .info_set(self.n, self.k, self.crc_bits(), &channel)?;
        let design = self.with_info_set(info_set, design_ebn0)?;
        match self.construction {
            Construction::ListSearch => search::improve(self, design),
            _ => Ok(design),
        }
    }

    /// Designs the tables for a finished information set.
    fn with_info_set(
        &self,
        info_set: Vec<usize>,
        design_ebn0: EbN0,
    ) -> Result<Design, InvalidValue> {
        let channel = self.channel(design_ebn0);
        let is_info = info_mask(self.n, &info_set);
        let real_tables = costs::real_tables(self.metric, &channel, &is_info);
        let overrides = WidthOverrides {
            cost_bits: self.cost_bits,
            cost_step: self.cost_step,
            metric_bits: self.metric_bits,
        };
        // A design made for a clean channel must still work wherever its code does.
        let usual = self.default_ebn0()?;
        let lowest = if usual < design_ebn0 {
            usual
        } else {
            design_ebn0
        };
        let noisy = self.channel(lowest.offset(-NOISE_MARGIN));
        Ok(Design {
            n: self.n,
            k: self.k,
            info_set,
            construction: self.construction.name().to_owned(),
            crc: self.crc,
            bit_order: self.bit_order,
            list_size: self.list_size,
            metric: self.metric,
            selection: self.selection,
            design_ebn0,
            threshold_llr: channel.threshold_llr(),
            fixed: FixedPoint::choose(self.metric, &real_tables, &is_info, &noisy, overrides),
            real_tables,
        })
    }

    /// Checks each choice's range, as [`build`](Self::build) does first.
    pub fn validate(&self) -> Result<(), InvalidValue> {
        limits::block_length("n", self.n)?;
        limits::payload("k", self.k, self.n, self.crc)?;
        limits::list_size("list_size", self.list_size)?;
        if let Some(ebn0) = self.design_ebn0 {
            let (low, high) = DESIGN_RANGE;
            require!(
                (low..=high).contains(&ebn0.db()),
                design_ebn0,
                " {ebn0} is out of range; use {low} to {high} dB"
            );
        }
        self.validate_widths()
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

    fn crc_bits(&self) -> usize {
        self.crc.map_or(0, Crc::width)
    }

    fn channel(&self, ebn0: EbN0) -> Channel {
        Channel::new(ebn0, self.k as f64 / self.n as f64)
    }

    /// The design point for the code's size, to a quarter of a dB. It ignores the decoder, so that
    /// an (n, k) code is the same for every list size and metric.
    fn default_ebn0(&self) -> Result<EbN0, InvalidValue> {
        let (low, high) = DESIGN_RANGE;
        let zero = EbN0::from_db(0.0)?;
        let db = bisect(low, high, 12, |db| {
            DESIGN_SC_BOUND
                - best_sc_bound(
                    &self.channel(zero.offset(db)),
                    self.n,
                    self.k + self.crc_bits(),
                )
        });
        EbN0::from_db((4.0 * db).round() / 4.0)
    }
}
