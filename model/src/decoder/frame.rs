//! Around the list decoder: from a frame to its root messages, and from paths to candidates.

use super::Candidate;
use super::empty::is_empty;
use super::ensemble::best_try;
use super::list::{self, Rules, Scoring};
use crate::algebra::Llr;
use crate::code::polar_transform;
use crate::design::Design;
use crate::error::LengthError;
use crate::nr::Rntis;

/// What decoding a frame leaves.
pub(super) struct Lists {
    /// The final list of each segment.
    pub lists: Vec<Vec<Candidate<f64>>>,
    pub tries: usize,
    pub empty: bool,
}

/// A frame with its rate matching undone.
pub(super) struct Frame<'a, M> {
    design: &'a Design,
    /// The root messages of each segment, in natural order.
    segments: Vec<Vec<M>>,
    rntis: Rntis,
    empty: bool,
}

impl<'a, M: Llr> Frame<'a, M> {
    /// `message` takes the sum of the `values` that carry a position, once that is `scaled`, or `None`
    /// if it is shortened.
    pub fn recover(
        design: &'a Design,
        values: &[f64],
        rntis: Rntis,
        scaled: impl Fn(f64) -> f64,
        message: impl Fn(Option<f64>) -> M,
    ) -> Result<Self, LengthError> {
        LengthError::check(design.frame_len(), values.len())?;
        let mut sums = design.rate_matching().recover(values);
        (sums.iter_mut().flatten().flatten()).for_each(|sum| *sum = scaled(*sum));
        let empty = is_empty(design, &sums);
        let segments = (sums.into_iter()).map(|sums| sums.into_iter().map(&message).collect());
        Ok(Self {
            design,
            segments: segments.collect(),
            rntis,
            empty,
        })
    }

    /// Runs the list decoder on each segment. `value` is a message as a signed number.
    pub fn decode<S: Scoring<M>>(
        &self,
        value: impl Fn(&M) -> f64,
        scoring: &S,
        rules: &Rules,
    ) -> Lists {
        if let Some(ensemble) = self.design.ensemble() {
            let root = &self.segments[0];
            let decode = |frame: &[M]| list::decode(frame, rules, scoring)[0].codeword().to_vec();
            let candidate = |word: &[bool]| self.candidate(root, word, &value, rules);
            let (best, tries) = best_try(ensemble, rules.stop, root, decode, candidate);
            return Lists {
                lists: vec![vec![best]],
                tries,
                empty: self.empty,
            };
        }
        let final_list = |root: &Vec<M>| {
            let mut list = Vec::new();
            for path in list::decode(root, rules, scoring) {
                let mut candidate = self.candidate(root, path.codeword(), &value, rules);
                if S::ACCUMULATES {
                    candidate.metric = path.metric;
                }
                list.push(candidate);
            }
            list
        };
        Lists {
            lists: self.segments.iter().map(final_list).collect(),
            tries: 1,
            empty: self.empty,
        }
    }

    /// Rates `codeword` against the segment `root`. Its metric is its distance.
    fn candidate(
        &self,
        root: &[M],
        codeword: &[bool],
        value: impl Fn(&M) -> f64,
        rules: &Rules,
    ) -> Candidate<f64> {
        let (design, mut bits) = (self.design, codeword.to_vec());
        polar_transform(&mut bits);
        let word = if design.systematic() { codeword } else { &bits };
        let info_bits: Vec<bool> = rules.placement.message.iter().map(|&i| word[i]).collect();
        let against = |(llr, &bit): (&M, &bool)| if bit { value(llr) } else { -value(llr) };
        let contradictions = root.iter().zip(codeword).map(against);
        let distance = contradictions
            .filter(|&x| x > 0.0)
            .fold(0.0, |sum, x| sum + x);
        let (share, check) = info_bits.split_at(design.share());
        let check = check.iter().fold(0, |sum, &bit| sum << 1 | u32::from(bit));
        let mask = check ^ design.check_bits(share, 0);
        let rnti = u16::try_from(mask).ok().filter(|_| design.takes_rnti());
        Candidate {
            rnti,
            crc_ok: rnti.map_or(mask == 0, |rnti| self.rntis.accept(rnti))
                && design.spare_bits().iter().all(|&bit| !bits[bit]),
            info_bits,
            metric: distance,
            distance,
        }
    }
}
