//! Set and reliability files on the command line. The model's tests have every form.

use predicates::str::contains;
use serde_json::json;

use crate::common::{Sandbox, json};
use crate::npy;

#[test]
fn a_set_files_notes_reach_the_user() {
    let sandbox = Sandbox::new();
    let measures = [0.99, 0.88, 0.81, 0.32, 0.68, 0.19, 0.12, 0.004];
    for (flag, file, note) in [
        (
            "--info-file",
            "0\n3\n5\n6\n7\n".into(),
            "f, line 1: skipped 0",
        ),
        (
            "--frozen-file",
            "F = 8'b00010111;".into(),
            "bit 0 in the last digit",
        ),
        (
            "--frozen-file",
            npy("(4,)", "False", &[0.0, 1.0, 2.0, 4.0]),
            "",
        ),
        (
            "--k 4 --reliability-file",
            npy("(8,)", "False", &measures),
            "f: read a value for each bit",
        ),
    ] {
        sandbox.write("f", file);
        let run = sandbox
            .run(&format!("design --n 8 {flag} f --json"))
            .success();
        assert_eq!(json(&run)["info_set"], json!([3, 5, 6, 7]), "{flag}");
        run.stderr(contains(note));
    }
}

#[test]
fn a_binary_set_file_is_called_binary() {
    let sandbox = Sandbox::new();
    for (file, cause) in [
        (&b"\x00\x01\x02\x04"[..], "f: it is binary"),
        (b"MATLAB 7.3 MAT-file", "writematrix"),
        (b"PK\x03\x04\x14\x00", "unzip an .npz"),
    ] {
        sandbox.write("f", file);
        sandbox
            .run("design --n 8 --frozen-file f")
            .code(2)
            .stderr(contains(cause));
    }
}
