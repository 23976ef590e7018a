//! The FPGA families, and what a circuit takes of one.

/// A family of FPGAs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fabric {
    /// Lattice iCE40.
    Ice40,
    /// Lattice ECP5.
    Ecp5,
    /// Gowin GW1N and GW2A.
    Gowin,
    /// Xilinx 7-series, whose LUTs have six inputs, and whose RAM is counted in blocks of 18 kbit.
    Xilinx7,
}

/// A family's cells, as Yosys uses them. Weights are those of its memory mapper, in flip-flops.
pub(super) struct Cells {
    pub lut_inputs: usize,
    /// The narrowest sum that takes a carry chain.
    pub shortest_chain: usize,
    pub chain: Chain,
    /// The words, and their bits, that a RAM block can hold.
    pub block_shapes: &'static [(usize, usize)],
    pub block_weight: usize,
    pub lut_rams: &'static [LutRam],
    /// The flip-flops in a row that one LUT can stand for, if any.
    pub shift_register: Option<usize>,
}

/// What a carry chain takes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Chain {
    /// A LUT for each bit, and another to invert what it subtracts.
    Adds,
    /// A LUT for each bit, and so many to start and to end it.
    AddsAndSubtracts { ends: usize },
    /// No LUT of its own. Plain logic tells it whether two bits differ.
    BesideLuts,
}

/// A RAM that is made of LUTs.
pub(super) struct LutRam {
    pub words: usize,
    pub bits: usize,
    pub luts: usize,
    pub weight: usize,
}

const BLOCKS_OF_18K: &[(usize, usize)] = &[(512, 36), (1024, 18), (2048, 9), (4096, 4)];

impl Fabric {
    pub(super) fn cells(self) -> &'static Cells {
        match self {
            Self::Ice40 => &Cells {
                lut_inputs: 4,
                shortest_chain: 3,
                chain: Chain::Adds,
                block_shapes: &[(256, 16), (512, 8), (1024, 4), (2048, 2)],
                block_weight: 64,
                lut_rams: &[],
                shift_register: None,
            },
            Self::Ecp5 => &Cells {
                lut_inputs: 4,
                shortest_chain: 5,
                chain: Chain::AddsAndSubtracts { ends: 4 },
                block_shapes: BLOCKS_OF_18K,
                block_weight: 128,
                lut_rams: &[LutRam {
                    words: 16,
                    bits: 4,
                    luts: 6,
                    weight: 4,
                }],
                shift_register: None,
            },
            Self::Gowin => &Cells {
                lut_inputs: 4,
                shortest_chain: 3,
                chain: Chain::AddsAndSubtracts { ends: 2 },
                block_shapes: BLOCKS_OF_18K,
                block_weight: 128,
                lut_rams: &[LutRam {
                    words: 16,
                    bits: 4,
                    luts: 8,
                    weight: 4,
                }],
                shift_register: None,
            },
            Self::Xilinx7 => &Cells {
                lut_inputs: 6,
                shortest_chain: 3,
                chain: Chain::BesideLuts,
                block_shapes: BLOCKS_OF_18K,
                block_weight: 129,
                lut_rams: &[
                    LutRam {
                        words: 32,
                        bits: 6,
                        luts: 4,
                        weight: 8,
                    },
                    LutRam {
                        words: 64,
                        bits: 3,
                        luts: 4,
                        weight: 8,
                    },
                ],
                shift_register: Some(32),
            },
        }
    }
}

/// The LUTs that a circuit needs, by their use, and its other resources.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Estimate {
    /// LUTs of plain logic.
    pub logic: usize,
    /// LUTs in carry chains.
    pub carry: usize,
    /// LUTs that hold a RAM's words or a shift register's bits, or choose among them.
    pub memory: usize,
    /// Flip-flops.
    pub ff: usize,
    /// Block RAMs.
    pub bram: usize,
}
