//! All that a core says of a frame, as quickly as the model can work it out.
//!
//! The fast decoder checks one RNTI, and gives one distance for all segments. The few frames for
//! which that is too little go to the reference decoder.

use std::borrow::Cow;

use tripolar_model::nr::Rntis;
use tripolar_model::{Design, LengthError, decode_with_rntis, fast};

/// A decoded frame.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Answer<'a> {
    /// The payload of the path that was selected.
    pub payload: Cow<'a, [bool]>,
    /// No path passed the CRC, or the frame is empty.
    pub crc_failed: bool,
    /// As [`Decoded::empty`](tripolar_model::Decoded::empty).
    pub empty: bool,
    /// That path's distance to what was received.
    pub distance: u32,
    /// The RNTI that the CRC fits, if the frame is a DCI and has not failed.
    pub rnti: Option<u16>,
    /// As [`Decoded::looks_like_noise`](tripolar_model::Decoded::looks_like_noise).
    pub looks_like_noise: bool,
}

/// The one RNTI that `rntis` accept, if there are no more.
pub fn only_rnti(rntis: Rntis) -> Option<u16> {
    match rntis {
        Rntis::Among([first, ..]) if rntis == first.into() => Some(first),
        _ => None,
    }
}

impl<'a> Answer<'a> {
    /// Completes the `fast` decoder's answer to `symbols`, for which it was given any [`only_rnti`].
    pub fn of(
        design: &Design,
        symbols: &[i8],
        rntis: Rntis,
        fast: &'a fast::Answer,
    ) -> Result<Self, LengthError> {
        let distance = fast.distance as u32;
        let is_noise = |limits: Vec<u32>| match limits.iter().all(|&limit| distance < limit) {
            true => Some(false),
            false => (distance >= limits.iter().sum()).then_some(true),
        };
        let looks_like_noise = (design.noise_limits(symbols, rntis)).map_or(Some(false), is_noise);
        if let Some((rnti, looks_like_noise)) = only_rnti(rntis).zip(looks_like_noise) {
            return Ok(Self {
                payload: Cow::Borrowed(&fast.payload),
                crc_failed: fast.crc_failed,
                empty: fast.empty,
                distance,
                rnti: (design.takes_rnti() && !fast.crc_failed).then_some(rnti),
                looks_like_noise,
            });
        }
        let decoded = decode_with_rntis(design, symbols, rntis)?;
        Ok(Self {
            distance: decoded.list[decoded.selected].distance,
            payload: Cow::Owned(decoded.payload),
            crc_failed: decoded.crc_failed,
            empty: decoded.empty,
            rnti: decoded.rnti,
            looks_like_noise: decoded.looks_like_noise,
        })
    }
}
