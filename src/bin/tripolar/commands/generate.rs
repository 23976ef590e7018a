//! `tripolar generate`: a design becomes a core's folder.

use std::path::PathBuf;

use serde_json::json;
use tripolar::folder::{self, Draft, Recipe};
use tripolar_hdl::{Arch, CoreOptions};
use tripolar_model::Design;

use crate::design_flags::DesignFlags;
use crate::failure::{Failure, Outcome};
use crate::flags::keyword;
use crate::output;

/// Write a decoder core as Verilog, with its datasheet and test bench
#[derive(clap::Args)]
#[command(after_help = "Examples:
  tripolar generate --n 256 --k 128 --list 32 --metric epmu -o out
  tripolar generate --n 256 --k 128 --arch unrolled --name fast_sc -o fast
  tripolar generate --n 256 --k 128 --list 32 --block 4 --prune auto --fold 32 -o quick
  tripolar generate --n 1024 --k 512 --levels 15,31 --arch ssc -o soon
  tripolar generate design.json --lanes 4 --soft-bits 6 -o out
  tripolar generate bch.json dci.json --loadable --encoder -o nr
  tripolar generate --nr any --encoder -o any

It replaces only files that it wrote itself, and that have not changed since.")]
pub struct Args {
    /// A design file, in place of the design flags; or several, for s_axis_tid to choose among
    #[arg(value_name = "design.json")]
    design_files: Vec<PathBuf>,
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
    /// list is small; ssc is Fast-SSC, which answers soon, and makes --metric plain --block 32 the
    /// default; unrolled is SC at a frame, or a try of an ensemble, every clock [default: list; for
    /// the min-sum decoder, ssc; for an ensemble, unrolled]
    #[arg(long, value_parser = keyword::<Arch>())]
    arch: Option<Arch>,
    /// Paths handled each clock by the list core: a power of two up to L [default: 1]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    lanes: Option<usize>,
    /// Messages that a list or ssc core works on in a clock: a power of two from 8 to n. It changes area
    /// and speed, never the output [default: chosen for the design]
    #[arg(long, value_name = "W", allow_negative_numbers = true)]
    fold: Option<usize>,
    /// Frames that a list or ssc core decodes in turn: 1, 2, 4 or 8. More give more throughput, for more
    /// RAM and latency [default: chosen for the design]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    in_flight: Option<usize>,
    /// With an adaptive list, --fold is for the list core, and this for the Fast-SSC core before it
    #[arg(long, value_name = "W", allow_negative_numbers = true)]
    ssc_fold: Option<usize>,
    /// The same for --in-flight
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    ssc_in_flight: Option<usize>,
    /// Symbols in an input beat: a power of two up to n [default: 4; Fast-SSC, 8; unrolled, n]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    in_symbols: Option<usize>,
    /// Payload bits in an output beat, 1 to 1024 [default: 8; unrolled, k]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    out_bits: Option<usize>,
    /// Take signed samples of this width, 2 to 16, and quantize them in the core
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    soft_bits: Option<usize>,
    /// The levels of logic to aim for between pipeline registers, 1 to 64: fewer give a faster clock
    /// and more registers [default: 4; Fast-SSC, 5; unrolled, 6]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    logic_depth: Option<usize>,
    /// Pad both tdata ports to whole bytes, as AXI4-Stream interconnect wants
    #[arg(long)]
    byte_align: bool,
    /// Add an AXI4-Lite port, through which codes can be written at run time; see `tripolar load`
    #[arg(long)]
    loadable: bool,
    /// Also write the matching encoder, NAME_encoder.v
    #[arg(long)]
    encoder: bool,
}

impl CoreFlags {
    fn options(&self, designs: &[Design]) -> CoreOptions {
        let mut options = CoreOptions::default();
        options.name = self.name.clone().unwrap_or(options.name);
        options.arch = self.arch.unwrap_or(Arch::default_for(designs));
        options.lanes = self.lanes;
        options.fold = self.fold;
        options.in_flight = self.in_flight;
        options.ssc_fold = self.ssc_fold;
        options.ssc_in_flight = self.ssc_in_flight;
        options.in_symbols = self.in_symbols;
        options.out_bits = self.out_bits;
        options.soft_bits = self.soft_bits;
        options.logic_depth = self.logic_depth;
        options.loadable = self.loadable;
        options.byte_align = self.byte_align;
        options
    }
}

pub fn run(mut args: Args) -> Outcome {
    if args.core.arch == Some(Arch::Ssc) {
        args.design.default_to_min_sum();
    }
    let designs = args.load_designs()?;
    let mut recipe = Recipe::new(&designs, &args.core.options(&designs));
    (recipe.encoder, recipe.design_flags) = (args.core.encoder, args.design.words());
    let spinner = output::progress(None).with_message("building the core");
    let draft = Draft::of(&recipe)?;
    drop(spinner);
    // Refuse a folder before the check, which may take a while.
    draft.check_folder(&args.output)?;
    let checked = if args.no_check { 0 } else { check(&draft)? };
    for stale in draft.write(&args.output)? {
        let stale = stale.display();
        output::note(format_args!(
            "Removed {stale}, a file of the folder's earlier core."
        ));
    }

    let (core, names) = (draft.core(), draft.file_names());
    for port in core.unaligned_ports() {
        output::note(format_args!(
            "{} has {} bits, which AXI4-Stream interconnect may refuse; --byte-align pads it to whole bytes.",
            port.name, port.width
        ));
    }
    if args.json {
        let mut document = json!(core.info());
        let design = &recipe.designs[0];
        if !draft.mean_intervals().is_empty() {
            document["mean_intervals"] = json!(draft.mean_intervals());
        }
        if let Some(encoder) = draft.encoder() {
            document["encoder"] = json!(encoder.info());
        }
        document["folder"] = json!(args.output.to_string_lossy());
        document["files"] = json!(names);
        if let Some(sizes) = design.any_size() {
            document["any_size"] = json!(sizes);
        }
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
    fields.extend(draft.summary());
    fields.push(("Check", verdict));
    fields.push(("Folder", args.output.display().to_string()));
    fields.push(("Files", names.join(", ")));
    output::print_fields(&fields)
}

impl Args {
    fn load_designs(&self) -> Outcome<Vec<Design>> {
        match (&self.design_files[..], self.design.any_given()) {
            ([], true) => Ok(vec![self.design.build()?]),
            ([], false) => Err(Failure::usage(
                "give a design file, or design flags such as --n 256 --k 128 --list 32",
            )),
            ([path, ..], true) => Err(Failure::usage(format!(
                "{} already fixes the design; leave out it or `{}`",
                path.display(),
                self.design.words().join(" ")
            ))),
            (paths, false) => paths
                .iter()
                .map(|path| Ok(folder::load_design(path)?))
                .collect(),
        }
    }
}

/// The number of frames that matched the model.
fn check(draft: &Draft) -> Outcome<u64> {
    let bar = output::progress(Some(1)).with_message("frames checked against the model");
    let report = draft.check(|done, frames| {
        bar.set_length(frames);
        bar.set_position(done);
    });
    let advice = "\nNothing was written. --no-check writes the core, for `tripolar cosim`.";
    let report = report.map_err(|error| error.then(tripolar::Error::failed(advice)))?;
    Ok(report.frames)
}
