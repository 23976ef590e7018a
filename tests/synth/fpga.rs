//! Bitstreams, their reports and their netlists.

use std::fs;

use predicates::str::contains;
use serde_json::Value;
use tripolar_hdl::CoreInfo;
use tripolar_model::Design;
use tripolar_sim::cosim::{Backend, Harness, Plan, Report, Sources, check};

use crate::common::{Sandbox, json};
use crate::{ODD, TINY, assert_near, block_rams, number, with_odd_core, yosys};

/// Runs frames through a run's netlist, and compares them with the model.
pub fn check_netlist(sandbox: &Sandbox, target: &str, family: &str, frames: u64) -> Report {
    let design = Design::load(sandbox.path(&format!("{ODD}/design.json"))).unwrap();
    let info = sandbox.read_json(&format!("{ODD}/core.json"));
    let info: CoreInfo = serde_json::from_value(info).unwrap();
    let netlist = sandbox.read(&format!("{ODD}/synth/{target}/netlist.v"));
    sandbox.write("netlist.v", block_rams::with_models(&netlist));
    let files = [sandbox.path("netlist.v"), yosys::cell_models(family)];
    let sources = Sources::new(files).define("NO_ICE40_DEFAULT_ASSIGNMENTS");
    let harness = Harness::verilog(Backend::Icarus, &design, &info, &sources).unwrap();
    check(&harness, &Plan::new(frames), |_| {}).unwrap()
}

/// How many cells of a kind Yosys made.
pub fn cells(sandbox: &Sandbox, target: &str, kind: &str) -> f64 {
    let netlist = sandbox.read(&format!("{ODD}/synth/{target}/netlist.v"));
    netlist.matches(&format!("\n  {kind}")).count() as f64
}

fn bitstream(sandbox: &Sandbox, report: &Value) -> Vec<u8> {
    fs::read(sandbox.path(report["bitstream"].as_str().unwrap())).unwrap()
}

fn holds(bytes: &[u8], part: &[u8]) -> bool {
    bytes.windows(part.len()).any(|window| window == part)
}

#[test]
fn a_folded_pruned_core_becomes_an_ice40_bitstream_whose_netlist_matches_the_model() {
    let core = "--n 32 --k 16 --list 4 --fold 8 --block 4 --prune 6 --target-fer 0.1 --in-flight 2";
    let sandbox = with_odd_core(core);
    let report = sandbox.json(&format!("synth '{ODD}' --target ice40-hx8k"));
    let preamble = [0x7e, 0xaa, 0x99, 0x7e];
    assert!(holds(&bitstream(&sandbox, &report), &preamble));
    assert_eq!(
        sandbox.read_json(&format!("{ODD}/synth/ice40-hx8k/report.json")),
        report
    );

    let count = |kind| cells(&sandbox, "ice40-hx8k", kind);
    assert!(number(&report["lut4"]) >= count("SB_LUT4").max(1.0));
    assert!(number(&report["lut4"]) <= number(&report["logic_cells"]));
    assert_eq!(number(&report["ff"]), count("SB_DFF"));
    assert_eq!(number(&report["bram"]), count("SB_RAM40"));
    assert_eq!(report["dsp"], 0);
    assert_eq!(
        (&report["luts"], &report["lut_inputs"]),
        (&report["lut4"], &4.into())
    );
    assert_eq!(report.get("uncounted_cells"), None);
    assert_eq!(report["wrapper"], Value::Null);
    assert_eq!(report["utilization"]["logic_cells"]["available"], 7680);

    let fmax = number(&report["fmax_mhz"]);
    let interval = number(&report["frame_interval_cycles"]);
    assert_near(&report["coded_mbps"], 32.0 * fmax / interval);
    let mean = number(&report["mean_interval_cycles"]);
    assert!(mean < interval && report["timing_is_bound"] == true);
    assert_near(&report["mean_coded_mbps"], 32.0 * fmax / mean);
    assert_near(&report["payload_mbps"], 16.0 * fmax / interval);
    // The second of the two beats takes a clock for each of its 8 bits, and one more.
    assert_near(
        &report["latency_us"],
        (number(&report["latency_cycles"]) + 9.0) / fmax,
    );
    assert_near(&report["critical_path"]["delay_ns"], 1e3 / fmax);
    assert_eq!(report["timing_met"], true);

    let checked = check_netlist(&sandbox, "ice40-hx8k", "ice40", 6);
    assert_eq!((checked.frames, checked.failure()), (6, None));
}

#[test]
fn an_ecp5_bitstream_is_made_even_if_it_misses_its_clock() {
    let sandbox = with_odd_core("--n 16 --k 8 --list 4");
    let run = sandbox.run(&format!(
        "synth '{ODD}' --target ecp5-25f --freq 2000 --json"
    ));
    let report = json(
        &run.success()
            .stderr(contains("misses its constraint of 2000 MHz")),
    );
    assert_eq!(report["timing_met"], false);
    assert!(holds(&bitstream(&sandbox, &report), b"LFE5U-25F"));

    let count = |kind| cells(&sandbox, "ecp5-25f", kind);
    let sites = count("LUT4") + 2.0 * count("CCU2C") + 6.0 * count("TRELLIS_DPR16X4");
    assert!(number(&report["lut4"]) >= sites.max(1.0));
    assert_eq!(number(&report["ff"]), count("TRELLIS_FF"));
    assert_eq!(report.get("uncounted_cells"), None);
    assert_eq!(
        check_netlist(&sandbox, "ecp5-25f", "ecp5", 5).failure(),
        None
    );
}

#[test]
fn the_wrapper_takes_nothing_from_a_core_with_too_many_ports() {
    let sandbox = Sandbox::with_core("--n 16 --k 8 --arch unrolled");
    let bare = sandbox.json("synth out --target ice40-hx8k --no-route --by-module");
    let wrapped = sandbox.json("synth out --target ice40-up5k");
    assert_eq!([&bare["wrapper"], &bare["bitstream"]], [&Value::Null; 2]);
    assert_eq!(wrapped["wrapper"]["kind"], "scan");
    // The reset, 32 + 3 other inputs, and 8 + 5 outputs in threes.
    assert_eq!(wrapped["wrapper"]["ff"], 1 + 35 + 5);
    assert_eq!(number(&wrapped["ff"]), number(&bare["ff"]) + 41.0);
    assert!(number(&wrapped["wrapper"]["lut4"]) <= 5.0);

    let modules = bare["modules"].as_array().unwrap();
    let flip_flops: f64 = modules.iter().map(|module| number(&module["ff"])).sum();
    assert!(modules.len() > 1 && flip_flops >= number(&bare["ff"]));
}

#[test]
fn the_script_repeats_a_run_in_a_moved_folder_and_the_seed_changes_it() {
    let sandbox = Sandbox::with_core(TINY);
    let table = sandbox
        .run("synth out --target ice40-up5k --seed 2")
        .success();
    table
        .stdout(contains("Critical path"))
        .stderr(contains("Placing and routing"));
    fs::rename(sandbox.path("out/synth/ice40-up5k"), sandbox.path(ODD)).unwrap();
    let moved = sandbox.path(&format!("{ODD}/bitstream.bin"));
    let first = fs::read(&moved).unwrap();
    fs::remove_file(&moved).unwrap();
    sandbox
        .tool("sh", &format!("'{ODD}/run.sh'"))
        .assert()
        .success();
    assert!(fs::read(&moved).unwrap() == first);

    let reseeded = sandbox.json("synth out --target ice40-up5k --seed 3");
    assert!(bitstream(&sandbox, &reseeded) != first);
}
