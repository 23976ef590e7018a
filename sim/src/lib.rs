//! Runs tripolar decoders: co-simulation of a generated core against the model, Monte Carlo
//! estimates of the error rate, and the files that keep those runs.

pub mod cosim;
mod error;
pub mod files;
pub mod montecarlo;
pub mod results;
pub mod tool;

#[doc(hidden)]
pub use error::Context;
pub use error::{Error, ErrorKind, Result};
