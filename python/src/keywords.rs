//! Reads keyword arguments, and names the keyword in each error.

use std::fmt::Display;
use std::path::PathBuf;
use std::str::FromStr;

use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyDict;

/// A call's keywords. One that is `None` counts as not given.
pub struct Keywords<'py>(pub Bound<'py, PyDict>);

impl<'py> Keywords<'py> {
    fn get(&self, key: &str) -> PyResult<Option<Bound<'py, PyAny>>> {
        Ok(self.0.get_item(key)?.filter(|value| !value.is_none()))
    }

    fn typed<T: FromPyObjectOwned<'py>>(&self, key: &str, kind: &str) -> PyResult<Option<T>> {
        let read = |value: Bound<'py, PyAny>| {
            let wrong = |_| PyTypeError::new_err(format!("{key} must be {kind}, not {value:?}"));
            value.extract().map_err(wrong)
        };
        self.get(key)?.map(read).transpose()
    }

    pub fn has(&self, key: &str) -> PyResult<bool> {
        Ok(self.get(key)?.is_some())
    }

    pub fn whole<T: TryFrom<i128>>(&self, key: &str) -> PyResult<Option<T>> {
        let fit = |number: i128| {
            let wrong = |_| PyValueError::new_err(format!("{key} {number} is out of range"));
            T::try_from(number).map_err(wrong)
        };
        self.typed(key, "an integer")?.map(fit).transpose()
    }

    pub fn real(&self, key: &str) -> PyResult<Option<f64>> {
        self.typed(key, "a number")
    }

    pub fn switch(&self, key: &str) -> PyResult<bool> {
        Ok(self.typed(key, "True or False")?.unwrap_or(false))
    }

    pub fn path(&self, key: &str) -> PyResult<Option<PathBuf>> {
        self.typed(key, "a path")
    }

    pub fn indices(&self, key: &str) -> PyResult<Option<Vec<usize>>> {
        self.typed(key, "a sequence of indices from 0")
    }

    pub fn text(&self, key: &str) -> PyResult<Option<String>> {
        self.typed(key, "a string")
    }

    /// A string, read as the command reads the flag.
    pub fn word<T: FromStr<Err: Display>>(&self, key: &str) -> PyResult<Option<T>> {
        let wrong = |cause| PyValueError::new_err(format!("{key}: {cause}"));
        let parse = |text: String| text.parse().map_err(wrong);
        self.text(key)?.map(parse).transpose()
    }

    /// Fails if more than one of `keys` is given.
    pub fn at_most_one(&self, keys: &[&str]) -> PyResult<()> {
        let mut given = Vec::new();
        for &key in keys {
            given.extend(self.has(key)?.then_some(key));
        }
        match given[..] {
            [first, second, ..] => Err(PyValueError::new_err(format!(
                "{first} and {second} do not go together; leave one out"
            ))),
            _ => Ok(()),
        }
    }
}
