//! What a reader tells the user about a file that it did read.

use std::fmt::{self, Display};

use crate::InvalidValue;
use crate::error::InputError;

/// Something that was skipped, or read in one of two ways. It prints as `FILE, line N: TEXT`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Note(pub(super) InputError);

impl Note {
    /// A note about the input as a whole.
    pub fn new(text: impl Display) -> Self {
        Self(InputError::new(text))
    }

    /// A note about one line.
    pub fn at(line: usize, text: impl Display) -> Self {
        Self(InputError::at(line, text))
    }

    /// Names the file.
    #[must_use]
    pub fn in_file(self, file: impl Display) -> Self {
        Self(self.0.in_file(file))
    }
}

/// The whole note, so that its fields can be [spelled](InvalidValue::spelled).
impl From<Note> for InvalidValue {
    fn from(note: Note) -> Self {
        note.0.into()
    }
}

impl Display for Note {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// What a file holds, with the notes that its user should see.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Noted<T> {
    /// What was read.
    pub value: T,
    /// What was skipped or assumed on the way.
    pub notes: Vec<Note>,
}
