//! `tripolar fer -o`: saving, resuming, and leaving other files alone.

mod common;
mod runs;

use std::process::{Command, Stdio};
use std::thread::sleep;
use std::time::{Duration, Instant};

use common::Sandbox;
use predicates::str::contains;
use runs::{number, refused, with_design};

fn saved_frames(sandbox: &Sandbox) -> f64 {
    match sandbox.path("r.json").exists() {
        true => number(&sandbox.read_json("r.json")["points"][0]["frames"]),
        false => 0.0,
    }
}

#[cfg(unix)]
#[test]
fn a_stopped_run_goes_on_and_counts_no_frame_twice() {
    let sandbox = with_design();
    let line = "fer d.json --ebn0 2 --frames 1e12 --threads 1 -o r.json";
    for (signal, status) in [("KILL", None), ("INT", Some(1)), ("TERM", Some(1))] {
        let (before, began) = (saved_frames(&sandbox), Instant::now());
        let mut child = Command::new(env!("CARGO_BIN_EXE_tripolar"))
            .current_dir(sandbox.path("."))
            .args(line.split(' '))
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .spawn()
            .unwrap();
        while saved_frames(&sandbox) <= before && began.elapsed().as_secs() < 60 {
            sleep(Duration::from_millis(20));
        }
        let kill = format!("-c 'kill -{signal} {}'", child.id());
        sandbox.tool("sh", &kill).assert().success();
        assert_eq!(child.wait().unwrap().code(), status, "{signal}");
        assert!(saved_frames(&sandbox) > before, "{signal}");
    }
    let stopped = &sandbox.read_json("r.json")["points"][0];
    assert_eq!(stopped["finished"], false);
    let straight = sandbox.json(&format!(
        "fer d.json --ebn0 2 --frames {}",
        stopped["frames"]
    ));
    assert_eq!(stopped["errors"], straight["points"][0]["errors"]);
}

#[test]
fn a_run_made_longer_ends_as_a_fresh_one() {
    let sandbox = with_design();
    for file in ["r.json", "r.csv"] {
        for flags in [
            "--ebn0 2 --errors 20 --max-frames 50",
            "--ebn0 2 --errors 90 --max-frames 1001",
            "--ebn0 1:1:3 --frames 1001",
            "--ebn0 1:1:3 --frames 2500",
        ] {
            let resumed = sandbox.json(&format!("fer d.json {flags} -o {file}"));
            assert_eq!(resumed, sandbox.json(&format!("fer d.json {flags}")));
        }
    }
    assert_eq!(sandbox.read("r.json"), sandbox.read("r.csv.json"));
}

#[test]
fn saved_frames_are_not_decoded_again() {
    let (sandbox, line) = (with_design(), "fer d.json --ebn0 15 -o r.json --frames");
    sandbox.run(&format!("{line} 200")).success();
    sandbox.replace("r.json", "\"pm\": 0", "\"pm\": 77");
    let longer = sandbox.json(&format!("{line} 400"));
    assert_eq!(longer["points"][0]["errors"]["pm"], 77);
    let afresh = sandbox.json(&format!("{line} 400 --overwrite"));
    assert_eq!(afresh["points"][0]["errors"]["pm"], 0);
}

#[test]
fn a_file_of_another_run_is_left_alone() {
    let sandbox = with_design();
    (sandbox.run("design --n 32 --k 16 --list 4 --metric epmu --cost-bits 3 -o e.json")).success();
    (sandbox.run("fer d.json --ebn0 2 --frames 300 -o r.json")).success();
    for (run, cause) in [
        ("e.json --ebn0 2 --frames 300", "another design"),
        ("d.json --ebn0 2 --frames 300 --seed 5", "--seed (1, not 5)"),
        ("d.json --ebn0 2 --frames 300 --real-costs", "--real-costs"),
        ("d.json --ebn0 2 --frames 300 --shard 1/2", "not shard 1/2"),
        ("d.json --ebn0 3 --frames 300", "a point at 2 dB"),
        ("d.json --ebn0 2 --frames 299", "only be made longer"),
        ("d.json --ebn0 2 --errors 1", "only be made longer"),
    ] {
        refused(&sandbox, &format!("fer {run} -o r.json"), cause);
    }
}

#[test]
fn a_file_that_is_not_sound_results_is_left_alone() {
    let (sandbox, line) = (with_design(), "fer d.json --ebn0 2 --frames 300 -o");
    sandbox.run(&format!("{line} r.json")).success();
    let good = sandbox.read("r.json");
    for (contents, cause) in [
        ("notes".into(), "not JSON"),
        (sandbox.read("d.json"), "not a results file"),
        (good[..good.len() / 2].into(), "cut short"),
        (good.replace("\"format\": 1", "\"format\": 99"), "newer"),
        (
            good.replace("\"frames\": 300,", "\"frames\": 1,"),
            "more errors",
        ),
        (good.replace("\"count\": 1", "\"count\": 0"), "`shards`"),
    ] {
        sandbox.write("r.json", contents);
        refused(&sandbox, &format!("{line} r.json"), cause);
    }
    sandbox.write("mine.csv", "a,b\n");
    refused(&sandbox, &format!("{line} mine.csv"), "--overwrite");

    sandbox.write("r.json", format!("\u{feff}{}", good.replace('\n', "\r\n")));
    (sandbox.run(&format!("{line} r.json")).success()).stderr(contains("resuming"));
}

#[test]
fn an_unwritable_file_fails_before_the_run() {
    let sandbox = with_design();
    let line = "fer d.json --ebn0 2 --frames 1e12 -o";
    refused(&sandbox, &format!("{line} missing/r.json"), "cannot write");
    refused(&sandbox, &format!("{line} ."), "is a folder");
}
