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
    assert!(number(&report["logic_area_um2"]) <= number(&report["area_um2"]));

    // OpenSTA 2.0's internal power is halved. Each of the library's flip-flops has a clock pin of
    // 0.0279 pF, which is charged to 1.8 V.
    let text = sandbox.read(&format!("{ODD}/synth/asic/power.txt"));
    let total = text.lines().find(|line| line.starts_with("Total")).unwrap();
    let watts: Vec<f64> = (total.split_whitespace().flat_map(str::parse)).collect();
    let doubled = report["tools"]["opensta"]
        .as_str()
        .unwrap()
        .starts_with("2.0.");
    let clock = number(&report["logic_ff"]) * 0.0279e-12 * 1.8 * 1.8 * 50e6;
    let watts = watts[3] - if doubled { watts[0] / 2.0 } else { 0.0 } + clock;
    let coded_bits_a_second = 8.0 * 50e6 / number(&report["frame_interval_cycles"]);
    for (key, expected) in [
        ("power_mw", 1e3 * watts),
        (
            "energy_pj_per_coded_bit",
            1e12 * watts / coded_bits_a_second,
        ),
    ] {
        let found = number(&report[key]);
        assert!(
            (found / expected - 1.0).abs() < 0.055,
            "{key}: {found}, not {expected}"
        );
        assert_eq!(format!("{found:.1e}").parse(), Ok(found), "two digits");
    }

    let from_windows = format!("\u{feff}{}", liberty().replace('\n', "\r\n"));
    sandbox.write(&format!("{ODD}.lib"), from_windows);
    let busier = sandbox.json(&format!("{line} --activity 0.8"));
    assert_eq!(busier["area_um2"], report["area_um2"]);
    assert!(number(&busier["power_mw"]) > 1.2 * number(&report["power_mw"]));
}

#[test]
fn memory_is_counted_in_bits_beside_the_logic() {
    let sandbox = Sandbox::with_core(TINY);
    sandbox.write("cells.lib", liberty());
    let with_ram = |words: usize| {
        let address = words.ilog2() - 1;
        let module = format!(
            "module polar_decoder (input clk, rst, s_axis_tvalid, s_axis_tlast, m_axis_tready,
                input [7:0] s_axis_tdata, output reg [7:0] m_axis_tdata, output reg [2:0] code);
                reg [7:0] ram [0:{words}-1];
                reg [2:0] rom [0:3];
                reg [{address}:0] place;
                initial begin rom[0] = 5; rom[1] = 2; rom[2] = 7; rom[3] = 1; end
                always @(posedge clk) begin
                    place <= rst ? 0 : place + 1;
                    if (s_axis_tvalid) ram[place] <= s_axis_tdata;
                    m_axis_tdata <= ram[~place];
                    code <= rom[place[1:0]];
                end
            endmodule"
        );
        sandbox.write("out/polar_decoder.v", module);
        sandbox.json("synth out --target asic --liberty cells.lib")
    };
    let (small, large) = (with_ram(4), with_ram(32));
    assert_eq!(
        (&small["memory_bits"], &large["memory_bits"]),
        (&32.into(), &256.into())
    );
    let growth = |key: &str| number(&large[key]) - number(&small[key]);
    assert_eq!((growth("logic_ff"), growth("ff")), (3.0, 3.0 + 224.0));
    assert!(20.0 * growth("logic_area_um2") < growth("area_um2"));
}

#[test]
fn excluded_cells_are_not_used() {
    let sandbox = Sandbox::with_core("--n 8 --k 4 --arch unrolled");
    sandbox.write(
        "cells.lib",
        liberty()
            .replace("cell (OAI", "cell (osu__OAI")
            .replace('\n', "\r"),
    );
    let line = "synth out --target asic --liberty cells.lib";
    let uses = |flags: &str| {
        sandbox.json(&format!("{line} {flags}"));
        let netlist = sandbox.read("out/synth/asic/netlist.v");
        ["  osu__OAI", "  NOR2X1"].map(|cell| netlist.contains(cell))
    };
    assert_eq!(uses(""), [true, true]);
    assert_eq!(uses("--dont-use 'OAI*,NOR?X1'"), [false, false]);
    let typo = sandbox.run(&format!("{line} --dont-use 'lpflow_*'"));
    typo.code(2)
        .stderr(contains("--dont-use lpflow_* matches no cell"));
}

#[test]
fn no_tool_sees_the_users_temporary_folder() {
    let sandbox = Sandbox::with_core("--n 8 --k 4 --arch unrolled");
    sandbox.write("cells.lib", liberty());
    sandbox.write("a $b/kept", "");
    for line in [
        "synth out --target asic --liberty cells.lib",
        "synth out --target ice40-hx8k --no-route",
        "cosim out --simulator icarus",
    ] {
        let mut command = sandbox.tripolar(line);
        command
            .env("TMPDIR", sandbox.path("a $b"))
            .assert()
            .success();
        assert_eq!(sandbox.listing("a $b").len(), 1, "{line}");
    }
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
