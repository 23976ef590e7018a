//! Runs tripolar decoders: co-simulation of a generated core against the model, and Monte Carlo
//! estimates of the frame error rate.

pub mod cosim;
pub mod files;
pub mod montecarlo;
pub mod tool;
