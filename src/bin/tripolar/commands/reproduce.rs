//! `tripolar reproduce`: the paper's figures, and its gains beside ours.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::Context;
use tripolar::paper::summary::Summary;
use tripolar::paper::{CURVES, Case, Code};
use tripolar::plot::fer::Trace;
use tripolar::plot::{self, ImagePath};
use tripolar::report::reference::Quantities;
use tripolar::report::{Table, phrases, sentence};
use tripolar_sim::files::write_atomic;
use tripolar_sim::montecarlo::{Axis, Event, Experiment, Shard, Stop};
use tripolar_sim::results::{Results, Run, Runner, Store};

use super::rates;
use crate::failure::{Failure, OrUsage, Outcome};
use crate::flags::{RunFlags, count};
use crate::{output, watch};

const QUICK_FRAMES: u64 = 200_000;
/// A point may end early only at this FER or more. The curves are flat there, so the same accuracy
/// in dB takes more errors than at the paper's target.
const EARLY_FER: f64 = 5e-3;
const CAPACITY_FIGURE: &str = "rate-capacity";
const EBN0_FIGURE: &str = "rate-ebn0";

/// Reproduce the paper's figures and gains, with the node metric added
#[derive(clap::Args)]
#[command(after_help = "Examples:
  tripolar reproduce --quick -o paper
  tripolar reproduce -o paper

DIR gets four figures as SVG and PNG, rates.csv, summary.md, and each sweep's results in runs/.
An interrupted run goes on where it stopped, and a longer one builds on a shorter.
The paper is J. Neu, M. C. Coşkun and G. Liva, arXiv:1910.01176.")]
pub struct Args {
    /// The folder to write
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,
    /// The same as --max-frames 2e5: a fifth of the time, for figures within about 0.05 dB
    #[arg(long, conflicts_with = "max_frames")]
    quick: bool,
    /// End a point at this many frames, or at an error for every 200 of them
    #[arg(long, value_name = "N", value_parser = count, default_value = "1e6")]
    max_frames: u64,
    #[command(flatten)]
    run: RunFlags,
    /// Print JSON in place of the tables
    #[arg(long)]
    json: bool,
}

/// A case that is ready to run.
struct Job {
    case: Case,
    experiment: Experiment,
    store: Store,
    results: Results,
}

pub fn run(args: Args) -> Outcome {
    let max_frames = if args.quick {
        QUICK_FRAMES
    } else {
        args.max_frames
    };
    let stop = Stop::Errors {
        event: Event::Selected,
        errors: ((max_frames as f64 * EARLY_FER).round() as u64).max(1),
        max_frames,
    };
    let folder = &args.output;
    // Every saved run is checked before anything is written.
    let jobs = Case::all()
        .into_iter()
        .map(|case| prepare(case, stop, &args));
    let jobs: Vec<Job> = jobs.collect::<Outcome<_>>()?;
    check_folder(folder, args.run.overwrite)?;
    fs::create_dir_all(folder.join("runs"))
        .with_context(|| format!("cannot make the folder {}", folder.display()))
        .or_usage()?;

    output::note(format!("running to {stop}"));
    let runs = simulate(jobs, args.run.threads())?;
    draw_rates(folder)?;
    draw_fer(folder, Code::Polar, &runs)?;
    draw_fer(folder, Code::ReedMuller, &runs)?;
    let summary = Summary::new(&runs);
    write_atomic(
        &folder.join("summary.md"),
        summary.render(Table::markdown) + "\n",
    )?;
    output::note(format!(
        "wrote the figures and summary.md in {}",
        folder.display()
    ));
    match args.json {
        true => output::print_json(&summary),
        false => output::print(summary.render(Table::text)),
    }
}

/// Refuses to replace files of the user's that have the names of ours.
fn check_folder(folder: &Path, overwrite: bool) -> Outcome {
    let figures = [CAPACITY_FIGURE.into(), EBN0_FIGURE.into()].into_iter();
    let figures = figures.chain([Code::Polar, Code::ReedMuller].map(fer_figure));
    let figures = figures.flat_map(|name: String| ImagePath::both(folder, &name));
    let mut files = (figures.map(|figure| figure.path().to_owned()))
        .chain(["rates.csv", "summary.md"].map(|name| folder.join(name)));
    let is_ours = (Case::all().into_iter()).any(|case| results_path(folder, case).exists());
    match files.find(|file| file.exists()) {
        Some(file) if !is_ours && !overwrite => Err(Failure::usage(format!(
            "{} is not from an earlier `reproduce`; choose another -o, or replace it with \
             --overwrite",
            file.display()
        ))),
        _ => Ok(()),
    }
}

fn results_path(folder: &Path, case: Case) -> PathBuf {
    folder.join("runs").join(case.file_name())
}

fn prepare(case: Case, stop: Stop, args: &Args) -> Outcome<Job> {
    let experiment = case.experiment()?;
    let run = Run::new(&experiment, args.run.seed, None);
    let mut results = Results::new(run, stop, Shard::WHOLE.into(), &case.sweep()?);
    let store = Store::open(&results_path(&args.output, case), args.run.overwrite)?;
    store.resume(&mut results)?;
    Ok(Job {
        case,
        experiment,
        store,
        results,
    })
}

fn simulate(jobs: Vec<Job>, threads: usize) -> Outcome<Vec<(Case, Results)>> {
    let count = jobs.len();
    let run = |(number, mut job): (usize, Job)| {
        let name = sentence(&phrases(&job.results.run));
        output::note(format!("{number}/{count}: {name}"));
        let mut runner = Runner::new(&job.experiment);
        (runner.store, runner.threads) = (Some(&job.store), threads);
        watch::run(runner, &mut job.results, false)?;
        watch::check_finished(&job.results, Some(&job.store))?;
        Ok((job.case, job.results))
    };
    (1..).zip(jobs).map(run).collect()
}

fn draw_rates(folder: &Path) -> Outcome {
    let sweep = rates::DEFAULT_SWEEP.parse()?;
    let table = rates::compute(&sweep)?;
    write_atomic(&folder.join("rates.csv"), rates::csv(&table) + "\n")?;
    let panel = plot::rates::against_capacity(&table);
    plot::save(&[panel], &ImagePath::both(folder, CAPACITY_FIGURE))?;
    let panel = plot::rates::against_ebn0(&table);
    Ok(plot::save(&[panel], &ImagePath::both(folder, EBN0_FIGURE))?)
}

fn fer_figure(code: Code) -> String {
    format!("fer-{}", code.file_name())
}

fn draw_fer(folder: &Path, code: Code, runs: &[(Case, Results)]) -> Outcome {
    let list_size = code.list_size();
    let mut traces = Vec::new();
    for (case, results) in runs {
        if (case.code, case.list_size) == (code, list_size) {
            for curve in CURVES.iter().filter(|curve| curve.case == *case) {
                traces.push(Trace::of(
                    results,
                    curve.event,
                    curve.label(),
                    curve.style(),
                ));
            }
        }
    }
    let title = format!("{} code, L = {list_size}, three-level channel", code.name());
    let panel = plot::fer::panel(title, Quantities::new(Axis::EbN0, false), &traces, "");
    Ok(plot::save(
        &[panel],
        &ImagePath::both(folder, &fer_figure(code)),
    )?)
}
