//! Finds and runs outside programs.

use std::env;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

/// Lines of a failed program's output that an error quotes.
const QUOTED_LINES: usize = 20;

/// An outside program, and the command that installs it.
#[derive(Clone, Copy, Debug)]
pub struct Tool {
    /// The program's name on `PATH`.
    pub program: &'static str,
    /// A shell command that installs it.
    pub install: &'static str,
}

/// An outside program that is missing or failed.
#[derive(Debug, thiserror::Error)]
pub enum ToolError {
    /// The program is not on `PATH`.
    #[error("{} is not installed; install it with `{}`", .0.program, .0.install)]
    Missing(Tool),
    /// The program did not start, or exited with an error.
    #[error("{program} failed: {detail}")]
    Failed {
        /// The program's name.
        program: String,
        /// The exit status and the end of the output, or why it did not start.
        detail: String,
    },
}

impl Tool {
    /// Where the program is: on `PATH`, or in the Python environment that `scripts/setup-tools` makes.
    pub fn locate(self) -> Result<PathBuf, ToolError> {
        which::which(self.program)
            .or_else(|_| which::which_in(self.program, python_environment(), "."))
            .map_err(|_| ToolError::Missing(self))
    }

    /// A command that runs the program.
    pub fn command(self) -> Result<Command, ToolError> {
        self.locate().map(Command::new)
    }
}

/// The folder of the Python environment's programs.
fn python_environment() -> Option<PathBuf> {
    let environment =
        path_variable("TRIPOLAR_VENV").or_else(|| Some(user_cache()?.join("venv")))?;
    Some(environment.join("bin"))
}

/// An environment variable that holds a path. An empty one counts as unset.
pub(crate) fn path_variable(name: &str) -> Option<PathBuf> {
    env::var_os(name)
        .filter(|value| !value.is_empty())
        .map(PathBuf::from)
}

/// tripolar's folder among the user's caches.
pub(crate) fn user_cache() -> Option<PathBuf> {
    let caches =
        path_variable("XDG_CACHE_HOME").or_else(|| Some(env::home_dir()?.join(".cache")))?;
    Some(caches.join("tripolar"))
}

/// Runs `command` in `folder`, with its temporary files in `scratch`, which may be relative to it.
///
/// Yosys and Icarus break on a space or a `$` in the usual temporary folder's name, and ABC keeps a
/// cache there that would pass one run's library to the next.
#[doc(hidden)]
pub fn confine<'a>(
    command: &'a mut Command,
    folder: &Path,
    scratch: impl AsRef<Path>,
) -> &'a mut Command {
    let variables = ["TMPDIR", "TMP", "TEMP"].map(|name| (name, scratch.as_ref()));
    command.current_dir(folder).envs(variables)
}

/// Runs `command` to its end and returns its output, or an error that quotes the last lines.
#[doc(hidden)]
pub fn run(command: &mut Command) -> Result<Output, ToolError> {
    let detail = match command.output() {
        Ok(output) if output.status.success() => return Ok(output),
        Ok(output) => {
            let text =
                String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
            let lines: Vec<&str> = text.lines().collect();
            let tail = &lines[lines.len().saturating_sub(QUOTED_LINES)..];
            format!("{}\n{}", output.status, tail.join("\n"))
        }
        Err(error) => error.to_string(),
    };
    Err(ToolError::Failed {
        program: command.get_program().to_string_lossy().into_owned(),
        detail,
    })
}
