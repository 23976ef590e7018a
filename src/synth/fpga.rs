//! The FPGA flow: Yosys, nextpnr and the family's bitstream packer.

use std::collections::BTreeMap;

use tripolar_hdl::board::{CORE_INSTANCE, DEFAULT_BAUD};

use super::netlist::{Memory, ModuleArea, Netlist};
use super::nextpnr::{LOGIC_CELLS, NextpnrReport};
use super::report::{Findings, FpgaResources, Resources, Speed, Wrapper};
use super::step::{Program, Step};
use super::target::{Board, YOSYS};
use super::top::Top;
use super::workspace::Workspace;
use super::{Job, Options, fit, pins, spill, table};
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
    nextpnr: Program,
    packer: Program,
}

struct Steps {
    synthesize: Step,
    by_module: Option<Step>,
    pack: Step,
    /// Placing and routing, then writing the bitstream.
    route: Option<[Step; 2]>,
}

/// Yosys, nextpnr and the bitstream's packer.
pub fn tools(board: &Board) -> Result<[Program; 3]> {
    Ok([
        Program::find(&[YOSYS])?,
        Program::find(board.family.nextpnr)?,
        Program::find(board.family.packer)?,
    ])
}

impl<'a> FpgaFlow<'a> {
    pub fn new(job: &'a Job, board: &'static Board) -> Result<Self> {
        let options = job.options;
        let baud = options.baud.unwrap_or(DEFAULT_BAUD);
        let oscillator_mhz = pins::oscillator_mhz(board.constraints);
        let top = match options.uart {
            true => Top::uart(job.folder, oscillator_mhz, baud)?,
            false => Top::on_pins(job.folder, pins::free_pins(board.constraints)),
        };
        let [yosys, nextpnr, packer] = tools(board)?;
        Ok(Self {
            job,
            board,
            options,
            seed: options.seed.unwrap_or(DEFAULT_SEED),
            top,
            clock_mhz: options.clock_mhz.unwrap_or(oscillator_mhz),
            yosys,
            nextpnr,
            packer,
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
        let steps = self.steps();
        let spilled = self.synthesize(workspace, &steps)?;
        let modules = steps.by_module.as_ref();
        let modules = modules.map(|step| self.modules(workspace, step));
        let (mut resources, packed) = self.resources(workspace, modules.transpose()?)?;
        resources.memories_in_logic = spilled.iter().map(spill::label).collect();

        let (mut speed, mut bitstream) = (None, None);
        if let Some([route, write_bitstream]) = &steps.route {
            workspace.run(route).map_err(|failure| {
                fit::explain(failure, &resources.utilization, self.board, self.job.folder)
            })?;
            speed = Some(self.speed(workspace, &packed)?);
            workspace.run(write_bitstream)?;
            bitstream = Some(workspace.dir().join(&write_bitstream.outputs[0]));
        }
        Ok(Findings {
            resources: Resources::Fpga(resources),
            speed,
            bitstream,
            tools: BTreeMap::from([
                (self.yosys.name, self.yosys.version("-V")?),
                (self.nextpnr.name, self.nextpnr.version("--version")?),
            ]),
        })
    }

    /// Runs Yosys and the packer, twice if some memories must go to logic. Gives those memories.
    fn synthesize(&self, workspace: &Workspace, steps: &Steps) -> Result<Vec<Memory>> {
        let run = |spilled: &[Memory]| {
            self.write_inputs(workspace, steps, spilled)?;
            workspace.run(&steps.synthesize)?;
            workspace.run(&steps.pack)
        };
        run(&[])?;
        let report: NextpnrReport = workspace.read_json("packed-report.json")?;
        let blocks = report.utilization().get("bram").copied();
        let excess = blocks.map_or(0, |blocks| blocks.used.saturating_sub(blocks.available));
        if excess == 0 {
            return Ok(Vec::new());
        }
        let memories = workspace.read_json::<Netlist>("memories.json")?.memories();
        let spilled = spill::choose(memories, &workspace.read_json("netlist.json")?, excess);
        if !spilled.is_empty() {
            run(&spilled)?;
        }
        Ok(spilled)
    }

    fn steps(&self) -> Steps {
        let family = self.board.family;
        let (device, pins) = (self.board.device_options, family.constraints);
        let design = format!("{device} --json netlist.json --{pins} pins.{pins}");
        let routed = format!("routed.{}", family.routed);
        let bitstream = format!("bitstream.{}", family.bitstream);
        let pack = format!("{design} --pack-only --write packed.json --report packed-report.json");
        let route = format!(
            "{design} --seed {} --freq {} --timing-allow-fail --{} {routed} --report timing.json",
            self.seed, self.clock_mhz, family.routed
        );
        let write = format!("{} {routed} {bitstream}", family.packer_options);
        let netlists = ["netlist.json", "netlist.v", "memories.json"];
        let packed = ["packed.json", "packed-report.json"];
        let (yosys, nextpnr, packer) = (&self.yosys, &self.nextpnr, &self.packer);
        Steps {
            synthesize: yosys.step("Synthesizing", "synth.ys", "synth.log", &netlists),
            by_module: self.options.by_module.then(|| {
                let title = "Synthesizing each module alone";
                yosys.step(title, "modules.ys", "modules.log", &["modules.json"])
            }),
            pack: nextpnr.step("Packing", &pack, "pack.log", &packed),
            route: (!self.options.no_route).then(|| {
                let outputs = [&routed, "timing.json"];
                let title = "Writing the bitstream";
                [
                    nextpnr.step("Placing and routing", &route, "route.log", &outputs),
                    packer.step(title, &write, "bitstream.log", &[&bitstream]),
                ]
            }),
        }
    }

    fn write_inputs(&self, workspace: &Workspace, steps: &Steps, spilled: &[Memory]) -> Result {
        let (board, core, top) = (self.board, self.job.name(), &self.top.name);
        let synth = format!("{} {}", board.family.synth, board.synth_options);
        let synth = synth.trim_end();
        let mut script = String::from("read_verilog core.v\n");
        if let Some(wrapper) = &self.top.wrapper {
            workspace.write("top.v", &wrapper.verilog)?;
            script += &format!(
                "read_verilog top.v\n\
                 # The core is synthesized on its own, so the wrapper can take nothing from it.\n\
                 setattr -mod -set keep_hierarchy 1 {core}\n"
            );
        }
        script += &format!("{synth} -top {top} -run :map_ram\njson -o memories.json t:$mem_v2\n");
        if !spilled.is_empty() {
            script += "# The part has too few RAM blocks, so these memories go to logic.\n";
            script += &spill::commands(spilled);
        }
        script += &format!(
            "# The last stage is spelt out, less `autoname`, which is slow on large designs.\n\
             {synth} -top {top} -run map_ram:check\n\
             {FINISH}\
             write_json netlist.json\n\
             # One wire a bit simulates far faster.\n\
             splitnets\n\
             opt_clean -purge\n\
             write_verilog -noattr netlist.v\n"
        );
        workspace.write("synth.ys", script)?;
        if self.options.by_module {
            let synth = format!("{synth} -noflatten -top {core} -run :check");
            let script = format!("read_verilog core.v\n{synth}\n{FINISH}write_json modules.json\n");
            workspace.write("modules.ys", script)?;
        }
        let constraints = pins::assign(board.constraints, &self.top.ports, self.clock_mhz);
        workspace.write(&format!("pins.{}", board.family.constraints), constraints)?;

        let mut all = vec![&steps.synthesize];
        all.extend(&steps.by_module);
        all.push(&steps.pack);
        all.extend(steps.route.iter().flatten());
        workspace.write_script(&all)
    }

    fn modules(&self, workspace: &Workspace, step: &Step) -> Result<Vec<ModuleArea>> {
        workspace.run(step)?;
        let netlist: Netlist = workspace.read_json("modules.json")?;
        Ok(netlist.area_by_module(self.job.name()))
    }

    /// What the packed design takes of the part, if it fits.
    fn resources(
        &self,
        workspace: &Workspace,
        modules: Option<Vec<ModuleArea>>,
    ) -> Result<(FpgaResources, Netlist)> {
        let report: NextpnrReport = workspace.read_json("packed-report.json")?;
        let utilization = report.utilization();
        if let Err(failure) = fit::check(&utilization, self.board, self.job.folder)
            && !self.options.may_overflow
        {
            let table = modules.map(|modules| format!("\n{}", table::module_table(&modules)));
            return Err(failure.then(Error::failed(table.unwrap_or_default())));
        }
        let cells = utilization.get(LOGIC_CELLS).ok_or_else(|| {
            Error::failed("nextpnr reported no logic cells; version 0.4 or later is needed")
        })?;
        let packed: Netlist = workspace.read_json("packed.json")?;
        let resources = FpgaResources {
            board: self.board,
            seed: self.seed,
            area: packed.area(|_| true),
            logic_cells: cells.used,
            wrapper: self.top.wrapper.as_ref().map(|wrapper| Wrapper {
                kind: wrapper.kind,
                area: packed.area(in_wrapper),
            }),
            utilization,
            memories_in_logic: Vec::new(),
            modules,
        };
        Ok((resources, packed))
    }

    fn speed(&self, workspace: &Workspace, packed: &Netlist) -> Result<Speed> {
        let report: NextpnrReport = workspace.read_json("timing.json")?;
        let (fmax_mhz, path) = (report.fmax_mhz().zip(report.critical_path(packed)))
            .ok_or_else(|| Error::failed("nextpnr reported no path between registers"))?;
        Ok(self.job.speed(fmax_mhz, self.clock_mhz, path))
    }
}

/// A new Yosys leaves a `$scopeinfo` cell for each flattened module, which an old nextpnr cannot place.
const FINISH: &str =
    "delete t:$scopeinfo\nhierarchy -check\nstat\ncheck -assert\nblackbox =A:whitebox\n";

/// Cells that nextpnr adds, to start carry chains and drive constants, count as the core's.
fn in_wrapper(cell: &str) -> bool {
    let in_core = cell
        .split_once('.')
        .is_some_and(|(outer, _)| outer == CORE_INSTANCE);
    !(in_core || cell.starts_with("$nextpnr") || cell.starts_with("$PACKER"))
}
