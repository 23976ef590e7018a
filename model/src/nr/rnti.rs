//! The RNTIs that a receiver listens for.

use crate::{InvalidValue, require};

/// The RNTIs for which a DCI is accepted. One decoding checks them all.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Rntis {
    /// One of these. Repeat one to ask for fewer.
    Among([u16; Self::MOST]),
    /// Any at all, which leaves 8 bits of the CRC as a check.
    Any,
}

impl Rntis {
    /// The most that can be named.
    pub const MOST: usize = 4;
    /// The width of one.
    pub const BITS: usize = 16;

    /// One to four of them.
    pub fn among(rntis: &[u16]) -> Result<Self, InvalidValue> {
        let (count, most) = (rntis.len(), Self::MOST);
        require!(
            (1..=most).contains(&count),
            rnti,
            " names {count} RNTIs, and one decoding checks 1 to {most}; or accept any"
        );
        Ok(Self::Among(std::array::from_fn(|i| rntis[i % count])))
    }

    /// Whether a DCI for `rnti` is accepted.
    pub fn accept(self, rnti: u16) -> bool {
        match self {
            Self::Among(rntis) => rntis.contains(&rnti),
            Self::Any => true,
        }
    }
}

impl From<u16> for Rntis {
    fn from(rnti: u16) -> Self {
        Self::Among([rnti; Self::MOST])
    }
}
