//! Channel output for `decode` and `uart`: its flags, its symbols, and the closing notes.

use serde_json::Value;
use tripolar_model::text::{Coding, FrameFormat, Gain, Intake};
use tripolar_model::{Design, nr};

use crate::failure::{Failure, Outcome, flagged};
use crate::flags::word;
use crate::frames::{FrameArgs, Frames, bit_line};
use crate::output;
use crate::rnti::RntiSearch;

/// What the values of a frame mean.
#[derive(clap::Args)]
pub struct ValueFlags {
    /// What the frames hold [default: symbols or llr, told by the values]
    #[arg(long = "input", value_name = "KIND", ignore_case = true,
        value_parser = word::<FrameFormat>(FrameFormat::ALL.iter().map(|v| v.name())))]
    format: Option<FrameFormat>,
    /// Erase real values of less than this size, which is half a step; implies --input llr
    /// [default: the design's]
    #[arg(long, value_name = "X", allow_negative_numbers = true)]
    threshold: Option<f64>,
    /// Find the scale of real values from the frames themselves; implies --input llr
    #[arg(long, conflicts_with = "threshold")]
    auto_scale: bool,
    /// Flip every sign, for values that are positive for bit 1
    #[arg(long)]
    negate: bool,
    /// The values are two's complement of this width, written unsigned: with 8, 247 is -9
    #[arg(long, value_name = "BITS", value_parser = clap::value_parser!(u8).range(2..=32))]
    signed: Option<u8>,
    /// The value that stands for 0, such as 128 for offset bytes
    #[arg(long, value_name = "X", allow_negative_numbers = true, value_parser = finite)]
    offset: Option<f64>,
}

fn finite(text: &str) -> Result<f64, &'static str> {
    let number = text.parse().ok().filter(|x: &f64| x.is_finite());
    number.ok_or("expected a number")
}

impl ValueFlags {
    fn gain(&self) -> Outcome<Gain> {
        let (gain, flag) = match (self.threshold, self.auto_scale) {
            (Some(x), _) if !(x.is_finite() && x >= 0.0) => {
                return Err(Failure::usage(format!(
                    "--threshold {x} is out of range; use a number from 0 up"
                )));
            }
            (Some(x), _) => (Gain::Threshold(x), "--threshold"),
            (None, true) => (Gain::Auto, "--auto-scale"),
            (None, false) => return Ok(Gain::Design),
        };
        match self.format {
            None | Some(FrameFormat::Llr) => Ok(gain),
            Some(format) => Err(Failure::usage(format!(
                "{flag} quantizes real values; leave it out with --input {format}"
            ))),
        }
    }

    fn coding(&self) -> Outcome<Coding> {
        let shifts = self.signed.is_some() || self.offset.is_some();
        if shifts && self.format == Some(FrameFormat::Bits) {
            return Err(Failure::usage(
                "--signed and --offset give numbers their signs; leave them out with --input bits",
            ));
        }
        let mut coding = Coding::default();
        coding.signed_bits = self.signed;
        coding.offset = self.offset.unwrap_or(0.0);
        coding.negate = self.negate;
        Ok(coding)
    }
}

/// Frames on their way to a decoder, and its answers on their way out.
pub struct Receiver {
    frames: Frames,
    intake: Intake,
    negated: bool,
    nr: Option<nr::Kind>,
    search: Option<RntiSearch>,
    answered: u64,
    crc_failures: u64,
    /// Those of the failures that were empty frames.
    empty: u64,
    /// Frames that passed, and yet look like noise.
    noise: u64,
}

impl Receiver {
    pub fn open(
        args: &FrameArgs,
        flags: &ValueFlags,
        design: &Design,
        rntis: impl Into<nr::Rntis>,
    ) -> Outcome<Self> {
        Ok(Self {
            intake: Intake::new(design, flags.format, flags.gain()?),
            frames: args.open(design.frame_len(), flags.coding()?)?,
            negated: flags.negate,
            nr: design.nr().map(nr::Code::kind),
            search: RntiSearch::new(design, rntis.into()),
            answered: 0,
            crc_failures: 0,
            empty: 0,
            noise: 0,
        })
    }

    /// The symbols of the next frame.
    pub fn next(&mut self) -> Outcome<Option<Vec<i8>>> {
        self.frames.next(|reader| self.intake.next(reader))
    }

    pub fn frame_is_waiting(&self) -> bool {
        self.frames.reader().frame_is_waiting()
    }

    /// The number of answers so far.
    pub fn answered(&self) -> u64 {
        self.answered
    }

    /// Notes whether the frame that is to be answered next fails for being empty.
    pub fn count_empty(&mut self, is_empty: bool) {
        self.empty += u64::from(is_empty);
    }

    /// Notes whether it passes the CRC and yet looks like noise.
    pub fn count_noise(&mut self, is_noise: bool) {
        self.noise += u64::from(is_noise);
    }

    /// Prints the payload of `symbols`, or with `--json` the object that `describe` makes of its line.
    pub fn answer(
        &mut self,
        symbols: &[i8],
        payload: &[bool],
        crc_failed: bool,
        describe: impl FnOnce(String) -> Value,
    ) -> Outcome {
        self.answered += 1;
        self.crc_failures += u64::from(crc_failed);
        if let Some(search) = self.search.as_mut().filter(|_| crc_failed) {
            search.add(symbols);
        }
        self.frames.print(bit_line(payload), describe)
    }

    /// Ends the output, and tells the user of input that was probably meant another way.
    pub fn finish(self) -> Outcome {
        let reader = self.frames.reader();
        let (summary, warning) = (self.intake.summary(reader), self.intake.warning(reader));
        self.frames.finish()?;
        summary.iter().for_each(output::note);
        if let Some(warning) = warning.map(flagged) {
            output::note(format_args!("warning: {warning}"));
        }
        let (failures, count) = (self.crc_failures - self.empty, self.answered);
        if self.empty > 0 {
            output::note(format_args!(
                "{} of {count} frames are flagged as failed, as too few of their symbols are other than 0: \
                 there is no signal, or too little gain.",
                self.empty
            ));
        }
        if self.noise > 0 {
            output::note(format_args!(
                "{} of {count} frames passed the CRC but look like noise; --json says which.",
                self.noise
            ));
        }
        if failures > 0 {
            output::note(format_args!(
                "{failures} of {count} frames failed the CRC; --json says which."
            ));
            let search = self.search.as_ref();
            search
                .and_then(RntiSearch::advice)
                .iter()
                .for_each(output::note);
            if 10 * failures >= 9 * count && !search.is_some_and(RntiSearch::rules_out_the_sign) {
                let change = if self.negated { "leave out" } else { "add" };
                output::note(format_args!(
                    "If the channel is not that bad, check the sign: a positive value must favour bit 0, so {change} --negate."
                ));
                self.nr.map(nr_advice).iter().for_each(output::note);
            }
        }
        Ok(())
    }
}

/// What else fails nearly every frame of a 5G NR code.
fn nr_advice(kind: nr::Kind) -> &'static str {
    match kind {
        nr::Kind::Dci => {
            "The values must be descrambled, too, and a DCI for another RNTI or of another size fails."
        }
        _ => "The values must be descrambled, too.",
    }
}
