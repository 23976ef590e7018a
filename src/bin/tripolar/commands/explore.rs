//! `tripolar explore`: from a goal to the cores that meet it.

use std::sync::{Mutex, PoisonError};

use tripolar::explore::{self, Goal, Kind};
use tripolar::plot::{self, ImagePath};
use tripolar::synth::Target;
use tripolar_model::{Crossover, EbN0, Levels};
use tripolar_sim::files::PendingFile;
use tripolar_sim::montecarlo::Noise;

use crate::failure::{Failure, OrUsage, Outcome};
use crate::flags::keyword;
use crate::output;

/// Find the smallest and the fastest cores that reach an error rate
#[derive(clap::Args)]
#[command(
    allow_negative_numbers = true,
    group = clap::ArgGroup::new("channel").required(true).multiple(true),
    after_help = "Examples:
  tripolar explore --n 256 --k 128 --fer 1e-3 --ebn0 4
  tripolar explore --n 256 --k 128 --fer 1e-3 --ebn0 3.25 --input-levels 15 -o cores.svg
  tripolar explore --n 128 --k 64 --fer 1e-3 --flip 0.01 --erase 0.1 --target ice40-up5k --min-mbps 5
  tripolar explore --n 128 --k 64 --fer 1e-3 --ebn0 5 --target gw2a-18 --max-latency-us 2

The exit status is 1 if no core meets the goal."
)]
pub struct Args {
    /// Block length: a power of two from 8 to 4096
    #[arg(long, value_name = "N")]
    n: usize,
    /// Payload bits; a core may add a CRC
    #[arg(long, value_name = "K")]
    k: usize,
    /// The frame error rate to stay under: 1e-7 to 0.5
    #[arg(long, value_name = "F")]
    fer: f64,
    /// The Eb/N0 in dB at which it must hold
    #[arg(long, value_name = "DB", group = "channel", conflicts_with_all = ["flip", "erase"])]
    ebn0: Option<EbN0>,
    /// Or the probability that the channel flips a bit
    #[arg(long, value_name = "P", group = "channel")]
    flip: Option<f64>,
    /// And that it erases one
    #[arg(long, value_name = "Q", group = "channel")]
    erase: Option<f64>,
    /// The most levels that your receiver can give a symbol: 3, 7, 15, 31 or 63
    #[arg(long, value_name = "A", default_value_t = 3)]
    input_levels: usize,
    /// The FPGA that the core must fit [default: ecp5-85f]
    #[arg(long, value_parser = keyword::<Target>())]
    target: Option<Target>,
    /// The least mean throughput, in coded Mb/s
    #[arg(long, value_name = "MBPS")]
    min_mbps: Option<f64>,
    /// The longest latency on any input, from a frame's last input beat to its last output beat
    #[arg(long, value_name = "MICROSECONDS")]
    max_latency_us: Option<f64>,
    /// The clock that throughputs and latencies assume [default: a usual one for the part]
    #[arg(long, value_name = "MHZ")]
    freq: Option<f64>,

    /// Try only these levels; may be repeated
    #[arg(long, value_name = "A[,B...]", help_heading = "Search")]
    levels: Vec<Levels>,
    /// Try only this kind of core; may be repeated
    #[arg(long, value_parser = keyword::<Kind>(), help_heading = "Search")]
    kind: Vec<Kind>,
    /// The longest list to try, up to 128
    #[arg(long, value_name = "L", default_value_t = 32, help_heading = "Search")]
    max_list: usize,
    /// Seed of the payloads and the noise
    #[arg(long, value_name = "N", default_value_t = 1, help_heading = "Search")]
    seed: u64,
    /// Threads to use; the results do not depend on it [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=4096),
        help_heading = "Search")]
    threads: Option<u16>,

    /// Show the smallest and the fastest core of each choice of levels, even if another beats it
    #[arg(long, help_heading = "Output")]
    by_levels: bool,
    /// Confirm the areas with Yosys and nextpnr, as `synth --no-route` does
    #[arg(long, help_heading = "Output")]
    synth: bool,
    /// Draw the cores to this .svg or .png; may be repeated
    #[arg(short, long, value_name = "FILE", value_parser = ImagePath::parse,
        help_heading = "Output")]
    output: Vec<ImagePath>,
    /// Print one JSON document in place of the table
    #[arg(long, help_heading = "Output")]
    json: bool,
}

impl Args {
    fn goal(&self) -> Outcome<Goal> {
        let [flip, erase] = [self.flip, self.erase].map(Option::unwrap_or_default);
        let noise = match self.ebn0 {
            Some(ebn0) => Noise::EbN0(ebn0),
            None => Noise::Crossover(Crossover::new(flip, erase).or_usage()?),
        };
        let mut goal = Goal::new(self.n, self.k, self.fer, noise);
        goal.input_levels = self.input_levels;
        goal.levels.clone_from(&self.levels);
        goal.max_list = self.max_list;
        goal.kinds.clone_from(&self.kind);
        goal.target = self.target;
        goal.min_mbps = self.min_mbps;
        goal.max_latency_us = self.max_latency_us;
        goal.clock_mhz = self.freq;
        goal.by_levels = self.by_levels;
        goal.synthesize = self.synth;
        goal.seed = self.seed;
        goal.threads = self.threads.map_or(0, usize::from);
        Ok(goal)
    }
}

pub fn run(args: Args) -> Outcome {
    let goal = args.goal()?;
    // A figure that cannot be written is better known of before the search.
    for figure in &args.output {
        PendingFile::create(figure.path()).or_usage()?;
    }
    let (bar, stage) = (output::progress(Some(1)), Mutex::new(""));
    let found = explore::run(&goal, |progress| {
        let mut stage = stage.lock().unwrap_or_else(PoisonError::into_inner);
        if std::mem::replace(&mut *stage, progress.stage) != progress.stage {
            bar.suspend(|| output::note(progress.stage));
            bar.reset();
        }
        bar.set_length(progress.total as u64);
        bar.set_position(progress.done as u64);
    })?;
    drop(bar);
    match args.json {
        true => output::print_json(&found)?,
        false => output::print(&found)?,
    }
    if let Some(nearest) = &found.nearest {
        return Err(Failure::run(format!(
            "no core meets the goal; the nearest falls short, as {}",
            nearest.shortfall
        )));
    }
    Ok(plot::save(
        &[plot::explore::cores(&goal, &found)],
        &args.output,
    )?)
}
