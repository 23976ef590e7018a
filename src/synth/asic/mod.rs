//! The standard-cell flow: Yosys and OpenSTA, with no layout.

mod liberty;

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use serde::Deserialize;
use tripolar_model::invalid;
use tripolar_sim::tool::Tool;

use super::Job;
use super::report::{AsicResources, CriticalPath, Findings, Resources, round};
use super::step::Program;
use super::target::YOSYS;
use super::workspace::Workspace;
use crate::{Context, Error, Result};
use liberty::Liberty;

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

/// What `sta.tcl` writes.
#[derive(Deserialize)]
struct Timing {
    slack_ns: f64,
    from: String,
    to: String,
    registers: usize,
    power_w: f64,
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
        Ok(Self {
            job,
            liberty: checked.map_err(Error::into_input)?,
            activity: job.options.activity.unwrap_or(DEFAULT_ACTIVITY),
            clock_mhz: job.options.clock_mhz.unwrap_or(DEFAULT_CLOCK_MHZ),
            yosys: Program::find(&[YOSYS])?,
            sta: Program::find(&[STA])?,
        })
    }

    pub fn run(&self, workspace: &Workspace) -> Result<Findings> {
        let (gates, mapped) = (["nand2.txt", "inverter.txt"], ["netlist.v", "area.txt"]);
        let (yosys, sta) = (&self.yosys, "-no_splash -no_init -exit sta.tcl");
        let probe = yosys.step("Reading the library", "gates.ys", "gates.log", &gates);
        let map = yosys.step("Synthesizing", "synth.ys", "synth.log", &mapped);
        let time = (self.sta).step("Timing", sta, "sta.log", &["timing.json", "timing.txt"]);
        self.write_inputs(workspace)?;
        workspace.write_script(&[&probe, &map, &time])?;

        (workspace.run(&probe).map_err(Error::into_input))
            .with_context(|| format!("cannot use {}", self.liberty.path.display()))?;
        let nand2 = Statistics::read(workspace, "nand2.txt")?;
        let inverter = Statistics::read(workspace, "inverter.txt")?;
        // ABC buffers a register's fan-out only if it knows of some gate that drives its inputs.
        let driver = format!("set_driving_cell {}\n", inverter.cell_names());
        workspace.write("abc.constr", driver)?;
        workspace.run(&map)?;
        workspace.run(&time)?;
        self.findings(workspace, &nand2)
    }

    fn write_inputs(&self, workspace: &Workspace) -> Result {
        self.liberty.place(workspace)?;
        let here = abc_folder(workspace.dir())?;
        let fill = |template: &str| {
            template
                .replace("@HERE@", here)
                .replace("@ACTIVITY@", &self.activity.to_string())
                .replace("@TOP@", self.job.name())
        };
        workspace.write("gates.ys", fill(include_str!("gates.ys")))?;
        workspace.write("synth.ys", fill(include_str!("synth.ys")))?;
        workspace.write("sta.tcl", fill(include_str!("sta.tcl")))?;
        let period = format!("-period {} ", self.period_ns());
        let sdc = include_str!("../../../constraints/core.sdc").replace("-period 10 ", &period);
        workspace.write("core.sdc", sdc)
    }

    fn period_ns(&self) -> f64 {
        1e3 / self.clock_mhz
    }

    fn findings(&self, workspace: &Workspace, nand2: &Statistics) -> Result<Findings> {
        let mapped = Statistics::read(workspace, "area.txt")?;
        let timing: Timing = workspace.read_json("timing.json")?;
        let (design, info) = (self.job.folder.design(), self.job.folder.info());
        let frame_pj = 1e3 * timing.power_w * self.period_ns() * info.frame_interval_cycles as f64;
        let delay_ns = self.period_ns() - timing.slack_ns;
        let path = CriticalPath {
            from: timing.from,
            to: timing.to,
            delay_ns: round(delay_ns),
            routing_ns: None,
            through: Vec::new(),
        };
        let resources = AsicResources {
            stage: "pre-layout",
            liberty: self.liberty.path.display().to_string(),
            area_um2: mapped.area,
            gate_equivalents: (mapped.area / nand2.area).round(),
            nand2_cell: nand2.cell_names(),
            cells: mapped.cells.values().sum(),
            ff: timing.registers,
            activity: self.activity,
            power_mw: round(1e3 * timing.power_w),
            energy_pj_per_coded_bit: round(frame_pj / design.n() as f64),
            energy_pj_per_payload_bit: round(frame_pj / design.k() as f64),
        };
        Ok(Findings {
            resources: Resources::Asic(resources),
            speed: Some(self.job.speed(1e3 / delay_ns, self.clock_mhz, path)),
            bitstream: None,
            tools: BTreeMap::from([
                (self.yosys.name, self.yosys.version("-V")?),
                ("opensta", self.sta.version("-version")?),
            ]),
        })
    }
}

/// The prefix by which ABC finds files in the working folder. Yosys would put the folder's own path
/// in ABC's script, where `;` starts a command.
fn abc_folder(dir: &Path) -> Result<&'static str> {
    const LINUX_CWD: &str = "/proc/self/cwd/";
    if Path::new(LINUX_CWD).is_dir() {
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

/// What `stat -liberty` says of one module. Yosys 0.23 leaves the area out of its JSON form.
struct Statistics {
    area: f64,
    cells: BTreeMap<String, usize>,
}

impl Statistics {
    fn read(workspace: &Workspace, name: &str) -> Result<Self> {
        let text = workspace.read(name)?;
        let line = text.lines().find(|line| line.contains("Chip area"));
        let area = line.and_then(|line| line.rsplit(' ').next()?.parse().ok());
        let area = area.ok_or_else(|| Error::input("the Liberty file gives no cell areas"))?;
        let cell = |line: &str| match line.split_whitespace().collect::<Vec<_>>()[..] {
            [cell, count] => Some((cell.to_owned(), count.parse().ok()?)),
            _ => None,
        };
        let cells = text.lines().filter_map(cell).collect();
        Ok(Self { area, cells })
    }

    fn cell_names(&self) -> String {
        let names: Vec<&str> = self.cells.keys().map(String::as_str).collect();
        names.join(" + ")
    }
}
