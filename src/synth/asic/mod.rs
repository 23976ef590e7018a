//! The standard-cell flow: Yosys and OpenSTA, with no layout.

mod liberty;
mod mapped;
mod scan;
mod sta;

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use tripolar_model::invalid;
use tripolar_sim::tool::Tool;

use super::Job;
use super::family::YOSYS;
use super::report::{AsicResources, CriticalPath, Findings, Resources, Speed, round, two_digits};
use super::step::Program;
use super::workspace::Workspace;
use crate::{Context, Error, Result};
use liberty::Liberty;
use mapped::{Mapped, memory_bits};
use sta::WorstPath;

const STA: Tool = Tool {
    program: "sta",
    install: "sudo apt-get install opensta",
};

const DEFAULT_ACTIVITY: f64 = 0.2;
const DEFAULT_CLOCK_MHZ: f64 = 100.0;

/// A flow whose tools are installed and whose Liberty file is there.
pub struct AsicFlow<'a> {
    job: &'a Job<'a>,
    liberty: Liberty,
    activity: f64,
    clock_mhz: f64,
    yosys: Program,
    sta: Program,
}

impl<'a> AsicFlow<'a> {
    pub fn new(job: &'a Job) -> Result<Self> {
        let Some(liberty) = &job.options.liberty else {
            let example = "/usr/share/qflow/tech/osu018/osu018_stdcells.lib";
            let cause = invalid!(
                target,
                " asic needs ",
                liberty,
                "; Debian's qflow-tech-osu018 has {example}"
            );
            return Err(cause.into());
        };
        let (checked, file) = (Liberty::open(liberty, &job.work_dir("")), liberty.display());
        let checked = checked.map_err(|error| error.after(invalid!(liberty, " {file}: ")));
        let mut liberty = checked.map_err(Error::into_input)?;
        for pattern in &job.options.dont_use {
            liberty.exclude(pattern)?;
        }
        Ok(Self {
            job,
            liberty,
            activity: job.options.activity.unwrap_or(DEFAULT_ACTIVITY),
            clock_mhz: job.options.clock_mhz.unwrap_or(DEFAULT_CLOCK_MHZ),
            yosys: Program::find(&[YOSYS])?,
            sta: Program::find(&[STA])?,
        })
    }

    pub fn run(&self, workspace: &Workspace) -> Result<Findings> {
        let gates = ["nand2.json", "inverter.json"];
        let mapped = [
            "netlist.v",
            "cells.json",
            "logic.v",
            "logic-cells.json",
            "memories.json",
        ];
        let yosys = &self.yosys;
        let probe = yosys.yosys_step("Reading the library", "gates.ys", "gates.log", &gates);
        let map = yosys.yosys_step("Synthesizing", "synth.ys", "synth.log", &mapped);
        let sta = |title, name: &str| {
            let (script, log) = (
                format!("-no_splash -no_init -exit {name}.tcl"),
                format!("{name}.log"),
            );
            self.sta
                .step(title, &script, &log, &[&format!("{name}.txt")])
        };
        let (time, power) = (sta("Timing", "timing"), sta("Estimating power", "power"));
        self.write_inputs(workspace)?;
        workspace.write_script(&[&probe, &map, &time, &power])?;

        (workspace.run(&probe).map_err(Error::into_input))
            .with_context(|| format!("cannot use {}", self.liberty.path.display()))?;
        let inverter = Mapped::read(workspace, "inverter.json", &self.liberty.library)?;
        // ABC buffers a register's fan-out only if it knows of some gate that drives its inputs.
        workspace.write(
            "abc.constr",
            format!("set_driving_cell {}\n", inverter.names[0]),
        )?;
        for step in [map, time, power] {
            workspace.run(&step)?;
        }
        let sta_version = self.sta.version("-version")?;
        Ok(Findings {
            resources: Resources::Asic(self.resources(workspace, &sta_version)?),
            speed: Some(self.speed(workspace)?),
            bitstream: None,
            tools: BTreeMap::from([
                (self.yosys.name, self.yosys.version("-V")?),
                ("opensta", sta_version),
            ]),
        })
    }

