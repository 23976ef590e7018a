//! `tripolar generate`: what it writes, and what it leaves alone.

mod common;

use std::fs;

use common::Sandbox;
use predicates::str::{contains, is_empty};

const SMALL: &str = "generate --n 16 --k 8 --list 2";
const OTHER: &str = "generate --n 32 --k 9 --list 4";

#[test]
fn it_makes_and_checks_a_core_with_no_outside_tool() {
    let sandbox = Sandbox::new();
    let mut command = sandbox.tripolar(&format!("{SMALL} -o a/b --json"));
    let said = common::json(&command.env("PATH", "").assert().success());
    assert!(said["checked_frames"].as_u64().unwrap() >= 2);
    let files: Vec<String> = sandbox.listing("a/b").into_keys().collect();
    let expected =
        "core.json datasheet.md design.json polar_decoder.core polar_decoder.v polar_decoder_tb.v";
    assert_eq!(files.join(" "), expected);
    let stored = sandbox.read_json("a/b/core.json");
    assert_eq!(
        (&stored["format"], &stored["name"]),
        (&1.into(), &"polar_decoder".into())
    );
    assert_eq!(
        (&stored["in_symbols"], &stored["out_bits"]),
        (&4.into(), &8.into())
    );
    assert_eq!(stored["latency_cycles"], said["latency_cycles"]);
}

#[test]
fn the_same_flags_and_the_command_in_the_header_give_the_same_bytes() {
    let sandbox = Sandbox::new();
    sandbox.write("my set.txt", "7 11 13 14 15 12 10 9");
    let flags =
        "--soft-bits 4 --crc x^3+x+1 --info-file 'my set.txt' --n 16 --name rx --design-ebn0 -1";
    sandbox.run(&format!("generate {flags} -o first")).success();
    sandbox
        .run(&format!(
            "generate -o 'else/where' --no-check --json {flags}"
        ))
        .success();
    assert_eq!(sandbox.listing("first"), sandbox.listing("else/where"));

    let verilog = sandbox.read("first/rx.v");
    let (_, command) = verilog.split_once("tripolar generate").unwrap();
    sandbox
        .run(&format!("generate {}", command.lines().next().unwrap()))
        .success();
    assert_eq!(sandbox.listing("first"), sandbox.listing("DIR"));
}

#[test]
fn bad_flags_exit_2_and_write_nothing() {
    let sandbox = Sandbox::new();
    for (flags, cause) in [
        ("", "design file"),
        ("--n 100 --k 8", "power of two"),
        ("--n 16 --k 17", "--k"),
        ("missing.json", "missing.json"),
        ("design.json --list 4", "--list 4"),
        ("--n 16 --k 8 --list 2 --lanes 4", "--lanes"),
        ("--n 16 --k 8 --in-symbols 3", "--in-symbols"),
        ("--n 16 --k 8 --in-symbols 32", "--in-symbols"),
        ("--n 16 --k 8 --out-bits 0", "--out-bits"),
        ("--n 16 --k 8 --out-bits -1", "--out-bits"),
        ("--n 16 --k 8 --soft-bits 99", "--soft-bits"),
        ("--n 16 --k 8 --logic-depth 0", "--logic-depth"),
        ("--n 16 --k 8 --list 2 --arch unrolled", "--arch list"),
        ("--n 16 --k 8 --name module", "--name"),
        ("--n 16 --k 8 --name 2fast", "--name"),
        ("--n 16 --k 8 --name ../up", "--name"),
        ("--n 16 --k 8 --name ''", "--name"),
    ] {
        let refused = sandbox.run(&format!("generate {flags} -o out"));
        refused.code(2).stdout(is_empty()).stderr(contains(cause));
        assert!(sandbox.listing(".").is_empty(), "{flags}");
    }
}

#[test]
fn it_replaces_its_own_files_and_keeps_the_rest() {
    let sandbox = Sandbox::new();
    sandbox.run(&format!("{SMALL} -o out")).success();
    // As a checkout on Windows would leave it.
    sandbox.write(
        "out/datasheet.md",
        sandbox.read("out/datasheet.md").replace('\n', "\r\n"),
    );
    for folder in ["out", "fresh"] {
        sandbox.write(&format!("{folder}/notes.txt"), "mine");
        sandbox.write(&format!("{folder}/synth/log"), "mine");
        sandbox.run(&format!("{OTHER} -o {folder}")).success();
    }
    assert_eq!(sandbox.listing("out"), sandbox.listing("fresh"));
    assert_eq!(
        sandbox.read("out/notes.txt") + &sandbox.read("out/synth/log"),
        "minemine"
    );
}

