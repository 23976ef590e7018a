//! Helpers for tests of the binary and of the cores that it generates.
// Each test program uses its own part of these.
#![allow(dead_code)]

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use assert_cmd::Command;
use assert_cmd::assert::Assert;
use serde_json::Value;
use tempfile::TempDir;
use tripolar_sim::tool::Tool;

/// A temporary folder in which commands run.
pub struct Sandbox(TempDir);

impl Sandbox {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// One that holds a core in `out`, made from `flags` without the self-check.
    pub fn with_core(flags: &str) -> Self {
        let sandbox = Self::new();
        sandbox
            .run(&format!("generate {flags} --no-check -o out"))
            .success();
        sandbox
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// `tripolar` with a shell-style line of arguments. Verilator's builds are kept in `target`.
    pub fn tripolar(&self, line: &str) -> Command {
        let mut command = self.command(Path::new(env!("CARGO_BIN_EXE_tripolar")), line);
        command.env("TRIPOLAR_CACHE", env!("CARGO_TARGET_TMPDIR"));
        command
    }

    pub fn run(&self, line: &str) -> Assert {
        self.tripolar(line)
            .assert()
            .append_context("line", line.to_owned())
    }

    /// Runs it as if on a full disk: a write that takes a file past `kilobytes` fails.
    pub fn run_without_space(&self, line: &str, kilobytes: u32) -> Assert {
        let script = format!(
            "trap '' XFSZ; ulimit -f {}; exec \"$0\" {line}",
            2 * kilobytes
        );
        let mut shell = self.command(Path::new("sh"), "-c");
        shell.env("TRIPOLAR_CACHE", env!("CARGO_TARGET_TMPDIR"));
        shell
            .args([&script, env!("CARGO_BIN_EXE_tripolar")])
            .assert()
    }

    /// The document that a successful command prints with `--json`.
    pub fn json(&self, line: &str) -> Value {
        json(&self.run(&format!("{line} --json")).success())
    }

    /// An outside program. A missing one fails the test.
    pub fn tool(&self, program: &'static str, line: &str) -> Command {
        let install = "scripts/setup-tools";
        let found = Tool { program, install }.locate();
        self.command(&found.unwrap_or_else(|error| panic!("{error}")), line)
    }

    /// FuseSoC, with its files in the sandbox.
    pub fn fusesoc(&self, line: &str) -> Assert {
        let mut fusesoc = self.tool("fusesoc", line);
        for variable in ["XDG_CACHE_HOME", "XDG_CONFIG_HOME", "XDG_DATA_HOME"] {
            fusesoc.env(variable, self.path("home"));
        }
        fusesoc.assert()
    }

    pub fn command(&self, program: &Path, line: &str) -> Command {
        let mut command = Command::new(program);
        command
            .current_dir(self.0.path())
            .args(shlex::split(line).unwrap());
        command
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
    }

    /// Replaces the first `old` in a file, which must have one.
    pub fn replace(&self, name: &str, old: &str, new: &str) {
        let text = self.read(name);
        assert!(text.contains(old), "{name} has no {old}");
        self.write(name, text.replacen(old, new, 1));
    }

    pub fn read_json(&self, name: &str) -> Value {
        serde_json::from_str(&self.read(name)).unwrap()
    }

    pub fn set_key(&self, name: &str, key: &str, value: impl Into<Value>) {
        let mut document = self.read_json(name);
        document[key] = value.into();
        self.write(name, document.to_string());
    }

    /// What a folder holds: each name, with its text if it is a file.
    pub fn listing(&self, folder: &str) -> BTreeMap<String, String> {
        let entries = fs::read_dir(self.path(folder)).unwrap().map(Result::unwrap);
        let text = |path| fs::read_to_string(path).unwrap_or_default();
        entries
            .map(|entry| (entry.file_name().into_string().unwrap(), text(entry.path())))
            .collect()
    }
}

pub fn json(finished: &Assert) -> Value {
    serde_json::from_slice(&finished.get_output().stdout).unwrap()
}
