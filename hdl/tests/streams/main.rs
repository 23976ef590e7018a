//! The unrolled core and the encoder at their ports, against the model, with stalls.

mod bench;
mod encoder;
mod unrolled;
