//! `tripolar completions`: a completion script for a shell.

use clap::CommandFactory;

use crate::failure::Outcome;
use crate::{Cli, output};

/// Print a shell's completion script
#[derive(clap::Args)]
#[command(after_help = "Examples:
  tripolar completions bash > ~/.local/share/bash-completion/completions/tripolar
  tripolar completions fish > ~/.config/fish/completions/tripolar.fish")]
pub struct Args {
    /// The shell
    shell: clap_complete::Shell,
}

pub fn run(args: Args) -> Outcome {
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut Cli::command(), "tripolar", &mut script);
    output::print(String::from_utf8_lossy(&script).trim_end())
}
