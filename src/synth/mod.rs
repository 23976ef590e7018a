//! The synthesis driver: takes a core's folder through the outside tools and reads their reports.

mod asic;
mod fit;
mod fpga;
pub mod host;
mod netlist;
mod nextpnr;
mod pins;
mod report;
mod step;
pub mod table;
mod target;
mod top;
mod workspace;

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::Context;

pub use fpga::FpgaOptions;
use report::{CriticalPath, Findings, Report, Speed, round};
use target::Board;
pub use target::Target;
use workspace::Workspace;

use crate::failure::{OrUsage, Outcome};
use crate::folder::Folder;

/// The version of `report.json`.
const FORMAT: u32 = 1;

/// A core, and what to build it for.
pub struct Job<'a> {
    pub folder: &'a Folder,
    pub target: Target,
    /// The clock constraint, if not the target's own.
    pub clock_mhz: Option<f64>,
}

impl Job<'_> {
    /// Builds the core for the FPGA on `board`.
    pub fn run_fpga(&self, board: &'static Board, options: FpgaOptions) -> Outcome<Report> {
        let flow = fpga::FpgaFlow::new(self, board, options)?;
        self.run(&flow.variant(), |workspace| flow.run(workspace))
    }

    /// Maps the core to the cells of `liberty`.
    pub fn run_asic(&self, liberty: &Path, activity: f64) -> Outcome<Report> {
        let flow = asic::AsicFlow::new(self, liberty, activity)?;
        self.run("", |workspace| flow.run(workspace))
    }

    fn run(
        &self,
        variant: &str,
        flow: impl FnOnce(&Workspace) -> Outcome<Findings>,
    ) -> Outcome<Report> {
        let source = self.folder.verilog_path();
        let verilog = fs::read(&source);
        let verilog = verilog.with_context(|| format!("cannot read {}", source.display()));
        let verilog = verilog.or_usage()?;
        let workspace = Workspace::open(self.work_dir(variant))?;
        // A copy, so that the results stay beside what they were made from.
        let unmarked = verilog.strip_prefix("\u{feff}".as_bytes());
        workspace.write("core.v", unmarked.unwrap_or(&verilog))?;
        let findings = flow(&workspace)?;

        let info = self.folder.info();
        let report = Report {
            format: FORMAT,
            name: info.name.clone(),
            target: self.target.name(),
            resources: findings.resources,
            speed: findings.speed,
            latency_cycles: info.latency_cycles,
            frame_interval_cycles: info.frame_interval_cycles,
            bitstream: findings.bitstream.map(|path| path.display().to_string()),
            folder: workspace.dir().display().to_string(),
            tools: findings.tools,
        };
        workspace.write("report.json", serde_json::to_string_pretty(&report)? + "\n")?;
        Ok(report)
    }

    fn name(&self) -> &str {
        &self.folder.info().name
    }

    fn work_dir(&self, variant: &str) -> PathBuf {
        let name = self.target.name() + variant;
        self.folder.path().join("synth").join(name)
    }

    fn speed(&self, fmax_mhz: f64, constraint_mhz: f64, critical_path: CriticalPath) -> Speed {
        let (design, info) = (self.folder.design(), self.folder.info());
        let frames_per_us = fmax_mhz / info.frame_interval_cycles as f64;
        Speed {
            fmax_mhz: round(fmax_mhz),
            constraint_mhz,
            timing_met: fmax_mhz >= constraint_mhz,
            coded_mbps: round(frames_per_us * design.n() as f64),
            payload_mbps: round(frames_per_us * design.k() as f64),
            latency_us: round(info.latency_cycles as f64 / fmax_mhz),
            critical_path,
        }
    }
}
