//! `tripolar fer`: what it counts and reports.

mod common;
mod runs;

use common::Sandbox;
use predicates::str::contains;
use runs::{number, points, refused, with_design};

#[test]
fn a_sweep_reports_every_event_and_an_interval() {
    let results = with_design().json("fer d.json --ebn0 -1:2:3 --frames 3e3");
    let ebn0: Vec<f64> = (points(&results).iter().map(|p| number(&p["ebn0_db"]))).collect();
    assert_eq!(ebn0, [-1.0, 1.0, 3.0]);
    assert!(points(&results).is_sorted_by(|a, b| number(&a["fer"]) > number(&b["fer"])));
    for point in points(&results) {
        let errors = |event: &str| number(&point["errors"][event]);
        assert_eq!(point["frames"], 3000);
        assert_eq!(errors("selected"), errors("ml"));
        assert!(errors("list") < errors("ml") && errors("list") < errors("pm"));
        assert!(errors("ml_bound") > 0.0);
        let fer = errors("selected") / 3000.0;
        assert!((number(&point["fer"]) - fer).abs() < 1e-12);
        assert!(number(&point["ci95"][0]) < fer && fer < number(&point["ci95"][1]));
        assert!(point.get("hardware").is_none());
    }
}

#[test]
fn a_point_depends_on_the_seed_and_not_on_threads_or_its_sweep() {
    let sandbox = with_design();
    let last = |flags: &str| {
        let results = sandbox.json(&format!("fer d.json --errors 500 {flags}"));
        points(&results).last().unwrap().clone()
    };
    let point = last("--ebn0 2.3 --threads 1");
    assert_eq!(last("--ebn0 2:0.1:2.3 --threads 3"), point);
    assert_ne!(last("--ebn0 2.3 --seed 2"), point);
}

#[test]
fn errors_stop_a_point_on_the_chosen_event() {
    let sandbox = with_design();
    for event in ["selected", "list"] {
        let results = sandbox.json(&format!(
            "fer d.json --ebn0 3 --errors 200 --stop-on {event}"
        ));
        let errors = number(&results["points"][0]["errors"][event]);
        assert!((200.0..240.0).contains(&errors), "{errors} {event} errors");
    }
}

#[test]
fn a_point_without_errors_ends_at_the_stated_limit_with_a_bound() {
    let (sandbox, line) = (with_design(), "fer d.json --ebn0 15 --max-frames 1000");
    let point = &sandbox.json(line)["points"][0];
    assert_eq!(
        (&point["frames"], number(&point["fer"])),
        (&1000.into(), 0.0)
    );
    assert!((3e-3..4e-3).contains(&number(&point["ci95"][1])));
    let table = sandbox.run(line).success();
    table
        .stdout(contains("< 3.83e-3"))
        .stdout(contains("or 1,000 frames"));
}

#[test]
fn every_decoder_flag_changes_the_counts() {
    let sandbox = Sandbox::new();
    let coarse = "--metric epmu --cost-bits 2 --design-ebn0 7";
    (sandbox.run(&format!("design --n 32 --k 16 --list 4 {coarse} -o d.json"))).success();
    let counts = [
        "",
        "--real-costs",
        "--fixed-threshold",
        "--messages minsum",
        "--messages minsum --channel awgn",
        "--messages minsum --channel awgn --pm-update exact",
        "--messages minsum --channel awgn --pm-update two-piece",
        "--messages exact --channel awgn",
    ]
    .map(|flags| {
        let results = sandbox.json(&format!("fer d.json --ebn0 0 --frames 4000 {flags}"));
        results["points"][0]["errors"].to_string()
    });
    for (index, own) in counts.iter().enumerate() {
        assert!(!counts[..index].contains(own), "{index} in {counts:#?}");
    }
}

