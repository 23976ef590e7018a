//! The design of every 5G size on the command line.

use predicates::str::contains;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use serde_json::{Value, json};
use tripolar_model::nr::{Code, Kind, Rntis};
use tripolar_model::{Design, decode_with_rntis};

use super::{designed, line};

fn text<T: ToString>(frames: &[Vec<T>]) -> String {
    let line = |frame: &Vec<T>| Vec::from_iter(frame.iter().map(T::to_string)).join(" ") + "\n";
    frames.iter().map(line).collect()
}

#[test]
fn decoding_is_the_reference_s_at_each_size_and_for_any_rntis() {
    let sandbox = designed("--nr any --list 2");
    let every = Design::load(sandbox.path("d.json")).unwrap();
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    let mut flagged = 0;
    for (kind, k, e, flag, rntis) in [
        (Kind::Dci, 40, 216, "--rnti 7", 7.into()),
        (
            Kind::Dci,
            9,
            108,
            "--rnti 1,0x7 --rnti 9",
            Rntis::among(&[1, 7, 9]).unwrap(),
        ),
        (Kind::Dci, 60, 432, "--rnti any", Rntis::Any),
        (Kind::Uci, 14, 50, "", 0.into()),
        (Kind::Uci, 361, 1089, "", 0.into()),
    ] {
        let design = every.resized(Code::new(kind, k, e).unwrap()).unwrap();
        // From noise alone up to a signal that is clipped.
        let frame = |signal: i32| {
            let payload: Vec<bool> = (0..k).map(|_| rng.random()).collect();
            let sent = design.encode_with_rnti(&payload, 7).unwrap().into_iter();
            let level = |bit| rng.random_range(-24..=24) + if bit { -signal } else { signal };
            Vec::from_iter(sent.map(level).map(|level| level.clamp(-128, 127) as i8))
        };
        let frames = Vec::from_iter((0..24).chain([140]).map(frame));
        let expected = |frame: &Vec<i8>| {
            let decoded = decode_with_rntis(&design, frame, rntis).unwrap();
            json!({
                "payload": line(&decoded.payload),
                "crc_failed": decoded.crc_failed,
                "distance": decoded.list[decoded.selected].distance,
                "rnti": decoded.rnti,
                "looks_like_noise": decoded.looks_like_noise,
            })
        };
        let expected: Value = frames.iter().map(expected).collect();
        assert!(expected[0]["crc_failed"] == true || expected[0]["looks_like_noise"] == true);
        flagged += (0..24)
            .filter(|&frame| expected[frame]["looks_like_noise"] == true)
            .count();
        assert_eq!(expected[24]["looks_like_noise"], false);
        assert_eq!(
            expected[24]["rnti"],
            json!((kind == Kind::Dci).then_some(7))
        );

        let llrs =
            |frame: &Vec<i8>| Vec::from_iter(frame.iter().map(|&x| f64::from(x) / 8.0 + 0.05));
        sandbox.write("levels.txt", text(&frames));
        sandbox.write("llrs.txt", text(&Vec::from_iter(frames.iter().map(llrs))));
        for input in ["levels.txt --input levels", "llrs.txt"] {
            let decode = format!("decode d.json {input} --nr {kind} --k {k} --e {e} {flag}");
            assert_eq!(sandbox.json(&decode)["frames"], expected, "{decode}");
        }
    }
    assert!(flagged > 10, "{flagged}");
}

#[test]
fn encoding_is_that_of_the_design_for_one_size() {
    let (sandbox, size) = (designed("--nr downlink"), "--nr dci --k 5 --e 40");
    sandbox
        .run(&format!("design {size} --design-ebn0 9 -o one.json"))
        .success();
    sandbox.write("payload.txt", "10110");
    let encoded = sandbox.json(&format!("encode d.json payload.txt {size} --rnti 9"));
    assert_eq!(
        encoded,
        sandbox.json("encode one.json payload.txt --rnti 9")
    );
    sandbox.write(
        "sent.txt",
        encoded["frames"][0]["codeword"].as_str().unwrap(),
    );
    for (rnti, fits) in [
        ("9", json!(9)),
        ("8,9", json!(9)),
        ("any", json!(9)),
        ("8,1", json!(null)),
    ] {
        let decoded = sandbox.json(&format!(
            "decode one.json sent.txt --input bits --rnti {rnti}"
        ));
        assert_eq!(decoded["frames"][0].get("rnti"), Some(&fits));
    }
}

#[test]
fn each_size_is_an_experiment_of_its_own() {
    let sandbox = designed("--nr any --list 2");
    let fer = |e, rest| format!("fer d.json --nr dci --k 40 --e {e} --ebn0 0,9 {rest}");
    sandbox.run(&fer(108, "--frames 128 -o a.json")).success();
    let resumed = sandbox.json(&fer(108, "--frames 256 -o a.json"));
    assert_eq!(resumed, sandbox.json(&fer(108, "--frames 256")));
    assert_eq!(
        (&resumed["format"], &resumed["run"]["design"]["any_size"]),
        (&json!(3), &json!("any"))
    );
    assert!(resumed["points"][0]["errors"]["selected"].as_u64().unwrap() > 128);
    assert_eq!(resumed["points"][1]["errors"]["selected"], 0);
    sandbox.run(&fer(216, "--frames 256 -o b.json")).success();
    for line in [&fer(216, "--frames 256 -o a.json"), "merge a.json b.json"] {
        sandbox
            .run(line)
            .code(2)
            .stderr(contains("5G NR DCI (108, 40)"));
    }
    sandbox.run("plot a.json b.json -o fer.svg").success();
    let figure = sandbox.read("fer.svg");
    assert!(
        ["(108, 40)", "(216, 40)", "every size"]
            .iter()
            .all(|name| figure.contains(name))
    );
}

#[test]
fn a_size_that_is_missing_forbidden_or_needless_is_refused() {
    let sandbox = designed("--nr downlink");
    sandbox.run("design --n 8 --k 4 -o one.json").success();
    for (line, cause) in [
        ("decode d.json", "needs the frames' size"),
        ("fer d.json --ebn0 2 --k 40", "needs the frames' size"),
        (
            "encode d.json --nr dci --k 40",
            "--e, the number of coded bits, is missing",
        ),
        (
            "decode d.json --nr dci --k 141 --e 432",
            "--k 141 is out of range",
        ),
        (
            "encode d.json --nr uci --k 20 --e 40",
            "make one with --nr any",
        ),
        (
            "decode one.json --nr bch",
            "this design has one size, (8, 4)",
        ),
        ("fer d.json --nr bch --flip 0.1", "this design takes 255"),
        (
            "decode d.json --nr bch --rnti any",
            "this is no --nr dci design",
        ),
        (
            "decode d.json --nr dci --k 9 --e 50 --rnti 1,2,3,4,5",
            "names 5 RNTIs",
        ),
        (
            "decode d.json --nr dci --k 9 --e 50 --rnti 1,any",
            "name no other",
        ),
        (
            "encode d.json --nr dci --k 9 --e 50 --rnti 1,2",
            "only `decode` takes several",
        ),
        ("design --nr any --k 40", "leave out --k and --e"),
        ("design --nr any --levels 15", "--levels is fixed"),
    ] {
        sandbox.run(line).code(2).stderr(contains(cause));
    }
}
