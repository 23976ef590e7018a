//! `tripolar cosim`: the three simulators, waveforms, replay and bad input.

mod common;

use std::collections::HashSet;
use std::{fs, thread};

use common::Sandbox;
use predicates::str::contains;

const LIST: &str = "--n 32 --k 13 --list 4 --crc crc6 --metric epmu --soft-bits 5";
/// Its ports are wider than a machine word.
const UNROLLED: &str = "--n 128 --k 70 --arch unrolled";
/// It takes samples and a step, and its time depends on its frames.
const PRUNED: &str = "--n 32 --k 14 --list 4 --levels 7,15 --soft-bits 5 --block 4 --prune 5 \
    --target-fer 0.1 --fold 8 --in-flight 2";
const VERILOG: &str = "out/polar_decoder.v";

#[test]
fn the_simulators_agree_clock_by_clock() {
    for flags in [LIST, UNROLLED] {
        let sandbox = Sandbox::with_core(flags);
        let run = |simulator: &str, frames: u32, seed: u32| {
            let flags = format!("--simulator {simulator} --frames {frames} --seed {seed}");
            let report = sandbox.json(&format!("cosim out {flags}"));
            assert_eq!(
                (&report["frames"], &report["mismatches"]),
                (&frames.into(), &0.into())
            );
            for key in ["latency_cycles", "frame_interval_cycles"] {
                assert_eq!(report[key], sandbox.read_json("out/core.json")[key]);
            }
            (report["cycles"].clone(), report["signature"].clone())
        };
        assert_eq!(run("native", 300, 1), run("verilator", 300, 1));
        assert_eq!(run("native", 12, 2), run("icarus", 12, 2));
        assert_ne!(run("native", 12, 2).1, run("native", 12, 3).1);
    }
}

/// The clocks at which `m_axis_tvalid` is high in a waveform.
fn valid_clocks(waveform: &[u8]) -> usize {
    fn find(items: &[vcd::ScopeItem], name: &str) -> HashSet<vcd::IdCode> {
        let is_core = items.iter().any(
            |item| matches!(item, vcd::ScopeItem::Var(var) if var.reference == "m_axis_tvalid"),
        );
        let codes = items.iter().flat_map(|item| match item {
            vcd::ScopeItem::Var(var) if is_core && var.reference == name => [var.code].into(),
            vcd::ScopeItem::Scope(scope) if !is_core => find(&scope.children, name),
            _ => HashSet::new(),
        });
        codes.collect()
    }
    let mut parser = vcd::Parser::new(waveform);
    let items = parser.parse_header().unwrap().items;
    let (clock, valid) = (find(&items, "clk"), find(&items, "m_axis_tvalid"));
    let (mut edges, mut high, mut count) = (0, false, 0);
    for command in parser {
        match command.unwrap() {
            vcd::Command::ChangeScalar(code, value) if valid.contains(&code) => {
                high = value == vcd::Value::V1;
            }
            vcd::Command::ChangeScalar(code, vcd::Value::V0) if clock.contains(&code) => {
                edges += 1;
                // Before the reset it may be anything.
                count += usize::from(high && edges > 1);
            }
            _ => {}
        }
    }
    count
}

#[test]
fn every_simulator_writes_a_waveform_that_gtkwave_reads_or_none_at_all() {
    let sandbox = Sandbox::with_core("--n 8 --k 4 --list 2");
    let counts = ["native", "verilator", "icarus"].map(|simulator| {
        sandbox.json(&format!(
            "cosim out --simulator {simulator} --frames 3 --vcd 'a b.vcd'"
        ));
        sandbox
            .tool("vcd2fst", "'a b.vcd' wave.fst")
            .assert()
            .success();
        let back = sandbox.tool("fst2vcd", "wave.fst").assert().success();

        let before = sandbox.listing(".");
        let long = format!("cosim out --simulator {simulator} --frames 200 --vcd 'a b.vcd'");
        sandbox.run_without_space(&long, 300).code(1);
        assert_eq!(sandbox.listing("."), before);
        valid_clocks(&back.get_output().stdout)
    });
    assert!(counts[0] >= 8 && counts == [counts[0]; 3], "{counts:?}");
}

