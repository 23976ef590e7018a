//! The design that the decoder of every 5G size follows for one of them. All of it comes from the
//! code by fixed rules, as a circuit has to work them out between two frames.

use super::{Design, Shortcuts};
use crate::channel::{Channel, EbN0};
use crate::code::{BitOrder, info_mask};
use crate::construction::Construction;
use crate::costs::{FixedPoint, Metric, NodeUse, Tables};
use crate::math::{exp, ln};
use crate::nr::any_size::{MESSAGE_STEP, METRIC_BITS, WEAK_BITS};
use crate::nr::{Code, Placement, Sizes};
use crate::selection::Selection;
use crate::steps::Step;
use crate::{InvalidValue, invalid};

impl Design {
    /// The sizes that its decoder serves, if that takes the size with each frame. This design is
    /// then what the decoder does with one of them, and a core that is built from it serves all.
    pub fn any_size(&self) -> Option<Sizes> {
        self.any_size
    }

    /// What the same decoder does with another of [its sizes](Self::any_size).
    pub fn resized(&self, code: Code) -> Result<Self, InvalidValue> {
        let sizes = self.any_size.ok_or_else(|| {
            invalid!(
                "this design has one size; only one made with ",
                nr,
                " any takes another"
            )
        })?;
        sizes.check(code)?;
        Ok(Self::of_any_size(sizes, code, self.list_size, self.block()))
    }

    /// From 15 levels on, plain sums rank paths as well as weights from density evolution do, so
    /// every weight is 1.
    pub(crate) fn of_any_size(sizes: Sizes, code: Code, list_size: usize, block: usize) -> Self {
        let placement = Placement::of(code);
        let info_set = placement.info_set();
        let is_info = info_mask(code.n(), &info_set);
        let level = |uses: Vec<NodeUse>| uses.iter().map(|used| used.keep(0, 1)).collect();
        let tables = Tables::Node(NodeUse::of_tree(&is_info).into_iter().map(level).collect());
        let (design_ebn0, rate) = (usual_ebn0(code), code.k() as f64 / code.e() as f64);
        Self {
            n: code.n(),
            k: code.k(),
            nr: Some(code),
            any_size: Some(sizes),
            info_set,
            construction: Construction::FiveG.name().to_owned(),
            crc: Some(code.crc()),
            bit_order: BitOrder::Natural,
            systematic: false,
            list_size,
            metric: Metric::Node,
            selection: Selection::Ml,
            design_ebn0,
            channel: Channel::of_llrs(design_ebn0, rate).feeding(Some(code.rate_matching())),
            real_tables: tables.map(|weight| f64::from(weight) * MESSAGE_STEP),
            fixed: FixedPoint {
                tables,
                cost_bits: 2,
                cost_step: MESSAGE_STEP,
                metric_bits: METRIC_BITS,
            },
            shortcuts: Shortcuts {
                block,
                steps: steps(code, &is_info, &placement.forced, block),
                ..Shortcuts::none(&is_info, &placement.forced)
            },
            ensemble: None,
        }
    }
}

/// The fewest rate-1 blocks that hold none of the weakest bits. A parity step would hold a bit that
/// is barely more reliable than a frozen one, and those made two to five times the errors.
fn steps(code: Code, is_info: &[bool], forced: &[usize], block: usize) -> Vec<Step> {
    let is_weak = info_mask(code.n(), &Placement::weakest(code, WEAK_BITS));
    let is_safe = |step: Step| !step.parity && !step.info_bits().any(|bit| is_weak[bit]);
    Step::fewest_of(is_info, forced, block, is_safe)
}

/// Where the cutoff rate, 1 − log₂(1 + e^(−Es/N0)), is that of the payload and its CRC, to a quarter
/// of a dB. That is in the code's waterfall. The decoder does not depend on it.
fn usual_ebn0(code: Code) -> EbN0 {
    let (matching, k) = (code.rate_matching(), code.k() as f64);
    let bits = k / matching.segments as f64 + code.crc().width() as f64;
    let rate = (bits / matching.e as f64).min(0.99);
    let esn0 = -ln(exp((1.0 - rate) * std::f64::consts::LN_2) - 1.0);
    let db = 10.0 * libm::log10(esn0 * code.e() as f64 / k);
    EbN0::ZERO.offset((4.0 * db).round() / 4.0)
}
