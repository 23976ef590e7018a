//! Gowin and Xilinx netlists. The tests of `uart` take one to a Gowin bitstream.

use predicates::str::contains;
use serde_json::Value;

use crate::common::Sandbox;
use crate::fpga::{cells, check_netlist};
use crate::{ODD, number, with_odd_core};

/// A small core with carries, a ROM, and RAM both in LUTs and in blocks.
fn with_every_kind_of_cell() -> Sandbox {
    let sandbox = with_odd_core("--n 32 --k 16 --list 2 --fold 8 --metric epmu");
    let core = format!("{ODD}/polar_decoder.v");
    // A RAM that is large enough for a block would take too long to simulate.
    let in_block = sandbox.read(&core).replacen(
        "(* no_rw_check,",
        "(* ram_style = \"block\", no_rw_check,",
        2,
    );
    sandbox.write(&core, in_block);
    sandbox
}

#[track_caller]
fn assert_counted(report: &Value, lut_inputs: usize) {
    assert_eq!(report["lut_inputs"], lut_inputs);
    assert_eq!(
        report.get("lut4"),
        (lut_inputs == 4).then_some(&report["luts"])
    );
    assert_eq!(report.get("uncounted_cells"), None);
}

#[test]
fn a_gowin_netlist_matches_the_model() {
    let sandbox = with_every_kind_of_cell();
    let report = sandbox.json(&format!("synth '{ODD}' --target gw2a-18 --no-route"));
    assert_counted(&report, 4);
    let run = "gw2a-18-no-route";
    let count = |kind| cells(&sandbox, run, kind);
    let (blocks, lut_rams) = (count("SDPX9B") + count("DPX9B"), count("RAM16SDP4"));
    assert!(blocks > 0.0 && lut_rams > 0.0 && count("ALU") > 0.0);
    assert_eq!(number(&report["bram"]), blocks + count("SPX9"));
    assert_eq!(number(&report["ff"]), count("DFF"));
    // nextpnr's own count of sites, which has its cells at the ends of carry chains.
    let packed = sandbox.read_json(&format!("{ODD}/synth/{run}/packed-report.json"));
    assert_eq!(report["luts"], packed["utilization"]["LUT4"]["used"]);
    assert!(number(&report["logic_cells"]) > number(&report["luts"]));
    // An error after ABC shows only if the log goes on past it.
    assert!(
        sandbox
            .read(&format!("{ODD}/synth/{run}/synth.log"))
            .contains("End of script")
    );
    assert_eq!(check_netlist(&sandbox, run, "gowin", 3).failure(), None);
}

#[test]
fn a_xilinx_netlist_matches_the_model_and_comes_with_a_vivado_script() {
    let sandbox = with_every_kind_of_cell();
    let run = sandbox.run(&format!("synth '{ODD}' --target xc7z020 --freq 200"));
    run.success()
        .stdout(contains("not measured"))
        .stdout(contains("has not been run in Vivado"));
    let report = sandbox.read_json(&format!("{ODD}/synth/xc7z020/report.json"));
    assert_counted(&report, 6);
    assert_eq!(
        (report.get("fmax_mhz"), &report["bitstream"]),
        (None, &Value::Null)
    );
    let count = |kind| cells(&sandbox, "xc7z020", kind);
    let lut_rams = count("RAM32M") + count("RAM64M");
    let luts = count("LUT") + count("INV") + count("SRL") + 4.0 * lut_rams;
    assert!(lut_rams > 0.0 && count("RAMB") > 0.0 && count("CARRY4") > 0.0);
    assert_eq!(number(&report["luts"]), luts);
    assert_eq!(number(&report["ff"]), count("FD"));
    assert_eq!(
        number(&report["bram"]),
        count("RAMB18") + 2.0 * count("RAMB36")
    );
    assert_eq!(report["utilization"]["logic_cells"]["available"], 53_200);
    assert_eq!(
        check_netlist(&sandbox, "xc7z020", "xilinx", 3).failure(),
        None
    );

    // Plain Tcl runs the script. It prints Vivado's commands, and reads the files that they name.
    let stand_in = "proc unknown args { puts $args }
        proc read_verilog name { close [open $name] }
        proc read_xdc args { source [lindex $args end] }
        source $env(SCRIPT)";
    sandbox.write("stand-in.tcl", stand_in);
    let mut tcl = sandbox.tool("tclsh", "stand-in.tcl");
    let mut run = tcl
        .env("SCRIPT", report["vivado_script"].as_str().unwrap())
        .assert()
        .success();
    for command in [
        "create_clock -name clk -period 5.000",
        "synth_design -mode out_of_context -top polar_decoder -part xc7z020clg400-1",
        "route_design",
    ] {
        run = run.stdout(contains(command));
    }
}
