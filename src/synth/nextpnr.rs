//! Reads what nextpnr reports: utilisation and timing.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::netlist::Netlist;
use super::report::{CriticalPath, Hold, round};
use crate::{Error, Result};

#[derive(Deserialize)]
pub struct NextpnrReport {
    utilization: BTreeMap<String, Usage>,
    fmax: BTreeMap<String, Clock>,
    critical_paths: Vec<Path>,
}

/// How much of one resource a design takes.
#[derive(Clone, Copy, Debug, Deserialize, Serialize)]
#[non_exhaustive]
pub struct Usage {
    /// What the design takes.
    pub used: usize,
    /// What the part has.
    pub available: usize,
}

#[derive(Deserialize)]
struct Clock {
    achieved: f64,
}

#[derive(Deserialize)]
struct Path {
    from: String,
    to: String,
    path: Vec<Segment>,
}

#[derive(Deserialize)]
struct Segment {
    #[serde(rename = "type")]
    kind: String,
    delay: f64,
    net: Option<String>,
    to: Pin,
}

#[derive(Deserialize)]
struct Pin {
    cell: String,
}

/// What a core can run out of.
#[derive(Clone, Copy, Debug)]
pub enum Resource {
    LogicCells,
    Ff,
    LutRam,
    Bram,
    Dsp,
}

impl Resource {
    /// Its key in a report, which all families share.
    pub const fn key(self) -> &'static str {
        match self {
            Self::LogicCells => "logic_cells",
            Self::Ff => "ff",
            Self::LutRam => "lut_ram",
            Self::Bram => "bram",
            Self::Dsp => "dsp",
        }
    }
}

/// The use of each [`Resource`], by its key.
pub type Utilization = BTreeMap<&'static str, Usage>;

impl NextpnrReport {
    /// The use of those `resources` that the part has.
    pub fn utilization(&self, resources: &[(&str, Resource)]) -> Utilization {
        (resources.iter())
            .filter_map(|(name, resource)| Some((resource.key(), *self.utilization.get(*name)?)))
            .collect()
    }

    /// The routed design's highest clock rate.
    pub fn fmax_mhz(&self) -> Option<f64> {
        let rates = self.fmax.values().map(|clock| clock.achieved);
        rates.reduce(f64::min)
    }

    /// The slowest path between registers, named from the packed `netlist`.
    pub fn critical_path(&self, netlist: &Netlist) -> Option<CriticalPath> {
        let mut paths = self.critical_paths.iter();
        let segments = &paths.find(|path| path.from == path.to)?.path;
        let name = |segment: &Segment| {
            let cell = &segment.to.cell;
            netlist.register_name(cell).unwrap_or(cell).to_owned()
        };
        let routing = segments.iter().filter(|segment| segment.kind == "routing");
        let nets = routing.clone().filter_map(|segment| segment.net.clone());
        Some(CriticalPath {
            from: name(segments.first()?),
            to: name(segments.last()?),
            delay_ns: round(segments.iter().map(|segment| segment.delay).sum()),
            routing_ns: Some(round(routing.map(|segment| segment.delay).sum())),
            // A `$` marks a name that a tool made up.
            through: nets.skip(1).filter(|net| !net.contains('$')).collect(),
        })
    }
}

/// The hold violations in the log of a routing run, as the JSON report has none.
pub fn hold(log: &str) -> Result<Option<Hold>> {
    let Some((before, paths)) = log.rsplit_once(" Hold/min time violations") else {
        return Ok(None);
    };
    let violations = before
        .rsplit(' ')
        .next()
        .and_then(|count| count.parse().ok());
    // It lists the worst paths. Each ends with its hold time, and then the sum of its delays.
    let slack = |line: &str| match line.split_whitespace().collect::<Vec<_>>()[..] {
        [_, "hold", _, sum, ..] => sum.parse().ok(),
        _ => None,
    };
    let worst = paths.lines().filter_map(slack).reduce(f64::min);
    let (violations, worst_slack_ns) = violations.zip(worst).ok_or_else(|| {
        Error::failed(
            "nextpnr reports hold violations in a form that is not understood; see route.log",
        )
    })?;
    Ok(Some(Hold {
        violations,
        worst_slack_ns,
    }))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn hold_violations_are_counted_and_the_worst_decides() {
        let heading = "Info: 24 Hold/min time violations (showing 10 worst paths):\n";
        let path = |sum| {
            format!(
                "Info:    routing  0.43  0.63 Net hold\nInfo:       hold -0.12 {sum} Source a.D\n"
            )
        };
        let found = |sums: [f64; 2]| hold(&(heading.to_owned() + &sums.map(path).concat()));
        let spare = found([0.52, 0.85]).unwrap().unwrap();
        assert_eq!((spare.violations, spare.worst_slack_ns), (24, 0.52));
        assert!(!spare.is_missed());
        assert!(found([-0.03, 0.85]).unwrap().unwrap().is_missed());
        assert_eq!(hold("Info: Routing complete.\n").unwrap(), None);
        assert!(hold(heading).is_err());
    }
}