#[test]
fn csv_has_the_counts_of_the_json_and_a_crc_adds_undetected_errors() {
    let sandbox = Sandbox::new();
    (sandbox.run("design --n 32 --k 10 --list 4 --crc crc6 -o d.json")).success();
    let line = "fer d.json --ebn0 1 --frames 3000";
    let point = &sandbox.json(&format!("{line} -o r.csv"))["points"][0];
    let csv = sandbox.read("r.csv");
    sandbox.run(&format!("{line} --csv")).stdout(csv.clone());
    let rows: Vec<Vec<&str>> = csv.lines().map(|row| row.split(',').collect()).collect();
    let cell = |name| rows[1][rows[0].iter().position(|&cell| cell == name).unwrap()];
    for event in ["pm", "ml", "list", "ml_bound", "undetected"] {
        assert_eq!(cell(event), point["errors"][event].to_string());
    }
    assert_eq!(cell("errors"), point["errors"]["selected"].to_string());
    let undetected = number(&point["errors"]["undetected"]);
    assert!(0.0 < undetected && undetected < number(&point["errors"]["selected"]) / 4.0);
}

#[test]
fn bad_usage_is_refused_before_anything_is_written() {
    let sandbox = with_design();
    for (flags, cause) in [
        ("--ebn0 1:0:2", "never lead"),
        ("--ebn0 500", "out of range"),
        ("--ebn0 1 --frames 0", "whole number"),
        ("--ebn0 1 --frames 9 --errors 9", "cannot be used with"),
        ("--ebn0 1 --threads 0", "--threads"),
        ("--ebn0 1 --shard 5/4", "from 1 to 4"),
        ("--ebn0 1 --shard 0/0", "N must be"),
        ("--ebn0 1 --channel awgn", "--messages minsum"),
        ("--ebn0 1 --simulator native", "core's folder"),
    ] {
        refused(&sandbox, &format!("fer d.json -o r.json {flags}"), cause);
    }
    refused(&sandbox, "fer none.json --ebn0 1", "none.json");
}

const CORE: &str = "--n 16 --k 8 --list 2 --metric epmu --select pm";

#[test]
fn a_core_sees_the_frames_of_a_run_without_it() {
    let sandbox = Sandbox::with_core(CORE);
    for (flags, simulator, name) in [
        ("--errors 60 --threads 3", "", "verilator"),
        ("--frames 333 --shard 0/2", "--simulator native", "native"),
    ] {
        let model = sandbox.json(&format!("fer out/design.json --ebn0 2 {flags}"));
        let both = sandbox.json(&format!("fer out --ebn0 2 {flags} {simulator}"));
        let (model, point) = (&model["points"][0], &both["points"][0]);
        assert_eq!(both["run"]["core"]["simulator"], name);
        assert_eq!(
            (&point["frames"], &point["errors"]),
            (&model["frames"], &model["errors"])
        );
        assert_eq!(point["hardware"]["errors"], model["errors"]["selected"]);
        assert_eq!(point["hardware"]["mismatches"], 0);
        assert_eq!(point["bit_errors"], model["bit_errors"]);
        let interval = number(&sandbox.read_json("out/core.json")["frame_interval_cycles"]);
        assert_eq!(number(&point["hardware"]["mean_interval_cycles"]), interval);
    }
    refused(&sandbox, "fer out --ebn0 2 --real-costs", "out/design.json");
}

#[test]
fn another_designs_verilog_is_a_mismatch_and_is_not_mixed_with_saved_counts() {
    let sandbox = Sandbox::with_core(CORE);
    let line = "fer out --ebn0 0 --frames 100 --simulator icarus -o r.json";
    sandbox.run(line).success();
    let other = CORE.replace("epmu", "plain");
    (sandbox.run(&format!("generate {other} --no-check -o other"))).success();
    sandbox.write("out/polar_decoder.v", sandbox.read("other/polar_decoder.v"));

    refused(&sandbox, line, "another core");
    let failed = sandbox.run(&format!("{line} --overwrite --json")).code(1);
    let hardware = &common::json(&failed)["points"][0]["hardware"];
    assert!(number(&hardware["mismatches"]) > 0.0);
    let saved = format!(
        "out/mismatch-seed1-frame{}.json",
        hardware["first_mismatch"]
    );
    failed
        .stderr(contains("seed 1"))
        .stderr(contains("from frame"))
        .stderr(contains(&saved));
    let replayed = sandbox.run(&format!("cosim out --simulator icarus --replay {saved}"));
    let named = format!("frame {}: the reply differs", hardware["first_mismatch"]);
    replayed.code(1).stderr(contains(named));
    sandbox.run("merge r.json").code(1);
}