#[test]
fn one_changed_rom_entry_is_caught_saved_and_replayed() {
    let sandbox = Sandbox::with_core("--n 16 --k 8 --list 2 --metric epmu --select pm");
    sandbox
        .run("generate out/design.json --no-check -o good")
        .success();
    // This entry is the bit that a negative message favours at the last information bit.
    let verilog = sandbox.read(VERILOG);
    let rom = verilog.find("module polar_decoder__cost_rom").unwrap();
    let end = rom + verilog[rom..].find("endmodule").unwrap();
    let entry = rom + verilog[rom..end].rfind("1'b1};").unwrap();
    let (before, after) = verilog.split_at(entry);
    sandbox.write(
        VERILOG,
        before.to_owned() + &after.replacen("1'b1", "1'b0", 1),
    );

    sandbox
        .run("cosim out")
        .code(1)
        .stderr(contains("polar_decoder.v:"));
    for simulator in ["verilator", "icarus"] {
        let cosim = format!("cosim out --simulator {simulator}");
        let failed = sandbox
            .run(&format!(
                "{cosim} --frames 60 --seed 7 --vcd failed.vcd --json"
            ))
            .code(1);
        let report = common::json(&failed);
        let file = report["replay"].as_str().unwrap();
        let named = format!("seed 7, frame {}:", sandbox.read_json(file)["index"]);
        failed.stderr(contains(&named)).stderr(contains(file));
        assert!(report["mismatches"].as_u64().unwrap() > 0);
        fs::remove_file(sandbox.path("failed.vcd")).unwrap();

        sandbox
            .run(&format!("{cosim} --replay {file}"))
            .code(1)
            .stderr(contains(&named));
        let mended = format!("cosim good --simulator icarus --replay {file}");
        assert_eq!(sandbox.json(&mended)["frames"], 1);
    }
}

#[test]
fn wrong_timing_in_core_json_fails() {
    for key in ["latency_cycles", "frame_interval_cycles"] {
        let sandbox = Sandbox::with_core("--n 16 --k 8");
        let stated = sandbox.read_json("out/core.json")[key].as_u64().unwrap();
        sandbox.set_key("out/core.json", key, stated + 1);
        let failed = sandbox
            .run("cosim out --json")
            .code(1)
            .stderr(contains(key));
        assert_eq!(common::json(&failed)[key], stated);
    }
}

#[test]
fn a_bound_holds_for_the_slowest_frames_and_the_mean_is_below_it() {
    let sandbox = Sandbox::with_core(PRUNED);
    let stated = sandbox.read_json("out/core.json");
    let report = sandbox.json("cosim out --noisy-only --frames 2 --ebn0 20");
    let clean = sandbox.json("fer out --ebn0 20 --frames 30 --simulator native");
    let clean = &clean["points"][0]["hardware"]["mean_interval_cycles"];
    let intervals = [
        clean,
        &stated["mean_intervals"][0]["cycles"],
        &report["frame_interval_cycles"],
    ];
    let intervals = intervals.map(|cycles| cycles.as_f64().unwrap());
    assert!(intervals.is_sorted_by(|a, b| a < b), "{intervals:?}");
    let datasheet = sandbox.read("out/datasheet.md");
    let mean = format!("| On average | a frame every {:.0} clocks", intervals[1]);
    assert!(datasheet.contains(&mean) && datasheet.contains("for any input"));

    for key in ["latency_cycles", "frame_interval_cycles"] {
        sandbox.set_key("out/core.json", key, report[key].as_u64().unwrap() - 1);
        let failed = sandbox.run("cosim out --noisy-only --frames 2 --ebn0 20");
        failed.code(1).stderr(contains(key));
        sandbox.set_key("out/core.json", key, stated[key].clone());
    }
}

