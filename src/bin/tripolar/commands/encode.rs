//! `tripolar encode`.

use serde_json::json;
use tripolar_model::Trit;
use tripolar_model::text::Coding;

use crate::failure::Outcome;
use crate::frames::{FrameArgs, bit_line};

/// Encode payload lines into codeword lines
#[derive(clap::Args)]
#[command(
    after_help = "A payload is a line of k bits, 0 and 1. The design's CRC, if any, is added here.

Examples:
  tripolar encode design.json payloads.txt > codewords.txt
  tripolar encode design.json payloads.txt --symbols | tripolar decode design.json"
)]
pub struct Args {
    #[command(flatten)]
    frames: FrameArgs,
    /// Print noiseless channel symbols, + for bit 0 and - for bit 1, as `decode` reads them
    #[arg(long)]
    symbols: bool,
}

pub fn run(args: Args) -> Outcome {
    let design = tripolar::folder::load_design(&args.frames.design)?;
    let mut frames = args.frames.open(design.k(), Coding::default())?;
    while let Some(payload) = frames.next(|reader| reader.next_bits())? {
        let codeword = design.encode(&payload)?;
        if args.symbols {
            let line = codeword
                .iter()
                .map(|&bit| Trit::from_bit(bit).to_string())
                .collect();
            frames.print(line, |line| json!({ "symbols": line }))?;
        } else {
            frames.print(bit_line(&codeword), |line| json!({ "codeword": line }))?;
        }
    }
    frames.finish()
}
