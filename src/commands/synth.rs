//! `tripolar synth`: from a core's folder to a bitstream or a standard-cell netlist.

use std::ops::RangeInclusive;
use std::path::PathBuf;

use tripolar_hdl::board::DEFAULT_BAUD;

use crate::failure::{Failure, Outcome};
use crate::folder::Folder;
use crate::output;
use crate::synth::{FpgaOptions, Job, Target, table};

const DEFAULT_SEED: u32 = 1;
const DEFAULT_ACTIVITY: f64 = 0.2;

/// Take a core to an FPGA bitstream or to standard cells, and report its area and speed
#[derive(clap::Args)]
#[command(
    allow_negative_numbers = true,
    after_help = "Examples:
  tripolar synth out --target ice40-hx8k
  tripolar synth out --target ecp5-25f --freq 90 --seed 3 --json
  tripolar synth out --target ecp5-85f --no-route --by-module
  tripolar synth out --target ice40-up5k --uart
  tripolar synth out --target asic --liberty cells.lib

Scripts, logs and results stay in DIR/synth/TARGET, where run.sh repeats the run."
)]
pub struct Args {
    /// A folder that `generate` wrote
    dir: PathBuf,
    /// The part
    #[arg(long)]
    target: Target,
    /// The clock constraint; a miss is a warning [default: the board's oscillator, or 100 for asic]
    #[arg(long, value_name = "MHZ", value_parser = |text: &str| number_in(text, 0.1..=10_000.0))]
    freq: Option<f64>,
    /// Print one JSON document in place of the table
    #[arg(long)]
    json: bool,

    /// The placer's seed [default: 1]
    #[arg(long, value_name = "N", help_heading = "FPGA")]
    #[arg(value_parser = clap::value_parser!(u32).range(..=i64::from(i32::MAX)))]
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
    /// The toggles a clock that the power estimate assumes of each net [default: 0.2]
    #[arg(long, value_name = "X", help_heading = "ASIC")]
    #[arg(value_parser = |text: &str| number_in(text, 0.0..=1.0))]
    activity: Option<f64>,
}

fn number_in(text: &str, range: RangeInclusive<f64>) -> Result<f64, String> {
    let number = text.parse().ok().filter(|number| range.contains(number));
    number.ok_or_else(|| format!("give a number from {} to {}", range.start(), range.end()))
}

impl Args {
    /// Refuses a flag that the target would ignore.
    fn check(&self) -> Outcome {
        let asic = self.target == Target::Asic;
        let strays = [
            ("--seed", asic && self.seed.is_some()),
            ("--no-route", asic && self.no_route),
            ("--by-module", asic && self.by_module),
            ("--uart", asic && self.uart),
            ("--liberty", !asic && self.liberty.is_some()),
            ("--activity", !asic && self.activity.is_some()),
        ];
        let home = if asic {
            "FPGA targets"
        } else {
            "--target asic"
        };
        match strays.iter().find(|(_, stray)| *stray) {
            Some((flag, _)) => Err(Failure::usage(format!("{flag} is only for {home}"))),
            None => Ok(()),
        }
    }

    fn fpga_options(&self) -> FpgaOptions {
        FpgaOptions {
            seed: self.seed.unwrap_or(DEFAULT_SEED),
            uart: self.uart.then(|| self.baud.unwrap_or(DEFAULT_BAUD)),
            route: !self.no_route,
            by_module: self.by_module,
        }
    }
}

pub fn run(args: Args) -> Outcome {
    args.check()?;
    let job = Job {
        folder: &Folder::open(&args.dir)?,
        target: args.target,
        clock_mhz: args.freq,
    };
    let report = match (args.target.board(), &args.liberty) {
        (Some(board), _) => job.run_fpga(board, args.fpga_options())?,
        (None, Some(liberty)) => {
            job.run_asic(liberty, args.activity.unwrap_or(DEFAULT_ACTIVITY))?
        }
        (None, None) => {
            return Err(Failure::usage(
                "--target asic needs --liberty FILE; Debian's qflow-tech-osu018 has \
                 /usr/share/qflow/tech/osu018/osu018_stdcells.lib",
            ));
        }
    };
    if let Some(speed) = report.speed.as_ref().filter(|speed| !speed.timing_met) {
        output::note(format_args!(
            "warning: the design runs at {:.1} MHz and misses its constraint of {} MHz",
            speed.fmax_mhz, speed.constraint_mhz
        ));
    }
    if args.json {
        output::print_json(&report)
    } else {
        table::print(&report)
    }
}
