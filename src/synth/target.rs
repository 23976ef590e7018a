//! The parts that `synth` builds for, and the board of each.

use tripolar_model::keywords;

use super::family::{Board, ecp5, gowin, ice40, xilinx};

/// What a core is built for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Target {
    /// Lattice iCE40-HX8K Breakout Board
    Ice40Hx8k,
    /// iCEBreaker
    Ice40Up5k,
    /// ULX3S with an LFE5U-25F
    Ecp5_25f,
    /// ULX3S with an LFE5U-85F
    Ecp5_85f,
    /// Standard cells from a Liberty file, before layout
    Asic,
    /// Sipeed Tang Nano 9K
    Gw1n9,
    /// Sipeed Tang Nano 20K
    Gw2a18,
    /// Artix-7 35T, for its area and a Vivado script
    Xc7a35t,
    /// Zynq 7020, likewise
    Xc7z020,
}

keywords!(Target {
    Ice40Hx8k => "ice40-hx8k",
    Ice40Up5k => "ice40-up5k",
    Ecp5_25f => "ecp5-25f",
    Ecp5_85f => "ecp5-85f",
    Gw1n9 => "gw1n-9",
    Gw2a18 => "gw2a-18",
    Xc7a35t => "xc7a35t",
    Xc7z020 => "xc7z020",
    Asic => "asic",
});

impl Target {
    /// The target's board, if it is an FPGA.
    pub fn board(self) -> Option<&'static Board> {
        match self {
            Self::Ice40Hx8k => Some(&ice40::HX8K_BREAKOUT),
            Self::Ice40Up5k => Some(&ice40::ICEBREAKER),
            Self::Ecp5_25f => Some(&ecp5::ULX3S_25F),
            Self::Ecp5_85f => Some(&ecp5::ULX3S_85F),
            Self::Gw1n9 => Some(&gowin::TANG_NANO_9K),
            Self::Gw2a18 => Some(&gowin::TANG_NANO_20K),
            Self::Xc7a35t => Some(&xilinx::ARTY_A7_35),
            Self::Xc7z020 => Some(&xilinx::ZYBO_Z7_20),
            Self::Asic => None,
        }
    }
}
