//! The design flags, which `design` and `generate` share.

use std::fmt::Display;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use tripolar::sets::{self, Source};
use tripolar_model::text::SetKind;
use tripolar_model::{Construction, Crc, Design, DesignSpec, nr};

use crate::choice_flags::ChoiceFlags;
use crate::failure::{Failure, OrUsage, Outcome, flagged};
use crate::flags::{whole, word};
use crate::{output, size_flags};

/// Every flag is optional, so that `generate` can take a design file instead.
#[derive(clap::Args, Debug, Clone, Default, PartialEq)]
#[command(about = None, long_about = None, next_help_heading = "Design")]
pub struct DesignFlags {
    /// Block length: a power of two from 8 to 4096
    #[arg(long, value_name = "N", allow_negative_numbers = true, value_parser = whole::<usize>)]
    n: Option<usize>,
    /// Payload bits; CRC bits come on top. --frozen-file and --info-file imply it
    #[arg(long, value_name = "K", allow_negative_numbers = true, value_parser = whole::<usize>)]
    k: Option<usize>,
    /// The polar chain of 5G NR (TS 38.212) from --k payload bits to --e coded bits, in place of
    /// --n, --crc and the construction. any is one decoder for every size of all three, and downlink
    /// for bch and dci; they take only --list (default 8) and --block (default 4)
    #[arg(long, value_name = "KIND", ignore_case = true, value_parser = word::<String>(nr_words()),
        group = "code", conflicts_with_all = ["n", "crc"])]
    nr: Option<String>,
    /// Coded bits of an --nr code; bch implies --k 32 --e 864
    #[arg(long, value_name = "E", allow_negative_numbers = true, value_parser = whole::<usize>)]
    e: Option<usize>,
    /// How to choose the information set: density evolution at --levels, the Gaussian approximation,
    /// Reed-Muller, the 5G mother code (--nr has the whole chain), a search by
    /// simulation for this list decoder, or a symmetric code for an ensemble [default: de, or
    /// symmetric with --ensemble]
    #[arg(long, group = "code", value_name = "NAME", ignore_case = true,
        value_parser = word::<Construction>(Construction::NAMED.iter().map(Construction::name)))]
    construction: Option<Construction>,
    /// Take the most reliable bits of this order: AFF3CT's .pc, Sionna's CSV, or a list of indices
    #[arg(long, group = "code", value_name = "FILE")]
    reliability_file: Option<PathBuf>,
    /// The frozen bits: indices from 0, or a mask in which 1 is frozen
    #[arg(long, group = "code", value_name = "FILE")]
    frozen_file: Option<PathBuf>,
    /// The information bits, CRC included: indices from 0, or a mask in which 1 is information
    #[arg(long, group = "code", value_name = "FILE")]
    info_file: Option<PathBuf>,
    /// CRC: crc6, crc11, crc16, crc24a, crc24b or crc24c of TS 38.212, crc8, crc32, or a polynomial
    /// written as x^8+x^2+x+1, 0x107 (with its top term) or 8:0x07
    #[arg(long, value_name = "NAME")]
    crc: Option<WrittenCrc>,
    #[command(flatten)]
    choices: ChoiceFlags,
}

/// A CRC, and a warning if its notation may have been meant another way.
#[derive(Debug, Clone, PartialEq)]
struct WrittenCrc {
    crc: Crc,
    warning: Option<String>,
}

impl FromStr for WrittenCrc {
    type Err = <Crc as FromStr>::Err;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        Ok(Self {
            crc: text.parse()?,
            warning: Crc::notation_warning(text),
        })
    }
}

/// The words of `--nr`: a channel, or the sizes of a decoder that serves them all.
fn nr_words() -> impl Iterator<Item = &'static str> {
    let kinds = nr::Kind::ALL.iter().map(|kind| kind.name());
    kinds.chain(nr::Sizes::ALL.iter().map(|sizes| sizes.name()))
}

impl DesignFlags {
    /// Whether any design flag was given.
    pub fn any_given(&self) -> bool {
        *self != Self::default()
    }

    /// Makes the min-sum decoder the default for one path, with the blocks that suit a Fast-SSC core.
    pub fn default_to_min_sum(&mut self) {
        let is_one_try = {
            let mut spec = DesignSpec::new(8, 4);
            self.choices.apply(&mut spec);
            spec.list_size == 1 && spec.ensemble.is_none() && self.sizes().is_none()
        };
        if self.any_given() && is_one_try && self.choices.suggest("metric", "plain") {
            self.choices.suggest("block", "32");
        }
    }

