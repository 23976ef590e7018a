//! `tripolar fer`: the frame error rate by Monte Carlo simulation.

use std::path::PathBuf;

use tripolar::folder::{self, Folder};
use tripolar_model::{Crossover, Design, InvalidValue, PmUpdate, require};
use tripolar_sim::cosim::Backend;
use tripolar_sim::montecarlo::{
    Channel, Event, Experiment, Messages, Noise, Settings, Shard, Stop,
};
use tripolar_sim::results::{CoreTag, Results, Run, Runner, Store, Sweep};

use super::cosim::{replay_advice, save_replay};
use crate::failure::{Failure, OrUsage, Outcome};
use crate::flags::{FormatFlags, RunFlags, count, keyword};
use crate::size_flags::SizeFlags;
use crate::{output, watch};

const MODEL_FRAME_LIMIT: u64 = 10_000_000;
const HARDWARE_FRAME_LIMIT: u64 = 100_000;

/// Measure the frame and bit error rates of a design, or of a core beside its model
#[derive(clap::Args)]
#[command(after_help = "Examples:
  tripolar fer design.json --ebn0 2:0.5:4.5 --errors 1000 -o results.json
  tripolar fer design.json --ebn0 -1:0.5:2 --messages minsum --channel awgn --csv
  tripolar fer design.json --flip 0.02:0.01:0.06 --erase 0.2
  tripolar fer out --ebn0 3.5 --frames 10000
  tripolar fer any.json --nr dci --k 40 --e 216 --ebn0 2:0.5:4
  tripolar fer design.json --ebn0 5 --frames 1e9 --shard 3/16 -o shard-3.json

Error events, counted on the same frames:
  selected  the decoder's output is wrong (the table's errors and FER)
  pm        the best path metric picks a wrong word
  ml        in-list ML picks a wrong word
  list      the sent word is not in the final list
  ml_bound  ML picks a wrong word even with the sent one added to the list")]
pub struct Args {
    /// A design file, or a core's folder to run hardware and model on the same frames
    #[arg(value_name = "design.json|DIR")]
    input: PathBuf,
    #[command(flatten)]
    noise: NoiseFlags,
    /// Decode exactly this many frames at each point
    #[arg(long, value_name = "N", value_parser = count)]
    #[arg(conflicts_with_all = ["errors", "max_frames", "stop_on"])]
    frames: Option<u64>,
    /// End a point at this many errors
    #[arg(long, value_name = "N", value_parser = count, default_value_t = 100)]
    errors: u64,
    /// The frame limit of a point that is short of errors [default: 1e7; for a DIR, 1e5]
    #[arg(long, value_name = "N", value_parser = count)]
    max_frames: Option<u64>,
    /// The event that --errors counts
    #[arg(long, value_name = "EVENT", value_parser = keyword::<Event>(), default_value = "selected")]
    stop_on: Event,
    #[command(flatten)]
    decoder: DecoderFlags,
    /// For a DIR, the simulator [default: verilator where it is installed, else native, or icarus
    /// for a core that another version wrote]
    #[arg(long, value_parser = keyword::<Backend>())]
    simulator: Option<Backend>,
    /// For a DIR whose core has several codes, the one to measure [default: 0]
    #[arg(long, value_name = "T", allow_negative_numbers = true)]
    tid: Option<u8>,
    /// For a DIR, also measure the idle core's mean latency, as for any adaptive core
    #[arg(long)]
    latency: bool,
    /// Run one of N parts, for `merge`; I counts from 0 or from 1, N/N being 0/N
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    /// Save here during the run, and resume from here: JSON, or CSV if the name ends in .csv
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    run: RunFlags,
    #[command(flatten)]
    format: FormatFlags,
    #[command(flatten)]
    size: SizeFlags,
}

#[derive(clap::Args)]
#[group(required = true, multiple = true)]
struct NoiseFlags {
    /// Eb/N0 in dB for each payload bit: X, FROM:STEP:TO, or several with commas between
    #[arg(long, value_name = "SWEEP", allow_hyphen_values = true)]
    #[arg(conflicts_with_all = ["esn0", "flip", "erase"])]
    ebn0: Option<Sweep>,
    /// Es/N0 in dB for each symbol sent, in place of --ebn0
    #[arg(long, value_name = "SWEEP", allow_hyphen_values = true)]
    #[arg(conflicts_with_all = ["flip", "erase"])]
    esn0: Option<Sweep>,
    /// The probability that the channel flips a bit, in place of --ebn0 [default: 0]
    #[arg(long, value_name = "SWEEP", allow_hyphen_values = true)]
    flip: Option<Sweep>,
    /// The probability that it erases one; this or --flip may be a sweep [default: 0]
    #[arg(long, value_name = "SWEEP", allow_hyphen_values = true)]
    erase: Option<Sweep>,
}

impl NoiseFlags {
    fn sweep(&self, design: &Design) -> Result<Vec<Noise>, InvalidValue> {
        if let Some(ebn0) = &self.ebn0 {
            return Ok(ebn0.ebn0()?.into_iter().map(Noise::from).collect());
        }
        if let Some(esn0) = &self.esn0 {
            return (esn0
                .decibels()
                .into_iter()
                .map(|db| Noise::from_esn0(db, design)))
            .collect();
        }
        let [flips, erasures] =
            [&self.flip, &self.erase].map(|sweep| sweep.as_ref().map_or(&[0.0][..], Sweep::values));
        require!(
            flips.len() == 1 || erasures.len() == 1,
            "only one of ",
            flip,
            " and ",
            erase,
            " may be a sweep"
        );
        let levels = design.symbol_levels();
        require!(
            levels == 3,
            flip,
            " and ",
            erase,
            " give a channel with three levels, but this design takes {levels}; use ",
            ebn0
        );
        let pairs = flips
            .iter()
            .flat_map(|&p| erasures.iter().map(move |&q| (p, q)));
        pairs
            .map(|(p, q)| Crossover::new(p, q).map(Noise::Crossover))
            .collect()
    }
}

