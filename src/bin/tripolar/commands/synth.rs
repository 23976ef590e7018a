//! `tripolar synth`: from a core's folder to a bitstream or a standard-cell netlist.

use std::path::PathBuf;

use indicatif::ProgressBar;
use tripolar::folder::Folder;
use tripolar::synth::{self, Options, Target};

use crate::failure::Outcome;
use crate::flags::keyword;
use crate::output;

/// Take a core to an FPGA bitstream or to standard cells, and report its area and speed
#[derive(clap::Args)]
#[command(
    allow_negative_numbers = true,
    after_help = "Examples:
  tripolar synth out --target ice40-hx8k
  tripolar synth out --target ecp5-25f --freq 90 --seed 3 --json
  tripolar synth out --target ecp5-85f --no-route --by-module
  tripolar synth out --target ice40-up5k --uart
  tripolar synth out --target gw2a-18 --uart
  tripolar synth out --target xc7a35t --freq 200
  tripolar synth out --target asic --liberty cells.lib

Scripts, logs and results stay in DIR/synth/TARGET, where run.sh repeats the run."
)]
pub struct Args {
    /// A folder that `generate` wrote
    dir: PathBuf,
    /// The part, or standard cells. Xilinx parts get their area and a Vivado script, but no bitstream
    #[arg(long, value_parser = keyword::<Target>())]
    target: Target,
    /// The clock constraint; a miss is a warning [default: the board's oscillator, or 100 for asic]
    #[arg(long, value_name = "MHZ")]
    freq: Option<f64>,
    /// Build the folder's encoder, in place of its decoder
    #[arg(long)]
    encoder: bool,
    /// Print one JSON document in place of the table
    #[arg(long)]
    json: bool,

    /// The placer's seed [default: 1]
    #[arg(long, value_name = "N", help_heading = "FPGA")]
    seed: Option<u32>,
    /// Stop once the area is known: no timing and no bitstream
    #[arg(long, help_heading = "FPGA")]
    no_route: bool,
    /// Also give the area of each module, from a second run of Yosys
    #[arg(long, help_heading = "FPGA")]
    by_module: bool,
    /// Put the core behind the board's serial port, for `tripolar uart`
    #[arg(long, conflicts_with = "freq", help_heading = "FPGA")]
    uart: bool,
    /// The serial port's bit rate [default: 115200]
    #[arg(long, value_name = "N", requires = "uart", help_heading = "FPGA")]
    baud: Option<u32>,

    /// The standard cells, as a Liberty file
    #[arg(long, value_name = "FILE", help_heading = "ASIC")]
    liberty: Option<PathBuf>,
    /// Leave out these cells, such as 'lpflow_*'; may be repeated, or have commas between
    #[arg(
        long,
        value_name = "PATTERN",
        value_delimiter = ',',
        help_heading = "ASIC"
    )]
    dont_use: Vec<String>,
    /// The toggles a clock that the power estimate assumes of each net [default: 0.2]
    #[arg(long, value_name = "X", help_heading = "ASIC")]
    activity: Option<f64>,
}

impl Args {
    fn options(&self) -> Options {
        let mut options = Options::default();
        options.clock_mhz = self.freq;
        options.seed = self.seed;
        options.no_route = self.no_route;
        options.by_module = self.by_module;
        options.uart = self.uart;
        options.baud = self.baud;
        options.liberty.clone_from(&self.liberty);
        options.dont_use.clone_from(&self.dont_use);
        options.activity = self.activity;
        options
    }
}

pub fn run(args: Args) -> Outcome {
    let folder = Folder::open(&args.dir)?;
    let folder = if args.encoder {
        folder.encoder()?
    } else {
        folder
    };
    let mut spinner = ProgressBar::hidden();
    let report = synth::run(&folder, args.target, &args.options(), |step| {
        spinner.finish_and_clear();
        output::note(format_args!("{} with {}", step.title, step.program));
        spinner = output::progress(None).with_message(step.log.display().to_string());
    })?;
    drop(spinner);
    if let Some(speed) = report.speed.as_ref().filter(|speed| speed.misses_clock()) {
        output::note(format_args!(
            "warning: the design runs at {:.1} MHz and misses its constraint of {} MHz",
            speed.fmax_mhz, speed.constraint_mhz
        ));
    }
    if let Some(hold) = report.speed.as_ref().and_then(|speed| speed.hold) {
        output::note(format_args!("warning: {hold}"));
    }
    if args.json {
        output::print_json(&report)
    } else {
        output::print(report)
    }
}
