//! `tripolar design`, `encode` and `decode`.

mod common;

use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};

use common::Sandbox;
use predicates::str::contains;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use serde_json::json;
use tripolar_model::{Design, EbN0, decode};

/// A sandbox that holds `d.json`.
fn designed(flags: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.run(&format!("design {flags} -o d.json")).success();
    sandbox
}

fn line(bits: &[bool]) -> String {
    bits.iter()
        .map(|&bit| if bit { '1' } else { '0' })
        .collect()
}

#[test]
fn a_design_file_has_the_documented_keys_and_the_same_bytes_each_time() {
    let sandbox = Sandbox::new();
    let command =
        "design --n 16 --k 5 --construction rm --metric epmu --design-ebn0 -1.5 -o d.json";
    let design = sandbox.json(command);
    assert_eq!([&design["format"], &design["n"], &design["k"]], [1, 16, 5]);
    assert_eq!(design["info_set"], json!([7, 11, 13, 14, 15]));
    assert_eq!(design["design_ebn0_db"], -1.5);
    assert!(design["threshold_llr"].is_f64() && design["costs"][15][2][1].is_u64());
    assert!(design["epmu"][15][2][1].as_f64() > design["epmu"][15][2][0].as_f64());
    let first = sandbox.read("d.json");
    sandbox
        .run(&format!("{command} --json"))
        .success()
        .stdout(first);
}

#[test]
fn the_chosen_design_point_is_printed() {
    let run = Sandbox::new()
        .run("design --n 256 --k 128 --list 32")
        .success();
    run.stderr(contains("Eb/N0 = 4.5 dB"))
        .stdout(contains("list of 32, node metric"));
}

#[test]
fn bad_flags_exit_2_and_write_nothing() {
    let sandbox = Sandbox::new();
    sandbox.write("set.txt", "3 5\n6 6\n");
    for (flags, message) in [
        ("--n 100 --k 50", "try 64 or 128"),
        ("--n -8 --k 4", "positive whole number"),
        ("--k 4", "--n, the block length, is missing"),
        ("--n 8", "--k, the number of payload bits, is missing"),
        ("--n 8 --k 9", "holds 1 to 8"),
        ("--n 8 --k 4 --list 256", "from 1 to 128"),
        ("--n 8 --k 4 --metric best", "plain, epmu, node"),
        ("--n 8 --k 4 --design-ebn0 nan", "out of range"),
        ("--n 64 --k 4 --crc crc5", "use crc6"),
        ("--n 256 --k 40 --construction rm", "37 or 93"),
        (
            "--n 8 --k 4 --construction rm --info-file set.txt",
            "cannot be used with",
        ),
        (
            "--n 8 --info-file set.txt",
            "set.txt, line 2: index 6 is repeated",
        ),
        ("--n 0 --info-file set.txt", "--n 0 is out of range"),
        (
            "--n 8 --frozen-file absent.txt",
            "absent.txt: cannot read it",
        ),
    ] {
        sandbox
            .run(&format!("design {flags} -o d.json"))
            .code(2)
            .stdout("")
            .stderr(contains(message));
        assert!(!sandbox.path("d.json").exists(), "{flags}");
    }
}

#[test]
fn a_set_file_gives_k_and_is_never_replaced() {
    let sandbox = Sandbox::new();
    sandbox.write("frozen.txt", "0 1 2 3 4 5 8\n");
    let flags = "design --n 16 --frozen-file frozen.txt";
    assert_eq!(sandbox.json(flags)["k"], 9);
    assert_eq!(sandbox.json(&format!("{flags} --crc crc6"))["k"], 3);
    sandbox
        .run(&format!("{flags} --crc crc6 --k 9"))
        .code(2)
        .stderr(contains("need 15"));
    sandbox
        .run(&format!("{flags} --crc crc11"))
        .code(2)
        .stderr(contains("no payload"));
    sandbox.run(&format!("{flags} -o ./frozen.txt")).code(2);
    assert_eq!(sandbox.read("frozen.txt"), "0 1 2 3 4 5 8\n");
    sandbox
        .run("design --n 16 --info-file frozen.txt")
        .success()
        .stderr(contains("looks inverted"));
}

#[test]
fn a_reliability_file_gives_its_best_bits() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "order.csv",
        "0;0\r\n1;1\r\n2;2\r\n3;3\r\n4;4\r\n5;5\r\n6;6\r\n7;7\r\n",
    );
    let design = sandbox.json("design --n 8 --k 4 --reliability-file order.csv");
    assert_eq!(design["info_set"], json!([4, 5, 6, 7]));
}

