//! An error rate along a sweep, and what is read from it.

use crate::montecarlo::{Axis, Event, ci95};

use super::{Point, Results};

/// One point of a curve.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Sample {
    /// Its place on the sweep's axis.
    pub at: f64,
    /// The error rate.
    pub rate: f64,
    /// Known where the counts are.
    pub ci95: Option<[f64; 2]>,
}

impl Sample {
    /// A rate that comes without its counts.
    pub fn given(at: f64, rate: f64) -> Self {
        Self {
            at,
            rate,
            ci95: None,
        }
    }

    /// The rate of `errors` in `frames`, with its interval.
    pub fn counted(at: f64, errors: u64, frames: u64) -> Self {
        Self {
            at,
            rate: errors as f64 / frames as f64,
            ci95: Some(ci95(errors, frames)),
        }
    }
}

/// Samples from the worst channel to the best: in ascending dB, or descending probability. Between them the logarithm of the rate is taken to be linear.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Curve(pub Vec<Sample>);

impl Curve {
    /// The model's rate of `event`.
    pub fn of(results: &Results, event: Event) -> Self {
        Self::counting(results, |point| Some(point.counts.errors.of(event)))
    }

    /// The core's error rate. It is empty for a run without hardware.
    pub fn of_hardware(results: &Results) -> Self {
        Self::counting(results, |point| Some(point.hardware?.errors))
    }

    /// The model's bit error rate. Wrong bits come in bursts, so it has no intervals.
    pub fn of_bits(results: &Results) -> Self {
        let k = results.run.design.k;
        Self::sampling(results, |at, point| Some(Sample::given(at, point.ber(k)?)))
    }

    fn counting(results: &Results, errors: impl Fn(&Point) -> Option<u64>) -> Self {
        Self::sampling(results, |at, point| {
            Some(Sample::counted(at, errors(point)?, point.counts.frames))
        })
    }

    fn sampling(results: &Results, sample: impl Fn(f64, &Point) -> Option<Sample>) -> Self {
        let axis = results.axis();
        let samples = (results.measured()).filter_map(|point| sample(point.noise.on(axis)?, point));
        Self::along(axis, samples.collect())
    }

    /// The curve of `samples`, which ascend along `axis`.
    pub fn along(axis: Axis, mut samples: Vec<Sample>) -> Self {
        if !axis.is_decibels() {
            samples.reverse();
        }
        Self(samples)
    }

    /// Place and rate, of the samples that had errors.
    pub fn points(&self) -> Vec<(f64, f64)> {
        let seen = self.0.iter().filter(|sample| sample.rate > 0.0);
        seen.map(|sample| (sample.at, sample.rate)).collect()
    }

    /// The place at which the curve first falls through `fer`.
    pub fn crossing(&self, fer: f64) -> Option<f64> {
        let points = self.points();
        let mut pairs = points.windows(2);
        let pair = pairs.find(|pair| pair[0].1 >= fer && fer >= pair[1].1)?;
        along(pair, fer)
    }

    /// Half the distance between the places where the ends of the 95% intervals reach `fer`.
    pub fn margin_at(&self, fer: f64) -> Option<f64> {
        let [low, high] = [0, 1].map(|end| {
            let moved = |sample: &Sample| {
                let fer = sample.ci95.filter(|_| sample.rate > 0.0)?[end];
                Some(Sample {
                    rate: fer,
                    ..*sample
                })
            };
            Self(self.0.iter().filter_map(moved).collect()).extended_crossing(fer)
        });
        Some((high? - low?) / 2.0)
    }

    /// The largest distance along the axis between the curves at rates from `floor` up, positive if this one
    /// lies further along it. It is taken from the points of the coarser curve to the line of the finer,
    /// as a long chord strays from the curve that it stands for.
    pub fn largest_gap(&self, reference: &Self, floor: f64) -> Option<f64> {
        match self.spacing()? > reference.spacing()? + 1e-9 {
            true => reference.gap_from(self, floor).map(|gap| -gap),
            false => self.gap_from(reference, floor),
        }
    }

