//! The Yosys scripts that map a design to an FPGA.

use super::netlist::Memory;
use super::top::Top;
use super::{Board, spill};

/// A new Yosys leaves a `$scopeinfo` cell for each flattened module, which an old nextpnr cannot place.
const FINISH: &str =
    "delete t:$scopeinfo\nhierarchy -check\nstat\ncheck -assert\nblackbox =A:whitebox\n";

/// The script for the whole design, with the `spilled` memories built of logic.
pub fn flat(board: &Board, core: &str, top: &Top, spilled: &[Memory]) -> String {
    let family = board.family.description();
    let synth = command(board, family.flat, &top.name);
    let (ram, end, last) = (family.ram_stage, family.end_stage, family.last_commands);
    let mut script = String::from("read_verilog core.v\n");
    if top.wrapper.is_some() {
        script += &format!(
            "read_verilog top.v\n\
             # The core is synthesized on its own, so the wrapper can take nothing from it.\n\
             setattr -mod -set keep_hierarchy 1 {core}\n"
        );
    }
    script += &format!("{synth} -run :{ram}\njson -o memories.json t:$mem_v2\n");
    if !spilled.is_empty() {
        script += "# The part has too few RAM blocks, so these memories go to logic.\n";
        script += &spill::commands(spilled);
    }
    script += &format!(
        "# The end is spelt out, less `autoname`, which is slow on large designs.\n\
         {synth} -run {ram}:{end}\n\
         {last}{FINISH}\
         write_json netlist.json\n\
         # One wire a bit simulates far faster.\n\
         splitnets\n\
         opt_clean -purge\n\
         write_verilog -noattr netlist.v\n"
    );
    script
}

/// The script that maps each of the core's modules alone.
pub fn by_module(board: &Board, core: &str) -> String {
    let family = board.family.description();
    let synth = command(board, family.by_module, core);
    let (end, last) = (family.end_stage, family.last_commands);
    format!("read_verilog core.v\n{synth} -run :{end}\n{last}{FINISH}write_json modules.json\n")
}

fn command(board: &Board, hierarchy: &str, top: &str) -> String {
    let synth = board.family.description().synth;
    let mut words = vec![synth, board.synth_options, hierarchy, "-top", top];
    words.retain(|word| !word.is_empty());
    words.join(" ")
}
