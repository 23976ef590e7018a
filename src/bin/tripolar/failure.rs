//! Errors of the command line, and the exit status of each.

use std::error::Error;
use std::process::ExitCode;

use tripolar_model::{InputError, InvalidValue};

/// Why a subcommand stopped. `?` keeps the kind of a [`tripolar::Error`], and makes any other
/// error a [`Failure::Run`]; [`OrUsage`] marks the ones that are the user's to mend.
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

    /// Adds a line of `advice` to a failed check.
    pub fn with_advice(self, advice: Option<String>) -> Self {
        match (self, advice) {
            (Self::Run(error), Some(advice)) => Self::run(format!("{error:#}\n{advice}")),
            (failure, _) => failure,
        }
    }

    /// Tells the user, and gives the exit status.
    pub fn report(self) -> ExitCode {
        let (error, status) = match self {
            Self::Usage(error) => (error, 2),
            Self::Run(error) => (error, 1),
            Self::ClosedPipe => return ExitCode::SUCCESS,
        };
        let causes: Vec<String> = error.chain().map(with_flags).collect();
        crate::output::note(format_args!("error: {}", causes.join(": ")));
        ExitCode::from(status)
    }
}

impl<E: Into<anyhow::Error>> From<E> for Failure {
    fn from(error: E) -> Self {
        let error = error.into();
        match error.downcast_ref().map(tripolar::Error::kind) {
            Some(tripolar::ErrorKind::Input) => Self::Usage(error),
            _ => Self::Run(error),
        }
    }
}

/// An error's message, with flags in place of the library's fields.
fn with_flags(error: &(dyn Error + 'static)) -> String {
    let library = error
        .downcast_ref()
        .map(|e: &tripolar::Error| e.spelled(flag));
    let model = error.downcast_ref().map(|e: &InvalidValue| e.spelled(flag));
    let input = error
        .downcast_ref()
        .map(|e: &InputError| flagged(e.clone()));
    library
        .or(model)
        .or(input)
        .unwrap_or_else(|| error.to_string())
}

/// A message of the library, with flags in place of its fields.
pub fn flagged(message: impl Into<InvalidValue>) -> String {
    message.into().spelled(flag)
}

/// The flag that sets a field of the library.
fn flag(field: &str) -> String {
    match field {
        "output" => "-o".into(),
        "list_size" => "--list".into(),
        "selection" => "--select".into(),
        "clock_mhz" => "--freq".into(),
        _ => format!("--{}", field.replace('_', "-")),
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
