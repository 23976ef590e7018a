//! Between the ports and the decoding loop.

pub mod frames;
pub mod front;
pub mod intake;
pub mod readout;
pub mod registers;
pub mod traffic;
mod transform;
mod verdict;
