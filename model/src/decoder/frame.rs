//! Around the list decoder: from a frame to its root messages, and from paths to candidates.

use super::list::{self, Rules, Scoring};
use super::path::Path;
use super::{Candidate, Lists};
use crate::algebra::Llr;
use crate::design::Design;
use crate::error::LengthError;

/// A frame with its rate matching undone.
pub(super) struct Frame<'a, M> {
    design: &'a Design,
    /// The root messages of each segment, in natural order.
    segments: Vec<Vec<M>>,
    rnti: u16,
}

impl<'a, M: Llr> Frame<'a, M> {
    /// `message` takes the sum of the `values` that carry a position, or `None` if it is shortened.
    pub fn recover(
        design: &'a Design,
        values: &[f64],
        rnti: u16,
        message: impl Fn(Option<f64>) -> M,
    ) -> Result<Self, LengthError> {
        LengthError::check(design.frame_len(), values.len())?;
        let sums = design.rate_matching().recover(values).into_iter();
        let segments = sums.map(|sums| sums.into_iter().map(&message).collect());
        Ok(Self {
            design,
            segments: segments.collect(),
            rnti,
        })
    }

    /// Runs the list decoder on each segment. `value` is a message as a signed number.
    pub fn decode<S: Scoring<M>>(
        &self,
        value: impl Fn(&M) -> f64,
        scoring: &S,
        rules: &Rules,
    ) -> Lists {
        let design = self.design;
        let candidate = |root: &[M], path: &Path<M>| {
            let word = if design.systematic() {
                path.codeword()
            } else {
                path.bits()
            };
            let info_bits: Vec<bool> = rules.placement.message.iter().map(|&i| word[i]).collect();
            let against = |(llr, &bit): (&M, &bool)| if bit { value(llr) } else { -value(llr) };
            let contradictions = root.iter().zip(path.codeword()).map(against);
            let distance = contradictions
                .filter(|&x| x > 0.0)
                .fold(0.0, |sum, x| sum + x);
            Candidate {
                crc_ok: design.message(&info_bits[..design.share()], self.rnti) == info_bits,
                info_bits,
                metric: if S::ACCUMULATES {
                    path.metric
                } else {
                    distance
                },
                distance,
            }
        };
        let final_list = |root: &Vec<M>| {
            let paths = list::decode(root, rules, scoring);
            paths.iter().map(|path| candidate(root, path)).collect()
        };
        self.segments.iter().map(final_list).collect()
    }
}
