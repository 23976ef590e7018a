//! Where a curve reaches a target rate, and how far it is from its reference.

use serde_json::{Value, json};
use tripolar_sim::results::Curve;

use super::reference::Quantities;
use super::table::{Table, decibels, signed_decibels};

/// What is read from one curve. Places and gaps are in the unit of its axis.
#[derive(Clone, Debug)]
pub struct Reading {
    label: String,
    shown: Quantities,
    crossing: Option<f64>,
    reference_crossing: Option<f64>,
    largest_gap: Option<f64>,
}

impl Reading {
    /// Reads `curve` at the rate `target`, and compares it with `reference` from that rate up.
    pub fn new(
        label: &str,
        curve: &Curve,
        reference: &Curve,
        shown: Quantities,
        target: f64,
    ) -> Self {
        Self {
            label: label.to_owned(),
            shown,
            crossing: curve.crossing(target),
            reference_crossing: reference.crossing(target),
            largest_gap: curve.largest_gap(reference, target),
        }
    }

    /// As an object whose keys name the axis.
    pub fn json(&self) -> Value {
        let key = self.shown.axis.key();
        let gap = if self.shown.axis.is_decibels() {
            "largest_gap_db"
        } else {
            "largest_gap"
        };
        json!({
            "label": self.label,
            key: self.crossing,
            format!("reference_{key}"): self.reference_crossing,
            gap: self.largest_gap,
        })
    }

    /// A row for each of `readings`, with the reference's columns if they were `compared`.
    pub fn table(readings: &[Self], target: f64, compared: bool) -> String {
        let Some(shown) = readings.first().map(|first| first.shown) else {
            return String::new();
        };
        let in_db = shown.axis.is_decibels();
        let unit = if in_db { "dB" } else { shown.axis.title() };
        let at_target = format!("{unit} at {} {target:e}", shown.rate_name());
        let heading = ["curve", &at_target, "reference", "largest gap"];
        let columns = if compared { 4 } else { 2 };
        let mut table = Table::new(&heading[..columns], 0..1);
        let probability = |value: Option<f64>| value.map_or("-".into(), |p| format!("{p:.2e}"));
        for reading in readings {
            let [own, other, gap] = [
                reading.crossing,
                reading.reference_crossing,
                reading.largest_gap,
            ];
            let cells = match in_db {
                true => [decibels(own), decibels(other), signed_decibels(gap)],
                false => [own, other, gap].map(probability),
            };
            table.push(
                [reading.label.clone()]
                    .into_iter()
                    .chain(cells)
                    .take(columns),
            );
        }
        table.text()
    }
}