#[test]
fn a_new_name_removes_only_the_untouched_files_of_the_old() {
    let sandbox = Sandbox::with_core("--n 16 --k 8 --name old");
    sandbox.write("out/old_tb.v", "my own bench");
    sandbox
        .run(&format!("{SMALL} --name next -o out"))
        .success()
        .stderr(contains("out/old.v"));
    let files = sandbox.listing("out");
    assert!(files.contains_key("next.v") && !files.contains_key("old.v"));
    assert_eq!(files["old_tb.v"], "my own bench");
}

#[test]
fn it_overwrites_no_stranger_s_file_and_no_edit() {
    let made = Sandbox::with_core("--n 16 --k 8");
    for name in made.listing("out").keys() {
        let (path, empty) = (format!("out/{name}"), Sandbox::new());
        let original = made.read(&path);
        for sandbox in [&empty, &made] {
            sandbox.write(&path, "{\"format\": 1}");
            let before = sandbox.listing("out");
            sandbox
                .run(&format!("{OTHER} -o out"))
                .code(2)
                .stderr(contains(&path));
            assert_eq!(sandbox.listing("out"), before);
        }
        made.write(&path, original);
    }
}

#[test]
fn it_writes_through_no_link_and_needs_a_folder() {
    let sandbox = Sandbox::with_core("--n 16 --k 8");
    fs::rename(sandbox.path("out/polar_decoder.v"), sandbox.path("kept.v")).unwrap();
    std::os::unix::fs::symlink("../kept.v", sandbox.path("out/polar_decoder.v")).unwrap();
    let before = sandbox.listing(".");
    sandbox
        .run(&format!("{OTHER} -o out"))
        .code(2)
        .stderr(contains("polar_decoder.v"));
    for output in ["kept.v", "kept.v/inside"] {
        sandbox
            .run(&format!("{OTHER} -o {output}"))
            .code(2)
            .stderr(contains("needs a folder"));
    }
    assert_eq!(sandbox.listing("."), before);
}

#[test]
fn a_design_file_may_be_in_the_folder() {
    let sandbox = Sandbox::with_core("--n 16 --k 8 --list 2");
    let design = sandbox.read("out/design.json");
    sandbox
        .run("generate out/design.json --lanes 2 -o out")
        .success();
    assert_eq!(sandbox.read("out/design.json"), design);
    assert_eq!(sandbox.read_json("out/core.json")["lanes"], 2);

    let annotated = format!("// my notes\r\n{design}");
    sandbox.write("mine/design.json", &annotated);
    sandbox
        .run("generate mine/design.json --lanes 2 -o mine")
        .success();
    sandbox.run(&format!("{OTHER} -o mine")).code(2);
    assert_eq!(sandbox.read("mine/design.json"), annotated);
    assert_eq!(
        sandbox.read("mine/polar_decoder.v"),
        sandbox.read("out/polar_decoder.v")
    );
}

#[test]
fn a_write_that_fails_leaves_things_as_they_were() {
    let sandbox = Sandbox::with_core("--n 16 --k 8");
    let before = [sandbox.listing("."), sandbox.listing("out")];
    for folder in ["out", "new/folder"] {
        let failed = sandbox.run_without_space(&format!("{OTHER} -o {folder}"), 2);
        failed.code(1).stderr(contains("cannot write"));
        assert_eq!([sandbox.listing("."), sandbox.listing("out")], before);
    }
}

#[test]
fn the_datasheet_gives_the_threshold_for_a_soft_input() {
    let sandbox = Sandbox::with_core("--n 16 --k 8 --design-ebn0 4.5 --soft-bits 8");
    // At rate 1/2 and 4.5 dB, δ = 1.6066 and σ² = 0.3548, so δσ²/2 = 0.285: 18.2 for A = 64.
    let datasheet = sandbox.read("out/datasheet.md");
    assert!(
        datasheet.contains("| 4.50 | 1.607 | 0.285 | 19 |"),
        "{datasheet}"
    );
}

#[test]
fn a_port_that_is_not_whole_bytes_is_named_and_can_be_padded() {
    let sandbox = Sandbox::new();
    let line = "generate --n 16 --k 8 --in-symbols 2 --out-bits 8 -o out";
    let plain = sandbox.run(line).success();
    let notes = String::from_utf8_lossy(&plain.get_output().stderr).into_owned();
    assert!(
        notes.contains("s_axis_tdata has 4 bits") && !notes.contains("m_axis"),
        "{notes}"
    );
    assert_eq!(sandbox.read_json("out/core.json")["format"], 1);

    let padded = sandbox.run(&format!("{line} --byte-align")).success();
    assert!(!String::from_utf8_lossy(&padded.get_output().stderr).contains("tdata"));
    assert_eq!(sandbox.read_json("out/core.json")["format"], 2);
    let datasheet = sandbox.read("out/datasheet.md");
    assert!(
        datasheet.contains("| `s_axis_tdata` | input | 8 |"),
        "{datasheet}"
    );
    assert!(datasheet.contains("--in-symbols 2 --out-bits 8 --byte-align -o DIR"));
}
