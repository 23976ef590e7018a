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

/// The key of logic cells in [`NextpnrReport::utilization`].
pub const LOGIC_CELLS: &str = "logic_cells";

impl NextpnrReport {
    /// The resources that a core can run out of, under names that both families share.
    pub fn utilization(&self) -> BTreeMap<&'static str, Usage> {
        let name = |resource: &str| match resource {
            "ICESTORM_LC" | "TRELLIS_COMB" => Some(LOGIC_CELLS),
            "TRELLIS_FF" => Some("ff"),
            "TRELLIS_RAMW" => Some("lut_ram"),
            "ICESTORM_RAM" | "DP16KD" => Some("bram"),
            "ICESTORM_DSP" | "MULT18X18D" => Some("dsp"),
            _ => None,
        };
        (self.utilization.iter())
            .filter_map(|(resource, &usage)| Some((name(resource)?, usage)))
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