    fn write_inputs(&self, workspace: &Workspace) -> Result {
        let sandboxed = self.yosys.is_sandboxed();
        self.liberty.place(workspace, !sandboxed)?;
        let here = abc_folder(workspace.dir(), sandboxed)?;
        let sta = |netlist, report| {
            let script = include_str!("sta.tcl").replace("@NETLIST@", netlist);
            script.replace("@REPORT@", report)
        };
        let power = format!(
            "# Toggles a clock, on every net but the clock.\n    \
             set_power_activity -global -activity {} -duty 0.5\n    \
             report_power -digits 4 > power.txt",
            self.activity
        );
        for (name, script) in [
            ("gates.ys", include_str!("gates.ys")),
            ("synth.ys", include_str!("synth.ys")),
            ("map.ys", include_str!("map.ys")),
            (
                "timing.tcl",
                &sta("netlist.v", "report_checks -digits 4 > timing.txt"),
            ),
            ("power.tcl", &sta("logic.v", &power)),
        ] {
            let script = script.replace("@HERE@", here);
            workspace.write(name, script.replace("@TOP@", self.job.name()))?;
        }
        let period = format!("-period {} ", self.period_ns());
        let sdc = include_str!("../../../constraints/core.sdc").replace("-period 10 ", &period);
        workspace.write("core.sdc", sdc)
    }

    fn period_ns(&self) -> f64 {
        1e3 / self.clock_mhz
    }

    fn speed(&self, workspace: &Workspace) -> Result<Speed> {
        let worst = WorstPath::parse(&workspace.read("timing.txt")?);
        let worst = worst.ok_or_else(|| empty_report(workspace, "timing.txt", "path"))?;
        let delay_ns = self.period_ns() - worst.slack_ns;
        let path = CriticalPath {
            from: worst.from,
            to: worst.to,
            delay_ns: round(delay_ns),
            routing_ns: None,
            through: Vec::new(),
        };
        Ok(self.job.speed(1e3 / delay_ns, self.clock_mhz, path))
    }

    fn resources(&self, workspace: &Workspace, sta_version: &str) -> Result<AsicResources> {
        let library = &self.liberty.library;
        let read = |file| Mapped::read(workspace, file, library);
        let (nand2, whole, logic) = (
            read("nand2.json")?,
            read("cells.json")?,
            read("logic-cells.json")?,
        );
        let cells_w = sta::power(&workspace.read("power.txt")?, sta_version);
        let cells_w = cells_w.ok_or_else(|| empty_report(workspace, "power.txt", "power"))?;
        let (volts, farads) = library
            .voltage
            .zip(library.capacitance_unit)
            .ok_or_else(|| {
                Error::input("the Liberty file lacks nom_voltage or capacitive_load_unit")
            })?;
        // OpenSTA books a net's charge to the cell that drives it, and no cell drives the clock.
        let clock_w = logic.clock_capacitance * farads * volts * volts * self.clock_mhz * 1e6;
        let power_mw = 1e3 * (cells_w + clock_w);
        let design = self.job.folder.design();
        let frame_pj = power_mw * self.period_ns() * self.job.typical_interval();
        Ok(AsicResources {
            stage: "pre-layout",
            liberty: self.liberty.path.display().to_string(),
            dont_use: self.job.options.dont_use.clone(),
            logic_area_um2: (logic.area * 1e3).round() / 1e3,
            logic_gate_equivalents: (logic.area / nand2.area).round(),
            logic_ff: logic.flip_flops,
            memory_bits: memory_bits(workspace, "memories.json")?,
            area_um2: (whole.area * 1e3).round() / 1e3,
            gate_equivalents: (whole.area / nand2.area).round(),
            nand2_cell: nand2.names.join(" + "),
            cells: whole.cells,
            ff: whole.flip_flops,
            activity: self.activity,
            power_mw: two_digits(power_mw),
            energy_pj_per_coded_bit: two_digits(frame_pj / design.frame_len() as f64),
            energy_pj_per_payload_bit: two_digits(frame_pj / design.k() as f64),
        })
    }
}

fn empty_report(workspace: &Workspace, file: &str, what: &str) -> Error {
    let path = workspace.dir().join(file);
    Error::failed(format!("OpenSTA reported no {what} in {}", path.display()))
}

/// The prefix by which ABC finds files in the working folder. Yosys would put the folder's own path
/// in ABC's script, where `;` starts a command. A `sandboxed` Yosys cannot see `/proc`.
fn abc_folder(dir: &Path, sandboxed: bool) -> Result<&'static str> {
    const LINUX_CWD: &str = "/proc/self/cwd/";
    if !sandboxed && Path::new(LINUX_CWD).is_dir() {
        return Ok(LINUX_CWD);
    }
    let dir = fs::canonicalize(dir)?.display().to_string();
    match dir.chars().find(|c| ";\"'#\n".contains(*c)) {
        Some(c) => Err(Error::input(format!(
            "ABC cannot work in {dir}, as its path holds {c:?}; move the core's folder"
        ))),
        None => Ok(""),
    }
}
