//! What the encoder and the decoder's front end share: a code's parameters, and the order in which
//! its codeword's bits are sent.
//!
//! Codes of several lengths share one memory, of the longest length. A code 2^s times shorter uses
//! every 2^s-th place. So the top five bits of a place always name its sub-block, and a count of
//! places wraps at the code's own length.

mod parameters;
mod walker;

pub use parameters::Parameters;
pub use walker::{WalkerInputs, spread, sub_block_order, walker};
