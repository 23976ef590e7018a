//! `tripolar design`.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};

use tripolar::report::design_summary;
use tripolar_sim::files::PendingFile;
use tripolar_sim::results::Results;

use crate::design_flags::DesignFlags;
use crate::failure::{Failure, OrUsage, Outcome};
use crate::output;

/// Design a code, its quantizer threshold and its decoder's tables
#[derive(clap::Args)]
#[command(after_help = "Examples:
  tripolar design --n 256 --k 128 --list 32 -o design.json
  tripolar design --n 256 --k 37 --list 128 --construction rm --design-ebn0 3.5 -o rm.json
  tripolar design --nr dci --k 40 --e 216 --list 8 --levels 15,63 -o dci.json
  tripolar design --nr any -o any.json
  tripolar design --n 256 --k 128 --list 8 --levels 15,31 --block 4 --prune auto -o soft.json
  tripolar design --n 512 --k 128 --list 4 --flip 0.05 --erase 0.2 -o puf.json
  tripolar design --n 256 --frozen-file frozen.txt --list 8 --metric epmu -o mine.json")]
pub struct Args {
    /// Write the design to this file
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Print the design as JSON in place of the summary
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    flags: DesignFlags,
}

pub fn run(args: Args) -> Outcome {
    let design = args.flags.build()?;
    let json = design.to_json();
    match &args.output {
        Some(path) => save(path, &json, args.flags.input_file())?,
        None if args.json => {}
        None => output::note("Nothing is written; -o design.json saves the design."),
    }
    if args.json {
        output::print(json.trim_end())
    } else {
        output::print_fields(&design_summary(&design))
    }
}

fn save(path: &Path, json: &str, input: Option<&Path>) -> Outcome {
    let target = fs::canonicalize(path).ok();
    if target.is_some() && target == input.and_then(|input| fs::canonicalize(input).ok()) {
        let name = path.display();
        return Err(Failure::usage(format!(
            "-o {name} would replace the input file; choose another name"
        )));
    }
    if path.is_file() && Results::load(path).is_ok() {
        let name = path.display();
        return Err(Failure::usage(format!(
            "-o {name} would replace the results of a simulation; choose another name"
        )));
    }
    let mut file = PendingFile::create(path).or_usage()?;
    file.write_all(json.as_bytes())
        .map_err(|cause| file.error(cause))?;
    file.commit()?;
    output::note(format_args!("Wrote {}", path.display()));
    Ok(())
}
