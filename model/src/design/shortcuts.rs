//! Blocks and pruning: what a decoder leaves undone, and what that costs.

use serde::{Deserialize, Serialize};

use crate::channel::EbN0;
use crate::steps::Step;

/// The work that a design's decoder does.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Shortcuts {
    /// The largest size that a step may have.
    pub block: usize,
    pub steps: Vec<Step>,
    /// In units of the integer tables.
    pub prune: Option<u16>,
    pub floor: Option<ErrorFloor>,
}

impl Shortcuts {
    /// A step for each information bit, and no pruning.
    pub fn none(info_set: &[usize], forced: &[usize]) -> Self {
        let step = |&bit: &usize| Step::bit(bit).among(forced);
        Self {
            block: 1,
            steps: info_set.iter().filter_map(step).collect(),
            prune: None,
            floor: None,
        }
    }
}

/// An estimate of the frame errors that blocks and pruning add, where the decoder without them
/// reaches the error rate that they were chosen for. It errs on the high side.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ErrorFloor {
    /// The frame error rate that is served.
    pub target_fer: f64,
    /// Where the decoder reaches that rate. For a channel given by its probabilities, this is on
    /// the scale of [`Design::design_ebn0`](crate::Design::design_ebn0).
    #[serde(rename = "ebn0_db")]
    pub ebn0: EbN0,
    /// The share of frames in which a block's two codewords miss the one sent.
    pub blocks: f64,
    /// The share of frames that are lost because the sent word's path is pruned.
    pub pruning: f64,
    /// What both together cost at the target, in dB.
    pub loss_db: f64,
}

impl ErrorFloor {
    /// The frame error rate that blocks and pruning add together.
    pub fn total(&self) -> f64 {
        self.blocks + self.pruning
    }
}
