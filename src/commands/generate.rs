//! `tripolar generate`: a design becomes a core's folder.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use serde_json::json;
use tripolar_hdl::{Arch, Core, CoreOptions};
use tripolar_model::Design;
use tripolar_sim::cosim::{Harness, Plan, Report, check};

use crate::design::{self, DesignFlags};
use crate::failure::{Failure, OrUsage, Outcome};
use crate::folder::{self, Update};
use crate::output;

/// About how many clocks the self-check spends on frames with stalls.
const CHECK_CLOCKS: u64 = 60_000;

/// Write a decoder core as Verilog, with its datasheet and test bench
#[derive(clap::Args)]
#[command(after_help = "Examples:
  tripolar generate --n 256 --k 128 --list 32 --metric epmu -o out
  tripolar generate --n 256 --k 128 --arch unrolled --name fast_sc -o fast
  tripolar generate design.json --lanes 4 --soft-bits 6 -o out

It replaces only files that it wrote itself, and that have not changed since.")]
pub struct Args {
    /// A design file, in place of the design flags
    #[arg(value_name = "design.json")]
    design_file: Option<PathBuf>,
    /// The folder to write
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,
    /// Skip the check against the model
    #[arg(long)]
    no_check: bool,
    /// Print one JSON document in place of the table
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    design: DesignFlags,
    #[command(flatten)]
    core: CoreFlags,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Core")]
struct CoreFlags {
    /// The top module, and the start of every other module's name [default: polar_decoder]
    #[arg(long)]
    name: Option<String>,
    /// list is small; unrolled is SC at a frame every clock [default: list]
    #[arg(long, value_parser = PossibleValuesParser::new(["list", "unrolled"])
        .map(|word| if word == "list" { Arch::List } else { Arch::Unrolled }))]
    arch: Option<Arch>,
    /// Paths handled each clock by the list core: a power of two up to L [default: 1]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    lanes: Option<usize>,
    /// Symbols in an input beat: a power of two up to n [default: 4; unrolled, n]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    in_symbols: Option<usize>,
    /// Payload bits in an output beat, 1 to 1024 [default: 8; unrolled, k]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    out_bits: Option<usize>,
    /// Take signed samples of this width, 2 to 16, and quantize them in the core
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    soft_bits: Option<usize>,
    /// Most levels of logic between pipeline registers: fewer give a faster clock and more registers
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    logic_depth: Option<usize>,
}

impl CoreFlags {
    fn options(&self) -> CoreOptions {
        let mut options = CoreOptions::default();
        options.name = self.name.clone().unwrap_or(options.name);
        options.arch = self.arch.unwrap_or(options.arch);
        options.lanes = self.lanes;
        options.in_symbols = self.in_symbols;
        options.out_bits = self.out_bits;
        options.soft_bits = self.soft_bits;
        options.logic_depth = self.logic_depth;
        options
    }

    /// The flags that were given, as command-line words in a fixed order.
    fn words(&self) -> Vec<String> {
        let text = |number: Option<usize>| number.map(|number| number.to_string());
        let flags = [
            ("--name", self.name.clone()),
            (
                "--arch",
                self.arch.map(|arch| format!("{arch:?}").to_lowercase()),
            ),
            ("--lanes", text(self.lanes)),
            ("--in-symbols", text(self.in_symbols)),
            ("--out-bits", text(self.out_bits)),
            ("--soft-bits", text(self.soft_bits)),
            ("--logic-depth", text(self.logic_depth)),
        ];
        let given = flags
            .into_iter()
            .filter_map(|(flag, value)| Some([flag.into(), value?]));
        given.flatten().collect()
    }
}

pub fn run(args: Args) -> Outcome {
    let design = args.load_design()?;
    let core = Core::build(&design, &args.core.options()).or_usage()?;
    let files = folder::contents(&design, &core, &args.command()?)?;
    // Refuse a folder before the check, and look again after it, as it may take a while.
    Update::plan(&args.output, &files)?;
    let report = (!args.no_check)
        .then(|| self_check(&design, &core))
        .transpose()?;
    for stale in Update::plan(&args.output, &files)?.apply()? {
        let stale = stale.display();
        output::note(format_args!(
            "Removed {stale}, a file of the folder's earlier core."
        ));
    }

    let names: Vec<&str> = files.iter().map(|(name, _)| name.as_str()).collect();
    let checked = report.map_or(0, |report| report.frames);
    if args.json {
        let mut document = json!(core.info());
        document["folder"] = json!(args.output.to_string_lossy());
        document["files"] = json!(names);
        document["n"] = json!(design.n());
        document["k"] = json!(design.k());
        document["checked_frames"] = json!(checked);
        return output::print_json(&document);
    }
    let verdict = match checked {
        0 => "skipped".to_owned(),
        _ => format!("{checked} frames match the model, and the timing is as stated"),
    };
    let mut fields = vec![("Core", core.info().name.clone())];
    fields.extend(folder::summary(&design, core.info()));
    fields.push(("Check", verdict));
    fields.push(("Folder", args.output.display().to_string()));
    fields.push(("Files", names.join(", ")));
    output::print_fields(&fields)
}

impl Args {
    fn load_design(&self) -> Outcome<Design> {
        match (&self.design_file, self.design.any_given()) {
            (Some(path), false) => design::load(path),
            (None, true) => self.design.build(),
            (Some(path), true) => Err(Failure::usage(format!(
                "{} already fixes the design; leave out it or `{}`",
                path.display(),
                self.design.words().join(" ")
            ))),
            (None, false) => Err(Failure::usage(
                "give a design file, or design flags such as --n 256 --k 128 --list 32",
            )),
        }
    }

    /// A command that makes the same files. It names neither the folder nor the design file's
    /// path, so that the files do not depend on them.
    fn command(&self) -> Outcome<String> {
        let design = match self.design_file {
            Some(_) => vec![folder::DESIGN_FILE.to_owned()],
            None => self.design.words(),
        };
        let words = [design, self.core.words()].concat();
        let flags = shlex::try_join(words.iter().map(String::as_str)).or_usage()?;
        Ok(format!("tripolar generate {flags} -o DIR"))
    }
}

fn self_check(design: &Design, core: &Core) -> Outcome<Report> {
    let frames = (CHECK_CLOCKS / core.info().frame_interval_cycles as u64).clamp(2, 24);
    let bar = output::progress(None).with_message("checking the core against the model");
    let report = check(
        &Harness::native(design, core.info())?,
        &Plan::new(frames),
        |_| {},
    )?;
    drop(bar);
    match report.failure() {
        None => Ok(report),
        Some(failure) => Err(Failure::run(format!(
            "the core failed its check, and nothing was written: {failure}\n\
             This is a bug in tripolar. --no-check writes the core, for `tripolar cosim`."
        ))),
    }
}
