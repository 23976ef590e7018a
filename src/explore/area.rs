//! A core's area without synthesis, and what each part has room for.

use serde::{Serialize, Serializer};
use tripolar_hdl::rtl::Fabric;
use tripolar_hdl::{Arch, Core};
use tripolar_model::invalid;

use crate::Result;
use crate::synth::{Board, Family, Target};

/// The share of a core's flip-flops that have no LUT before them, and so fill a cell alone on an iCE40
/// or a Gowin part.
///
/// It is the mean of the five Gowin cores behind [`Fit::of`], which have 0.48 to 0.81. The small iCE40
/// core of docs/puf.md has about 0.75.
const LONE_FLIP_FLOPS: f64 = 0.6;
/// The share of a part's logic cells that a chosen core may take, so that it is likely to route.
///
/// It is a rule of thumb. By [`load`]'s count of cells, the fullest iCE40 cores of the synthesis
/// table, `up5k` and `soft-small`, take 84%, and both route.
const ROUTABLE_SHARE: f64 = 0.9;

/// What a core takes of an FPGA.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Size {
    /// LUT sites: as logic, in a carry chain or as RAM.
    pub luts: usize,
    /// The inputs of each.
    pub lut_inputs: usize,
    /// Another name for `luts`. JSON has it only where they have four inputs.
    pub lut4: usize,
    /// Flip-flops.
    pub ff: usize,
    /// Block RAMs.
    pub bram: usize,
}

impl Size {
    pub(super) fn new(luts: usize, lut_inputs: usize, ff: usize, bram: usize) -> Self {
        Self {
            luts,
            lut_inputs,
            lut4: luts,
            ff,
            bram,
        }
    }
}

impl Serialize for Size {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        let counts = [
            Some(("luts", self.luts)),
            Some(("lut_inputs", self.lut_inputs)),
            (self.lut_inputs == 4).then_some(("lut4", self.lut4)),
            Some(("ff", self.ff)),
            Some(("bram", self.bram)),
        ];
        serializer.collect_map(counts.into_iter().flatten())
    }
}

/// How a family's area follows from the rough mapping.
struct Fit {
    fabric: Fabric,
    /// The LUTs that synthesis takes for each that is counted: in a list core, and in any other, whose
    /// wide logic Yosys shrinks more. docs/explore.md has the errors on cores that had no part in a fit.
    factors: [f64; 2],
    /// The logic cells that a flip-flop adds to those of the LUTs.
    cells_a_flip_flop: f64,
}

impl Fit {
    fn of(family: Family) -> Self {
        let (fabric, factors, cells_a_flip_flop) = match family {
            // Fitted to 17 list and unrolled cores of docs/synthesis.md, with Yosys 0.23.
            Family::Ice40 => (Fabric::Ice40, [1.01; 2], LONE_FLIP_FLOPS),
            // Fitted to six list cores of that page, and eight of the other architectures.
            Family::Ecp5 => (Fabric::Ecp5, [0.99, 0.88], 0.0),
            // These two are fitted to five cores with n = 64 or 128: a plain and a pruned list, Fast-SSC,
            // unrolled SC and an adaptive ensemble. Yosys was 0.71 for Gowin. For Xilinx it was 0.23,
            // from which 0.71 differed by under 2% on the two lists.
            Family::Gowin => (Fabric::Gowin, [0.97, 0.89], LONE_FLIP_FLOPS),
            Family::Xilinx7 => (Fabric::Xilinx7, [1.0; 2], 0.0),
        };
        Self {
            fabric,
            factors,
            cells_a_flip_flop,
        }
    }
}

/// Estimates what `synth` would report for `core` on an FPGA.
pub fn estimate(core: &Core, target: Target) -> Result<Size> {
    let board = target
        .board()
        .ok_or_else(|| invalid!(target, " {target} has no LUTs"))?;
    let fit = Fit::of(board.family);
    let counted = core.module().estimate(fit.fabric);
    let is_list = core.info().arch == Arch::List && core.info().ssc_fold.is_none();
    let factor = fit.factors[usize::from(!is_list)];
    let luts = factor * (counted.logic + counted.carry + counted.memory) as f64;
    Ok(Size::new(
        luts.round() as usize,
        board.family.lut_inputs(),
        counted.ff,
        counted.bram,
    ))
}

/// The share that `size` takes of the resource that it is shortest of, and that resource.
pub(super) fn load(size: Size, board: &Board) -> (f64, &'static str) {
    let (room, ff) = (board.room, size.ff as f64);
    let cells = size.luts as f64 + Fit::of(board.family).cells_a_flip_flop * ff;
    let loads = [
        (
            cells / (ROUTABLE_SHARE * room.cells as f64),
            "usable logic cells",
        ),
        (ff / (ROUTABLE_SHARE * room.ff as f64), "usable flip-flops"),
        (size.bram as f64 / room.bram as f64, "block RAMs"),
    ];
    let fullest = loads.into_iter().max_by(|a, b| a.0.total_cmp(&b.0));
    fullest.expect("there are resources")
}

/// A clock in MHz that the routed cores of docs/synthesis.md usually reach on `target`, if any has been
/// routed there.
pub(super) fn usual_clock(target: Target) -> Option<f64> {
    match target {
        Target::Ice40Hx8k => Some(90.0),
        Target::Ice40Up5k => Some(35.0),
        Target::Ecp5_25f | Target::Ecp5_85f => Some(100.0),
        // Under half of nextpnr's figures, which leave some paths out on these parts.
        Target::Gw1n9 => Some(50.0),
        Target::Gw2a18 => Some(100.0),
        Target::Xc7a35t | Target::Xc7z020 | Target::Asic => None,
    }
}
