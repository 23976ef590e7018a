//! `tripolar decode`.

use serde_json::{Value, json};
use tripolar::answers::{Answer, only_rnti};
use tripolar_model::Design;
use tripolar_model::fast::{Algorithm, Backend, Batch, Decoder};

use crate::failure::Outcome;
use crate::frames::FrameArgs;
use crate::receiver::{Receiver, ValueFlags};
use crate::rnti::RntiFlag;
use crate::size_flags::SizeFlags;

/// Decode frames of channel symbols or LLRs into payload lines, exactly as a core does
#[derive(clap::Args)]
#[command(
    mut_arg("rnti", |arg| arg.help("The RNTIs for which a DCI is accepted, in decimal or as 0xFFFF: up to \
        four with commas between, or any. --json says which one fits [default: 0]")),
    after_help = "A frame is a line of n values, or E for an --nr design: the symbols +, 0 and -, the numbers 1, 0 and
-1 with separators, or real LLRs. A positive value favours bit 0, and 0 is an erasure. Frames may
also come as one value a line, as a NumPy .npy array, or as a binary dump. A complex value is a
QPSK symbol, and counts as two: I, then Q.

A design of --nr any takes true LLRs and rounds them to eighths of a nat; --input levels takes its
core's 8-bit symbols. --json then also says whether a frame looks_like_noise.

Examples:
  tripolar decode design.json symbols.txt > payloads.txt
  tripolar decode design.json llrs.csv --json
  tripolar decode design.json samples.npy --auto-scale
  tripolar decode wide.json symbols.txt --input levels
  tripolar decode design.json capture.bin --raw i8 --negate
  tripolar decode design.json qpsk.cfile --raw cf32 --auto-scale
  tripolar decode dci.json pdcch.npy --auto-scale --rnti 0xFFFF
  tripolar decode any.json llrs.txt --nr dci --k 40 --e 216 --rnti 0x4601,0xFFFF --json
  tripolar encode design.json payloads.txt | tripolar decode design.json --input bits"
)]
pub struct Args {
    #[command(flatten)]
    frames: FrameArgs,
    #[command(flatten)]
    values: ValueFlags,
    #[command(flatten)]
    rnti: RntiFlag,
    #[command(flatten)]
    size: SizeFlags,
}

pub fn run(args: Args) -> Outcome {
    let design = args.size.apply(args.frames.load_design()?)?;
    let rntis = args.rnti.accepted(&design)?;
    let rnti = only_rnti(rntis).unwrap_or(0);
    let mut input = Receiver::open(&args.frames, &args.values, &design, rntis)?;
    let mut decoder = Decoder::new(&design, Algorithm::BitAccurate, Backend::fastest());
    let mut batch = Batch::new(&design).with_rntis(&[rnti; Batch::FRAMES]);
    loop {
        let mut received = Vec::new();
        // The frames before a bad line still get their answers.
        let status = fill(&mut received, &mut input);
        batch.set_levels(&received)?;
        for (symbols, decoded) in received
            .iter()
            .zip(decoder.answer(&batch, 0..received.len()))
        {
            let answer = Answer::of(&design, symbols, rntis, decoded)?;
            input.count_empty(answer.empty);
            input.count_noise(answer.looks_like_noise && !answer.crc_failed);
            let describe = |line| document(&design, &answer, line);
            input.answer(symbols, &answer.payload, answer.crc_failed, describe)?;
        }
        status?;
        if received.is_empty() {
            return input.finish();
        }
    }
}

/// A frame's object, with the keys that frames of `design` have.
fn document(design: &Design, answer: &Answer, payload: String) -> Value {
    let mut document =
        json!({ "payload": payload, "crc_failed": answer.crc_failed, "distance": answer.distance });
    let has_flag = design.any_size().is_some();
    if design.takes_rnti() || has_flag {
        document["rnti"] = json!(answer.rnti);
    }
    if has_flag {
        document["looks_like_noise"] = json!(answer.looks_like_noise);
    }
    document
}

/// Reads one frame, and then those that have already arrived, up to a batch.
fn fill(batch: &mut Vec<Vec<i8>>, input: &mut Receiver) -> Outcome {
    while let Some(symbols) = input.next()? {
        batch.push(symbols);
        if batch.len() == Batch::FRAMES || !input.frame_is_waiting() {
            break;
        }
    }
    Ok(())
}
