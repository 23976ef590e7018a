//! The design flow: from the user's choices to a [`Design`].

mod blocks;
mod choice;
mod ensemble;
mod pruning;
mod search;
mod shortcuts;
mod spec;
mod stopping;
mod tournament;
mod trial;
mod waterfall;

pub use choice::{Choice, Kind as ChoiceKind};
pub use spec::{DesignSpec, Prune};

use crate::InvalidValue;
use crate::channel::{Channel, EbN0};
use crate::code::info_mask;
use crate::construction::symmetric::SymmetricSet;
use crate::construction::{Construction, best_sc_bound};
use crate::costs::{self, FixedPoint, WidthOverrides};
use crate::design::{Design, Ensemble, Shortcuts};
use crate::math::{bisect, exp};
use crate::nr::{self, Placement};
use spec::DESIGN_RANGE;

/// The default design point is where the union bound for SC falls to this. For the paper's
/// (256, 128) code that is its 4.5 dB, between the working points of SC and of a long list.
const DESIGN_SC_BOUND: f64 = 0.04;
/// Path metrics are sized for this many dB below the design point.
const NOISIER_DB: f64 = 2.0;

impl DesignSpec {
    /// Designs the code and its tables, and chooses its ensemble, blocks, pruning and stop rule.
    pub fn build(&self) -> Result<Design, InvalidValue> {
        self.validate()?;
        if let Some((sizes, code)) = self.any_size.zip(self.nr) {
            return Ok(Design::of_any_size(sizes, code, self.list_size, self.block));
        }
        let flow = Flow::new(self)?;
        let mut design = match (self.nr, self.ensemble) {
            (Some(code), _) => flow.design(Placement::of(code), None),
            (None, Some(tries)) => ensemble::design(&flow, &flow.set()?, tries)?,
            (None, None) => flow.design(Placement::in_order(flow.set()?.info_set), None),
        };
        if self.construction == Construction::ListSearch {
            design = search::improve(&flow, design)?;
        }
        Ok(shortcuts::add(&flow, design))
    }
}

/// The union bound on the frame error rate of SC with the standard's information set.
fn nr_sc_bound(channel: &Channel, code: nr::Code) -> f64 {
    let (bits, message) = (&channel.tree(code.n())[0], Placement::of(code).message);
    let error = |&index: &usize| exp(bits[index].ln_error_probability());
    message.iter().map(error).sum::<f64>() * code.rate_matching().segments as f64
}

/// Checked choices, with the channel that they design for.
struct Flow<'a> {
    spec: &'a DesignSpec,
    channel: Channel,
    design_ebn0: EbN0,
    /// The default design point.
    usual_ebn0: EbN0,
}

impl<'a> Flow<'a> {
    fn new(spec: &'a DesignSpec) -> Result<Self, InvalidValue> {
        let (zero, rate) = (EbN0::ZERO, spec.rate());
        let matching = spec.nr.map(nr::Code::rate_matching);
        let discrete = spec
            .crossover()?
            .map(|crossover| Channel::discrete(crossover, spec.levels).feeding(matching));
        let kind = discrete
            .unwrap_or_else(|| Channel::gaussian(zero, rate, spec.levels).feeding(matching));
        // It ignores the list size and the metric, so that a code is the same for all of them.
        let usual_db = bisect(DESIGN_RANGE.0, DESIGN_RANGE.1, 12, |db| {
            let channel = kind.at(zero.offset(db), rate);
            DESIGN_SC_BOUND
                - match spec.nr {
                    Some(code) => nr_sc_bound(&channel, code),
                    None => best_sc_bound(&channel, spec.n, spec.k + spec.crc_bits()),
                }
        });
        let usual_ebn0 = EbN0::from_db((4.0 * usual_db).round() / 4.0)?;
        let design_ebn0 = match discrete {
            Some(channel) => channel.ebn0(rate),
            None => spec.design_ebn0.unwrap_or(usual_ebn0),
        };
        Ok(Self {
            spec,
            channel: discrete.unwrap_or_else(|| kind.at(design_ebn0, rate)),
            design_ebn0,
            usual_ebn0,
        })
    }

    /// A channel of the design's kind at `ebn0`.
    fn channel_at(&self, ebn0: EbN0) -> Channel {
        self.channel.at(ebn0, self.spec.rate())
    }

    /// The set that the construction gives, or starts its search from.
    fn set(&self) -> Result<SymmetricSet, InvalidValue> {
        Ok(match &self.spec.construction {
            Construction::Symmetric => ensemble::symmetric_set(self),
            construction => SymmetricSet {
                info_set: self.info_set(construction, &self.channel)?,
                spare_bits: Vec::new(),
            },
        })
    }

    fn info_set(
        &self,
        construction: &Construction,
        channel: &Channel,
    ) -> Result<Vec<usize>, InvalidValue> {
        construction.info_set(self.spec.n, self.spec.k, self.spec.crc_bits(), channel)
    }

    /// Designs the tables for a finished information set.
    fn design(&self, placement: Placement, ensemble: Option<Ensemble>) -> Design {
        let (spec, info_set) = (self.spec, placement.info_set());
        let spare_bits = ensemble
            .as_ref()
            .map_or(&[][..], |ensemble| &ensemble.spare_bits);
        let is_info = info_mask(spec.n, &[&info_set, spare_bits].concat());
        let real_tables = costs::real_tables(spec.metric, &self.channel, &is_info);
        let overrides = WidthOverrides {
            cost_bits: spec.cost_bits,
            cost_step: spec.cost_step,
            metric_bits: spec.metric_bits,
        };
        // A design made for a clean channel must still work wherever its code does.
        let lowest = if self.usual_ebn0 < self.design_ebn0 {
            self.usual_ebn0
        } else {
            self.design_ebn0
        };
        let noisy = self.channel_at(lowest.offset(-NOISIER_DB));
        Design {
            n: spec.n,
            k: spec.k,
            nr: spec.nr,
            any_size: None,
            shortcuts: Shortcuts::none(&is_info, &placement.forced),
            ensemble,
            info_set,
            construction: spec.construction.name().to_owned(),
            crc: spec.crc,
            bit_order: spec.bit_order,
            systematic: spec.systematic,
            list_size: spec.list_size,
            metric: spec.metric,
            selection: spec.selection,
            design_ebn0: self.design_ebn0,
            channel: self.channel,
            fixed: FixedPoint::choose(
                spec.metric,
                &real_tables,
                &is_info,
                [&self.channel, &noisy],
                overrides,
            ),
            real_tables,
        }
    }
}
