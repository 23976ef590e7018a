//! Decoder circuits.

pub mod board;
pub mod rtl;