#[test]
fn a_saved_frame_needs_the_scale_port_that_the_core_has() {
    let sandbox = Sandbox::with_core("--n 8 --k 4 --levels 7 --soft-bits 4");
    let replay = |scale: &str| {
        let symbols = "[7, -8, 0, 1, -1, 3, 5, -6]";
        let frame = format!(r#""seed": 1, "index": 0, "tlast": true, "symbols": {symbols}"#);
        sandbox.write("f.json", format!(r#"{{"format": 2, {frame}, {scale}}}"#));
        sandbox.run("cosim out --replay f.json")
    };
    replay(r#""step": 0"#).success();
    replay(r#""step": 255"#).success();
    for wrong in [r#""step": 256"#, r#""threshold": 2"#] {
        replay(wrong)
            .code(2)
            .stderr(contains("needs a step of 8 bits"));
    }
}

#[test]
fn concurrent_runs_share_one_build_in_folders_with_awkward_names() {
    let sandbox = Sandbox::new();
    sandbox
        .run("generate --n 8 --k 2 -o 'my $core \"1\"'")
        .success();
    let [cache, temporary] = ["the cache", "tmp dir"].map(|name| sandbox.path(name));
    fs::create_dir(&temporary).unwrap();
    let run = || {
        let mut command = sandbox.tripolar("cosim 'my $core \"1\"' --simulator verilator");
        command
            .env("TRIPOLAR_CACHE", &cache)
            .env("TMPDIR", &temporary)
            .assert()
            .success();
    };
    thread::scope(|scope| {
        [(); 3]
            .map(|()| scope.spawn(run))
            .map(|run| run.join().unwrap())
    });
    let built = sandbox.listing("the cache/verilator");
    assert_eq!(built.len(), 2, "a run-time library and a core: {built:?}");
    assert!(sandbox.listing("tmp dir").is_empty());
}

#[test]
fn a_missing_simulator_is_named_with_its_package() {
    let sandbox = Sandbox::with_core("--n 8 --k 4");
    for (simulator, package) in [
        ("verilator", "install verilator"),
        ("icarus", "install iverilog"),
    ] {
        let mut command = sandbox.tripolar(&format!("cosim out --simulator {simulator}"));
        command
            .env("PATH", "")
            .assert()
            .code(1)
            .stderr(contains(package));
    }
}

#[test]
fn a_folder_saved_on_windows_still_runs() {
    let sandbox = Sandbox::with_core("--n 8 --k 4");
    for (name, text) in sandbox.listing("out") {
        sandbox.write(
            &format!("out/{name}"),
            format!("\u{feff}{}", text.replace('\n', "\r\n")),
        );
    }
    let [native, icarus] = ["native", "icarus"]
        .map(|simulator| sandbox.json(&format!("cosim out --simulator {simulator}")));
    assert_eq!(native["signature"], icarus["signature"]);
}

#[test]
fn bad_input_exits_2_with_its_cause() {
    let sandbox = Sandbox::with_core("--n 8 --k 4");
    let refused = |line: &str, cause: &str| sandbox.run(line).code(2).stderr(contains(cause));
    refused("cosim nowhere", "does not exist");
    refused("cosim .", "has no core.json");
    refused("cosim out/design.json", "is not a folder");
    refused("cosim out --frames 0", "--frames");
    refused("cosim out --ebn0 nan", "--ebn0");
    refused("cosim out --vcd out/../out/polar_decoder.v", "is an input");
    refused("cosim out --vcd nowhere/a.vcd", "does not exist");
    for (frame, cause) in [
        (r#""tlast": true, "symbols": [1, 1, 1]"#, "has 3 symbols"),
        (r#""tlast": false, "symbols": [1, 1, 1, 1]"#, "no tlast"),
        (r#""tlast": true, "symbols": [1, 1, 2, 1]"#, "the symbol 2"),
        (
            r#""tlast": true, "symbols": [1, 1, 1, 1], "threshold": 1"#,
            "no soft input",
        ),
    ] {
        sandbox.write(
            "f.json",
            format!(r#"{{"format": 1, "seed": 1, "index": 0, {frame}}}"#),
        );
        refused("cosim out --replay f.json", cause).stderr(contains("f.json"));
    }
    fs::remove_file(sandbox.path(VERILOG)).unwrap();
    refused("cosim out", VERILOG);
    sandbox.set_key("out/core.json", "in_symbols", 3);
    refused("cosim out", "does not suit design.json");
    sandbox.write("out/core.json", r#"{"format": 99}"#);
    refused("cosim out", "format 99 is newer");
}
