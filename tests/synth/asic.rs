//! The standard-cell flow.

use std::{env, fs};

use predicates::str::contains;

use crate::common::Sandbox;
use crate::{ODD, TINY, assert_near, number, with_odd_core};

fn liberty() -> String {
    let debian = "/usr/share/qflow/tech/osu018/osu018_stdcells.lib";
    let path = env::var("TRIPOLAR_LIBERTY").unwrap_or(debian.into());
    fs::read_to_string(path).expect("scripts/setup-tools installs the OSU 180 nm library")
}

#[test]
fn area_timing_and_energy_agree_with_the_tools_own_text() {
    let sandbox = with_odd_core(TINY);
    sandbox.write(&format!("{ODD}.lib"), liberty());
    let line = format!("synth '{ODD}' --target asic --liberty '{ODD}.lib' --freq 50");
    let report = sandbox.json(&line);
    assert_eq!(report["stage"], "pre-layout");
    assert_eq!(report["nand2_cell"], "NAND2X1");
    let gates = number(&report["area_um2"]) / 24.0;
    assert_eq!(number(&report["gate_equivalents"]), gates.round());
    let netlist = sandbox.read(&format!("{ODD}/synth/asic/netlist.v"));
    assert_eq!(report["ff"], netlist.matches("\n  DFF").count());

    let text = sandbox.read(&format!("{ODD}/synth/asic/timing.txt"));
    let word = |label: &str, place: usize| -> f64 {
        let line = text.lines().rfind(|line| line.contains(label)).unwrap();
        line.split_whitespace().nth(place).unwrap().parse().unwrap()
    };
    assert_near(&report["fmax_mhz"], 1e3 / (20.0 - word("slack", 0)));
    let watts = number(&report["power_mw"]) / 1e3;
    assert!((watts / word("Total", 4) - 1.0).abs() < 0.01);
    let coded_bits_a_second = 8.0 * 50e6 / number(&report["frame_interval_cycles"]);
    assert_near(
        &report["energy_pj_per_coded_bit"],
        1e12 * watts / coded_bits_a_second,
    );

    let from_windows = format!("\u{feff}{}", liberty().replace('\n', "\r\n"));
    sandbox.write(&format!("{ODD}.lib"), from_windows);
    let busier = sandbox.json(&format!("{line} --activity 0.5"));
    assert_eq!(busier["area_um2"], report["area_um2"]);
    assert!(number(&busier["power_mw"]) > 1.2 * number(&report["power_mw"]));
}

#[test]
fn a_file_that_is_no_library_is_bad_input() {
    let sandbox = Sandbox::with_core(TINY);
    sandbox.write("packed.lib", [0x1f, 0x8b, 8]);
    sandbox.write("empty.lib", "library (empty) { }\n");
    for (file, cause) in [
        ("missing.lib", "No such file"),
        ("out/core.json", "not a Liberty file"),
        ("packed.lib", "gunzip"),
        ("empty.lib", "cannot use"),
    ] {
        let run = sandbox.run(&format!("synth out --target asic --liberty {file}"));
        run.code(2).stderr(contains(file)).stderr(contains(cause));
    }
}
