//! Lattice iCE40.

use std::collections::HashSet;

use tripolar_sim::tool::Tool;

use super::{BackEnd, Board, Description, Device, Family, FileOption, Room, Toolchain, YOSYS};
use crate::synth::Target;
use crate::synth::netlist::{Cell, Takes};
use crate::synth::nextpnr::Resource;

pub(super) const FAMILY: Description = Description {
    lut_inputs: 4,
    yosys: &[YOSYS],
    synth: "synth_ice40 -abc9",
    flat: "",
    by_module: "-noflatten",
    ram_stage: "map_ram",
    end_stage: "check",
    last_commands: "",
    takes,
    more_luts: lone_carries,
};

const TOOLS: Toolchain = Toolchain {
    nextpnr: &[Tool {
        program: "nextpnr-ice40",
        install: "sudo apt-get install nextpnr-ice40",
    }],
    packer: &[Tool {
        program: "icepack",
        install: "sudo apt-get install fpga-icestorm",
    }],
    pins: FileOption::new("--pcf ", "pins.pcf"),
    routed: FileOption::new("--asc ", "routed.asc"),
    bitstream: FileOption::new("", "bitstream.bin"),
    resources: &[
        ("ICESTORM_LC", Resource::LogicCells),
        ("ICESTORM_RAM", Resource::Bram),
        ("ICESTORM_DSP", Resource::Dsp),
    ],
    untimed_paths: None,
    more_logic_cells: |_| 0,
};

pub const HX8K_BREAKOUT: Board = Board {
    name: "iCE40-HX8K Breakout Board",
    part: "iCE40HX8K-CT256",
    family: Family::Ice40,
    room: Room {
        cells: 7_680,
        ff: 7_680,
        bram: 32,
        dsp: 0,
    },
    oscillator_mhz: 12.0,
    synth_options: "-device hx",
    back_end: BackEnd::Nextpnr(Device {
        tools: &TOOLS,
        nextpnr_options: "--hx8k --package ct256",
        packer_options: "",
        constraints: include_str!("../../../constraints/hx8k-breakout.pcf"),
    }),
    larger: Some(Target::Ecp5_25f),
};

pub const ICEBREAKER: Board = Board {
    name: "iCEBreaker",
    part: "iCE40UP5K-SG48",
    family: Family::Ice40,
    room: Room {
        cells: 5_280,
        ff: 5_280,
        bram: 30,
        dsp: 8,
    },
    oscillator_mhz: 12.0,
    synth_options: "-device u -dsp",
    back_end: BackEnd::Nextpnr(Device {
        tools: &TOOLS,
        nextpnr_options: "--up5k --package sg48",
        packer_options: "",
        constraints: include_str!("../../../constraints/icebreaker.pcf"),
    }),
    larger: Some(Target::Ice40Hx8k),
};

fn takes(name: &str, cell: &Cell) -> Option<Takes> {
    Some(match cell.kind() {
        "ICESTORM_LC" => Takes::LogicCell {
            // nextpnr names a logic cell so when its LUT only leads to the flip-flop.
            lut: !name.ends_with("_DFFLC") || cell.flag("CARRY_ENABLE"),
            ff: cell.flag("DFF_ENABLE"),
        },
        "SB_LUT4" => Takes::Luts(1),
        "ICESTORM_RAM" => Takes::Brams(1),
        "ICESTORM_DSP" | "SB_MAC16" => Takes::Dsp,
        "SB_CARRY" | "SB_IO" | "SB_GB" => Takes::Nothing,
        kind if kind.starts_with("SB_DFF") => Takes::FlipFlop,
        kind if kind.starts_with("SB_RAM40") => Takes::Brams(1),
        _ => return None,
    })
}

/// A carry shares the site of a LUT that has the same two inputs, or takes its own.
fn lone_carries(cells: &[&Cell]) -> usize {
    let inputs = |kind: &'static str, ports: [&'static str; 2]| {
        let cells = cells.iter().filter(move |cell| cell.kind() == kind);
        cells.map(move |cell| ports.map(|port| cell.port(port)))
    };
    let luts: HashSet<_> = inputs("SB_LUT4", ["I1", "I2"]).collect();
    let carries = inputs("SB_CARRY", ["I0", "I1"]);
    carries.filter(|pair| !luts.contains(pair)).count()
}
