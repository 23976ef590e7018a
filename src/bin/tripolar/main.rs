//! The `tripolar` command line.

mod choice_flags;
mod commands;
mod design_flags;
mod failure;
mod flags;
mod frames;
mod output;
mod receiver;
mod rnti;
mod size_flags;
mod watch;

use std::process::ExitCode;

use clap::Parser;

/// Generate, simulate and synthesize polar-code decoders whose messages have 3 to 63 levels
#[derive(Parser)]
#[command(
    version,
    after_help = "Examples:
  tripolar generate --n 256 --k 128 --list 32 -o out
  tripolar cosim out --simulator verilator --frames 1000
  tripolar fer out/design.json --ebn0 2:0.5:4 -o results.json
  tripolar synth out --target ice40-hx8k

Exit status: 0 success, 1 a failed check or tool, 2 bad usage or input."
)]
struct Cli {
    #[command(subcommand)]
    command: commands::Command,
}

fn main() -> ExitCode {
    match Cli::parse().command.run() {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => failure.report(),
    }
}
