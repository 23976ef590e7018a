//! `tripolar merge`: the sum of a run's shards.

use std::path::PathBuf;

use tripolar_sim::results::{Results, Store, merge};

use crate::failure::{OrUsage, Outcome};
use crate::flags::FormatFlags;
use crate::{output, watch};

/// Add up the results of `fer --shard`
#[derive(clap::Args)]
#[command(after_help = "Examples:
  tripolar merge shards/*.json -o results.json
  tripolar merge first-half.json shard-7.json --csv

Shards of a run with --frames add up to exactly the counts of the undivided run.")]
pub struct Args {
    /// Results of the same `fer` command with different --shard, or of an earlier merge
    #[arg(required = true, value_name = "RESULTS")]
    files: Vec<PathBuf>,
    /// Save the sum here: JSON, or CSV if the name ends in .csv
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Replace the file even if it holds something else
    #[arg(long, requires = "output")]
    overwrite: bool,
    #[command(flatten)]
    format: FormatFlags,
}

pub fn run(args: Args) -> Outcome {
    let mut parts = Vec::new();
    for file in &args.files {
        parts.push((file.display(), Results::load(file).or_usage()?));
    }
    let sum = merge(&parts)?;
    if let Some(path) = &args.output {
        Store::open(path, args.overwrite)?.save_merged(&sum)?;
    }
    for (file, _) in parts.iter().filter(|(_, part)| !part.is_finished()) {
        output::note(format!("warning: {file} is not finished; run it again"));
    }
    let missing = sum.shards.missing();
    if !missing.held.is_empty() {
        let (absent, count) = (missing.held.len(), missing.count);
        output::note(format!("warning: {absent} of {count} missing: {missing}"));
    }
    watch::conclude(&sum, args.format)
}
