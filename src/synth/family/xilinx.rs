//! Xilinx 7-series. A block RAM here is one of 18 kbit, so a RAMB36 counts as two.

use super::{BackEnd, Board, Description, Family, Room, YOSYS, YOWASP_YOSYS};
use crate::synth::Target;
use crate::synth::netlist::{Cell, Takes};

pub(super) const FAMILY: Description = Description {
    lut_inputs: 6,
    // Yosys 0.23 gives much the same area, but its netlist loses four bits of a 72-bit block RAM.
    yosys: &[YOWASP_YOSYS, YOSYS],
    // Out of context: no buffers on the ports or on the clock.
    synth: "synth_xilinx -family xc7 -abc9 -noiopad -noclkbuf",
    flat: "-flatten",
    by_module: "",
    ram_stage: "map_memory",
    end_stage: "check",
    last_commands: "",
    takes,
    more_luts: |_| 0,
};

pub const ARTY_A7_35: Board = Board {
    name: "Arty A7-35",
    part: "xc7a35ticsg324-1L",
    family: Family::Xilinx7,
    room: Room {
        cells: 20_800,
        ff: 41_600,
        bram: 100,
        dsp: 90,
    },
    oscillator_mhz: 100.0,
    synth_options: "",
    back_end: BackEnd::Vivado,
    larger: Some(Target::Xc7z020),
};

pub const ZYBO_Z7_20: Board = Board {
    name: "Zybo Z7-20",
    part: "xc7z020clg400-1",
    room: Room {
        cells: 53_200,
        ff: 106_400,
        bram: 280,
        dsp: 220,
    },
    oscillator_mhz: 125.0,
    larger: None,
    ..ARTY_A7_35
};

fn takes(_: &str, cell: &Cell) -> Option<Takes> {
    Some(match cell.kind() {
        "LUT1" | "LUT2" | "LUT3" | "LUT4" | "LUT5" | "LUT6" | "INV" => Takes::Luts(1),
        "SRL16E" | "SRLC32E" | "RAM32X1S" | "RAM64X1S" => Takes::Luts(1),
        "RAM128X1S" | "RAM32X1D" | "RAM64X1D" => Takes::Luts(2),
        "RAM256X1S" | "RAM128X1D" | "RAM32M" | "RAM64M" => Takes::Luts(4),
        "FDRE" | "FDSE" | "FDCE" | "FDPE" => Takes::FlipFlop,
        "RAMB18E1" => Takes::Brams(1),
        "RAMB36E1" => Takes::Brams(2),
        "DSP48E1" => Takes::Dsp,
        // These stand behind LUTs that are cells of their own.
        "CARRY4" | "MUXF7" | "MUXF8" => Takes::Nothing,
        _ => return None,
    })
}
