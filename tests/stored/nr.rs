//! A 5G NR design of format 2.

use super::common::{Sandbox, json};

#[test]
fn a_stored_nr_design_decodes_as_it_did() {
    let sandbox = Sandbox::new();
    sandbox.write("nr.json", include_str!("format-2/nr.json"));
    let symbols = "-1 -2 -3 2 3 1 0 -2 2 -3 1 -2 -1 1 -3 -2 -2 3 -1 -3 -2 2 -1 3 -2 1 2 3 -3 -1\n";
    let mut decode = sandbox.tripolar("decode nr.json --input levels --json");
    assert_eq!(
        json(&decode.write_stdin(symbols).assert().success())["frames"][0],
        serde_json::json!({"payload": "001100110011", "crc_failed": false, "distance": 3})
    );
}
