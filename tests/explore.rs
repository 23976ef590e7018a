//! `tripolar explore`: its cores meet the goal, and are what it says that they are.

mod common;

use common::{Sandbox, json};
use predicates::str::contains;
use serde_json::Value;

/// It takes a short list, or a few tries.
const GOAL: &str = "explore --n 64 --k 22 --fer 0.02 --ebn0 3.8 --levels 3,7";
/// SC meets it.
const EASY: &str = "explore --n 64 --k 8 --fer 0.1 --flip 0.01 --erase 0.1 --levels 3";

fn flags(core: &Value) -> String {
    let words = core["flags"].as_array().unwrap().iter();
    Vec::from_iter(words.map(|word| word.as_str().unwrap())).join(" ")
}

fn number(document: &Value, key: &str) -> f64 {
    document[key].as_f64().unwrap()
}

fn assert_near(found: f64, expected: f64, share: f64) {
    assert!(
        (found / expected - 1.0).abs() < share,
        "{found} is far from {expected}"
    );
}

/// Makes `core` in `folder`, which checks it against the model, and compares the times.
fn assert_as_stated(sandbox: &Sandbox, core: &Value, folder: &str) -> Value {
    let made = sandbox.json(&format!("generate {} -o {folder}", flags(core)));
    assert_eq!(made["frame_interval_cycles"], core["frame_interval_cycles"]);
    assert_eq!(made["latency_cycles"], core["latency_cycles"]);
    let mean = made["mean_intervals"][0]["cycles"].as_f64();
    let mean = mean.unwrap_or(number(&made, "frame_interval_cycles"));
    assert_near(number(core, "mean_interval_cycles"), mean, 0.1);
    made
}

#[test]
fn each_core_meets_the_goal_and_none_is_beaten() {
    let sandbox = Sandbox::new();
    let found = sandbox.json(&format!("{GOAL} -o cores.svg"));
    let cores = found["candidates"].as_array().unwrap();
    assert!(cores.len() > 2 && found["nearest"].is_null());
    for pair in cores.windows(2) {
        let [area, cycles] = ["lut4", "mean_interval_cycles"]
            .map(|key| number(&pair[1], key) - number(&pair[0], key));
        assert!(area > 0.0 && cycles < 0.0);
    }
    assert_eq!(cores[0]["kind"], "list");
    assert_eq!(cores[cores.len() - 1]["kind"], "adaptive-ensemble");
    for (folder, core) in [("small", &cores[0]), ("fast", &cores[cores.len() - 1])] {
        assert_as_stated(&sandbox, core, folder);
        let run = format!("fer {folder}/design.json --ebn0 3.8 --errors 2000 --seed 9");
        let fer = number(&sandbox.json(&run)["points"][0], "fer");
        assert!(fer < 0.02);
        // Some 200 errors give 7%, so this is over three deviations.
        assert_near(number(core, "fer"), fer, 0.25);
    }
    assert!(sandbox.read("cores.svg").contains("estimated"));
}

#[test]
fn the_other_kinds_are_found_and_their_commands_work() {
    let sandbox = Sandbox::new();
    for (kind, arch, flag) in [
        ("ssc", "ssc", "--metric plain"),
        ("unrolled", "unrolled", "--block 64"),
        ("ensemble", "unrolled", "--ensemble"),
        ("adaptive-list", "list", "--adaptive"),
    ] {
        let goal = "explore --n 16 --k 5 --fer 0.1 --flip 0.03 --erase 0.2 --levels 3,7";
        let found = sandbox.json(&format!("{goal} --kind {kind}"));
        let core = &found["candidates"][0];
        assert!(core["kind"] == kind && flags(core).contains(flag), "{core}");
        assert_eq!(assert_as_stated(&sandbox, core, kind)["arch"], arch);
    }
}

/// The smallest and the fastest core that `line` finds have the estimated area, within a quarter.
fn assert_synthesis_confirms(line: &str) {
    let found = Sandbox::new().json(&format!("{line} --by-levels --synth"));
    let cores = found["candidates"].as_array().unwrap();
    assert_eq!(cores.len(), 2);
    for core in cores {
        assert_eq!(core["area_is_estimate"], false);
        assert_near(number(core, "estimated_lut4"), number(core, "lut4"), 0.25);
    }
    assert!(
        cores
            .iter()
            .any(|core| core["luts"] != core["estimated_luts"])
    );
}

#[test]
fn synthesis_confirms_the_estimates_for_an_ice40() {
    assert_synthesis_confirms(&format!("{EASY} --target ice40-hx8k"));
}

#[test]
fn synthesis_confirms_the_estimates_for_the_default_ecp5() {
    assert_synthesis_confirms(EASY);
}

#[test]
fn synthesis_confirms_the_estimate_for_a_gowin_and_a_xilinx_part() {
    for (target, lut_inputs) in [("gw1n-9", 4), ("xc7a35t", 6)] {
        let line = format!("{EASY} --kind unrolled --target {target} --synth");
        let core = &Sandbox::new().json(&line)["candidates"][0];
        assert_near(number(core, "estimated_luts"), number(core, "luts"), 0.25);
        assert_eq!(core["lut_inputs"], lut_inputs);
        for key in ["lut4", "estimated_lut4"] {
            assert_eq!(core.get(key).is_some(), lut_inputs == 4);
        }
    }
}

