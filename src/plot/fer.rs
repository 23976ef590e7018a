//! Error rates along a sweep.

use tripolar_sim::montecarlo::{self, Event};
use tripolar_sim::results::{Curve, Results};

use super::style::{GREY, Line, Marker, Style};
use super::{Axis, Panel, Series};
use crate::report::reference::Quantities;

/// A curve, and the points that are drawn over it.
#[non_exhaustive]
pub struct Trace {
    /// The legend's text.
    pub label: String,
    style: Style,
    /// The line.
    pub curve: Curve,
    /// A core's points, drawn as rings.
    pub hardware: Curve,
    /// Points to compare with, drawn as crosses.
    pub reference: Curve,
}

impl Trace {
    /// Somebody else's curve, dashed, in the colour of that `index`.
    pub fn foreign(label: String, curve: Curve, index: usize) -> Self {
        let style = Style {
            line: Some(Line::Dashed),
            marker: Some(Marker::Cross),
            ..Style::nth(index)
        };
        Self::new(label, style, curve)
    }

    fn new(label: String, style: Style, curve: Curve) -> Self {
        Self {
            label,
            style,
            curve,
            hardware: Curve::default(),
            reference: Curve::default(),
        }
    }

    /// One event of a run, in the style of that `index`. The events that are only bounds on a
    /// decoder's rate get broken lines.
    pub fn of(results: &Results, event: Event, label: String, index: usize) -> Self {
        let solid = Style::nth(index);
        let broken = |line| Style {
            line: Some(line),
            marker: Some(Marker::Dot),
            ..solid
        };
        let style = match event {
            Event::List => broken(Line::Dotted),
            Event::MlBound => broken(Line::Dashed),
            _ => solid,
        };
        let mut trace = Self::new(label, style, Curve::of(results, event));
        if event == Event::Selected {
            trace.hardware = Curve::of_hardware(results);
        }
        trace
    }

    /// A run's bit error rate, in the style of that `index`.
    pub fn of_bits(results: &Results, label: String, index: usize) -> Self {
        Self::new(label, Style::nth(index), Curve::of_bits(results))
    }

    /// Where the curve had no errors, the top of its interval.
    fn upper_bounds(&self) -> Vec<(f64, f64)> {
        let clean = self.curve.0.iter().filter(|sample| sample.rate == 0.0);
        (clean.filter_map(|sample| Some((sample.at, sample.ci95?[1])))).collect()
    }

    fn line(&self) -> Series {
        let mut series = Series::new(&self.label, self.style, self.curve.points());
        let seen = self.curve.0.iter().filter(|sample| sample.rate > 0.0);
        series.intervals = (seen.filter_map(|s| Some((s.at, s.ci95?)))).collect();
        series
    }
}

/// `reference_name` is the legend's word for the traces' reference points.
pub fn panel(title: String, shown: Quantities, traces: &[Trace], reference_name: &str) -> Panel {
    let mut series: Vec<Series> = traces.iter().map(Trace::line).collect();
    let mut overlay = |label, marker, points: fn(&Trace) -> Vec<(f64, f64)>| {
        let of = |t: &Trace| Series::new("", Style::markers(t.style.colour, marker), points(t));
        let drawn: Vec<Series> = traces.iter().map(of).collect();
        if drawn.iter().any(|series| !series.points.is_empty()) {
            series.extend(drawn);
            series.push(Series::new(label, Style::markers(GREY, marker), []));
        }
    };
    overlay("hardware", Marker::Ring, |trace| trace.hardware.points());
    overlay(reference_name, Marker::Cross, |trace| {
        trace.reference.within(&trace.curve).points()
    });
    overlay(
        "no errors: upper bound",
        Marker::UpperBound,
        Trace::upper_bounds,
    );

    let points = || series.iter().flat_map(|series| &series.points);
    // An upper bound's arrow needs room beneath it.
    let arrows = traces.iter().flat_map(Trace::upper_bounds);
    let intervals = series.iter().flat_map(|series| &series.intervals);
    let rates = (points().map(|point| point.1)).chain(intervals.flat_map(|bar| bar.1));
    Panel {
        title,
        x: x_axis(shown.axis, points().map(|point| point.0).collect()),
        y: Axis::log(
            if shown.bits {
                "Bit error rate"
            } else {
                "Frame error rate"
            },
            rates.chain(arrows.map(|a| a.1 / 1.5)),
        ),
        height: 400.0,
        series,
    }
}

/// Probabilities that span decades get a logarithmic axis.
fn x_axis(axis: montecarlo::Axis, values: Vec<f64>) -> Axis {
    let title = match axis {
        montecarlo::Axis::Flip => "Probability of a flip",
        montecarlo::Axis::Erase => "Probability of an erasure",
        _ => return Axis::linear(&format!("{} (dB)", axis.title()), values),
    };
    let least = values.iter().copied().fold(1.0, f64::min);
    match least > 0.0 && values.iter().any(|&value| value > 50.0 * least) {
        true => Axis::log(title, values),
        false => Axis::linear(title, values),
    }
}