    /// The file that the information set comes from, if any.
    pub fn input_file(&self) -> Option<&Path> {
        self.source().map(|(_, path)| path)
    }

    /// Builds the design. Warnings, and a design Eb/N0 that was chosen here, go to standard error.
    pub fn build(&self) -> Outcome<Design> {
        let spec = self.spec()?;
        if let Some(warning) = self.crc.as_ref().and_then(|crc| crc.warning.as_ref()) {
            output::note(format_args!("warning: --crc: {warning}"));
        }
        if spec.prune.is_some() && spec.list_size == 1 {
            output::note("warning: --prune has no path to drop from a list of 1; add --list");
        }
        let spinner = output::progress(None).with_message("designing");
        let design = spec.build().or_usage()?;
        drop(spinner);
        if let (Some(path), Some(warning)) = (self.input_file(), design.set_warning()) {
            let warning = flagged(warning);
            output::note(format_args!("warning: {}: {warning}", path.display()));
        }
        if spec.design_ebn0.is_none() && design.crossover().is_none() && spec.any_size.is_none() {
            output::note(format_args!(
                "Designing for Eb/N0 = {} dB; --design-ebn0 sets another point.",
                design.design_ebn0()
            ));
        }
        Ok(design)
    }

    /// The flags that were given, as command-line words in a fixed order.
    pub fn words(&self) -> Vec<String> {
        fn text(value: Option<impl Display>) -> Option<String> {
            value.map(|value| value.to_string())
        }
        let path = |path: &Option<PathBuf>| text(path.as_deref().map(Path::display));
        let flags = [
            ("--n", text(self.n)),
            ("--nr", self.nr.as_deref().map(str::to_lowercase)),
            ("--k", text(self.k)),
            ("--e", text(self.e)),
            (
                "--construction",
                text(self.construction.as_ref().map(Construction::name)),
            ),
            ("--reliability-file", path(&self.reliability_file)),
            ("--frozen-file", path(&self.frozen_file)),
            ("--info-file", path(&self.info_file)),
            ("--crc", text(self.crc.as_ref().map(|written| written.crc))),
        ];
        let given = flags
            .into_iter()
            .filter_map(|(flag, value)| Some([flag.to_owned(), value?]));
        given.flatten().chain(self.choices.words()).collect()
    }

    fn source(&self) -> Option<(Source, &Path)> {
        let files = [
            (Source::Reliability, &self.reliability_file),
            (Source::Set(SetKind::Frozen), &self.frozen_file),
            (Source::Set(SetKind::Info), &self.info_file),
        ];
        files
            .into_iter()
            .find_map(|(source, path)| Some((source, path.as_deref()?)))
    }

    fn sizes(&self) -> Option<nr::Sizes> {
        self.nr.as_ref()?.parse().ok()
    }

    /// The code that the flags name, with the default decoder.
    fn code(&self) -> Outcome<DesignSpec> {
        if let Some(sizes) = self.sizes() {
            return match self.k.or(self.e) {
                None => Ok(DesignSpec::any_size(sizes)),
                Some(_) => Err(Failure::usage(format!(
                    "the decoder of --nr {sizes} takes the size with each frame; leave out --k and --e"
                ))),
            };
        }
        if let Some(kind) = &self.nr {
            return size_flags::code(kind.parse()?, self.k, self.e).map(DesignSpec::nr);
        }
        if self.e.is_some() {
            return Err(Failure::usage(
                "--e is the length of a 5G NR code; add --nr bch, dci or uci, or give --n alone",
            ));
        }
        let missing = |flag| Failure::usage(format!("{flag} is missing; try --n 256 --k 128"));
        let n = self.n.ok_or_else(|| missing("--n, the block length,"))?;
        if self.k.is_none() && !matches!(self.source(), Some((Source::Set(_), _))) {
            return Err(missing("--k, the number of payload bits,"));
        }
        let mut spec = DesignSpec::new(n, self.k.unwrap_or(1));
        spec.crc = self.crc.as_ref().map(|written| written.crc);
        Ok(spec)
    }

    fn spec(&self) -> Outcome<DesignSpec> {
        let mut spec = self.code()?;
        self.choices.apply(&mut spec);
        if self.nr.is_none() {
            spec.construction =
                (self.construction.clone()).unwrap_or(Construction::default_for(spec.ensemble));
        }
        spec.validate().or_usage()?;
        if let Some((source, path)) = self.source() {
            let notes = sets::apply(&mut spec, source, path, self.k).or_usage()?;
            notes.iter().for_each(output::note);
        }
        Ok(spec)
    }
}
