//! Writes the script that takes a core through Vivado, which `synth` does not run.

use super::Board;
use super::workspace::Workspace;
use crate::Result;

pub const SCRIPT: &str = "vivado.tcl";

/// The script reads the core's own Verilog, and not Yosys's netlist.
pub fn write(workspace: &Workspace, board: &Board, top: &str, clock_mhz: f64) -> Result {
    let period_ns = 1e3 / clock_mhz;
    let clock = format!(
        "create_clock -name clk -period {period_ns:.3} [get_ports clk]\n\
         # Out of context there is no clock buffer, so name one for the estimate of skew.\n\
         set_property HD.CLK_SRC BUFGCTRL_X0Y0 [get_ports clk]\n"
    );
    workspace.write("clock.xdc", clock)?;
    let script = include_str!("vivado.tcl").replace("@PART@", board.part);
    workspace.write(SCRIPT, script.replace("@TOP@", top))
}
