//! Frames that look like noise, to the decoder of every 5G size.
//!
//! The test is on the likelihood ratio of the output codeword against noise: the root messages'
//! [`evidence`], less half a bit for each unit of distance. If the signs are random, that ratio has a
//! mean of 1 for any one codeword, whatever the magnitudes are. So by Markov's inequality, the chance
//! that any of 2^k codewords shows k + m bits of evidence is at most 2^−m. It is several times less for
//! Gaussian noise.
//!
//! Symbols that are far smaller than true LLRs show too little evidence. So a frame also passes if it
//! contradicts its codeword nowhere, in so many known positions that chance is as unlikely.

use std::sync::LazyLock;

use crate::design::Design;
use crate::nr::Rntis;
use crate::nr::any_size::{
    EVIDENCE_FRACTION_BITS, EVIDENCE_MARGIN, KNOWN_MARGIN, MESSAGE_LEVELS, evidence, root_message,
};

static EVIDENCE: LazyLock<[usize; MESSAGE_LEVELS / 2 + 1]> =
    LazyLock::new(|| std::array::from_fn(evidence));

impl Design {
    /// For each segment of a frame, the least distance to its output at which it looks like noise.
    /// Only a decoder of [any size](Self::any_size) has such limits.
    ///
    /// # Panics
    /// If the frame is shorter than the code's.
    pub fn noise_limits(&self, symbols: &[i8], rntis: Rntis) -> Option<Vec<u32>> {
        self.any_size()?;
        let limit = self.symbol_limit();
        let symbol = |&symbol: &i8| f64::from(symbol.max(-limit));
        let symbols: Vec<f64> = symbols[..self.frame_len()].iter().map(symbol).collect();
        let is_open = self.takes_rnti() && rntis == Rntis::Any;
        let free_bits = self.share() + usize::from(is_open) * Rntis::BITS;
        let segment = |sums: Vec<Option<f64>>| {
            let magnitude = |sum: f64| root_message(sum as i32).unsigned_abs() as usize;
            let magnitudes: Vec<usize> = sums.into_iter().flatten().map(magnitude).collect();
            let total: usize = magnitudes.iter().map(|&size| EVIDENCE[size]).sum();
            let needed = (free_bits + EVIDENCE_MARGIN) << EVIDENCE_FRACTION_BITS;
            let known = magnitudes.iter().filter(|&&size| size > 0).count();
            match total.checked_sub(needed) {
                Some(spare) => (spare >> (EVIDENCE_FRACTION_BITS - 1)) as u32 + 1,
                None => u32::from(known >= free_bits + KNOWN_MARGIN),
            }
        };
        let segments = self.rate_matching().recover(&symbols);
        Some(segments.into_iter().map(segment).collect())
    }
}
