//! A core's folder in the hands of outside tools: simulators and FuseSoC.

mod common;

use common::Sandbox;
use predicates::str::{contains, is_empty};

const CORES: [&str; 4] = [
    "--n 32 --k 11 --list 4 --crc crc6 --lanes 2",
    "--n 16 --k 9 --list 2 --metric epmu --soft-bits 4 --in-symbols 1 --out-bits 3 --byte-align",
    "--n 32 --k 17 --arch unrolled --in-symbols 8",
    "--n 16 --k 7 --list 2 --levels 7,15 --soft-bits 5 --fold 8 --prune 4 --target-fer 0.1",
];

#[test]
fn the_test_bench_passes_with_only_the_core_beside_it() {
    for flags in CORES.into_iter().chain(["--n 64 --k 32 --arch unrolled"]) {
        let (made, alone) = (Sandbox::with_core(flags), Sandbox::new());
        for file in ["polar_decoder.v", "polar_decoder_tb.v"] {
            alone.write(file, made.read(&format!("out/{file}")));
        }
        let files = "polar_decoder_tb.v polar_decoder.v";
        let compiled = alone
            .tool("iverilog", &format!("-g2005 -o tb.vvp {files}"))
            .assert();
        compiled.success().stderr(is_empty());
        alone
            .tool("vvp", "tb.vvp")
            .assert()
            .success()
            .stdout(contains("PASS"));
        alone
            .tool("verilator", &format!("--lint-only --timing {files}"))
            .assert()
            .success();
    }
}

#[test]
fn cores_with_different_names_elaborate_together() {
    let sandbox = Sandbox::new();
    let (mut files, mut benches) = (String::new(), String::new());
    for (name, flags) in ["rx", "rx2", "fast", "wide"].into_iter().zip(CORES) {
        sandbox
            .run(&format!(
                "generate {flags} --no-check --name {name} -o {name}"
            ))
            .success();
        let verilog = sandbox.read(&format!("{name}/{name}.v"));
        let mut modules = verilog
            .lines()
            .filter_map(|line| line.strip_prefix("module "));
        assert!(modules.all(|module| module.starts_with(name)));
        files += &format!(" {name}/{name}.v");
        benches += &format!(" {name}/{name}_tb.v");
    }
    sandbox
        .tool("iverilog", &format!("-g2005 -o all.vvp {files} {benches}"))
        .assert()
        .success();
    let lint = format!("--lint-only -Wall -Wno-DECLFILENAME -Wno-MULTITOP {files}");
    sandbox.tool("verilator", &lint).assert().success();
    sandbox
        .tool("yosys", &format!("-q -p 'hierarchy -check' {files}"))
        .assert()
        .success();
}

#[test]
fn the_fusesoc_targets_pass_and_can_fail() {
    // YAML would read this name as a boolean, were it not quoted.
    let sandbox = Sandbox::with_core(&format!("{} --name on", CORES[0]));
    let target = |target: &str| {
        let line = format!("--cores-root out run --clean --target {target} tripolar:polar:on");
        sandbox.fusesoc(&line)
    };
    target("lint").success();
    target("sim").success().stdout(contains("PASS"));
    sandbox.replace("out/on.v", "endmodule", "wire spare;\nendmodule");
    target("lint").failure().stderr(contains("UNUSED"));
    sandbox.replace("out/on_tb.v", "tuser[1] = 2'h", "tuser[1] = ~2'h");
    target("sim").failure().stdout(contains("FAIL"));
}
