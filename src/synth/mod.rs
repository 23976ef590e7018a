//! The synthesis driver: takes a core's folder through the outside tools and reads their reports.

mod asic;
mod family;
mod fit;
mod fpga;
mod netlist;
mod nextpnr;
mod options;
mod pins;
mod report;
mod route;
mod spill;
mod step;
mod table;
mod target;
mod top;
mod vivado;
mod workspace;
mod yosys;

use std::fs;
use std::path::PathBuf;

pub use family::Board;
pub(crate) use family::Family;
pub use netlist::{Area, ModuleArea};
pub use nextpnr::Usage;
pub use options::Options;
pub use report::{
    AsicResources, CodeSpeed, CriticalPath, FpgaResources, Hold, Report, Resources, Speed, Wrapper,
};
use report::{Findings, round};
pub use step::Progress;
pub use target::Target;
use workspace::Workspace;

use tripolar_model::Design;

use crate::folder::Folder;
use crate::{Context, Error, Result};

/// The version of `report.json`.
const FORMAT: u32 = 1;

/// Builds the core in `folder` for `target`, and tells `progress` of each tool as it starts.
///
/// Scripts, logs and results stay in `synth/TARGET` within the folder.
pub fn run(
    folder: &Folder,
    target: Target,
    options: &Options,
    mut progress: impl FnMut(Progress),
) -> Result<Report> {
    options.check(target)?;
    let job = Job {
        folder,
        target,
        options,
    };
    if let Some(board) = target.board() {
        let flow = fpga::FpgaFlow::new(&job, board)?;
        job.run(&flow.variant(), &mut progress, |workspace| {
            flow.run(workspace)
        })
    } else {
        let flow = asic::AsicFlow::new(&job)?;
        job.run("", &mut progress, |workspace| flow.run(workspace))
    }
}

/// Fails if a tool for the FPGA `target` is missing.
pub(crate) fn check_tools(target: Target) -> Result {
    target.board().map_or(Ok(()), fpga::check_tools)
}

/// A core, and what to build it for.
struct Job<'a> {
    folder: &'a Folder,
    target: Target,
    options: &'a Options,
}

impl Job<'_> {
    fn run(
        &self,
        variant: &str,
        progress: &mut dyn FnMut(Progress),
        flow: impl FnOnce(&Workspace) -> Result<Findings>,
    ) -> Result<Report> {
        let source = self.folder.verilog_path();
        let verilog = fs::read(&source);
        let verilog = verilog.with_context(|| format!("cannot read {}", source.display()));
        let verilog = verilog.map_err(Error::into_input)?;
        let workspace = Workspace::open(self.work_dir(variant), progress)?;
        // A copy, so that the results stay beside what they were made from.
        let unmarked = verilog.strip_prefix("\u{feff}".as_bytes());
        workspace.write("core.v", unmarked.unwrap_or(&verilog))?;
        let findings = flow(&workspace)?;

        let dut = self.folder.dut();
        let (latency_cycles, frame_interval_cycles) = dut.timing(0);
        let decoder = dut.encoder().is_none().then(|| dut.info());
        let report = Report {
            format: FORMAT,
            name: self.name().to_owned(),
            target: self.target,
            resources: findings.resources,
            speed: findings.speed,
            latency_cycles,
            sending_cycles: dut.sending_cycles(),
            frame_interval_cycles,
            sustained_interval_cycles: decoder.and_then(|info| info.sustained_interval_cycles),
            sustained_intervals: decoder
                .map_or_else(Vec::new, |info| info.sustained_intervals.clone()),
            timing_is_bound: dut.timing_is_bound(),
            mean_interval_cycles: self.folder.mean_intervals().first().map(|mean| mean.cycles),
            bitstream: findings.bitstream.map(|path| path.display().to_string()),
            folder: workspace.dir().display().to_string(),
            tools: findings.tools,
        };
        workspace.write("report.json", serde_json::to_string_pretty(&report)? + "\n")?;
        Ok(report)
    }

    fn name(&self) -> &str {
        self.folder.dut().name()
    }

    fn work_dir(&self, variant: &str) -> PathBuf {
        let encoder = self.folder.dut().encoder().map_or("", |_| "-encoder");
        let name = format!("{}{encoder}{variant}", self.target);
        self.folder.path().join("synth").join(name)
    }

    /// The clocks a frame of the first code: their mean, where they vary.
    fn typical_interval(&self) -> f64 {
        let stated = self.folder.dut().timing(0).1 as f64;
        (self.folder.mean_intervals().first()).map_or(stated, |mean| mean.cycles)
    }

    fn speed(&self, fmax_mhz: f64, constraint_mhz: f64, critical_path: CriticalPath) -> Speed {
        let (dut, means) = (self.folder.dut(), self.folder.mean_intervals());
        let rates = |design: &Design, cycles: f64| {
            [design.frame_len(), design.k()].map(|bits| round(bits as f64 * fmax_mhz / cycles))
        };
        let (first, (latency, _)) = (self.folder.design(), dut.timing(0));
        let [coded_mbps, payload_mbps] = rates(first, dut.budget_cycles(0) as f64);
        let mean = means.first().map(|mean| rates(first, mean.cycles));
        let code = |(tid, design): (usize, &Design)| {
            let exact = (!dut.timing_is_bound()).then(|| dut.timing(tid).1 as f64);
            let cycles = exact.or(means.get(tid).map(|mean| mean.cycles))?;
            let [mean_coded_mbps, mean_payload_mbps] = rates(design, cycles);
            Some(CodeSpeed {
                tid,
                mean_interval_cycles: cycles,
                mean_frame_us: round(cycles / fmax_mhz),
                mean_coded_mbps,
                mean_payload_mbps,
            })
        };
        let several = dut
            .designs()
            .iter()
            .enumerate()
            .filter(|_| dut.designs().len() > 1);
        Speed {
            fmax_mhz: round(fmax_mhz),
            constraint_mhz,
            timing_met: fmax_mhz >= constraint_mhz,
            hold: None,
            untimed_paths: None,
            coded_mbps,
            payload_mbps,
            mean_coded_mbps: mean.map(|[coded, _]| coded),
            mean_payload_mbps: mean.map(|[_, payload]| payload),
            codes: several.filter_map(code).collect(),
            latency_us: round((latency + dut.sending_cycles()) as f64 / fmax_mhz),
            critical_path,
        }
    }
}
