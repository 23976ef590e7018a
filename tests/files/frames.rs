//! `tripolar encode` and `decode`.

use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};

use predicates::str::contains;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use serde_json::json;
use tripolar_model::{Design, EbN0, decode};

use crate::{designed, line};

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
