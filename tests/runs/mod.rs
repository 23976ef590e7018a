//! Helpers for tests of Monte Carlo runs.
// Each test program uses its own part of these.
#![allow(dead_code)]

use predicates::str::contains;
use serde_json::Value;

use crate::common::Sandbox;

/// A sandbox with a small list decoder in `d.json`.
pub fn with_design() -> Sandbox {
    let sandbox = Sandbox::new();
    (sandbox.run("design --n 32 --k 16 --list 4 --metric epmu -o d.json")).success();
    sandbox
}

/// Checks that `line` is refused as bad usage for `cause`, and changes no file.
#[track_caller]
pub fn refused(sandbox: &Sandbox, line: &str, cause: &str) {
    let before = sandbox.listing(".");
    sandbox.run(line).code(2).stdout("").stderr(contains(cause));
    assert_eq!(sandbox.listing("."), before, "{line}");
}

pub fn points(results: &Value) -> &[Value] {
    results["points"].as_array().unwrap()
}

#[track_caller]
pub fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}
