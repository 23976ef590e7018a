//! Files of format 3: ensembles, adaptive lists, a core of revision 1 with its mean latency, and a
//! design of every 5G size with a frame for its core.

use serde_json::json;

use super::{common, stored};

#[test]
fn stored_adaptive_designs_decode_as_they_did() {
    let sandbox = stored(3);
    for (line, frame, payload) in [
        (
            "decode ensemble.json --json",
            "+-0+--++0+-+++--\n",
            "011110",
        ),
        (
            "decode core/design.json --input levels --json",
            "3 -2 1 0 -3 2 2 -1\n",
            "111",
        ),
    ] {
        let decoded = sandbox.tripolar(line).write_stdin(frame).assert().success();
        assert_eq!(
            common::json(&decoded)["frames"][0],
            json!({"payload": payload, "crc_failed": false, "distance": 1})
        );
    }
}

#[test]
fn a_stored_adaptive_core_runs_and_its_results_resume() {
    let sandbox = stored(3);
    assert_eq!(
        sandbox.json("cosim core --simulator icarus --frames 12")["mismatches"],
        0
    );
    let hardware = &sandbox.json("merge results.json")["points"][0]["hardware"];
    assert_eq!(
        (&hardware["errors"], &hardware["lone_cycles"]),
        (&json!(27), &json!(1992))
    );
    let longer = sandbox.json("fer core --ebn0 2 --frames 320 --simulator icarus -o results.json");
    assert_eq!(
        (&longer["format"], &longer["points"][0]["frames"]),
        (&json!(3), &json!(320))
    );
}

#[test]
fn a_stored_design_of_every_size_decodes_a_stored_frame() {
    let sandbox = stored(3);
    let symbols = &sandbox.read_json("any-size-frame.json")["symbols"];
    sandbox.write("frame.txt", symbols.to_string());
    let decode = "decode any-size.json frame.txt --input levels --nr dci --k 5 --e 48 --rnti any";
    assert_eq!(
        sandbox.json(decode)["frames"][0],
        json!({"payload": "10110", "crc_failed": false, "distance": 2, "rnti": 17921, "looks_like_noise": false})
    );
    sandbox
        .run("generate any-size.json --no-check -o any")
        .success();
    let replayed = sandbox.json("cosim any --replay any-size-frame.json");
    assert_eq!(
        (&replayed["frames"], &replayed["passed"]),
        (&json!(1), &json!(true))
    );
}
