//! From a payload to a frame: segments, CRCs, the places of the bits, and rate matching.

use super::{Design, Shortcuts};
use crate::code::{polar_transform, systematic_codeword};
use crate::crc::Crc;
use crate::error::LengthError;
use crate::levels::Levels;
use crate::matching::RateMatching;
use crate::nr::{self, Placement};
use crate::steps::Step;

impl Design {
    /// The 5G NR code that this is a design for, if any.
    pub fn nr(&self) -> Option<nr::Code> {
        self.nr
    }

    /// Whether the CRC is masked by an RNTI, as that of a DCI is.
    pub fn takes_rnti(&self) -> bool {
        self.nr.is_some_and(|code| code.kind() == nr::Kind::Dci)
    }

    /// The number of symbols in a frame: n, or a 5G NR code's E.
    pub fn frame_len(&self) -> usize {
        self.nr.map_or(self.n, nr::Code::e)
    }

    /// How codewords become a frame.
    pub fn rate_matching(&self) -> RateMatching {
        let whole = RateMatching::whole(self.n, self.bit_order);
        self.nr.map_or(whole, nr::Code::rate_matching)
    }

    /// The number of levels of a channel symbol.
    pub fn symbol_levels(&self) -> usize {
        2 * self.symbol_limit() as usize + 1
    }

    /// The largest magnitude of a channel symbol.
    pub fn symbol_limit(&self) -> i8 {
        self.channel.symbol_limit()
    }

    /// The levels of the decoding tree, from its root down. They are [`levels`](Self::levels), but
    /// that the root may be wider than a symbol if symbols are repeated.
    pub fn tree_levels(&self) -> Levels {
        self.rate_matching().tree_levels(self.levels())
    }

    /// For each segment, the index in u of each payload bit that it carries, in order. For a
    /// systematic code they are indices in the natural-order codeword.
    pub fn payload_positions(&self) -> Vec<Vec<usize>> {
        let (message, share) = (self.placement().message, self.share());
        let mut segments = vec![message[..share].to_vec(); self.rate_matching().segments];
        segments[0].drain(..self.filler());
        segments
    }

    /// The payload, then the CRC of each segment, with an RNTI of 0. Unless the code is 5G NR's,
    /// these bits fill the information set in this order.
    pub fn info_bits(&self, payload: &[bool]) -> Result<Vec<bool>, LengthError> {
        Ok(self.joined(&self.messages(payload, 0)?))
    }

    /// The frame of a payload, in channel order. A DCI gets an RNTI of 0.
    pub fn encode(&self, payload: &[bool]) -> Result<Vec<bool>, LengthError> {
        self.encode_with_rnti(payload, 0)
    }

    /// As [`encode`](Self::encode), for an RNTI. A code that [takes](Self::takes_rnti) none
    /// ignores it.
    pub fn encode_with_rnti(&self, payload: &[bool], rnti: u16) -> Result<Vec<bool>, LengthError> {
        let (placement, positions) = (self.placement(), self.rate_matching().positions());
        let mut frame = Vec::with_capacity(self.frame_len());
        for message in self.messages(payload, rnti)? {
            let mut word = vec![false; self.n];
            for (&index, bit) in placement.message.iter().zip(message) {
                word[index] = bit;
            }
            for &index in &placement.forced {
                word[index] = placement.forced_after(&word[..index]);
            }
            if self.systematic {
                systematic_codeword(&mut word, &self.info_mask());
            } else {
                polar_transform(&mut word);
            }
            frame.extend(positions.iter().map(|&position| word[position]));
        }
        frame.resize(self.frame_len(), false);
        Ok(frame)
    }

    pub(crate) fn placement(&self) -> Placement {
        let in_order = || Placement::in_order(self.info_set.clone());
        self.nr.map_or_else(in_order, Placement::of)
    }

    /// The steps of a decoder without blocks.
    pub(crate) fn bit_steps(&self) -> Vec<Step> {
        Shortcuts::none(&self.decided_mask(), &self.placement().forced).steps
    }

    /// The bits that a segment has before its CRC.
    pub(crate) fn share(&self) -> usize {
        self.k.div_ceil(self.rate_matching().segments)
    }

    /// The zeros before a payload that does not divide among the segments.
    fn filler(&self) -> usize {
        self.share() * self.rate_matching().segments - self.k
    }

    /// The CRC of a segment's `share` of the payload, its first bit highest.
    pub(crate) fn check_bits(&self, share: &[bool], rnti: u16) -> u32 {
        match self.nr {
            Some(code) => code.check_bits(share, rnti),
            None => self.crc.map_or(0, |crc| crc.remainder(share)),
        }
    }

    /// A segment's message: its `share` of the payload, then the CRC.
    pub(crate) fn message(&self, share: &[bool], rnti: u16) -> Vec<bool> {
        let (check, width) = (self.check_bits(share, rnti), self.crc.map_or(0, Crc::width));
        let check = (0..width).rev().map(|power| (check >> power) & 1 == 1);
        share.iter().copied().chain(check).collect()
    }

    fn messages(&self, payload: &[bool], rnti: u16) -> Result<Vec<Vec<bool>>, LengthError> {
        LengthError::check(self.k, payload.len())?;
        let filled = [&vec![false; self.filler()], payload].concat();
        let shares = filled.chunks(self.share());
        Ok(shares.map(|share| self.message(share, rnti)).collect())
    }

    /// The payload that the segments' `messages` hold, then their CRCs.
    pub(crate) fn joined(&self, messages: &[Vec<bool>]) -> Vec<bool> {
        let share = self.share();
        let payload = messages.iter().flat_map(|message| &message[..share]);
        let checks = messages.iter().flat_map(|message| &message[share..]);
        payload.skip(self.filler()).chain(checks).copied().collect()
    }
}
