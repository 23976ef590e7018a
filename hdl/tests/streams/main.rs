//! Cores and encoders at their ports, against the model, with stalls.

mod any_size;
mod bench;
mod codes;
mod empty;
mod encoder;
#[path = "../../../model/tests/common/ensembles.rs"]
mod ensembles;
mod loading;
mod pace;
mod ssc;
mod unrolled;
mod widths;
