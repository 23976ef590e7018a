//! Yosys's own files.

use std::path::PathBuf;

use tripolar_sim::tool::Tool;

/// The simulation models of an FPGA family's cells.
pub fn cell_models(family: &str) -> PathBuf {
    let (program, install) = ("yosys", "scripts/setup-tools");
    let yosys = Tool { program, install }.locate().unwrap();
    let prefix = yosys
        .canonicalize()
        .unwrap()
        .ancestors()
        .nth(2)
        .unwrap()
        .to_owned();
    prefix.join(format!("share/yosys/{family}/cells_sim.v"))
}
