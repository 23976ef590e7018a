//! The steps from a netlist to a bitstream: nextpnr, and the family's packer.

use super::family::Device;
use super::netlist::Netlist;
use super::nextpnr::{self, NextpnrReport, Resource, Utilization};
use super::pins;
use super::report::{CriticalPath, Hold};
use super::step::{Program, Step};
use super::workspace::Workspace;
use crate::{Error, Result};

/// The installed tools of a board, and their steps.
pub struct Router {
    device: &'static Device,
    clock_mhz: f64,
    pub nextpnr: Program,
    pub pack: Step,
    pub route: Step,
    pub write_bitstream: Step,
}

/// What nextpnr says of a routed design.
pub struct Timing {
    pub fmax_mhz: f64,
    pub critical_path: CriticalPath,
    pub hold: Option<Hold>,
    pub untimed_paths: Option<&'static str>,
}

/// nextpnr and the bitstream's packer.
pub fn tools(device: &Device) -> Result<[Program; 2]> {
    let tools = device.tools;
    Ok([Program::find(tools.nextpnr)?, Program::find(tools.packer)?])
}

impl Router {
    pub fn new(device: &'static Device, seed: u32, clock_mhz: f64) -> Result<Self> {
        let [nextpnr, packer] = tools(device)?;
        let (routed, bitstream) = (&device.tools.routed, &device.tools.bitstream);
        let (part, pins) = (device.nextpnr_options, device.tools.pins.argument());
        let design = format!("{part} --json netlist.json {pins}");
        let pack = format!("{design} --pack-only --write packed.json --report packed-report.json");
        let route = format!(
            "{design} --seed {seed} --freq {clock_mhz} --timing-allow-fail {} --report timing.json",
            routed.argument()
        );
        let write = [device.packer_options, routed.name, &bitstream.argument()].join(" ");
        let packed = ["packed.json", "packed-report.json"];
        let (routed, bitstream) = ([routed.name, "timing.json"], [bitstream.name]);
        Ok(Self {
            device,
            clock_mhz,
            pack: nextpnr.step("Packing", &pack, "pack.log", &packed),
            route: nextpnr.step("Placing and routing", &route, "route.log", &routed),
            write_bitstream: packer.step(
                "Writing the bitstream",
                &write,
                "bitstream.log",
                &bitstream,
            ),
            nextpnr,
        })
    }

    pub fn write_pins(&self, workspace: &Workspace, ports: &[String]) -> Result {
        let constraints = pins::assign(self.device.constraints, ports, self.clock_mhz);
        workspace.write(self.device.tools.pins.name, constraints)
    }

    /// Packs the netlist into the part's cells.
    pub fn pack(&self, workspace: &Workspace) -> Result<(Netlist, Utilization)> {
        workspace.run(&self.pack)?;
        let report: NextpnrReport = workspace.read_json("packed-report.json")?;
        let packed: Netlist = workspace.read_json("packed.json")?;
        let mut utilization = report.utilization(self.device.tools.resources);
        if let Some(usage) = utilization.get_mut(Resource::LogicCells.key()) {
            let cells: Vec<_> = packed.cells().map(|(_, cell)| cell).collect();
            usage.used += (self.device.tools.more_logic_cells)(&cells);
        }
        Ok((packed, utilization))
    }

    /// The timing of the design that has been routed.
    pub fn timing(&self, workspace: &Workspace, packed: &Netlist) -> Result<Timing> {
        let report: NextpnrReport = workspace.read_json("timing.json")?;
        let (fmax_mhz, critical_path) = (report.fmax_mhz().zip(report.critical_path(packed)))
            .ok_or_else(|| Error::failed("nextpnr reported no path between registers"))?;
        Ok(Timing {
            fmax_mhz,
            critical_path,
            untimed_paths: self.device.tools.untimed_paths,
            hold: nextpnr::hold(&workspace.read(&self.route.log)?)?,
        })
    }
}
