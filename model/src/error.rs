//! The errors of input that cannot be read or does not fit.

use std::fmt::{self, Display};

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
}

impl InputError {
    /// An error about the input as a whole.
    pub fn new(cause: impl Display) -> Self {
        Self {
            file: None,
            line: None,
            cause: cause.to_string(),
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
        match (&self.file, self.line) {
            (Some(file), Some(line)) => write!(f, "{file}, line {line}: ")?,
            (Some(file), None) => write!(f, "{file}: ")?,
            (None, Some(line)) => write!(f, "line {line}: ")?,
            (None, None) => {}
        }
        f.write_str(&self.cause)
    }
}
