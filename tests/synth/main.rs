//! `tripolar synth`, with the real tools.

mod asic;
mod block_rams;
#[path = "../common/mod.rs"]
mod common;
#[cfg(unix)]
mod failures;
mod families;
mod fpga;
mod table;
mod yosys;

use common::Sandbox;
use serde_json::Value;

const TINY: &str = "--n 8 --k 4 --list 1";

/// A folder's name with what shells, Tcl, Yosys and ABC would each read as more than text.
const ODD: &str = "a b;$x [exit] #{";

/// A sandbox with a core in the folder [`ODD`].
fn with_odd_core(flags: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox
        .run(&format!("generate {flags} --no-check -o '{ODD}'"))
        .success();
    sandbox
}

#[track_caller]
fn number(value: &Value) -> f64 {
    value.as_f64().expect("a number")
}

/// Reports keep five significant digits.
#[track_caller]
fn assert_near(found: &Value, expected: f64) {
    let error = number(found) / expected - 1.0;
    assert!(error.abs() < 1e-3, "{found} is not {expected}");
}
