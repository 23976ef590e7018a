//! An adaptive list: SC decodes every frame, and the list only those of which that is not sure.
//!
//! 1. The first try is the min-sum decoder of `--metric plain --list 1 --block 32`, on the same code,
//!    levels and CRC. It takes the fewest steps of up to `first_try_block` bits.
//! 2. It is *sure* if its CRC passes, where there is one, and its distance is below `sure_below`. The
//!    distance is the sum of the magnitudes of the symbols that contradict the codeword.
//! 3. A sure word is the output. Otherwise the output is exactly that of the design without
//!    `--adaptive`, with the same blocks and pruning, even if the first try's word was nearer.
//!
//! `Design::first_try` and `Design::without_first_try` give the two decoders, and `Decoded::tries` is 1
//! or 2.

use super::{Design, ErrorFloor, Shortcuts};
use crate::costs::{FixedPoint, Metric, PLAIN_COSTS, Tables};
use crate::math::{ln, tidy};
use crate::selection::Selection;
use crate::steps::Step;

impl Design {
    /// The decoder that an adaptive list tries first: [min-sum](Self::is_min_sum) Fast-SSC with the
    /// fewest steps, on the same code and levels. Any other design has none.
    ///
    /// Its word is the output if it passes the CRC, and its distance is below the one limit of the
    /// [stop rule](Self::stop_rule). Otherwise the output is [the list's](Self::without_first_try).
    pub fn first_try(&self) -> Option<Design> {
        let block = self.shortcuts.first_block?;
        let tables = Tables::Leaf(vec![PLAIN_COSTS; self.n]);
        Some(Design {
            list_size: 1,
            metric: Metric::Plain,
            selection: Selection::Ml,
            real_tables: tables.map(f64::from),
            fixed: FixedPoint {
                tables,
                cost_bits: 2,
                cost_step: 1.0,
                metric_bits: self.metric_bits(),
            },
            shortcuts: Shortcuts {
                block,
                steps: Step::fewest(&self.info_mask(), &[], block),
                ..Shortcuts::none(&[], &[])
            },
            ..self.clone()
        })
    }

    /// The list decoder behind a [first try](Self::first_try), with its blocks and its pruning. Any
    /// other design is given back as it is.
    pub fn without_first_try(&self) -> Design {
        let mut list = self.clone();
        let shortcuts = &mut list.shortcuts;
        if shortcuts.first_block.take().is_some() {
            let has_own = shortcuts.block > 1 || shortcuts.prune.is_some();
            shortcuts.floor = shortcuts.floor.filter(|_| has_own).map(without_stopping);
            shortcuts.stop = None;
        }
        list
    }
}

fn without_stopping(floor: ErrorFloor) -> ErrorFloor {
    // The loss in dB is in proportion to the growth of ln FER.
    let growth = |added: f64| ln(1.0 + added / floor.target_fer);
    let kept = growth(floor.blocks + floor.pruning) / growth(floor.total());
    ErrorFloor {
        stopping: 0.0,
        mean_tries: None,
        loss_db: tidy(floor.loss_db * kept.min(1.0)),
        ..floor
    }
}