    /// The samples within the range that `other` covers.
    pub fn within(&self, other: &Self) -> Self {
        let ends = other.0.first().zip(other.0.last());
        let covered = |sample: &&Sample| {
            ends.is_some_and(|(first, last)| {
                (first.at.min(last.at)..=first.at.max(last.at)).contains(&sample.at)
            })
        };
        Self(self.0.iter().filter(covered).copied().collect())
    }

    /// The mean step; infinite for a single sample.
    fn spacing(&self) -> Option<f64> {
        let span = (self.0.last()?.at - self.0.first()?.at).abs();
        Some(match self.0.len() {
            1 => f64::INFINITY,
            count => span / (count - 1) as f64,
        })
    }

    /// Measured from the points of `coarse` in this curve's range, and from where it crosses `floor`.
    fn gap_from(&self, coarse: &Self, floor: f64) -> Option<f64> {
        let points = coarse.within(self).points().into_iter();
        let at_floor = self.crossing(floor).zip(coarse.crossing(floor));
        (points.filter(|&(_, fer)| fer >= floor))
            .filter_map(|(at, fer)| Some(self.extended_crossing(fer)? - at))
            .chain(at_floor.map(|(own, other)| own - other))
            .max_by(|a, b| a.abs().total_cmp(&b.abs()))
    }

    /// As [`crossing`](Self::crossing), with the first and last segments drawn on.
    fn extended_crossing(&self, fer: f64) -> Option<f64> {
        let points = self.points();
        let end = match fer > points.first()?.1 {
            true => points.first_chunk::<2>(),
            false => points.last_chunk::<2>(),
        };
        self.crossing(fer).or_else(|| along(end?, fer))
    }
}

/// Where the line through two points has the rate `fer`, if it falls.
fn along(pair: &[(f64, f64)], fer: f64) -> Option<f64> {
    let ((x0, y0), (x1, y1)) = (pair[0], pair[1]);
    (y1 < y0).then(|| x0 + (x1 - x0) * (y0 / fer).ln() / (y0 / y1).ln())
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A decade for each dB, through 0.1 at `start`.
    fn line(start: f64, frames: u64) -> Curve {
        let sample =
            |i: u32| Sample::counted(start + f64::from(i), frames / 10u64.pow(i + 1), frames);
        Curve((0..4).map(sample).collect())
    }

    #[test]
    fn a_crossing_is_interpolated_in_the_logarithm_and_never_extrapolated() {
        let curve = line(1.0, 10_000);
        assert!((curve.crossing(10f64.powf(-2.25)).unwrap() - 2.25).abs() < 1e-9);
        assert_eq!(curve.crossing(1e-5), None);
        assert_eq!(curve.crossing(0.5), None);
        assert_eq!(line(1.0, 1000).crossing(5e-4), None, "no errors is no rate");
    }

    #[test]
    fn a_shifted_curve_is_its_shift_away() {
        for shift in [-0.7, -0.05, 0.3] {
            let gap = line(1.0 + shift, 10_000).largest_gap(&line(1.0, 10_000), 1e-3);
            assert!((gap.unwrap() - shift).abs() < 1e-9, "{gap:?} for {shift}");
        }
    }

    #[test]
    fn a_bent_curve_has_no_gap_to_some_of_its_own_points() {
        let bent = |ebn0: &[f64]| {
            let sample = |&x: &f64| Sample::counted(x, (1e9 / x.powf(x)) as u64, 1_000_000_000);
            Curve(ebn0.iter().map(sample).collect())
        };
        let (fine, coarse) = (bent(&[1.0, 2.0, 3.0, 4.0]), bent(&[1.0, 4.0]));
        assert!(fine.largest_gap(&coarse, 1e-3).unwrap().abs() < 1e-9);
        assert!(coarse.largest_gap(&fine, 1e-3).unwrap().abs() < 1e-9);
    }

    #[test]
    fn a_hundred_errors_leave_a_fifth_of_the_rate_in_doubt() {
        let margin = line(1.0, 100_000).margin_at(1e-3).unwrap();
        assert!((margin - 1.2f64.log10()).abs() < 0.015, "{margin}");
    }
}
