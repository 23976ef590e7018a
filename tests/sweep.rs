//! The emitted Verilog of many cores, against the model and through three tools' lint.
//!
//! The cores are seeded random ones of each architecture, over levels, blocks, pruning, fold and frames
//! in flight, and others at the limits of k, n and L. `TRIPOLAR_SWEEP=SEED` draws other cores, here and
//! in `codes.rs`.

mod common;

use common::Sandbox;
use predicates::str::{contains, is_empty};
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

const METRICS: [&str; 3] = ["plain", "epmu", "node"];

/// Fails on a latch, a net with several drivers or none, or a combinational loop.
const YOSYS_CHECK: &str = "-q -p 'read_verilog out/polar_decoder.v; hierarchy -check -top polar_decoder; \
    proc; flatten; check -assert; select -assert-none t:$*latch* t:$sr'";

/// Random flags for a small core.
fn draw(rng: &mut impl Rng, metric: &str, arch: &str) -> String {
    let levels = rng.random_range(3..=6);
    let n = 1usize << levels;
    let mut pick = |words: &[&'static str]| *words.choose(rng).unwrap();
    let mut flags = format!(
        "--n {n} --metric {metric} --arch {arch} --select {} --bit-order {} --construction {}",
        pick(&["pm", "ml"]),
        pick(&["natural", "reversed"]),
        pick(&["de", "5g"]),
    );
    let crcs = [("x^3+x+1", 3), ("crc6", 6), ("crc11", 11)];
    let crc = crcs
        .choose(rng)
        .filter(|&&(_, bits)| bits < n && rng.random_bool(0.4));
    let k = rng.random_range(1..=n - crc.map_or(0, |&(_, bits)| bits));
    flags += &format!(" --k {k}");
    if let Some((name, _)) = crc {
        flags += &format!(" --crc {name}");
    }
    let stages = ["3", "3", "3,7", "7,3,15", "15,31", "63"];
    let is_wide = metric == "node" || (metric, arch) == ("plain", "ssc");
    let stages = if is_wide {
        stages.choose(rng).unwrap()
    } else {
        "3"
    };
    let narrowest_sample = if stages.starts_with('3') { 2 } else { 6 };
    flags += &format!(" --levels {stages}");
    let mut maybe = vec![
        ("in-symbols", 1 << rng.random_range(0..=levels)),
        ("out-bits", rng.random_range(1..=k + 3)),
        ("soft-bits", rng.random_range(narrowest_sample..=9)),
        ("logic-depth", rng.random_range(1..=8)),
    ];
    if is_wide {
        maybe.push(("block", 1 << rng.random_range(1..=3)));
    }
    if arch == "ssc" {
        maybe.extend([("fold", 8), ("in-flight", 1 << rng.random_range(0..=2))]);
    }
    if arch == "list" {
        let list_levels = rng.random_range(0..=4);
        flags += &format!(" --list {}", 1 << list_levels);
        maybe.extend([
            ("lanes", 1 << rng.random_range(0..=list_levels)),
            ("fold", 1 << rng.random_range(3..=levels)),
            ("in-flight", 1 << rng.random_range(0..=2)),
        ]);
        maybe.extend((list_levels > 0).then(|| ("prune", rng.random_range(2..=9))));
    }
    for (flag, value) in maybe.into_iter().filter(|_| rng.random_bool(0.6)) {
        flags += &format!(" --{flag} {value}");
    }
    if flags.contains("--block") || flags.contains("--prune") {
        flags += " --target-fer 0.1";
    }
    for switch in [" --byte-align", " --systematic"] {
        flags += if rng.random_bool(0.3) { switch } else { "" };
    }
    flags
}

/// Icarus runs the Verilog on each kind of frame, and the native simulator on many more.
fn verify(flags: &str, native_frames: u32) {
    eprintln!("tripolar generate {flags} -o out");
    let sandbox = Sandbox::with_core(flags);
    let icarus = sandbox.json("cosim out --simulator icarus --frames 6");
    assert_eq!(
        (&icarus["frames"], &icarus["mismatches"]),
        (&6.into(), &0.into())
    );
    assert_eq!(
        sandbox.json("cosim out --frames 6")["signature"],
        icarus["signature"]
    );
    sandbox.json(&format!("cosim out --frames {native_frames} --seed 2"));
    for (tool, line) in [
        (
            "verilator",
            "--lint-only -Wall -Wno-DECLFILENAME out/polar_decoder.v",
        ),
        ("iverilog", "-g2005 -o core.vvp out/polar_decoder.v"),
        ("yosys", YOSYS_CHECK),
    ] {
        sandbox
            .tool(tool, line)
            .assert()
            .success()
            .stderr(is_empty());
    }
    // No warning is waived but the one that a neighbouring file's `timescale` would cause.
    let verilog = sandbox.read("out/polar_decoder.v");
    assert!(
        !verilog
            .replace("lint_off TIMESCALEMOD", "")
            .contains("lint_off")
    );
}

/// `TRIPOLAR_SWEEP=SEED` draws other cores.
fn sweep(arch: &str, cores: usize) {
    let seed = std::env::var("TRIPOLAR_SWEEP").map_or(1, |seed| seed.parse().unwrap());
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
    // The metric that takes any levels and blocks has most of the turns.
    let widest = if arch == "ssc" { "plain" } else { "node" };
    for metric in ["plain", "epmu", widest, widest, widest]
        .iter()
        .cycle()
        .take(cores)
    {
        verify(&draw(&mut rng, metric, arch), 48);
    }
}

#[test]
fn random_list_cores() {
    sweep("list", 24);
}

#[test]
fn random_unrolled_cores() {
    sweep("unrolled", 12);
}

#[test]
fn random_fast_ssc_cores() {
    sweep("ssc", 8);
}

#[test]
fn list_cores_at_the_limits() {
    for metric in METRICS {
        for flags in [
            "--n 8 --k 1 --in-symbols 1 --out-bits 1",
            "--n 16 --k 16 --list 4 --in-symbols 16 --out-bits 1024",
            "--n 8 --k 2 --list 16 --lanes 16",
            "--n 16 --k 9 --list 4 --select pm --metric-bits 2 --soft-bits 16",
        ] {
            verify(&format!("{flags} --metric {metric}"), 100);
        }
    }
    verify("--n 16 --k 9 --list 128", 24);
    verify("--n 1024 --k 3 --list 2 --in-symbols 64", 12);
}

#[test]
fn unrolled_cores_at_the_limits() {
    for metric in METRICS {
        for code in ["--n 8 --k 1", "--n 16 --k 16"] {
            verify(&format!("{code} --arch unrolled --metric {metric}"), 100);
        }
    }
}

#[test]
fn information_sets_that_no_construction_gives() {
    let sandbox = Sandbox::new();
    let file = sandbox.path("set.txt");
    for set in ["0", "0 3 4 9", "2 5 6 7 8 14"] {
        sandbox.write("set.txt", set);
        let code = format!("--n 16 --info-file '{}'", file.display());
        for core in [
            "--list 4 --metric node",
            "--list 2 --metric epmu",
            "--arch unrolled",
        ] {
            verify(&format!("{code} {core}"), 100);
        }
    }
}

#[test]
fn the_yosys_check_fails_on_a_latch_and_on_two_drivers() {
    let sandbox = Sandbox::new();
    for (body, cause) in [
        ("reg r; always @* if (a) r = b; assign y = r;", "not empty"),
        ("assign y = a & b; assign y = a | b;", "conflicting drivers"),
    ] {
        let module = format!("module polar_decoder (input a, b, output y); {body} endmodule");
        sandbox.write("out/polar_decoder.v", module);
        sandbox
            .tool("yosys", YOSYS_CHECK)
            .assert()
            .failure()
            .stderr(contains(cause));
    }
}
