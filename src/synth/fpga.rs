//! The FPGA flow: Yosys, and then the board's back end.

use std::collections::BTreeMap;

use tripolar_hdl::board::{CORE_INSTANCE, DEFAULT_BAUD};

use super::family::Board;
use super::netlist::{Memory, ModuleArea, Netlist};
use super::nextpnr::{Resource, Usage, Utilization};
use super::report::{Findings, FpgaResources, Resources, Speed, Wrapper};
use super::route::{self, Router};
use super::step::{Program, Step};
use super::top::Top;
use super::workspace::Workspace;
use super::{Job, Options, fit, pins, spill, table, vivado, yosys};
use crate::{Error, Result};

const DEFAULT_SEED: u32 = 1;

/// A flow whose tools are installed and whose options are sound.
pub struct FpgaFlow<'a> {
    job: &'a Job<'a>,
    board: &'static Board,
    options: &'a Options,
    seed: u32,
    top: Top,
    clock_mhz: f64,
    yosys: Program,
    synthesize: Step,
    by_module: Option<Step>,
    /// There is none for a part that only Vivado routes.
    router: Option<Router>,
}

/// A design in the part's cells.
struct Mapped {
    netlist: Netlist,
    utilization: Utilization,
}

/// Fails if a program that the board needs is missing.
pub fn check_tools(board: &Board) -> Result {
    Program::find(board.family.description().yosys)?;
    board.device().map(route::tools).transpose().map(drop)
}

impl<'a> FpgaFlow<'a> {
    pub fn new(job: &'a Job, board: &'static Board) -> Result<Self> {
        let options = job.options;
        let baud = options.baud.unwrap_or(DEFAULT_BAUD);
        let seed = options.seed.unwrap_or(DEFAULT_SEED);
        let clock_mhz = options.clock_mhz.unwrap_or(board.oscillator_mhz);
        let device = board.device();
        let top = match device {
            Some(_) if options.uart => Top::uart(job.folder, board.oscillator_mhz, baud)?,
            Some(device) => Top::on_pins(job.folder, pins::free_pins(device.constraints)),
            None => Top::bare(job.folder),
        };
        let yosys = Program::find(board.family.description().yosys)?;
        let router = device.map(|device| Router::new(device, seed, clock_mhz));
        let netlists = ["netlist.json", "netlist.v", "memories.json"];
        Ok(Self {
            job,
            board,
            options,
            seed,
            top,
            clock_mhz,
            synthesize: yosys.yosys_step("Synthesizing", "synth.ys", "synth.log", &netlists),
            by_module: options.by_module.then(|| {
                let title = "Synthesizing each module alone";
                yosys.yosys_step(title, "modules.ys", "modules.log", &["modules.json"])
            }),
            yosys,
            router: router.transpose()?,
        })
    }

    /// The suffix that keeps this kind of run's folder apart from the others'.
    pub fn variant(&self) -> String {
        let uart = if self.options.uart { "-uart" } else { "" };
        uart.to_owned()
            + if self.options.no_route {
                "-no-route"
            } else {
                ""
            }
    }

    pub fn run(&self, workspace: &Workspace) -> Result<Findings> {
        self.write_inputs(workspace)?;
        let (mapped, spilled) = self.map_to_fit(workspace)?;
        let modules = self.by_module.as_ref();
        let modules = modules.map(|step| self.modules(workspace, step));
        let mut resources = self.resources(workspace, &mapped, modules.transpose()?)?;
        resources.memories_in_logic = spilled.iter().map(spill::label).collect();

        let (mut speed, mut bitstream) = (None, None);
        if let Some(router) = self.router.as_ref().filter(|_| !self.options.no_route) {
            workspace.run(&router.route).map_err(|failure| {
                fit::explain(failure, &resources.utilization, self.board, self.job.folder)
            })?;
            let timing = router.timing(workspace, &mapped.netlist)?;
            let setup = (self.job).speed(timing.fmax_mhz, self.clock_mhz, timing.critical_path);
            speed = Some(Speed {
                timing_met: setup.timing_met && !timing.hold.is_some_and(|hold| hold.is_missed()),
                hold: timing.hold,
                untimed_paths: timing.untimed_paths,
                ..setup
            });
            workspace.run(&router.write_bitstream)?;
            bitstream = Some(workspace.dir().join(&router.write_bitstream.outputs[0]));
        }
        let mut tools = BTreeMap::from([(self.yosys.name, self.yosys.version("-V")?)]);
        if let Some(Router { nextpnr, .. }) = &self.router {
            tools.insert(nextpnr.name, nextpnr.version("--version")?);
        }
        Ok(Findings {
            resources: Resources::Fpga(resources),
            speed,
            bitstream,
            tools,
        })
    }

