//! A word that a decoder ends with.

/// One path of the final list.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Candidate<T = u32> {
    /// The payload, then the CRC.
    pub info_bits: Vec<bool>,
    /// The final path metric. With `node`, min-sum or an ensemble it is the distance.
    pub metric: T,
    /// The sum of the magnitudes of the symbols or LLRs that contradict the codeword. With three
    /// levels that is their number. The most likely codeword has the least.
    pub distance: T,
    /// Whether the CRC passes, and an ensemble's spare bits are 0. True without either.
    pub crc_ok: bool,
    /// The RNTI that a DCI's CRC fits, if any does, accepted or not. The fast decoders leave it out.
    pub rnti: Option<u16>,
}
