//! The error of work that spans files, tools and simulators.

use std::fmt::{self, Display};
use std::io;

use tripolar_hdl::CoreError;
use tripolar_model::{InputError, InvalidValue};

use crate::cosim::CosimError;
use crate::files::WriteError;
use crate::montecarlo::{RunError, SettingsError};
use crate::tool::ToolError;

/// Unicode reserves these two for a program's own use. They stand around a field's name.
const MARKS: [char; 2] = ['\u{fdd0}', '\u{fdd1}'];

/// The name of an option, for the message of an [`Error`]. A command line shows its flag instead.
#[derive(Clone, Copy, Debug)]
pub struct Field<'a>(pub &'a str);

impl Display for Field<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}{}", MARKS[0], self.0, MARKS[1])
    }
}

/// Whose an [`Error`] is to mend.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// An option or a file that cannot be used.
    Input,
    /// A check, a tool or the system failed.
    Failed,
}

/// What went wrong, where, and what would work.
#[derive(Clone, PartialEq, Eq)]
pub struct Error {
    kind: ErrorKind,
    message: String,
}

/// A result whose error is an [`Error`].
pub type Result<T = (), E = Error> = std::result::Result<T, E>;

impl Error {
    /// An option or a file that cannot be used. The message may hold [`Field`]s.
    pub fn input(message: impl Display) -> Self {
        Self::failed(message).into_input()
    }

    /// A check, a tool or the system failed. The message may hold [`Field`]s.
    pub fn failed(message: impl Display) -> Self {
        Self {
            kind: ErrorKind::Failed,
            message: message.to_string(),
        }
    }

    /// Whose it is to mend.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The same message, as an [`ErrorKind::Input`].
    #[must_use]
    pub fn into_input(self) -> Self {
        Self {
            kind: ErrorKind::Input,
            ..self
        }
    }

    /// Rewrites the message, and keeps the fields in it.
    #[must_use]
    pub fn reword(self, change: impl FnOnce(&str) -> String) -> Self {
        Self {
            message: change(&self.message),
            ..self
        }
    }

    /// The message, with each field's name passed through `name`.
    pub fn spelled(&self, name: impl Fn(&str) -> String) -> String {
        let mut pieces = self.message.split(MARKS[0]);
        let start = pieces.next().unwrap_or_default().to_owned();
        pieces.fold(start, |text, piece| match piece.split_once(MARKS[1]) {
            Some((field, rest)) => text + &name(field) + rest,
            None => text + piece,
        })
    }
}

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.spelled(str::to_owned))
    }
}

/// The plain message, which is what a `main` that returns this error prints.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Display::fmt(self, f)
    }
}

impl std::error::Error for Error {}

macro_rules! convert {
    ($make:ident: $($source:ty),+) => {$(
        impl From<$source> for Error {
            fn from(error: $source) -> Self {
                Self::$make(error)
            }
        }
    )+};
}

convert!(input: InputError, InvalidValue, CoreError, SettingsError);
convert!(failed: io::Error, serde_json::Error, WriteError, ToolError, CosimError, RunError);

/// Says what was being done when a call failed.
pub trait Context<T> {
    /// Puts `doing` and a colon before the error's message.
    fn with_context(self, doing: impl FnOnce() -> String) -> Result<T>;
}

impl<T, E: Into<Error>> Context<T> for Result<T, E> {
    fn with_context(self, doing: impl FnOnce() -> String) -> Result<T> {
        self.map_err(|error| error.into().reword(|cause| format!("{}: {cause}", doing())))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_field_keeps_its_place_through_added_context() {
        let error: Result = Err(Error::input(format!("{} 3 is odd", Field("in_symbols"))));
        let error = error.with_context(|| "core.json".into()).unwrap_err();
        assert_eq!(error.to_string(), "core.json: in_symbols 3 is odd");
        assert_eq!(
            error.spelled(str::to_uppercase),
            "core.json: IN_SYMBOLS 3 is odd"
        );
        assert_eq!(error.kind(), ErrorKind::Input);
    }
}
