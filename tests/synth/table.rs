//! The script that writes the manual's tables.

use crate::common::Sandbox;

#[test]
fn one_row_is_measured_again_and_the_others_stay() {
    let sandbox = Sandbox::new();
    let (old, kept) = ("|`asic-small`|old|\n", "|`asic-list`|kept|\n");
    let page = format!("Above\n<!-- table asic -->\n{kept}{old}<!-- end -->\nBelow\n");
    sandbox.write("page.md", page);
    let mut script = sandbox.tool("python3", "");
    script.arg(concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/scripts/synthesis-table"
    ));
    script.args(["asic-small", "--page", "page.md", "--work", "work"]);
    script.args(["--tripolar", env!("CARGO_BIN_EXE_tripolar")]);
    script.assert().success();

    let report = sandbox.read_json("work/asic-small/synth/asic/report.json");
    let page = sandbox.read("page.md");
    let row = page.lines().find(|line| line.contains("`asic-small`"));
    let cycles = format!("|{}|", report["frame_interval_cycles"]);
    assert!(row.unwrap().contains(&cycles), "{page}");
    assert!(
        row.unwrap().ends_with("|`--n 32 --k 16 --list 4`|"),
        "{page}"
    );
    assert!(page.starts_with("Above\n") && !page.contains(old), "{page}");
    assert!(
        page.ends_with(&format!("{kept}<!-- end -->\nBelow\n")),
        "{page}"
    );
}
