//! Errors of the command line, and the exit status of each.

use std::process::ExitCode;

/// Why a subcommand stopped. `?` makes any error a [`Failure::Run`]; [`OrUsage`] marks the ones
/// that are the user's to mend.
#[derive(Debug)]
pub enum Failure {
    /// Bad usage or input: exit status 2.
    Usage(anyhow::Error),
    /// A failed check or tool: exit status 1.
    Run(anyhow::Error),
    /// The reader of standard output has gone, as `head` does: a quiet exit with status 0.
    ClosedPipe,
}

/// What a subcommand returns.
pub type Outcome<T = ()> = Result<T, Failure>;

impl Failure {
    /// Bad usage or input, from a message.
    pub fn usage(message: impl Into<String>) -> Self {
        Self::Usage(anyhow::Error::msg(message.into()))
    }

    /// A failed check or tool, from a message.
    pub fn run(message: impl Into<String>) -> Self {
        Self::Run(anyhow::Error::msg(message.into()))
    }

    /// Tells the user, and gives the exit status.
    pub fn report(self) -> ExitCode {
        let (error, status) = match self {
            Self::Usage(error) => (error, 2),
            Self::Run(error) => (error, 1),
            Self::ClosedPipe => return ExitCode::SUCCESS,
        };
        crate::output::note(format_args!("error: {error:#}"));
        ExitCode::from(status)
    }
}

impl<E: Into<anyhow::Error>> From<E> for Failure {
    fn from(error: E) -> Self {
        Self::Run(error.into())
    }
}

/// Marks an error as bad usage or input.
pub trait OrUsage<T> {
    /// Turns the error into a [`Failure::Usage`].
    fn or_usage(self) -> Outcome<T>;
}

impl<T, E: Into<anyhow::Error>> OrUsage<T> for Result<T, E> {
    fn or_usage(self) -> Outcome<T> {
        self.map_err(|error| Failure::Usage(error.into()))
    }
}
