//! Axes with round limits and ticks.

use std::ops::Range;

use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, Ranged, ValueFormatter};

/// The most labelled ticks on an axis.
const MOST_TICKS: f64 = 10.0;

#[derive(Clone, Copy)]
enum Scale {
    Linear { step: f64 },
    Log,
}

/// An axis: its title, limits and ticks.
#[derive(Clone)]
pub struct Axis {
    pub title: String,
    low: f64,
    high: f64,
    scale: Scale,
}

impl Axis {
    /// A linear axis that covers `values`.
    pub fn linear(title: &str, values: impl IntoIterator<Item = f64>) -> Self {
        let (low, high) = match extent(values).unwrap_or((0.0, 1.0)) {
            (low, high) if high - low < 1e-9 => (low - 0.5, high + 0.5),
            range => range,
        };
        let decade = 10f64.powf(((high - low) / MOST_TICKS).log10().floor());
        let step = [1.0, 2.0, 5.0]
            .into_iter()
            .map(|multiple| multiple * decade)
            .find(|step| (high - low) / step <= MOST_TICKS + 1e-9)
            .unwrap_or(10.0 * decade);
        Self {
            title: title.to_owned(),
            low: (low / step + 1e-9).floor() * step,
            high: (high / step - 1e-9).ceil() * step,
            scale: Scale::Linear { step },
        }
    }

    /// An axis over the bit indices of a code of length `n`, a power of two from 8.
    pub fn indices(title: &str, n: usize) -> Self {
        Self {
            title: title.to_owned(),
            low: 0.0,
            high: n as f64,
            scale: Scale::Linear {
                step: n as f64 / 8.0,
            },
        }
    }

    /// A logarithmic axis of whole decades that covers the positive `values`.
    pub fn log(title: &str, values: impl IntoIterator<Item = f64>) -> Self {
        let exponents = values.into_iter().map(f64::log10);
        let (low, high) = extent(exponents).unwrap_or((-1.0, 0.0));
        let high = (high - 1e-9).ceil();
        let low = (low + 1e-9).floor().min(high - 1.0).max(-300.0);
        Self {
            title: title.to_owned(),
            low: 10f64.powf(low),
            high: 10f64.powf(high),
            scale: Scale::Log,
        }
    }

    /// Where `value` lies, from 0 at the low end to 1 at the high end.
    fn position(&self, value: f64) -> f64 {
        match self.scale {
            Scale::Linear { .. } => (value - self.low) / (self.high - self.low),
            Scale::Log => (value / self.low).ln() / (self.high / self.low).ln(),
        }
    }

    fn multiples(&self, step: f64) -> Vec<f64> {
        let count = ((self.high - self.low) / step).round() as usize;
        (0..=count).map(|i| self.low + i as f64 * step).collect()
    }

    /// Powers of ten, and if `fine` and there is room, the multiples between them.
    fn decades(&self, fine: bool) -> Vec<f64> {
        let exponents = exponent(self.low)..=exponent(self.high);
        let stride = (f64::from(exponents.end() - exponents.start()) / MOST_TICKS).ceil();
        let multiples = if fine && stride == 1.0 { 9 } else { 1 };
        (exponents.rev().step_by(stride as usize))
            .flat_map(|power| (1..=multiples).map(move |i| f64::from(i) * 10f64.powi(power)))
            .filter(|&tick| tick <= self.high * 1.001)
            .collect()
    }
}

impl Ranged for Axis {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    fn map(&self, value: &f64, (start, end): (i32, i32)) -> i32 {
        let position = self.position(*value).clamp(0.0, 1.0);
        start + (position * f64::from(end - start)).round() as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        let fine = hint.weight().allow_light_points();
        match self.scale {
            Scale::Linear { step } => self.multiples(if fine { step / 2.0 } else { step }),
            Scale::Log => self.decades(fine),
        }
    }

    fn range(&self) -> Range<f64> {
        self.low..self.high
    }
}

impl ValueFormatter<f64> for Axis {
    fn format_ext(&self, value: &f64) -> String {
        match self.scale {
            Scale::Linear { step } => {
                let decimals = (-step.log10() - 1e-9).ceil().max(0.0) as usize;
                // Adding zero turns a negative zero into a positive one.
                let tick = (value / step).round() * step + 0.0;
                format!("{tick:.decimals$}").replace('-', "−")
            }
            Scale::Log => power_of_ten(exponent(*value)),
        }
    }
}

fn extent(values: impl IntoIterator<Item = f64>) -> Option<(f64, f64)> {
    let finite = values.into_iter().filter(|value| value.is_finite());
    finite
        .map(|value| (value, value))
        .reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
}

fn exponent(value: f64) -> i32 {
    value.log10().round() as i32
}

fn power_of_ten(exponent: i32) -> String {
    const DIGITS: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];
    let raise = |c: char| c.to_digit(10).map_or('⁻', |digit| DIGITS[digit as usize]);
    let raised: String = exponent.to_string().chars().map(raise).collect();
    format!("10{raised}")
}

#[cfg(test)]
mod tests {
    use plotters::coord::ranged1d::BoldPoints;

    use super::*;

    fn labels(axis: &Axis) -> String {
        let ticks = axis.key_points(BoldPoints(10));
        let labels: Vec<String> = ticks.iter().map(|tick| axis.format_ext(tick)).collect();
        labels.join(" ")
    }

    #[test]
    fn linear_ticks_are_round_and_cover_the_data() {
        let axis = Axis::linear("", [-0.9, 1.7]);
        assert_eq!(labels(&axis), "−1.0 −0.5 0.0 0.5 1.0 1.5 2.0");
        assert!(Axis::linear("", [3.0]).range().contains(&3.0));
    }

    #[test]
    fn a_log_axis_ignores_zero_and_spaces_decades_evenly() {
        let axis = Axis::log("", [0.0, 2e-3, 0.4]);
        assert_eq!(labels(&axis), "10⁰ 10⁻¹ 10⁻² 10⁻³");
        assert_eq!(axis.map(&1e-2, (0, 300)), 100);
        assert_eq!(labels(&Axis::log("", [1.0])), "10⁰ 10⁻¹");
    }
}
