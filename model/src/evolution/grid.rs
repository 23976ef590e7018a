//! Distributions of a real LLR on a uniform grid, under the min-sum rules.

use std::cell::RefCell;

use realfft::RealFftPlanner;

/// Masses at the grid points `-half..=half`. The owner knows the step.
#[derive(Debug, Clone)]
pub(super) struct Grid {
    mass: Vec<f64>,
}

impl Grid {
    pub fn from_fn(half: usize, mass: impl Fn(isize) -> f64) -> Self {
        let half = half as isize;
        Self {
            mass: (-half..=half).map(mass).collect(),
        }
    }

    pub fn half(&self) -> usize {
        self.mass.len() / 2
    }

    /// The mass at a point, which may lie off the grid.
    pub fn at(&self, point: isize) -> f64 {
        let index = self.half().checked_add_signed(point);
        index.and_then(|i| self.mass.get(i)).map_or(0.0, |m| *m)
    }

    /// Every point with its mass.
    pub fn points(&self) -> impl Iterator<Item = (isize, f64)> {
        (-(self.half() as isize)..).zip(self.mass.iter().copied())
    }

    /// The same shape on `-half..=half`, with a total of 1.
    pub fn normalized(&self, half: usize) -> Self {
        let total: f64 = self.mass.iter().sum();
        Self::from_fn(half, |point| self.at(point) / total)
    }

    /// The largest magnitude that has more mass than the FFT's rounding noise.
    pub fn extent(&self) -> usize {
        let occupied = self.points().filter(|&(_, mass)| mass > 1e-14);
        occupied
            .map(|(point, _)| point.unsigned_abs())
            .max()
            .unwrap_or(0)
    }

    /// The same distribution at twice the step. An odd point is shared between its neighbours,
    /// which keeps the mean.
    pub fn coarsened(&self) -> Self {
        Self::from_fn(self.half().div_ceil(2), |point| {
            self.at(2 * point) + 0.5 * (self.at(2 * point - 1) + self.at(2 * point + 1))
        })
    }

    /// Adds `weight` times `other`, which must be no wider.
    pub fn add_scaled(&mut self, weight: f64, other: &Self) {
        let margin = self.half() - other.half();
        for (sum, mass) in self.mass[margin..].iter_mut().zip(&other.mass) {
            *sum += weight * mass;
        }
    }

    /// The distribution of sign(a) sign(b) min(|a|, |b|).
    pub fn signed_minimum(&self, other: &Self) -> Self {
        let half = self.half().max(other.half());
        let mut mass = vec![0.0; 2 * half + 1];
        // The masses of a and of b beyond the current magnitude, as [positive, negative].
        let (mut a_beyond, mut b_beyond) = ([0.0; 2], [0.0; 2]);
        for size in (1..=half).rev() {
            let both_signs = |grid: &Self| [grid.at(size as isize), grid.at(-(size as isize))];
            let (a, b) = (both_signs(self), both_signs(other));
            let pair = |s: usize, t: usize| a[s] * (b[t] + b_beyond[t]) + a_beyond[s] * b[t];
            mass[half + size] = pair(0, 0) + pair(1, 1);
            mass[half - size] = pair(0, 1) + pair(1, 0);
            a_beyond = [a_beyond[0] + a[0], a_beyond[1] + a[1]];
            b_beyond = [b_beyond[0] + b[0], b_beyond[1] + b[1]];
        }
        mass[half] = self.at(0) + other.at(0) - self.at(0) * other.at(0);
        Self { mass }
    }

    /// The distribution of a + b.
    pub fn sum(&self, other: &Self) -> Self {
        Self {
            mass: convolve(&self.mass, &other.mass),
        }
    }
}

/// The linear convolution of two non-negative sequences.
fn convolve(a: &[f64], b: &[f64]) -> Vec<f64> {
    thread_local! {
        static PLANNER: RefCell<RealFftPlanner<f64>> = RefCell::new(RealFftPlanner::new());
    }
    let length = a.len() + b.len() - 1;
    let size = length.next_power_of_two().max(2);
    let (forward, inverse) = PLANNER.with_borrow_mut(|planner| {
        (
            planner.plan_fft_forward(size),
            planner.plan_fft_inverse(size),
        )
    });
    let transform = |sequence: &[f64]| {
        let (mut padded, mut spectrum) = (sequence.to_vec(), forward.make_output_vec());
        padded.resize(size, 0.0);
        forward
            .process(&mut padded, &mut spectrum)
            .expect("the plan gave the lengths");
        spectrum
    };
    let mut product: Vec<_> = transform(a)
        .iter()
        .zip(transform(b))
        .map(|(x, y)| x * y)
        .collect();
    let mut result = inverse.make_output_vec();
    inverse
        .process(&mut product, &mut result)
        .expect("the spectrum is that of a real sequence");
    // Rounding noise depends on the processor's vector unit. Dropping it keeps it out of the tables.
    let clean = |x: &f64| {
        Some(x / size as f64)
            .filter(|&mass| mass > 1e-15)
            .unwrap_or(0.0)
    };
    result[..length].iter().map(clean).collect()
}
