//! `tripolar merge`: the sum of a run's shards.

use std::path::PathBuf;

use crate::failure::{Failure, OrUsage, Outcome};
use crate::output;
use crate::results::flags::FormatFlags;
use crate::results::store::{self, Store};
use crate::results::{Results, merge, report};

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
    let parts = args.files.iter().map(|file| store::load(file).or_usage());
    let parts: Vec<Results> = parts.collect::<Outcome<_>>()?;
    let mut sum = add_up(&args.files, &parts)?;
    merge::make_whole(&mut sum);
    if let Some(path) = &args.output {
        let store = Store::open(path, args.overwrite)?;
        store.check_replacement(&sum)?;
        store.save_first(&sum)?;
    }
    for (file, part) in args.files.iter().zip(&parts) {
        if !part.is_finished() {
            let file = file.display();
            output::note(format!("warning: {file} is not finished; run it again"));
        }
    }
    let missing = sum.shards.missing();
    if !missing.held.is_empty() {
        let (absent, count) = (missing.held.len(), missing.count);
        output::note(format!("warning: {absent} of {count} missing: {missing}"));
    }
    report::conclude(&sum, args.format)
}

/// `parts` is not empty, and has an entry for each file.
fn add_up(files: &[PathBuf], parts: &[Results]) -> Outcome<Results> {
    let mut sum = parts[0].clone();
    for (file, part) in files.iter().zip(parts).skip(1) {
        let file = file.display();
        if let Some(conflict) = merge::conflict(part, &sum) {
            return Err(Failure::usage(format!(
                "{file} is of a different run than {}: it has {conflict}",
                files[0].display()
            )));
        }
        if merge::repeated(part, &sum).is_some() {
            let shared = |(other, earlier)| Some((other, merge::repeated(part, earlier)?));
            let (other, shards) = (files.iter().zip(parts).find_map(shared))
                .expect("the sum's shards are those of earlier parts");
            return Err(Failure::usage(format!(
                "repeated shard: {} and {file} both hold {shards}, which would count twice",
                other.display()
            )));
        }
        merge::add(&mut sum, part);
    }
    Ok(sum)
}
