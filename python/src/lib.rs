//! `tripolar._native`, on which the Python package in `tripolar/` is built.
//!
//! That package has the signatures and the documentation, and handles NumPy's shapes. Received
//! values come here with an `.npy` header, so that they go through the command's own reader.
//!
//! The crate is empty without its feature `bindings`, so plain `cargo` commands need no Python.
//! `scripts/test-python` builds it in the workspace's own target directory and runs `python/tests`.
#![cfg(feature = "bindings")]

mod design;
mod errors;
mod folder;
mod frames;
mod interrupt;
mod keywords;
mod rates;
mod spec;

use pyo3::prelude::*;

#[pymodule]
fn _native(module: &Bound<PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<design::Design>()
}
