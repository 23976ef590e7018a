//! Tuned decoders, tested equal to the reference decoder.
