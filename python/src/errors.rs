//! The library's errors as Python's exceptions.

use pyo3::PyErr;
use pyo3::exceptions::{PyRuntimeError, PyValueError};
use tripolar::{Error, ErrorKind};

/// A `ValueError` for what is the caller's to mend, and otherwise a `RuntimeError`.
pub fn exception(error: impl Into<Error>) -> PyErr {
    let error = error.into();
    let message = error.spelled(keyword);
    match error.kind() {
        ErrorKind::Input => PyValueError::new_err(message),
        _ => PyRuntimeError::new_err(message),
    }
}

/// The keyword that sets a field of the library.
fn keyword(field: &str) -> String {
    let renamed = match field {
        "list_size" => "list",
        "selection" => "select",
        "output" => "folder",
        _ => field,
    };
    renamed.to_owned()
}