#[derive(clap::Args)]
struct DecoderFlags {
    /// The decoder's messages: the design's levels, or real LLRs with min-sum or exact check nodes
    #[arg(long, default_value = "ternary")]
    #[arg(value_parser = keyword::<Messages>())]
    messages: Messages,
    /// The Gaussian channel's output: in the design's levels, or as it is
    #[arg(long, default_value = "ternary")]
    #[arg(value_parser = keyword::<Channel>())]
    channel: Channel,
    /// The path metric update for real LLRs [default: three-piece for minsum, exact for exact]
    #[arg(long, value_name = "RULE", value_parser = keyword::<PmUpdate>())]
    pm_update: Option<PmUpdate>,
    /// Use the design's costs from before they were rounded
    #[arg(long)]
    real_costs: bool,
    /// Keep the design's quantizer threshold, in place of the best for each Eb/N0
    #[arg(long)]
    fixed_threshold: bool,
}

pub fn run(args: Args) -> Outcome {
    let folder = args.folder()?;
    let design = match &folder {
        Some(folder) => folder.design_of(args.tid.unwrap_or(0).into())?.clone(),
        None => folder::load_design(&args.input)?,
    };
    let design = args.size.apply(design)?;
    let experiment =
        Experiment::new(design, args.decoder.settings()).map_err(tripolar::Error::from)?;
    let core = folder.map(|folder| {
        let backend = (args.simulator).unwrap_or_else(|| folder.backend_or(Backend::fastest()));
        (folder, backend)
    });
    let tag = core.as_ref().map(|(folder, backend)| {
        let mut tag = CoreTag::new(&folder.info().name, *backend, folder.fingerprint());
        tag.tid = (folder.info().tid_bits > 0).then_some(args.tid.unwrap_or(0));
        tag
    });
    let (stop, shard) = (args.stop(tag.is_some()), args.shard.unwrap_or(Shard::WHOLE));
    let run = Run::new(&experiment, args.run.seed, tag);
    let sweep = args.noise.sweep(experiment.design()).or_usage()?;
    let mut results = Results::new(run, stop, shard.into(), &sweep);

    let store = args.store()?;
    if let Some(store) = &store {
        store.resume(&mut results)?;
    }
    let harness = core
        .as_ref()
        .map(|(folder, backend)| folder.harness(*backend));
    let mut harness = harness.transpose()?;
    if let Some(harness) = harness.as_mut().filter(|_| args.latency) {
        harness.time_latency();
    }
    let mut runner = Runner::new(&experiment);
    (runner.harness, runner.store) = (harness.as_ref(), store.as_ref());
    runner.threads = args.run.threads();
    if args.frames.is_none() {
        output::note(format!("running to {stop}"));
    }
    watch::run(runner, &mut results, true)?;
    let advice =
        runner
            .first_mismatch(&results)
            .zip(core)
            .and_then(|(replay, (folder, backend))| {
                let file = save_replay(&replay, folder.path())?;
                Some(replay_advice(&folder, backend, &file))
            });
    watch::conclude(&results, args.format).map_err(|failure| failure.with_advice(advice))?;
    watch::check_finished(&results, store.as_ref())
}

impl Args {
    /// The core's folder, if the input is one.
    fn folder(&self) -> Outcome<Option<Folder>> {
        let (input, decoder) = (self.input.display(), &self.decoder);
        let for_core = [
            ("--tid", self.tid.is_some()),
            ("--simulator", self.simulator.is_some()),
            ("--latency", self.latency),
        ];
        let flag = for_core.iter().find(|(_, is_given)| *is_given);
        if !self.input.is_dir() && flag.is_none() {
            return Ok(None);
        }
        if let Some((flag, _)) = flag.filter(|_| self.input.is_file()) {
            return Err(Failure::usage(format!(
                "{flag} needs a core's folder, and {input} is a file"
            )));
        }
        let folder = Folder::open(&self.input)?;
        let bit_accurate = decoder.messages == Messages::Ternary && !decoder.real_costs;
        if !bit_accurate || decoder.channel != Channel::Ternary {
            return Err(Failure::usage(format!(
                "a core has quantized messages, a quantized input and integer costs; for --messages, \
                 --channel or --real-costs give {}",
                self.input
                    .join(folder::design_file(self.tid.unwrap_or(0).into()))
                    .display()
            )));
        }
        Ok(Some(folder))
    }

    fn store(&self) -> Outcome<Option<Store>> {
        let open = |path| Store::open(path, self.run.overwrite);
        Ok(self.output.as_deref().map(open).transpose()?)
    }

    fn stop(&self, has_core: bool) -> Stop {
        let on_errors = Stop::Errors {
            event: self.stop_on,
            errors: self.errors,
            max_frames: self.max_frames.unwrap_or(match has_core {
                true => HARDWARE_FRAME_LIMIT,
                false => MODEL_FRAME_LIMIT,
            }),
        };
        self.frames.map_or(on_errors, Stop::Frames)
    }
}

impl DecoderFlags {
    fn settings(&self) -> Settings {
        Settings {
            messages: self.messages,
            channel: self.channel,
            real_costs: self.real_costs,
            pm_update: self.pm_update,
            fixed_threshold: self.fixed_threshold,
        }
    }
}
