//! What a run of `synth` found, as JSON and as a table.

use std::collections::BTreeMap;
use std::path::PathBuf;

use serde::Serialize;

use super::netlist::{Area, ModuleArea};
use super::nextpnr::Usage;
use super::{Board, Target};

/// The `--json` document, which is also kept as `report.json`.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Report {
    /// The version of this document.
    pub format: u32,
    /// The core's name.
    pub name: String,
    /// What it was built for.
    pub target: Target,
    /// What the core takes of the part.
    #[serde(flatten)]
    pub resources: Resources,
    /// Timing, unless the run stopped before routing.
    #[serde(flatten)]
    pub speed: Option<Speed>,
    /// As `core.json` has it.
    pub latency_cycles: usize,
    /// From a decoder's first beat of a reply to its last. `latency_us` counts these too.
    pub sending_cycles: usize,
    /// As `core.json` has it.
    pub frame_interval_cycles: usize,
    /// As `core.json` has it, if it does. The worst-case throughput is then that of a long run.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sustained_interval_cycles: Option<usize>,
    /// As `core.json` has them, by tid. The worst-case throughput is then that of the first.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub sustained_intervals: Vec<usize>,
    /// The counts are upper bounds, as the core's time depends on its frames.
    pub timing_is_bound: bool,
    /// For such a core, the mean interval on the channel that its design is for.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub mean_interval_cycles: Option<f64>,
    /// The bitstream's path, if one was written.
    pub bitstream: Option<String>,
    /// Where the scripts and logs are.
    pub folder: String,
    /// Each tool's version.
    pub tools: BTreeMap<&'static str, String>,
}

/// What a core takes of a part.
#[derive(Clone, Debug, Serialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Resources {
    /// Of an FPGA.
    Fpga(FpgaResources),
    /// Of standard cells.
    Asic(AsicResources),
}

/// What a design takes of an FPGA.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct FpgaResources {
    /// The part and its board.
    #[serde(flatten)]
    pub board: &'static Board,
    /// The placer's seed.
    pub seed: u32,
    /// The whole design, the wrapper included.
    #[serde(flatten)]
    pub area: Area,
    /// Cells that hold a LUT, a flip-flop or both.
    pub logic_cells: usize,
    /// Each resource that a core can run out of.
    pub utilization: BTreeMap<&'static str, Usage>,
    /// The memories that were built of logic, because the part has too few RAM blocks.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub memories_in_logic: Vec<String>,
    /// The kinds of cell that the area leaves out, as the family's description does not know them.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub uncounted_cells: Vec<String>,
    /// For a part that only Vivado routes, the path of a script for it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub vivado_script: Option<String>,
    /// What stands between the core and the pins, if anything.
    pub wrapper: Option<Wrapper>,
    /// Each module's area, if it was asked for.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub modules: Option<Vec<ModuleArea>>,
}

/// The logic between the core and the pins.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Wrapper {
    /// `scan` or `uart`.
    pub kind: &'static str,
    /// Its share of the area.
    #[serde(flatten)]
    pub area: Area,
}

/// What a core takes in standard cells.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct AsicResources {
    /// How far the flow goes.
    pub stage: &'static str,
    /// The library's path.
    pub liberty: String,
    /// The patterns of the cells that were left out.
    pub dont_use: Vec<String>,
    /// The area of the logic alone: everything but the RAMs.
    pub logic_area_um2: f64,
    /// That area over the smallest two-input NAND's.
    pub logic_gate_equivalents: f64,
    /// The flip-flops in that logic.
    pub logic_ff: usize,
    /// The bits of the RAMs, for which a chip would have macros.
    pub memory_bits: u64,
    /// The area of the whole core, with its RAMs as flip-flops.
    pub area_um2: f64,
    /// That area over the smallest two-input NAND's.
    pub gate_equivalents: f64,
    /// That NAND.
    pub nand2_cell: String,
    /// The number of cells.
    pub cells: usize,
    /// The flip-flops among them.
    pub ff: usize,
    /// Toggles a clock, assumed of every net but the clock.
    pub activity: f64,
    /// An estimate for the logic alone, at the clock rate of the constraint, to two digits.
    pub power_mw: f64,
    /// That power over the coded throughput.
    pub energy_pj_per_coded_bit: f64,
    /// That power over the payload throughput.
    pub energy_pj_per_payload_bit: f64,
}

/// Timing, and the rates and latency at Fmax.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Speed {
    /// The highest clock rate.
    pub fmax_mhz: f64,
    /// The clock rate asked for.
    pub constraint_mhz: f64,
    /// Whether the design reaches it, and no hold time is missed.
    pub timing_met: bool,
    /// The hold violations that nextpnr reported, if any.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub hold: Option<Hold>,
    /// The paths that Fmax leaves out, as nextpnr has no delays for them.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub untimed_paths: Option<&'static str>,
    /// Coded bits a microsecond, for any input.
    pub coded_mbps: f64,
    /// Payload bits a microsecond, for any input.
    pub payload_mbps: f64,
    /// Coded bits a microsecond on average, if the core's time depends on its frames.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub mean_coded_mbps: Option<f64>,
    /// Payload bits a microsecond on average, likewise.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub mean_payload_mbps: Option<f64>,
    /// For a core with several codes, each one's speed. The figures above are the first one's.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub codes: Vec<CodeSpeed>,
    /// From a frame's last input beat to its first output beat.
    pub latency_us: f64,
    /// What limits the clock.
    pub critical_path: CriticalPath,
}

impl Speed {
    /// Whether Fmax is below the constraint.
    pub fn misses_clock(&self) -> bool {
        !self.timing_met && self.fmax_mhz <= self.constraint_mhz
    }
}

/// What nextpnr's log says of data that may change too soon after a clock edge.
///
/// It can list a path whose own delays show time to spare. Its Gowin database gives the second
/// address port of a single-port block RAM four copies of one check, and the test for a violation
/// adds up the clock's delay and the hold time of all four. The delays that it prints have one.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Hold {
    /// How many it counted.
    pub violations: usize,
    /// The time that the worst of them has to spare, by the delays that it prints.
    pub worst_slack_ns: f64,
}

impl Hold {
    /// Whether a path is too fast even by those delays. Then no clock rate is safe.
    pub fn is_missed(&self) -> bool {
        self.worst_slack_ns <= 0.0
    }
}

/// The speed at Fmax on frames of one code, back to back, at its design point.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct CodeSpeed {
    /// The code.
    pub tid: usize,
    /// The clocks from one frame to the next.
    pub mean_interval_cycles: f64,
    /// The same in microseconds.
    pub mean_frame_us: f64,
    /// Coded bits a microsecond.
    pub mean_coded_mbps: f64,
    /// Payload bits a microsecond.
    pub mean_payload_mbps: f64,
}

/// The slowest path between registers.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct CriticalPath {
    /// The register at its start.
    pub from: String,
    /// The register at its end.
    pub to: String,
    /// Its whole delay.
    pub delay_ns: f64,
    /// The part of that in wires, where they are known.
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

/// Rounds an estimate to two significant digits.
pub fn two_digits(value: f64) -> f64 {
    format!("{value:.1e}").parse().unwrap_or(value)
}
