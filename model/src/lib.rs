//! Polar codes, channels, density evolution, cost tables and decoders. Knows no hardware.

pub mod fast;
