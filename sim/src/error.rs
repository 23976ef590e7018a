//! The error of work that spans files, tools and simulators.

use std::fmt::{self, Display};
use std::io;

use tripolar_hdl::CoreError;
use tripolar_model::{InputError, InvalidValue, invalid};

use crate::cosim::CosimError;
use crate::files::WriteError;
use crate::montecarlo::{RunError, SettingsError};
use crate::tool::ToolError;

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
    /// The message in pieces, each of which may name fields.
    pieces: Vec<InvalidValue>,
}

/// A result whose error is an [`Error`].
pub type Result<T = (), E = Error> = std::result::Result<T, E>;

impl Error {
    /// An option or a file that cannot be used.
    pub fn input(message: impl Display) -> Self {
        Self::failed(message).into_input()
    }

    /// A check, a tool or the system failed.
    pub fn failed(message: impl Display) -> Self {
        Self {
            kind: ErrorKind::Failed,
            pieces: vec![invalid!("{message}")],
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

    /// Puts `start` before the message.
    #[doc(hidden)]
    #[must_use]
    pub fn after(mut self, start: InvalidValue) -> Self {
        self.pieces.insert(0, start);
        self
    }

    /// Goes on with the message of `rest`.
    #[doc(hidden)]
    #[must_use]
    pub fn then(mut self, rest: impl Into<Self>) -> Self {
        self.pieces.extend(rest.into().pieces);
        self
    }

    /// The message, with each field's name passed through `name`. A command line shows its flags so.
    pub fn spelled(&self, name: impl Fn(&str) -> String) -> String {
        let pieces = self.pieces.iter();
        pieces.map(|piece| piece.spelled(&name)).collect()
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

impl From<InvalidValue> for Error {
    fn from(error: InvalidValue) -> Self {
        Self {
            kind: ErrorKind::Input,
            pieces: vec![error],
        }
    }
}

impl From<SettingsError> for Error {
    fn from(error: SettingsError) -> Self {
        InvalidValue::from(error).into()
    }
}

impl From<CoreError> for Error {
    fn from(error: CoreError) -> Self {
        InvalidValue::from(error).into()
    }
}

impl From<InputError> for Error {
    fn from(error: InputError) -> Self {
        InvalidValue::from(error).into()
    }
}

convert!(failed: io::Error, serde_json::Error, WriteError, ToolError, CosimError, RunError);

/// Says what was being done when a call failed.
pub trait Context<T> {
    /// Puts `doing` and a colon before the error's message.
    fn with_context(self, doing: impl FnOnce() -> String) -> Result<T>;
}

impl<T, E: Into<Error>> Context<T> for Result<T, E> {
    fn with_context(self, doing: impl FnOnce() -> String) -> Result<T> {
        self.map_err(|error| {
            let doing = doing();
            error.into().after(invalid!("{doing}: "))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_field_keeps_its_place_through_added_context() {
        let error: Result = Err(invalid!(in_symbols, " 3 is odd").into());
        let error = error.with_context(|| "core.json".into()).unwrap_err();
        assert_eq!(error.to_string(), "core.json: in_symbols 3 is odd");
        assert_eq!(
            error.spelled(str::to_uppercase),
            "core.json: IN_SYMBOLS 3 is odd"
        );
        assert_eq!(error.kind(), ErrorKind::Input);
    }
}