#[test]
fn an_unmeasured_clock_is_called_so() {
    let text = Sandbox::new().run(&format!("{EASY} --kind unrolled --target xc7z020"));
    (text.success().stdout(contains("LUT6"))).stdout(contains("No clock has been measured"));
}

#[test]
fn a_longest_latency_counts_to_the_last_beat_and_leaves_out_the_late_cores() {
    let (sandbox, line) = (
        Sandbox::new(),
        "explore --n 64 --k 24 --fer 0.1 --ebn0 8 --levels 3",
    );
    let smallest = |more: &str| {
        sandbox.json(&format!("{line} --kind ssc --freq 10 {more}"))["candidates"][0].clone()
    };
    let first = smallest("");
    let latency = number(&first, "latency_us");
    // The reply has three beats.
    assert_eq!(latency, (number(&first, "latency_cycles") + 2.0) / 10.0);
    assert_eq!(smallest(&format!("--max-latency-us {latency}")), first);
    let sooner = smallest(&format!("--max-latency-us {}", latency - 0.05));
    assert!(number(&sooner, "latency_us") < latency);
}

#[test]
fn a_least_throughput_leaves_out_the_slow_cores() {
    let line = &format!("{EASY} --kind list --freq 10");
    let slowest = |line: &str| {
        let found = Sandbox::new().json(line);
        number(&found["candidates"][0], "mean_coded_mbps")
    };
    let least = 1.5 * slowest(line);
    assert!(slowest(&format!("{line} --min-mbps {least}")) >= least);
    let text = Sandbox::new().run(line).success();
    text.stdout(contains("Areas are estimates"))
        .stdout(contains(
            "tripolar generate --n 64 --k 8 --flip 0.01 --erase 0.1 ",
        ));
}

#[test]
fn the_fastest_core_is_found_at_its_own_throughput() {
    let sandbox = Sandbox::new();
    let fastest = |line: &str| {
        let found = sandbox.json(&format!("{line} --kind list"));
        let core = found["candidates"].as_array().unwrap().last().unwrap();
        assert!(flags(core).contains("--prune"), "its time must vary");
        number(core, "mean_coded_mbps")
    };
    let least = fastest(GOAL);
    assert!(fastest(&format!("{GOAL} --min-mbps {least}")) >= least);
}

#[test]
fn the_threads_change_nothing() {
    let [one, three] =
        [1, 3].map(|n| Sandbox::new().json(&format!("{EASY} --levels 3,7 --threads {n}")));
    assert_eq!(one, three);
}

#[test]
fn a_goal_out_of_reach_gets_the_nearest_core() {
    for (demand, shortfall) in [
        ("--fer 1e-3 --ebn0 0 --max-list 4", "times the goal's"),
        ("--fer 0.1 --ebn0 8 --min-mbps 1e6", "Mb/s at"),
        ("--fer 0.1 --ebn0 8 --max-latency-us 0.01", "its latency is"),
        ("--fer 1e-3 --ebn0 0 --kind ssc", "times the goal's"),
    ] {
        let line = format!("explore --n 16 --k 8 --levels 3 {demand} --json");
        let found = json(
            &Sandbox::new()
                .run(&line)
                .code(1)
                .stderr(contains(shortfall)),
        );
        assert_eq!(found["candidates"], Value::Array(Vec::new()));
        assert!(flags(&found["nearest"]).starts_with("--n 16 --k 8"));
    }
}

#[test]
fn a_bad_goal_is_refused_by_its_flag() {
    for (line, message) in [
        ("--n 100 --k 8 --fer 0.1 --ebn0 3", "--n 100"),
        ("--n 16 --k 17 --fer 0.1 --ebn0 3", "--k 17"),
        ("--n 16 --k 8 --fer 0 --ebn0 3", "--fer 0"),
        ("--n 16 --k 8 --fer 0.1", "--ebn0"),
        ("--n 16 --k 8 --fer 0.1 --ebn0 50", "--ebn0 50"),
        (
            "--n 16 --k 8 --fer 0.1 --flip 0.1 --input-levels 7",
            "--input-levels",
        ),
        (
            "--n 16 --k 8 --fer 0.1 --ebn0 3 --input-levels 8",
            "--input-levels 8",
        ),
        (
            "--n 16 --k 8 --fer 0.1 --ebn0 3 --levels 15",
            "add --input-levels 15",
        ),
        ("--n 16 --k 8 --fer 0.1 --ebn0 3 --target asic", "--target"),
        ("--n 16 --k 8 --fer 0.1 --ebn0 3 --freq 0", "--freq 0"),
        (
            "--n 16 --k 8 --fer 0.1 --ebn0 3 --max-latency-us -1",
            "--max-latency-us -1",
        ),
        (
            "--n 2048 --k 8 --fer 0.1 --ebn0 3 --kind ensemble",
            "--kind ensemble fits no part",
        ),
        (
            "--n 16 --k 8 --fer 0.1 --ebn0 3 --kind adaptive-list --max-list 1",
            "raise --max-list",
        ),
        ("--n 16 --k 8 --fer 0.1 --ebn0 3 -o no/a.svg", "no/a.svg"),
    ] {
        let refused = Sandbox::new().run(&format!("explore {line}"));
        refused.code(2).stderr(contains(message));
    }
}
