//! `tripolar encode`.

use serde_json::json;
use tripolar_model::Trit;
use tripolar_model::text::Coding;

use crate::failure::Outcome;
use crate::frames::{FrameArgs, bit_line};
use crate::rnti::RntiFlag;
use crate::size_flags::SizeFlags;

/// Encode payload lines into codeword lines
#[derive(clap::Args)]
#[command(
    after_help = "A payload is a line of k bits, 0 and 1. The design's CRC, if any, is added here.

Examples:
  tripolar encode design.json payloads.txt > codewords.txt
  tripolar encode dci.json payloads.txt --rnti 0x4601
  tripolar encode any.json payloads.txt --nr uci --k 64 --e 216
  tripolar encode design.json payloads.txt --symbols | tripolar decode design.json"
)]
pub struct Args {
    #[command(flatten)]
    frames: FrameArgs,
    /// Print noiseless channel symbols, as `decode` reads them: + for bit 0 and - for bit 1, or with
    /// more than three levels the highest and the lowest
    #[arg(long)]
    symbols: bool,
    #[command(flatten)]
    rnti: RntiFlag,
    #[command(flatten)]
    size: SizeFlags,
}

pub fn run(args: Args) -> Outcome {
    let design = args.size.apply(args.frames.load_design()?)?;
    let rnti = args.rnti.of(&design)?;
    let mut frames = args.frames.open(design.k(), Coding::default())?;
    while let Some(payload) = frames.next(|reader| reader.next_bits())? {
        let codeword = design.encode_with_rnti(&payload, rnti)?;
        if args.symbols {
            let line = symbol_line(&codeword, design.symbol_limit());
            frames.print(line, |line| json!({ "symbols": line }))?;
        } else {
            frames.print(bit_line(&codeword), |line| json!({ "codeword": line }))?;
        }
    }
    frames.finish()
}

/// A codeword as symbols of which the largest is `limit`.
fn symbol_line(codeword: &[bool], limit: i8) -> String {
    let signs = codeword.iter().map(|&bit| Trit::from_bit(bit));
    match limit {
        1 => signs.map(|sign| sign.to_string()).collect(),
        _ => {
            let levels = signs.map(|sign| (sign.value() * limit).to_string());
            levels.collect::<Vec<_>>().join(" ")
        }
    }
}
