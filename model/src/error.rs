//! The errors of input that cannot be read or does not fit.

use std::fmt::{self, Display};

use crate::InvalidValue;

/// A payload or a frame whose length does not fit the design.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error("the design takes {expected} values a frame, not {found}")]
pub struct LengthError {
    /// The length that the design takes.
    pub expected: usize,
    /// The length given.
    pub found: usize,
}

impl LengthError {
    /// Succeeds if the two lengths are equal.
    pub(crate) fn check(expected: usize, found: usize) -> Result<(), Self> {
        if expected == found {
            Ok(())
        } else {
            Err(Self { expected, found })
        }
    }
}

/// Input that cannot be read or used. It prints as `FILE, line N: CAUSE`.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub struct InputError {
    /// The file's name, where there is one.
    pub file: Option<String>,
    /// The line, counted from 1, where one is to blame.
    pub line: Option<usize>,
    /// What is wrong.
    pub cause: String,
    /// The same, with the names of fields kept apart.
    message: InvalidValue,
}

impl InputError {
    /// An error about the input as a whole.
    pub fn new(cause: impl Display) -> Self {
        Self::naming(None, cause.to_string().into())
    }

    /// An error whose message names fields, about one line or about the whole.
    pub(crate) fn naming(line: Option<usize>, message: InvalidValue) -> Self {
        let cause = message.to_string();
        Self {
            file: None,
            line,
            cause,
            message,
        }
    }

    /// Where it is, as the start of a message.
    fn place(&self) -> String {
        match (&self.file, self.line) {
            (Some(file), Some(line)) => format!("{file}, line {line}: "),
            (Some(file), None) => format!("{file}: "),
            (None, Some(line)) => format!("line {line}: "),
            (None, None) => String::new(),
        }
    }

    /// An error about one line.
    pub fn at(line: usize, cause: impl Display) -> Self {
        Self {
            line: Some(line),
            ..Self::new(cause)
        }
    }

    /// Names the file.
    #[must_use]
    pub fn in_file(self, file: impl Display) -> Self {
        Self {
            file: Some(file.to_string()),
            ..self
        }
    }
}

impl Display for InputError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", self.place(), self.cause)
    }
}

/// The whole message, so that its fields can be [spelled](InvalidValue::spelled).
impl From<InputError> for InvalidValue {
    fn from(error: InputError) -> Self {
        Self::from(error.place()).then(error.message)
    }
}
