//! Designs of more than three levels, and the scale of real values.

use predicates::prelude::*;
use predicates::str::contains;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use serde_json::{Value, json};
use tripolar_model::{Design, decode_levels};

use crate::common::Sandbox;
use crate::{designed, line};

const CODE: &str = "--n 128 --k 64 --list 2 --design-ebn0 2.5";

/// Noisy frames at the design point: the design, the payloads and the LLRs.
fn transmit(sandbox: &Sandbox, frames: usize) -> (Design, Vec<String>, Vec<Vec<f64>>) {
    let design = Design::load(sandbox.path("d.json")).unwrap();
    let (channel, mut rng) = (
        design.design_channel(),
        Xoshiro256PlusPlus::seed_from_u64(1),
    );
    let send = |_| {
        let payload: Vec<bool> = (0..design.k()).map(|_| rng.random()).collect();
        let codeword = design.encode(&payload).unwrap().into_iter();
        let llrs = codeword.map(|bit| channel.sample_llr(bit, &mut rng));
        (line(&payload), llrs.collect())
    };
    let (payloads, llrs) = (0..frames).map(send).unzip();
    (design, payloads, llrs)
}

/// Writes the frames to `f`, with `change` applied to each value and its frame's number.
fn write(sandbox: &Sandbox, frames: &[Vec<f64>], change: impl Fn(f64, usize) -> f64) {
    let row = |(index, frame): (usize, &Vec<f64>)| {
        let values: Vec<f64> = frame.iter().map(|&x| change(x, index)).collect();
        format!("{values:?}\n")
    };
    sandbox.write("f", frames.iter().enumerate().map(row).collect::<String>());
}

#[test]
fn llrs_and_levels_give_the_reference_decoders_output() {
    let sandbox = designed(&format!("{CODE} --levels 15,31 --crc crc6"));
    let (design, _, llrs) = transmit(&sandbox, 100);
    let step = sandbox.read_json("d.json")["step_llr"].as_f64().unwrap();
    let level = |llr: f64, least: f64| (llr / step).round().clamp(least, 7.0);
    let describe = |frame: &Vec<f64>| {
        let levels: Vec<i8> = frame.iter().map(|&llr| level(llr, -7.0) as i8).collect();
        let decoded = decode_levels(&design, &levels).unwrap();
        let distance = decoded.list[decoded.selected].distance;
        json!({ "payload": line(&decoded.payload), "crc_failed": decoded.crc_failed, "distance": distance })
    };
    let expected = json!({ "frames": llrs.iter().map(describe).collect::<Vec<Value>>() });
    let check = |flags: &str, change: &dyn Fn(f64) -> f64| {
        write(&sandbox, &llrs, |llr, _| change(llr));
        assert_eq!(
            sandbox.json(&format!("decode d.json f {flags}")),
            expected,
            "{flags}"
        );
    };
    check("", &|llr| llr);
    check(&format!("--threshold {}", 8.0 * step), &|llr| 16.0 * llr);
    check("--input levels", &|llr| level(llr, -8.0));
    assert!(sandbox.read("f").contains("-8"));
    check("--input levels --negate", &|llr| level(-llr, -8.0));
    check("--input levels --signed 4", &|llr| {
        level(llr, -8.0).rem_euclid(16.0)
    });
}

#[test]
fn a_value_that_is_no_level_is_refused() {
    for (levels, frame, cause) in [
        (
            "15",
            "7 7 8 7 7 7 7 7",
            "line 1: 8 at position 3 is not a level, a whole number from -8 to 7",
        ),
        ("15", "7 7 7 7 7 7 7 0.5", "0.5 at position 8"),
        ("3", "1 1 1 1 -2 1 1 1", "from -1 to 1"),
    ] {
        let sandbox = designed(&format!("--n 8 --k 4 --levels {levels}"));
        sandbox.write("f", frame);
        sandbox
            .run("decode d.json f --input levels")
            .code(2)
            .stderr(contains(cause));
        let both = sandbox.run("decode d.json f --input levels --auto-scale");
        both.code(2).stderr(contains("leave it out"));
    }
}

#[test]
fn decode_undoes_encode_at_every_width() {
    for (levels, limit) in [("7", 3), ("15,31", 7), ("63", 31)] {
        let sandbox = designed(&format!("--n 8 --k 4 --levels {levels}"));
        sandbox.write("p", "1000\n");
        let symbols = format!("-{0} -{0} -{0} -{0} {0} {0} {0} {0}\n", limit);
        sandbox
            .run("encode d.json p --symbols")
            .success()
            .stdout(symbols.clone());
        for (frame, flags) in [
            (&*symbols, ""),
            (&symbols, "--input levels"),
            ("---0++++", ""),
            ("11110000", "--input bits"),
        ] {
            sandbox.write("f", frame);
            let run = sandbox.run(&format!("decode d.json f {flags}")).success();
            run.stdout("1000\n").stderr(contains("warning").not());
        }
        sandbox.write("f", "-3 -2 -3 -3 2 3 1 3");
        sandbox
            .run("decode d.json f")
            .success()
            .stderr(contains("use --input levels"));
    }
}

/// On the same frames, `--auto-scale` may make a fifth more errors than true LLRs do.
#[test]
fn a_wrong_scale_gets_a_warning_and_auto_scale_mends_it() {
    for levels in ["3", "15,31"] {
        let sandbox = designed(&format!("{CODE} --levels {levels}"));
        let (_, payloads, llrs) = transmit(&sandbox, 600);
        let errors = |flags: &str, warning: Option<&str>| {
            let run = sandbox.run(&format!("decode d.json f {flags}")).success();
            let output = String::from_utf8_lossy(&run.get_output().stdout).into_owned();
            match warning {
                Some(size) => run.stderr(contains(size).and(contains("--auto-scale"))),
                None => run.stderr(contains("warning").not()),
            };
            assert_eq!(output.lines().count(), payloads.len());
            output
                .lines()
                .zip(&payloads)
                .filter(|(got, sent)| got != sent)
                .count()
        };
        write(&sandbox, &llrs, |llr, _| llr);
        let with_llrs = errors("", None);
        for (factor, warning) in [(0.05, "0.05 times the size"), (100.0, "100 times the size")] {
            write(&sandbox, &llrs, |llr, _| factor * llr);
            assert!(errors("", Some(warning)) > with_llrs, "{levels}");
        }
        write(&sandbox, &llrs, |llr, frame| {
            [1e-3, 1.0, 500.0][frame % 3] * llr
        });
        let scaled = errors("--auto-scale", None);
        assert!(
            with_llrs >= 10 && 5 * scaled <= 6 * with_llrs,
            "{scaled} against {with_llrs}"
        );
    }
}
