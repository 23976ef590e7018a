//! `tripolar design`.

mod common;

use common::Sandbox;
use predicates::str::contains;
use serde_json::json;

#[test]
fn a_design_file_has_the_documented_keys_and_the_same_bytes_each_time() {
    let sandbox = Sandbox::new();
    let command =
        "design --n 16 --k 5 --construction rm --metric epmu --design-ebn0 -1.5 -o d.json";
    let design = sandbox.json(command);
    assert_eq!([&design["format"], &design["n"], &design["k"]], [1, 16, 5]);
    assert_eq!(design["info_set"], json!([7, 11, 13, 14, 15]));
    assert_eq!(design["design_ebn0_db"], -1.5);
    assert!(design["threshold_llr"].is_f64() && design["costs"][15][2][1].is_u64());
    assert!(design["epmu"][15][2][1].as_f64() > design["epmu"][15][2][0].as_f64());
    let first = sandbox.read("d.json");
    sandbox
        .run(&format!("{command} --json"))
        .success()
        .stdout(first);
}

#[test]
fn the_chosen_design_point_is_printed() {
    let run = Sandbox::new()
        .run("design --n 256 --k 128 --list 32")
        .success();
    run.stderr(contains("Eb/N0 = 4.5 dB"))
        .stdout(contains("list of 32, node metric"));
}

#[test]
fn bad_flags_exit_2_and_write_nothing() {
    let sandbox = Sandbox::new();
    sandbox.write("set.txt", "3 5\n6 6\n");
    for (flags, message) in [
        ("--n 100 --k 50", "try 64 or 128"),
        ("--n -8 --k 4", "positive whole number"),
        ("--k 4", "--n, the block length, is missing"),
        ("--n 8", "--k, the number of payload bits, is missing"),
        ("--n 8 --k 9", "holds 1 to 8"),
        ("--n 8 --k 4 --list 256", "from 1 to 128"),
        ("--n 8 --k 4 --metric best", "plain, epmu, node"),
        ("--n 8 --k 4 --design-ebn0 nan", "out of range"),
        ("--n 64 --k 4 --crc crc5", "use crc6"),
        ("--n 256 --k 40 --construction rm", "37 or 93"),
        (
            "--n 8 --k 4 --construction rm --info-file set.txt",
            "cannot be used with",
        ),
        (
            "--n 8 --info-file set.txt",
            "set.txt, line 2: index 6 is repeated",
        ),
        ("--n 0 --info-file set.txt", "--n 0 is out of range"),
        (
            "--n 8 --frozen-file absent.txt",
            "absent.txt: cannot read it",
        ),
    ] {
        sandbox
            .run(&format!("design {flags} -o d.json"))
            .code(2)
            .stdout("")
            .stderr(contains(message));
        assert!(!sandbox.path("d.json").exists(), "{flags}");
    }
}

#[test]
fn a_set_file_gives_k_and_is_never_replaced() {
    let sandbox = Sandbox::new();
    sandbox.write("frozen.txt", "0 1 2 3 4 5 8\n");
    let flags = "design --n 16 --frozen-file frozen.txt";
    assert_eq!(sandbox.json(flags)["k"], 9);
    assert_eq!(sandbox.json(&format!("{flags} --crc crc6"))["k"], 3);
    sandbox
        .run(&format!("{flags} --crc crc6 --k 9"))
        .code(2)
        .stderr(contains("need 15"));
    sandbox
        .run(&format!("{flags} --crc crc11"))
        .code(2)
        .stderr(contains("no payload"));
    sandbox.run(&format!("{flags} -o ./frozen.txt")).code(2);
    assert_eq!(sandbox.read("frozen.txt"), "0 1 2 3 4 5 8\n");
    sandbox
        .run("design --n 16 --info-file frozen.txt")
        .success()
        .stderr(contains("looks inverted"));
}

#[test]
fn likely_slips_are_caught() {
    let sandbox = Sandbox::new();
    let design = "design --n 16 --k 8 --levels 7 --ebn0 3";
    assert_eq!(
        sandbox.json(&format!("{design} -o d.json"))["design_ebn0_db"],
        3.0
    );
    sandbox
        .run("fer d.json --ebn0 3 --frames 10 -o r.json")
        .success();
    let results = sandbox.read("r.json");
    sandbox.write("frames.txt", "10110010\n");
    for (line, code, message) in [
        (
            &*format!("{design} -o r.json"),
            2,
            "would replace the results",
        ),
        (&format!("{design} --prune 5"), 0, "no path to drop"),
        ("encode frames.txt d.json", 2, "the design comes first"),
    ] {
        sandbox.run(line).code(code).stderr(contains(message));
    }
    assert_eq!(sandbox.read("r.json"), results);
}

#[test]
fn a_reliability_file_gives_its_best_bits() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "order.csv",
        "0;0\r\n1;1\r\n2;2\r\n3;3\r\n4;4\r\n5;5\r\n6;6\r\n7;7\r\n",
    );
    let design = sandbox.json("design --n 8 --k 4 --reliability-file order.csv");
    assert_eq!(design["info_set"], json!([4, 5, 6, 7]));
}
