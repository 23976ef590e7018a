//! Cores and encoders at their ports, against the model, with stalls.

mod bench;
mod codes;
mod encoder;
mod unrolled;
