//! A core's area without synthesis, and what each part has room for.

use serde::Serialize;
use tripolar_hdl::Core;
use tripolar_hdl::rtl::Fabric;
use tripolar_model::invalid;

use crate::Result;
use crate::synth::{Family, Target};

/// The LUTs that synthesis takes for each that the rough mapping counts. They are fitted to 17
/// cores of the synthesis table, with Yosys 0.23; docs/explore.md has the errors on others.
const ICE40_FACTOR: f64 = 1.01;
const ECP5_FACTOR: f64 = 1.11;
/// The share of an iCE40 core's flip-flops that have no LUT before them, and so fill a cell alone.
///
/// It is a round estimate with no recorded fit. The small core of docs/puf.md has 0.75: 1,516 cells
/// for 732 LUTs and 1,052 flip-flops.
const LONE_FLIP_FLOPS: f64 = 0.6;
/// The share of a part's logic cells that a chosen core may take, so that it is likely to route.
///
/// It is a rule of thumb. By [`Part::load`]'s count of cells, the fullest iCE40 cores of the synthesis
/// table, `up5k` and `soft-small`, take 84%, and both route.
const ROUTABLE_SHARE: f64 = 0.9;

/// What a core takes of an FPGA.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Size {
    /// LUT sites: as logic, in a carry chain or as RAM.
    pub lut4: usize,
    /// Flip-flops.
    pub ff: usize,
    /// Block RAMs.
    pub bram: usize,
}

/// Estimates what `synth` would report for `core` on an FPGA.
pub fn estimate(core: &Core, target: Target) -> Result<Size> {
    let part = Part::of(target).ok_or_else(|| invalid!(target, " {target} has no LUTs"))?;
    let counted = core.module().estimate(part.fabric);
    let factor = match part.family {
        Family::Ice40 => ICE40_FACTOR,
        Family::Ecp5 | Family::Gowin | Family::Xilinx7 => ECP5_FACTOR,
    };
    Ok(Size {
        lut4: (factor * (counted.logic + counted.carry + counted.memory) as f64).round() as usize,
        ff: counted.ff,
        bram: counted.bram,
    })
}

pub(super) struct Part {
    family: Family,
    fabric: Fabric,
    cells: usize,
    bram: usize,
    /// A clock that routed cores usually reach.
    pub clock_mhz: f64,
}

impl Part {
    pub fn of(target: Target) -> Option<Self> {
        let board = target.board()?;
        let (fabric, clock_mhz) = match target {
            Target::Ice40Hx8k => (Fabric::Ice40, 90.0),
            Target::Ice40Up5k => (Fabric::Ice40, 35.0),
            Target::Ecp5_25f | Target::Ecp5_85f => (Fabric::Ecp5, 100.0),
            // The estimate has no model of these parts.
            Target::Gw1n9 | Target::Gw2a18 | Target::Xc7a35t | Target::Xc7z020 => return None,
            Target::Asic => return None,
        };
        Some(Self {
            family: board.family,
            fabric,
            cells: board.room.cells,
            bram: board.room.bram,
            clock_mhz,
        })
    }

    /// The share that `size` takes of the resource that it is shortest of, and that resource.
    pub fn load(&self, size: Size) -> (f64, &'static str) {
        let cells = match self.family {
            Family::Ice40 => size.lut4 as f64 + LONE_FLIP_FLOPS * size.ff as f64,
            Family::Ecp5 | Family::Gowin | Family::Xilinx7 => size.lut4 as f64,
        };
        let logic = cells.max(size.ff as f64) / (ROUTABLE_SHARE * self.cells as f64);
        match size.bram as f64 / self.bram as f64 {
            ram if ram > logic => (ram, "block RAMs"),
            _ => (logic, "usable logic cells"),
        }
    }
}
