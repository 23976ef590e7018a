//! What a run of `synth` found, as JSON and as a table.

use std::collections::BTreeMap;
use std::path::PathBuf;

use serde::Serialize;

use super::netlist::{Area, ModuleArea};
use super::nextpnr::Usage;
use super::target::Board;

/// The `--json` document, which is also kept as `report.json`.
#[derive(Serialize)]
pub struct Report {
    pub format: u32,
    pub name: String,
    pub target: String,
    #[serde(flatten)]
    pub resources: Resources,
    #[serde(flatten)]
    pub speed: Option<Speed>,
    pub latency_cycles: usize,
    pub frame_interval_cycles: usize,
    pub bitstream: Option<String>,
    pub folder: String,
    pub tools: BTreeMap<&'static str, String>,
}

#[derive(Serialize)]
#[serde(untagged)]
pub enum Resources {
    Fpga(FpgaResources),
    Asic(AsicResources),
}

#[derive(Serialize)]
pub struct FpgaResources {
    #[serde(flatten)]
    pub board: &'static Board,
    pub seed: u32,
    /// The whole design, the wrapper included.
    #[serde(flatten)]
    pub area: Area,
    pub logic_cells: usize,
    pub utilization: BTreeMap<&'static str, Usage>,
    pub wrapper: Option<Wrapper>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub modules: Option<Vec<ModuleArea>>,
}

/// The logic between the core and the pins.
#[derive(Serialize)]
pub struct Wrapper {
    pub kind: &'static str,
    #[serde(flatten)]
    pub area: Area,
}

#[derive(Serialize)]
pub struct AsicResources {
    pub stage: &'static str,
    pub liberty: String,
    pub area_um2: f64,
    pub gate_equivalents: f64,
    pub nand2_cell: String,
    pub cells: usize,
    pub ff: usize,
    /// Toggles a clock, assumed of every net but the clock.
    pub activity: f64,
    /// At the clock rate of the constraint.
    pub power_mw: f64,
    pub energy_pj_per_coded_bit: f64,
    pub energy_pj_per_payload_bit: f64,
}

/// Timing, and the rates and latency at Fmax.
#[derive(Serialize)]
pub struct Speed {
    pub fmax_mhz: f64,
    pub constraint_mhz: f64,
    pub timing_met: bool,
    pub coded_mbps: f64,
    pub payload_mbps: f64,
    pub latency_us: f64,
    pub critical_path: CriticalPath,
}

#[derive(Serialize)]
pub struct CriticalPath {
    pub from: String,
    pub to: String,
    pub delay_ns: f64,
    pub routing_ns: Option<f64>,
    /// The nets on the way that have kept a name from the Verilog.
    pub through: Vec<String>,
}

/// What a flow hands back.
pub struct Findings {
    pub resources: Resources,
    pub speed: Option<Speed>,
    pub bitstream: Option<PathBuf>,
    pub tools: BTreeMap<&'static str, String>,
}

/// Rounds to five significant digits, beyond which the tools' figures are noise.
pub fn round(value: f64) -> f64 {
    format!("{value:.4e}").parse().unwrap_or(value)
}
