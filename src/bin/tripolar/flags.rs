//! Flag values that several subcommands share.

use std::error::Error;
use std::str::FromStr;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use tripolar_model::support::Keyword;

/// The largest count. JSON readers hold every whole number up to about 9e15.
const MOST_FRAMES: f64 = 1e15;
const MOST_THREADS: i64 = 4096;

/// Parses one of `words`, which `--help` and the shell completions list.
pub fn word<T>(words: impl Iterator<Item = &'static str>) -> impl TypedValueParser<Value = T>
where
    T: FromStr<Err: Error + Send + Sync + 'static> + Clone + Send + Sync + 'static,
{
    PossibleValuesParser::new(words).try_map(|word| word.parse::<T>())
}

/// Parses the word for any value of an enum.
pub fn keyword<T>() -> impl TypedValueParser<Value = T>
where
    T: Keyword + FromStr<Err: Error + Send + Sync + 'static> + Send + Sync,
{
    word(T::WORDS.iter().map(|&(_, word)| word))
}

/// Parses a whole number.
pub fn whole<T: FromStr>(text: &str) -> Result<T, &'static str> {
    text.parse()
        .map_err(|_| "expected a positive whole number in this flag's range")
}

/// Parses a positive count, written as 1000000, 1_000_000 or 1e6.
pub fn count(text: &str) -> Result<u64, &'static str> {
    let number = text.replace('_', "").parse::<f64>().ok();
    let whole = number.filter(|x| x.fract() == 0.0 && (1.0..=MOST_FRAMES).contains(x));
    (whole.map(|x| x as u64)).ok_or("expected a whole number from 1 to 1e15, as 20000 or 2e4")
}

/// The flags of a simulation that leave its design and its channel alone.
#[derive(clap::Args, Clone, Copy)]
pub struct RunFlags {
    /// Seed of the payloads and the noise
    #[arg(long, default_value_t = 1, value_name = "N")]
    pub seed: u64,
    /// Threads to use; the results do not depend on it [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=MOST_THREADS))]
    threads: Option<u16>,
    /// Start afresh, and replace the saved results
    #[arg(long, requires = "output")]
    pub overwrite: bool,
}

impl RunFlags {
    pub fn threads(&self) -> usize {
        self.threads.map_or(0, usize::from)
    }
}

/// How results go to standard output.
#[derive(clap::Args, Clone, Copy)]
#[group(multiple = false)]
pub struct FormatFlags {
    /// Print JSON in place of the table
    #[arg(long)]
    pub json: bool,
    /// Print CSV in place of the table
    #[arg(long)]
    pub csv: bool,
}
