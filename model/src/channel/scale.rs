//! Compares the size of received values with that of a channel's LLRs.

use super::Channel;

/// Values may be this many times too small before a quantizer loses much.
const TOO_SMALL: f64 = 2.0;
/// True LLRs are this many times as large on a channel that is 5 dB cleaner.
const TOO_LARGE: f64 = 3.0;

/// The mean magnitude of received values, gathered as they stream past.
///
/// A min-sum decoder needs no true LLRs. It needs its quantizer's step to stand in the designed
/// ratio to the signal, which is what this measures, as a receiver's gain control would.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Scale {
    mean: f64,
    count: u64,
}

impl Scale {
    /// Takes in more values. Infinite ones, which mark known bits, are left out.
    pub fn add(&mut self, values: &[f64]) {
        // Eight sums at a time, so that no addition waits for the one before.
        let ((eights, rest), mut sums) = (values.as_chunks::<8>(), [0.0; 8]);
        for eight in eights {
            for i in 0..8 {
                sums[i] += eight[i].abs();
            }
        }
        let sum: f64 = sums.iter().chain(rest).map(|x| x.abs()).sum();
        if sum.is_finite() {
            return self.add_sum(sum, values.len());
        }
        // One at a time, the sum cannot overflow.
        let finite = values.iter().filter(|value| value.is_finite());
        finite.for_each(|value| self.add_sum(value.abs(), 1));
    }

    fn add_sum(&mut self, sum: f64, count: usize) {
        let before = self.count as f64;
        self.count += count as u64;
        let total = self.count.max(1) as f64;
        self.mean = self.mean * (before / total) + sum / total;
    }

    /// What to multiply the values by, so that they suit `channel`'s quantizer. `None` while all
    /// are zero.
    pub fn factor(&self, channel: &Channel) -> Option<f64> {
        Some(channel.mean_magnitude() / self.mean).filter(|factor| factor.is_finite())
    }

    /// The [`factor`](Self::factor), if it is so far from 1 that decoding suffers.
    pub fn misfit(&self, channel: &Channel) -> Option<f64> {
        // The symbols of a channel with three levels of its own are never too large.
        let least = channel.crossover().map_or(1.0 / TOO_LARGE, |_| 0.0);
        self.factor(channel)
            .filter(|factor| !(least..=TOO_SMALL).contains(factor))
    }
}
