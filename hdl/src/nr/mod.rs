//! Works out a 5G code from its size at run time, for the decoder and the encoder of every size.
//! Section numbers are those of 3GPP TS 38.212.
//!
//! The [`sizer`] turns a frame's channel, A and E into its lengths and its rate matching, in about a
//! dozen clocks. The [`layout`] then goes down the reliability sequence to mark the bits that are not
//! frozen, and gives them in the order of decoding, one a clock. Both run while the frame comes in.

mod layout;
mod limits;
mod placer;
mod search;
mod sizer;
#[cfg(test)]
mod tests;

pub use self::layout::{LayoutInputs, layout, layout_clocks};
pub use self::limits::{REPLY_BITS, longest_payload, most_carriers};
pub use self::placer::{PARITY_PERIOD, Placed, SYNDROME_BITS};
pub use self::sizer::{LONGEST_SEGMENT, REQUEST_BITS, Request, SIZING_CLOCKS, Size, sizer};
