//! Decoder circuits.
