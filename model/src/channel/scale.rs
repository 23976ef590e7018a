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
        let before = self.count as f64;
        self.count += values.iter().filter(|value| value.is_finite()).count() as u64;
        // Each value is weighed before it is added, so that the sum cannot overflow.
        let weight = 1.0 / self.count.max(1) as f64;
        let share = |value: &f64| {
            if value.is_finite() {
                weight * value.abs()
            } else {
                0.0
            }
        };
        // Four sums at a time, so that no addition waits for the one before.
        let (fours, rest) = values.as_chunks::<4>();
        let add = |sums: [f64; 4], four: &[f64; 4]| [0, 1, 2, 3].map(|i| sums[i] + share(&four[i]));
        let sums = fours.iter().fold([0.0; 4], add);
        let added: f64 = sums.into_iter().chain(rest.iter().map(share)).sum();
        self.mean = self.mean * (weight * before) + added;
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
