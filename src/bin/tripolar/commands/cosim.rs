//! `tripolar cosim`: a core against the model.

use std::path::{Path, PathBuf};

use anyhow::Context;
use clap::value_parser;
use serde_json::json;
use tripolar::folder::{self, Folder};
use tripolar_model::EbN0;
use tripolar_sim::cosim::{Backend, CosimError, Plan, Replay, Report, check};

use crate::failure::{Failure, OrUsage, Outcome};
use crate::flags::keyword;
use crate::output;

/// Run a core with random stalls, and compare it with the bit-accurate model
#[derive(clap::Args)]
#[command(after_help = "Examples:
  tripolar cosim out
  tripolar cosim out --simulator verilator --frames 10000 --noisy-only --ebn0 2.5
  tripolar cosim out --simulator icarus --frames 2 --vcd out.vcd
  tripolar cosim out --simulator verilator --replay out/mismatch-seed1-frame7.json

Verilator and Icarus run the Verilog in DIR. The native simulator needs no tools: it runs the
circuit that the Verilog was written from, and stops if the file has changed.")]
pub struct Args {
    /// A folder that `generate` wrote
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// The simulator; verilator is the fastest, and icarus shows X
    #[arg(long, value_name = "NAME", default_value = "native", value_parser = keyword::<Backend>())]
    simulator: Backend,
    /// Frames to send; a few more measure the timing
    #[arg(long, value_name = "N", default_value_t = 24, allow_negative_numbers = true,
        value_parser = value_parser!(u64).range(1..=1 << 60))]
    frames: u64,
    /// Eb/N0 of the noisy frames in dB [default: 1 dB below the design's]
    #[arg(long, value_name = "DB", allow_negative_numbers = true)]
    ebn0: Option<EbN0>,
    /// Leave out the short, random, all-erased and all -1 frames
    #[arg(long)]
    noisy_only: bool,
    /// Fixes the frames, the stalls and the contents at power-up
    #[arg(
        long,
        value_name = "N",
        default_value_t = 1,
        allow_negative_numbers = true
    )]
    seed: u64,
    /// Send the frame that a mismatch saved
    #[arg(long, value_name = "FILE", conflicts_with_all = ["frames", "seed", "noisy_only"])]
    replay: Option<PathBuf>,
    /// Write a waveform, for GTKWave
    #[arg(long, value_name = "FILE")]
    vcd: Option<PathBuf>,
    /// Print one JSON document in place of the table
    #[arg(long)]
    json: bool,
}

pub fn run(args: Args) -> Outcome {
    let folder = Folder::open(&args.folder)?;
    let plan = args.plan(&folder)?;
    let bar = output::progress(Some(plan.frames)).with_message("building");
    let report = check(&folder.harness(args.simulator)?, &plan, |done| {
        if done == 1 {
            bar.set_message(args.simulator.name());
            bar.reset_eta();
        }
        bar.set_position(done);
    });
    drop(bar);
    let report = match (report, &args.replay) {
        (Err(error @ CosimError::Frame(_)), Some(path)) => {
            Err(error).context(path.display().to_string()).or_usage()?
        }
        (report, _) => report?,
    };
    let saved = args.replay.clone().filter(|_| report.mismatches > 0);
    let saved = saved.or_else(|| {
        let frame = report.first_mismatch.as_ref()?.frame.clone()?;
        save_replay(&Replay::new(plan.seed, frame), folder.path())
    });
    let printed = args.print(&folder, &plan, &report, saved.as_deref());
    // A closed pipe must not turn a failed check into a success.
    match report.failure() {
        Some(failure) => Err(Failure::run(args.explain(
            &plan,
            &failure,
            saved.as_deref(),
        ))),
        None => printed,
    }
}

impl Args {
    fn plan(&self, folder: &Folder) -> Outcome<Plan> {
        let mut plan = Plan::new(self.frames);
        plan.seed = self.seed;
        plan.ebn0 = self.ebn0;
        plan.noisy_only = self.noisy_only;
        if let Some(path) = &self.replay {
            let replay = Replay::load(path).or_usage()?;
            (plan.frames, plan.seed, plan.replay) = (1, replay.seed, Some(replay.frame));
        }
        if let Some(vcd) = &self.vcd {
            check_waveform_path(vcd, folder, self.replay.as_deref())?;
            plan.vcd = Some(vcd.clone());
        }
        Ok(plan)
    }

