//! `tripolar cosim`: a core against the model.

use std::path::{Path, PathBuf};

use anyhow::Context;
use serde_json::{Value, json};
use tripolar::folder::{self, Folder};
use tripolar::report::{Fields, fields_text};
use tripolar_model::EbN0;
use tripolar_sim::cosim::{Backend, CosimError, Dut, Load, Plan, Replay, Report, check};

use crate::failure::{Failure, OrUsage, Outcome};
use crate::flags::{count, keyword};
use crate::output;

/// Run a core with random stalls, and compare it with the bit-accurate model
#[derive(clap::Args)]
#[command(after_help = "Examples:
  tripolar cosim out
  tripolar cosim out --simulator verilator --frames 10000 --noisy-only --ebn0 2.5
  tripolar cosim out --simulator icarus --frames 2 --vcd out.vcd
  tripolar cosim out --simulator verilator --replay out/mismatch-seed1-frame7.json

Verilator and Icarus run the Verilog in DIR. The native simulator needs no tools: it runs the
circuit that the Verilog was written from, and stops if the file has changed.

A core of --nr any gets a random size with each frame, forbidden ones too. From 100 frames on, its
stated timing is tried on the slowest sizes.")]
pub struct Args {
    /// A folder that `generate` wrote
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// The simulator; verilator is the fastest, and icarus shows X [default: native; for a core that
    /// another version wrote, verilator where it is installed, else icarus]
    #[arg(long, value_name = "NAME", value_parser = keyword::<Backend>())]
    simulator: Option<Backend>,
    /// Frames to send; a few more measure the timing
    #[arg(long, value_name = "N", default_value_t = 24, allow_negative_numbers = true,
        value_parser = count)]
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
    /// Check only the folder's encoder, which is otherwise checked after the decoder
    #[arg(long)]
    encoder: bool,
    /// For a loadable core, the design to load while frames pass [default: its first]
    #[arg(long, value_name = "design.json", conflicts_with_all = ["replay", "encoder"])]
    load: Option<PathBuf>,
    /// The tid to load it for [default: the last]
    #[arg(
        long,
        value_name = "T",
        requires = "load",
        allow_negative_numbers = true
    )]
    tid: Option<u8>,
    /// Write a waveform, for GTKWave
    #[arg(long, value_name = "FILE")]
    vcd: Option<PathBuf>,
    /// Print one JSON document in place of the table
    #[arg(long)]
    json: bool,
}

/// One circuit's check.
struct Checked {
    folder: Folder,
    simulator: Backend,
    seed: u64,
    report: Report,
    /// The file that holds its first wrong frame.
    saved: Option<PathBuf>,
}

pub fn run(args: Args) -> Outcome {
    let folder = Folder::open(&args.folder)?;
    let of_one_circuit = args.encoder || args.replay.is_some() || args.vcd.is_some();
    let encoder = (folder.has_encoder() && !of_one_circuit).then(|| folder.encoder());
    let encoder = encoder.transpose()?;
    let main = args.check(if args.encoder {
        folder.encoder()?
    } else {
        folder
    })?;
    let encoder = encoder.map(|encoder| args.check(encoder)).transpose()?;
    let printed = args.print(&main, encoder.as_ref());
    // A closed pipe must not turn a failed check into a success.
    let failure = [main]
        .into_iter()
        .chain(encoder)
        .find_map(|checked| Args::explain(&checked));
    failure.map_or(printed, |failure| Err(Failure::run(failure)))
}

impl Args {
    fn check(&self, folder: Folder) -> Outcome<Checked> {
        let plan = self.plan(&folder)?;
        let simulator = (self.simulator).unwrap_or_else(|| folder.backend_or(Backend::Native));
        let bar = output::progress(Some(plan.frames_in_all(folder.dut()))).with_message("building");
        let report = check(&folder.harness(simulator)?, &plan, |done| {
            if done == 1 {
                bar.set_message(simulator.name());
                bar.reset_eta();
            }
            bar.set_position(done);
        });
        drop(bar);
        let report = match (report, &self.replay) {
            (Err(error @ CosimError::Frame(_)), Some(path)) => {
                Err(error).context(path.display().to_string()).or_usage()?
            }
            (report, _) => report?,
        };
        let saved = self.replay.clone().filter(|_| report.mismatches > 0);
        let saved = saved.or_else(|| {
            let frame = report.first_mismatch.as_ref()?.frame.clone()?;
            save_replay(&Replay::new(plan.seed, frame), folder.path())
        });
        Ok(Checked {
            folder,
            simulator,
            seed: plan.seed,
            report,
            saved,
        })
    }

    fn plan(&self, folder: &Folder) -> Outcome<Plan> {
        let mut plan = Plan::new(self.frames);
        plan.seed = self.seed;
        plan.ebn0 = self.ebn0;
        plan.noisy_only = self.noisy_only;
        if let Some(path) = &self.replay {
            let replay = Replay::load(path).or_usage()?;
            (plan.frames, plan.seed, plan.replay) = (1, replay.seed, Some(replay.frame));
        } else if folder.dut().encoder().is_none() {
            plan.load = self.load(folder)?;
        }
        if let Some(vcd) = &self.vcd {
            check_waveform_path(vcd, folder, [&self.replay, &self.load])?;
            plan.vcd = Some(vcd.clone());
        }
        Ok(plan)
    }

