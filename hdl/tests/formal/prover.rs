//! Runs yosys-smtbmc and z3, or ABC, on a core's Verilog and a file of properties.

use std::fs;
use std::path::Path;
use std::process::Command;

#[derive(Clone, Copy)]
pub enum Method {
    /// Every trace of this many clocks.
    Bounded(usize),
    /// The same at the level of gates, which is far faster for long traces. It takes no assumptions.
    BoundedGates(usize),
    /// Every trace: a base case and an induction step of this many clocks.
    Induction(usize),
}

pub struct Proof {
    pub verilog: String,
    pub properties: &'static str,
    pub defines: Vec<(&'static str, usize)>,
    pub method: Method,
}

fn run(dir: &Path, program: &str, arguments: &[&str]) -> String {
    let output = Command::new(program)
        .args(arguments)
        .current_dir(dir)
        .output();
    let output = output.unwrap_or_else(|error| {
        panic!("cannot run {program} ({error}); scripts/setup-tools installs it")
    });
    String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned()
}

impl Proof {
    /// Whether the properties hold. A tool that gives no verdict fails the test.
    fn holds(&self, verilog: &str) -> bool {
        let dir = tempfile::tempdir().unwrap();
        let defines = self
            .defines
            .iter()
            .map(|(name, value)| format!("`define {name} {value}\n"));
        fs::write(dir.path().join("core.v"), verilog).unwrap();
        fs::write(
            dir.path().join("proof.sv"),
            defines.collect::<String>() + self.properties,
        )
        .unwrap();
        let write = match self.method {
            Method::BoundedGates(_) => {
                "delete -output; techmap; opt -keepdc -fast; dffunmap; setundef -undriven -zero; \
                 aigmap; opt_clean; write_aiger -zinit proof.aig"
            }
            _ => "dffunmap; write_smt2 proof.smt2",
        };
        let script = format!(
            "read_verilog core.v; read_verilog -formal -sv proof.sv; prep -flatten -top proof; \
             memory_map; opt -keepdc -fast; {write}"
        );
        let log = run(dir.path(), "yosys", &["-q", "-p", &script]);
        assert!(!log.contains("ERROR"), "{log}");

        let (clocks, modes) = match self.method {
            Method::Bounded(clocks) => (clocks, &["--presat"][..]),
            Method::Induction(clocks) => (clocks, &["--presat", "-i"][..]),
            Method::BoundedGates(clocks) => {
                let script =
                    format!("read_aiger proof.aig; strash; scleanup; dc2; bmc3 -g -F {clocks}");
                let log = run(dir.path(), "yosys-abc", &["-c", &script]);
                let holds = log.contains(&format!("No output asserted in {clocks} frames"));
                assert!(holds || log.contains("was asserted in frame"), "{log}");
                return holds;
            }
        };
        modes.iter().all(|mode| {
            let arguments = [
                "-s",
                "z3",
                "--unroll",
                "--logic",
                "QF_BV",
                mode,
                "-t",
                &clocks.to_string(),
                "proof.smt2",
            ];
            let log = run(dir.path(), "yosys-smtbmc", &arguments);
            assert!(
                log.contains("Status: PASSED") || log.contains("Assert failed"),
                "{log}"
            );
            log.contains("Status: PASSED")
        })
    }

    /// Checks that the properties hold, and that they fail after any one of these replacements.
    pub fn check(&self, faults: &[(&str, &str)]) {
        assert!(
            self.holds(&self.verilog),
            "the proof fails with {:?}",
            self.defines
        );
        for (right, wrong) in faults {
            assert!(self.verilog.contains(right), "the Verilog has no `{right}`");
            assert!(
                !self.holds(&self.verilog.replace(right, wrong)),
                "the proof misses `{wrong}`"
            );
        }
    }
}
