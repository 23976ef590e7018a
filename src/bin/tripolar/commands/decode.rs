//! `tripolar decode`.

use serde_json::json;
use tripolar_model::fast::{Algorithm, Backend, Batch, Decoder};
use tripolar_model::text::FrameFormat;
use tripolar_model::{Design, Trit};

use crate::failure::{Failure, Outcome};
use crate::flags::word;
use crate::frames::{FrameArgs, Frames, bit_line};
use crate::output;

/// Decode lines of channel symbols or LLRs into payload lines, exactly as a core does
#[derive(clap::Args)]
#[command(
    after_help = "A frame is a line of n values: the symbols +, 0 and -, the numbers 1, 0 and -1 with separators, or
real LLRs. A positive value favours bit 0, and 0 is an erasure.

Examples:
  tripolar decode design.json symbols.txt > payloads.txt
  tripolar decode design.json llrs.csv --json
  tripolar decode design.json samples.txt --threshold 0.3
  tripolar encode design.json payloads.txt | tripolar decode design.json --input bits"
)]
pub struct Args {
    #[command(flatten)]
    frames: FrameArgs,
    /// What the lines hold [default: symbols or llr, told by the values]
    #[arg(long, value_name = "KIND", ignore_case = true,
        value_parser = word::<FrameFormat>(FrameFormat::ALL.iter().map(|v| v.name())))]
    input: Option<FrameFormat>,
    /// Erase real values of less than this size; implies --input llr [default: the design's]
    #[arg(long, value_name = "X", allow_negative_numbers = true)]
    threshold: Option<f64>,
}

pub fn run(args: Args) -> Outcome {
    let format = args.format()?;
    let design = tripolar::folder::load_design(&args.frames.design)?;
    let threshold = args.threshold.unwrap_or(design.threshold_llr());
    let mut frames = args.frames.open(design.n())?;
    let mut tally = Tally::default();
    let mut decoder = Decoder::new(&design, Algorithm::BitAccurate, Backend::fastest());
    loop {
        let mut received = Vec::new();
        // The frames before a bad line still get their answers.
        let status = fill(&mut received, &mut frames, format, threshold);
        let batch = Batch::from_symbols(&design, &received)?;
        for (symbols, decoded) in received
            .iter()
            .zip(decoder.decode(&batch, 0..received.len()))
        {
            tally.add(symbols, decoded.crc_failed);
            let distance = decoded.list[decoded.selected].distance as u32;
            frames.print(bit_line(&decoded.payload), |line| {
                json!({ "payload": line, "crc_failed": decoded.crc_failed, "distance": distance })
            })?;
        }
        status?;
        if received.is_empty() {
            break;
        }
    }
    let (count, detected) = (frames.count(), frames.reader().detected_format());
    frames.finish()?;
    if detected == Some(FrameFormat::Llr) {
        output::note(format_args!(
            "Read the values as LLRs, erasing those below {threshold}."
        ));
    }
    if let Some(doubt) = tally.doubt(&design, format, detected) {
        output::note(format_args!("warning: {doubt}"));
    }
    if tally.crc_failures > 0 {
        let failures = tally.crc_failures;
        output::note(format_args!(
            "{failures} of {count} frames failed the CRC; --json says which."
        ));
    }
    Ok(())
}

/// Reads one frame, and then those that have already arrived, up to a batch.
fn fill(
    batch: &mut Vec<Vec<Trit>>,
    frames: &mut Frames,
    format: Option<FrameFormat>,
    threshold: f64,
) -> Outcome {
    while let Some(symbols) = frames.next(|reader| reader.next_symbols(format, threshold))? {
        batch.push(symbols);
        if batch.len() == Batch::FRAMES || !frames.reader().frame_is_waiting() {
            break;
        }
    }
    Ok(())
}

impl Args {
    fn format(&self) -> Outcome<Option<FrameFormat>> {
        match (self.threshold, self.input) {
            (None, input) => Ok(input),
            (Some(x), _) if !(x.is_finite() && x >= 0.0) => Err(Failure::usage(format!(
                "--threshold {x} is out of range; use a number from 0 up"
            ))),
            (Some(_), None | Some(FrameFormat::Llr)) => Ok(Some(FrameFormat::Llr)),
            (Some(_), Some(input)) => Err(Failure::usage(format!(
                "--threshold quantizes real values; leave it out with --input {input}"
            ))),
        }
    }
}

/// What the frames held, to tell the user of input that was probably meant another way.
#[derive(Default)]
struct Tally {
    /// The number of −1, erased and +1 symbols.
    symbols: [u64; 3],
    crc_failures: u64,
}

impl Tally {
    fn add(&mut self, symbols: &[Trit], crc_failed: bool) {
        symbols
            .iter()
            .for_each(|symbol| self.symbols[symbol.index()] += 1);
        self.crc_failures += u64::from(crc_failed);
    }

    fn doubt(
        &self,
        design: &Design,
        given: Option<FrameFormat>,
        detected: Option<FrameFormat>,
    ) -> Option<String> {
        let [minus, erased, plus] = self.symbols;
        let total = minus + erased + plus;
        let share = erased as f64 / total as f64;
        let expected = design
            .design_channel()
            .distribution()
            .probability(Trit::Erased);
        if given.or(detected) == Some(FrameFormat::Llr) && share > 0.4 + expected {
            Some(format!(
                "{:.0}% of the values were erased, against {:.0}% at the design point; if they are samples and not LLRs, set --threshold",
                100.0 * share,
                100.0 * expected
            ))
        } else if detected == Some(FrameFormat::Symbols) && minus == 0 && 4 * erased >= total {
            Some("no symbol was -1, and each 0 was read as an erasure; for hard decisions use --input bits".into())
        } else {
            None
        }
    }
}
