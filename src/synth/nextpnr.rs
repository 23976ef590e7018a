//! Reads the JSON report of nextpnr: utilisation and timing.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::netlist::Netlist;
use super::report::{CriticalPath, round};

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
