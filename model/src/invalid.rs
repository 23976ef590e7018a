//! The error for a parameter that cannot be used.
//!
//! A library user knows a parameter as a field, a user of the command line as a flag, and the
//! reader of a file as a key. So a message keeps the names of fields apart from its other text.

use std::fmt::{self, Display};

/// A parameter that cannot be used. The message names its field and says what would work.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub struct InvalidValue(Vec<Part>);

/// A piece of an [`InvalidValue`]'s message.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Part {
    /// Text that stands as it is.
    Text(String),
    /// The name of a field.
    Field(String),
}

impl InvalidValue {
    /// What [`invalid!`](crate::invalid) expands to.
    #[doc(hidden)]
    pub fn from_parts(parts: Vec<Part>) -> Self {
        Self(parts)
    }

    /// This message, and then `rest`.
    #[must_use]
    pub fn then(mut self, rest: impl Into<Self>) -> Self {
        self.0.extend(rest.into().0);
        self
    }

    /// The message, with the name of each field passed through `name`.
    ///
    /// ```
    /// let error = tripolar_model::DesignSpec::new(100, 50).build().unwrap_err();
    /// assert_eq!(
    ///     error.spelled(|field| format!("--{field}")),
    ///     "--n 100 is not a power of two; try 64 or 128"
    /// );
    /// ```
    pub fn spelled(&self, name: impl Fn(&str) -> String) -> String {
        let spell = |part: &Part| match part {
            Part::Text(text) => text.clone(),
            Part::Field(field) => name(field),
        };
        self.0.iter().map(spell).collect()
    }
}

/// A message that names no field.
impl From<String> for InvalidValue {
    fn from(text: String) -> Self {
        Self(vec![Part::Text(text)])
    }
}

impl Display for InvalidValue {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.spelled(str::to_owned))
    }
}

/// Makes an [`InvalidValue`] from pieces. A string is formatted with the variables in scope, a
/// bare name is a field, and an expression in parentheses gives a field's name.
///
/// ```
/// let (size, field) = (4, "lanes");
/// let error = tripolar_model::invalid!(list_size, " {size} is less than ", (field));
/// assert_eq!(error.spelled(str::to_uppercase), "LIST_SIZE 4 is less than LANES");
/// ```
#[doc(hidden)]
#[macro_export]
macro_rules! invalid {
    (@part $text:literal) => { $crate::support::Part::Text(format!($text)) };
    (@part $field:ident) => { $crate::support::Part::Field(stringify!($field).into()) };
    (@part ($field:expr)) => { $crate::support::Part::Field($field.into()) };
    ($($part:tt),+ $(,)?) => {
        $crate::InvalidValue::from_parts(vec![$($crate::invalid!(@part $part)),+])
    };
}

/// Returns the [`invalid!`](crate::invalid) error of the later arguments unless the first holds.
#[doc(hidden)]
#[macro_export]
macro_rules! require {
    ($condition:expr, $($part:tt)+) => {
        let holds: bool = $condition;
        if !holds {
            return Err($crate::invalid!($($part)+).into());
        }
    };
}
