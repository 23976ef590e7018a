//! Achievable rates, against capacity and against Eb/N0.

use std::ops::RangeInclusive;

use tripolar_model::rates::Rates;

use super::style::{Line, PALETTE, Style};
use super::{Axis, Panel, Series};

const RATE: &str = "Achievable rate (bits a symbol)";
const HEIGHT: f64 = 360.0;
/// Past its end the curves are flat.
const EBN0_RANGE: RangeInclusive<f64> = -2.0..=8.0;

/// The rates against the Gaussian channel's capacity.
pub fn against_capacity(table: &[Rates]) -> Panel {
    Panel {
        title: "Achievable rate against capacity".into(),
        x: Axis::linear(
            "Capacity of the Gaussian channel (bits a symbol)",
            [0.0, 1.0],
        ),
        y: Axis::linear(RATE, [0.0, 1.0]),
        height: HEIGHT,
        series: curves(table, |rates, _| rates.unquantized),
    }
}

/// The rates against Eb/N0.
pub fn against_ebn0(table: &[Rates]) -> Panel {
    let mut series = curves(table, Rates::ebn0_db);
    for series in &mut series {
        series.points = clip(&series.points);
    }
    Panel {
        title: "Achievable rate against Eb/N0".into(),
        x: Axis::linear("Eb/N0 (dB)", [*EBN0_RANGE.start(), *EBN0_RANGE.end()]),
        y: Axis::linear(RATE, [0.0, 1.0]),
        height: HEIGHT,
        series,
    }
}

/// The three curves, with `x` a function of a channel's rates and the curve's own.
fn curves(table: &[Rates], x: fn(&Rates, f64) -> f64) -> Vec<Series> {
    let curve = |label, index: usize, line, rate: fn(&Rates) -> f64| {
        let points = table.iter().map(|row| (x(row, rate(row)), rate(row)));
        Series::new(label, Style::line(PALETTE[index], line), points)
    };
    vec![
        curve("unquantized SC, Gaussian channel", 0, Line::Dashed, |r| {
            r.unquantized
        }),
        curve(
            "unquantized SC, three-level channel",
            2,
            Line::Dotted,
            |r| r.ternary_channel,
        ),
        curve("ternary SC, three-level channel", 1, Line::Solid, |r| {
            r.ternary_decoder
        }),
    ]
}

/// The part of a line that is within the range of Eb/N0.
fn clip(points: &[(f64, f64)]) -> Vec<(f64, f64)> {
    let end = *EBN0_RANGE.end();
    let mut kept = Vec::new();
    for (index, &(x, y)) in points.iter().enumerate() {
        if EBN0_RANGE.contains(&x) {
            kept.push((x, y));
        }
        if let Some(&(next_x, next_y)) = points.get(index + 1)
            && (x - end) * (next_x - end) < 0.0
            && x.is_finite()
        {
            kept.push((end, y + (next_y - y) * (end - x) / (next_x - x)));
        }
    }
    kept
}