    fn print(
        &self,
        folder: &Folder,
        plan: &Plan,
        report: &Report,
        saved: Option<&Path>,
    ) -> Outcome {
        let signature = format!("{:016x}", report.signature);
        if self.json {
            return output::print_json(&json!({
                "passed": report.passed(),
                "simulator": self.simulator.name(),
                "seed": plan.seed,
                "ebn0_db": report.ebn0_db,
                "frames": report.frames,
                "mismatches": report.mismatches,
                "latency_cycles": report.latency_cycles,
                "frame_interval_cycles": report.frame_interval_cycles,
                "cycles": report.cycles,
                "signature": signature,
                "failure": report.failure(),
                "replay": saved.map(Path::to_string_lossy),
            }));
        }
        let info = folder.info();
        let clocks = |count: Option<u64>, bound: usize| match count {
            None => "not measured".into(),
            Some(count) if info.timing_is_bound => {
                format!("{count} at most; the stated bound is {bound}")
            }
            Some(count) => count.to_string(),
        };
        output::print_fields(&[
            ("Simulator", self.simulator.to_string()),
            ("Seed", plan.seed.to_string()),
            ("Eb/N0", format!("{:.2} dB", report.ebn0_db)),
            ("Frames", report.frames.to_string()),
            ("Mismatches", report.mismatches.to_string()),
            (
                "Latency (clocks)",
                clocks(report.latency_cycles, info.latency_cycles),
            ),
            (
                "Interval (clocks)",
                clocks(report.frame_interval_cycles, info.frame_interval_cycles),
            ),
            (
                "Signature",
                format!("{signature} over {} clocks", report.cycles),
            ),
            (
                "Result",
                if report.passed() { "passed" } else { "FAILED" }.into(),
            ),
        ])
    }

    fn explain(&self, plan: &Plan, failure: &str, saved: Option<&Path>) -> String {
        let replay =
            saved.map(|file| format!("\n{}", replay_advice(&self.folder, self.simulator, file)));
        format!(
            "seed {}, {failure}{}",
            plan.seed,
            replay.unwrap_or_default()
        )
    }
}

/// Refuses a waveform that has no folder to go in, or that would replace one of the run's inputs.
fn check_waveform_path(vcd: &Path, folder: &Folder, replay: Option<&Path>) -> Outcome {
    let stored = [folder::DESIGN_FILE, folder::CORE_FILE].map(|name| folder.path().join(name));
    let mut inputs = stored
        .into_iter()
        .chain([folder.verilog_path()])
        .chain(replay.map(Into::into));
    let target = vcd.canonicalize().ok();
    let parent = vcd.parent().filter(|parent| !parent.as_os_str().is_empty());
    let cause = if target.is_some() && inputs.any(|input| input.canonicalize().ok() == target) {
        "is an input of this run"
    } else if vcd.is_dir() {
        "is a folder"
    } else if parent.is_some_and(|parent| !parent.is_dir()) {
        "is in a folder that does not exist"
    } else {
        return Ok(());
    };
    let vcd = vcd.display();
    Err(Failure::usage(format!(
        "--vcd {vcd} {cause}; name another file"
    )))
}

/// Saves a wrong frame in the core's folder, or else in the current one.
pub fn save_replay(replay: &Replay, folder: &Path) -> Option<PathBuf> {
    (replay.save(folder).or_else(|_| replay.save(Path::new("."))))
        .inspect_err(|error| output::note(format_args!("warning: the frame is not saved: {error}")))
        .ok()
}

/// How to send a saved frame again.
pub fn replay_advice(folder: &Path, simulator: Backend, file: &Path) -> String {
    let [folder, file] = [folder, file].map(|path| {
        let path = path.to_string_lossy();
        shlex::try_quote(&path).map_or_else(|_| path.to_string(), String::from)
    });
    format!(
        "The frame is saved. Replay it with\n  \
         tripolar cosim {folder} --simulator {simulator} --replay {file}"
    )
}