    /// Unless told otherwise, a loadable core gets its first design again, under its last tid.
    fn load(&self, folder: &Folder) -> Outcome<Option<Load>> {
        let design = match &self.load {
            Some(path) => folder::load_design(path)?,
            None if folder.info().loadable => folder.design().clone(),
            None => return Ok(None),
        };
        folder.check_loading(&design)?;
        let tid = self
            .tid
            .map_or((1 << folder.info().tid_bits) - 1, usize::from);
        let words = folder
            .info()
            .load_words(folder.dut().designs(), &design, tid);
        let words = words.map_err(tripolar::Error::from)?;
        Ok(Some(Load::of_words(words, &design, tid)))
    }

    fn print(&self, main: &Checked, encoder: Option<&Checked>) -> Outcome {
        if self.json {
            let mut document = self.document(main);
            if let Some(encoder) = encoder {
                document["passed"] = json!(main.report.passed() && encoder.report.passed());
                document["encoder"] = self.document(encoder);
            }
            return output::print_json(&document);
        }
        output::print_fields(&self.fields(main))?;
        encoder.map_or(Ok(()), |encoder| {
            output::print(format_args!("\n{}", fields_text(&self.fields(encoder))))
        })
    }

    /// Whether the noisy frames all have one Eb/N0. By default each size has its own.
    fn has_one_ebn0(&self, dut: &Dut) -> bool {
        dut.encoder().is_none() && (self.ebn0.is_some() || dut.any_size().is_none())
    }

    fn document(
        &self,
        Checked {
            folder,
            simulator,
            seed,
            report,
            saved,
        }: &Checked,
    ) -> Value {
        json!({
            "passed": report.passed(),
            "simulator": simulator.name(),
            "seed": seed,
            "ebn0_db": self.has_one_ebn0(folder.dut()).then_some(report.ebn0_db),
            "frames": report.frames,
            "mismatches": report.mismatches,
            "latency_cycles": report.latency_cycles,
            "frame_interval_cycles": report.frame_interval_cycles,
            "cycles": report.cycles,
            "signature": format!("{:016x}", report.signature),
            "failure": report.failure(),
            "replay": saved.as_deref().map(Path::to_string_lossy),
        })
    }

    fn fields(
        &self,
        Checked {
            folder,
            simulator,
            seed,
            report,
            ..
        }: &Checked,
    ) -> Fields {
        let (dut, (latency, interval)) = (folder.dut(), folder.dut().timing(0));
        let clocks = |count: Option<u64>, bound: usize| match count {
            None => "not measured".into(),
            Some(count) if dut.timing_is_bound() => {
                format!("{count} at most; the stated bound is {bound}")
            }
            Some(count) => count.to_string(),
        };
        let (codes, ebn0) = (dut.designs().len(), report.ebn0_db);
        let whose = if codes > 1 && self.ebn0.is_none() {
            " for tid 0"
        } else {
            ""
        };
        vec![
            ("Simulator", simulator.to_string()),
            ("Seed", seed.to_string()),
            match dut.encoder() {
                Some(encoder) => ("Encoder", encoder.name.clone()),
                None if !self.has_one_ebn0(dut) => ("Eb/N0", "in each size's waterfall".into()),
                None => ("Eb/N0", format!("{ebn0:.2} dB{whose}")),
            },
            ("Frames", report.frames.to_string()),
            ("Mismatches", report.mismatches.to_string()),
            ("Latency (clocks)", clocks(report.latency_cycles, latency)),
            (
                "Interval (clocks)",
                clocks(report.frame_interval_cycles, interval),
            ),
            (
                "Signature",
                format!("{:016x} over {} clocks", report.signature, report.cycles),
            ),
            (
                "Result",
                if report.passed() { "passed" } else { "FAILED" }.into(),
            ),
        ]
    }

    /// What went wrong, if anything did.
    fn explain(
        Checked {
            folder,
            simulator,
            seed,
            report,
            saved,
        }: &Checked,
    ) -> Option<String> {
        let whose = folder.dut().encoder().map_or("", |_| "the encoder, ");
        let failure = format!("{whose}seed {seed}, {}", report.failure()?);
        let advice = saved
            .iter()
            .map(|file| replay_advice(folder, *simulator, file));
        Some(advice.fold(failure, |failure, advice| failure + "\n" + &advice))
    }
}

/// Refuses a waveform that has no folder to go in, or that would replace one of the run's inputs.
fn check_waveform_path(vcd: &Path, folder: &Folder, given: [&Option<PathBuf>; 2]) -> Outcome {
    let name = &folder.info().name;
    let stored = [
        folder::CORE_FILE.into(),
        format!("{name}.v"),
        format!("{name}_encoder.v"),
    ];
    let designs = (0..folder.dut().designs().len()).map(folder::design_file);
    let stored = designs.chain(stored).map(|name| folder.path().join(name));
    let mut inputs = stored.chain(given.into_iter().flatten().cloned());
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
pub fn replay_advice(folder: &Folder, simulator: Backend, file: &Path) -> String {
    let encoder = folder.dut().encoder().map_or("", |_| " --encoder");
    let [folder, file] = [folder.path(), file].map(|path| {
        let path = path.to_string_lossy();
        shlex::try_quote(&path).map_or_else(|_| path.to_string(), String::from)
    });
    format!(
        "The frame is saved. Replay it with\n  \
         tripolar cosim {folder}{encoder} --simulator {simulator} --replay {file}"
    )
}