#[test]
fn encode_prints_codewords_in_either_bit_order() {
    for (order, codeword) in [("natural", "11110000\n"), ("reversed", "10101010\n")] {
        let sandbox = designed(&format!("--n 8 --k 4 --bit-order {order}"));
        sandbox
            .tripolar("encode d.json")
            .write_stdin("1000\n")
            .assert()
            .success()
            .stdout(codeword);
    }
}

#[test]
fn decode_undoes_encode() {
    let sandbox = designed("--n 32 --k 6 --crc crc6 --list 4 --bit-order reversed");
    let payloads = "000000\n101101\n111111\n";
    sandbox.write("p.txt", payloads);
    for (encode, decode) in [("--symbols", ""), ("", "--input bits")] {
        let sent = sandbox
            .run(&format!("encode d.json p.txt {encode}"))
            .success();
        let mut receiver = sandbox.tripolar(&format!("decode d.json - {decode}"));
        receiver
            .write_stdin(sent.get_output().stdout.clone())
            .assert()
            .success()
            .stdout(payloads);
    }
}

#[test]
fn decode_gives_the_reference_decoders_output_for_noisy_llrs() {
    let sandbox = designed("--n 64 --k 20 --crc crc6 --list 4 --bit-order reversed");
    let design = Design::load(sandbox.path("d.json")).unwrap();
    let channel = design
        .channel(EbN0::from_db(3.0).unwrap())
        .with_threshold(design.threshold_llr());
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    let (mut file, mut expected) = (String::new(), Vec::new());
    for _ in 0..300 {
        let payload: Vec<bool> = (0..20).map(|_| rng.random()).collect();
        let codeword = design.encode(&payload).unwrap();
        let llrs: Vec<f64> = codeword
            .iter()
            .map(|&bit| channel.sample_llr(bit, &mut rng))
            .collect();
        file += &format!("{llrs:?}\n");
        let symbols: Vec<_> = llrs.iter().map(|&llr| channel.quantize(llr)).collect();
        let decoded = decode(&design, &symbols).unwrap();
        expected.push(json!({
            "payload": line(&decoded.payload),
            "crc_failed": decoded.crc_failed,
            "distance": decoded.list[decoded.selected].distance,
        }));
    }
    assert!(expected.iter().any(|frame| frame["crc_failed"] == true));
    sandbox.write("llrs.txt", file);
    assert_eq!(
        sandbox.json("decode d.json llrs.txt"),
        json!({ "frames": expected })
    );
}

#[test]
fn a_bad_line_stops_decode_after_the_good_ones() {
    let sandbox = designed("--n 8 --k 4");
    sandbox.write("f.txt", "----++++\n++++++++\n+++\n++++++++\n");
    let run = sandbox
        .run("decode d.json f.txt")
        .code(2)
        .stdout("1000\n0000\n");
    run.stderr(contains("f.txt, line 3: the frame has 3 symbols"));
    sandbox.write("f.txt", "");
    assert_eq!(sandbox.json("decode d.json f.txt"), json!({ "frames": [] }));
}

#[test]
fn input_that_was_probably_meant_otherwise_gets_a_warning() {
    let sandbox = designed("--n 8 --k 4");
    sandbox.write("bits.txt", "1 1 1 1 0 0 0 0\n");
    sandbox
        .run("decode d.json bits.txt")
        .success()
        .stderr(contains("--input bits"));
    sandbox.write("samples.txt", "-0.9 -1.1 -0.8 -1.2 0.9 1.1 0.7 1.3\n");
    sandbox
        .run("decode d.json samples.txt")
        .success()
        .stderr(contains("set --threshold"));
    sandbox
        .run("decode d.json samples.txt --threshold 0.3")
        .success()
        .stdout("1000\n")
        .stderr("");
}

#[test]
fn decode_answers_each_frame_as_it_comes_and_ends_quietly_on_a_closed_pipe() {
    let sandbox = designed("--n 8 --k 4");
    let mut child = Command::new(env!("CARGO_BIN_EXE_tripolar"))
        .arg("decode")
        .arg(sandbox.path("d.json"))
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let mut input = child.stdin.take().unwrap();
    let mut answers = BufReader::new(child.stdout.take().unwrap()).lines();
    for (frame, payload) in [("----++++\n\n", "1000"), ("++++++++\r\n", "0000")] {
        input.write_all(frame.as_bytes()).unwrap();
        assert_eq!(answers.next().unwrap().unwrap(), payload);
    }
    drop(answers);
    while input.write_all(b"++++++++\n").is_ok() {}
    assert!(child.wait().unwrap().success());
}