    /// Writes all that the tools read, but for the main script of Yosys.
    fn write_inputs(&self, workspace: &Workspace) -> Result {
        let (board, core) = (self.board, self.job.name());
        if let Some(wrapper) = &self.top.wrapper {
            workspace.write("top.v", &wrapper.verilog)?;
        }
        let mut steps = vec![&self.synthesize];
        if let Some(step) = &self.by_module {
            workspace.write("modules.ys", yosys::by_module(board, core))?;
            steps.push(step);
        }
        if let Some(router) = &self.router {
            router.write_pins(workspace, &self.top.ports)?;
            steps.push(&router.pack);
            if !self.options.no_route {
                steps.extend([&router.route, &router.write_bitstream]);
            }
        } else {
            vivado::write(workspace, board, core, self.clock_mhz)?;
        }
        workspace.write_script(&steps)
    }

    /// Maps the design, twice if some memories must go to logic. Also gives those memories.
    fn map_to_fit(&self, workspace: &Workspace) -> Result<(Mapped, Vec<Memory>)> {
        let mapped = self.map(workspace, &[])?;
        let blocks = mapped.utilization.get(Resource::Bram.key());
        let excess = blocks.map_or(0, |blocks| blocks.used.saturating_sub(blocks.available));
        if excess == 0 {
            return Ok((mapped, Vec::new()));
        }
        let memories = workspace.read_json::<Netlist>("memories.json")?.memories();
        let netlist = workspace.read_json("netlist.json")?;
        let spilled = spill::choose(memories, &netlist, self.board.family, excess);
        match spilled.is_empty() {
            true => Ok((mapped, spilled)),
            false => Ok((self.map(workspace, &spilled)?, spilled)),
        }
    }

    fn map(&self, workspace: &Workspace, spilled: &[Memory]) -> Result<Mapped> {
        let script = yosys::flat(self.board, self.job.name(), &self.top, spilled);
        workspace.write("synth.ys", script)?;
        workspace.run(&self.synthesize)?;
        let (netlist, utilization) = match &self.router {
            Some(router) => router.pack(workspace)?,
            None => self.count(workspace.read_json("netlist.json")?),
        };
        Ok(Mapped {
            netlist,
            utilization,
        })
    }

    /// Holds Yosys's cells against the part, where no packer does.
    fn count(&self, netlist: Netlist) -> (Netlist, Utilization) {
        let (area, room) = (netlist.area(self.board.family, |_| true), self.board.room);
        let usage = [
            (Resource::LogicCells, area.luts, room.cells),
            (Resource::Ff, area.ff, room.ff),
            (Resource::Bram, area.bram, room.bram),
            (Resource::Dsp, area.dsp, room.dsp),
        ];
        let usage = usage.map(|(what, used, available)| (what.key(), Usage { used, available }));
        (netlist, usage.into())
    }

    fn modules(&self, workspace: &Workspace, step: &Step) -> Result<Vec<ModuleArea>> {
        workspace.run(step)?;
        let netlist: Netlist = workspace.read_json("modules.json")?;
        Ok(netlist.area_by_module(self.board.family, self.job.name()))
    }

    /// What the design takes of the part, if it fits.
    fn resources(
        &self,
        workspace: &Workspace,
        mapped: &Mapped,
        modules: Option<Vec<ModuleArea>>,
    ) -> Result<FpgaResources> {
        let (netlist, family) = (&mapped.netlist, self.board.family);
        if let Err(failure) = fit::check(&mapped.utilization, self.board, self.job.folder)
            && !self.options.may_overflow
        {
            let table = modules.map(|modules| format!("\n{}", table::module_table(&modules)));
            return Err(failure.then(Error::failed(table.unwrap_or_default())));
        }
        let cells = (mapped.utilization.get(Resource::LogicCells.key())).ok_or_else(|| {
            Error::failed("nextpnr reported no logic cells; version 0.4 or later is needed")
        })?;
        let script = workspace.dir().join(vivado::SCRIPT);
        Ok(FpgaResources {
            board: self.board,
            seed: self.seed,
            area: netlist.area(family, |_| true),
            logic_cells: cells.used,
            wrapper: self.top.wrapper.as_ref().map(|wrapper| Wrapper {
                kind: wrapper.kind,
                area: netlist.area(family, in_wrapper),
            }),
            utilization: mapped.utilization.clone(),
            memories_in_logic: Vec::new(),
            uncounted_cells: netlist.unknown_kinds(family),
            vivado_script: (self.router.is_none()).then(|| script.display().to_string()),
            modules,
        })
    }
}

/// Cells that nextpnr adds, to start carry chains and drive constants, count as the core's.
fn in_wrapper(cell: &str) -> bool {
    let in_core = cell
        .split_once('.')
        .is_some_and(|(outer, _)| outer == CORE_INSTANCE);
    !(in_core || cell.starts_with("$nextpnr") || cell.starts_with("$PACKER"))
}
