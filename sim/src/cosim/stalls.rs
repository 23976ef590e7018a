//! Seeded pauses on the two ports.

use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

/// What a stream of random numbers is for.
#[derive(Clone, Copy)]
pub(super) enum Purpose {
    Symbols,
    InputStalls,
    OutputStalls,
    IdleData,
}

/// Random numbers that depend on the run's seed, the frame and their purpose, and nothing else.
pub(super) fn random(seed: u64, frame: u64, purpose: Purpose) -> Xoshiro256PlusPlus {
    let run: u64 = Xoshiro256PlusPlus::seed_from_u64(seed).random();
    Xoshiro256PlusPlus::seed_from_u64(run ^ (frame << 2 | purpose as u64))
}

/// One of `choices`, each as likely.
pub(super) fn pick<T: Copy>(choices: &[T], rng: &mut impl Rng) -> T {
    *choices.choose(rng).expect("there are choices")
}

/// How a run stalls.
#[derive(Clone, Copy, Debug)]
pub(super) struct Stalls {
    pub seed: u64,
    pub latency: u64,
    pub interval: u64,
}

impl Stalls {
    /// The idle clocks before each of one frame's `beats` on one port.
    ///
    /// A frame runs at full speed, or with a few or many short pauses. Now and then one pause is
    /// long enough for the core to fill up or run dry: often at first, then just so often that
    /// such pauses take a small part of the run.
    pub fn gaps(&self, frame: u64, port: Purpose, beats: usize) -> Vec<u64> {
        let mut rng = random(self.seed, frame, port);
        let chance = [0.0, 0.0, 0.125, 0.5][rng.random_range(0..4)];
        let mut gap = || u64::from(rng.random_bool(chance)) * rng.random_range(1..=4);
        let mut gaps: Vec<u64> = (0..beats).map(|_| gap()).collect();
        let long = self.latency + 3 * self.interval;
        let one_in = (8 * long / self.interval).min(frame.saturating_add(4));
        if rng.random_range(0..one_in) == 0 {
            gaps[rng.random_range(0..beats)] = rng.random_range(long / 2..=long);
        }
        gaps
    }
}
