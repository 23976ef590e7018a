//! Results as CSV.

use super::{Point, Results};
use crate::montecarlo::Event;

/// How the CSV begins.
pub(super) const START: &str = "ebn0_db,frames,errors,fer,ci95_low,ci95_high";

impl Results {
    /// A header, and a row for each point that has frames. The last line has no line feed.
    pub fn to_csv(&self) -> String {
        let further = |point| self.further_counts(point).into_iter();
        let names = self.points.iter().take(1).flat_map(further);
        let header = names.fold(START.to_owned(), |line, (name, _)| line + "," + name);
        self.measured().fold(header, |text, point| {
            let (ebn0, counts) = (point.ebn0_db, point.counts);
            let (frames, errors) = (counts.frames, counts.errors.selected);
            let (fer, [low, high]) = (counts.fer(), counts.ci95());
            let row = format!("{text}\n{ebn0},{frames},{errors},{fer:.6e},{low:.6e},{high:.6e}");
            further(point).fold(row, |row, (_, count)| format!("{row},{count}"))
        })
    }

    /// The counts of `point` beside the main one, by their names in the CSV.
    pub fn further_counts(&self, point: &Point) -> Vec<(&'static str, u64)> {
        let errors = point.counts.errors;
        let named = |&event: &Event| (event.name(), errors.of(event));
        let mut counts: Vec<_> = Event::ALL[1..].iter().map(named).collect();
        if self.run.design.crc.is_some() {
            counts.push(("undetected", errors.undetected));
            counts.push(("crc_failures", point.counts.crc_failures));
        }
        if let Some(hardware) = point.hardware {
            counts.push(("hardware", hardware.errors));
            counts.push(("mismatches", hardware.mismatches));
        }
        counts
    }
}
