//! The RNTI flag, which `encode`, `decode` and `uart` share, and the RNTI that a failed DCI fits.
//!
//! The opposite sign can pass for an RNTI whose lowest bit is flipped.

use std::collections::BTreeMap;

use tripolar_model::{Design, decode_with_rnti};

use crate::failure::{Failure, Outcome};
use crate::output;

/// The most failed frames that are looked into, as each takes the slow reference decoder.
const MOST_SEARCHED: usize = 64;
/// Noise fits some RNTI once in 256 frames, so among more than these one fit says nothing.
const FEW_SEARCHED: usize = 8;

#[derive(clap::Args)]
pub struct RntiFlag {
    /// The RNTI that masks the CRC of an --nr dci design, in decimal or as 0xFFFF [default: 0]
    #[arg(long, value_name = "R", allow_negative_numbers = true, value_parser = parse)]
    rnti: Option<u16>,
}

fn parse(text: &str) -> Result<u16, &'static str> {
    let text = text.trim().to_ascii_lowercase();
    let number = match text.strip_prefix("0x") {
        Some(digits) => u16::from_str_radix(digits, 16),
        None => text.parse(),
    };
    number.map_err(|_| "an RNTI is 16 bits; use 0 to 65535, or 0x0 to 0xFFFF")
}

impl RntiFlag {
    /// The RNTI for the frames of `design`.
    pub fn of(&self, design: &Design) -> Outcome<u16> {
        match (self.rnti, design.takes_rnti()) {
            (Some(_), false) => Err(Failure::usage(
                "--rnti masks the CRC of a DCI, but this is no --nr dci design; leave it out",
            )),
            (None, true) => {
                output::note("Taking the RNTI as 0; --rnti sets another.");
                Ok(0)
            }
            (rnti, _) => Ok(rnti.unwrap_or(0)),
        }
    }
}

/// Looks for the RNTI that failed DCIs were sent to.
pub struct RntiSearch {
    design: Design,
    given: u16,
    searched: usize,
    /// The number of frames that each RNTI fits.
    fits: BTreeMap<u16, usize>,
}

impl RntiSearch {
    /// A search for another RNTI than the `given` one, if the design takes any.
    pub fn new(design: &Design, given: u16) -> Option<Self> {
        design.takes_rnti().then(|| Self {
            design: design.clone(),
            given,
            searched: 0,
            fits: BTreeMap::new(),
        })
    }

    /// Looks into a frame that failed the CRC.
    pub fn add(&mut self, symbols: &[i8]) {
        if self.searched < MOST_SEARCHED {
            self.searched += 1;
            if let Some(rnti) = self.fitting(symbols) {
                *self.fits.entry(rnti).or_default() += 1;
            }
        }
    }

    /// The RNTI masks the last 16 of the CRC's 24 bits, so the best path names it if the first 8 hold.
    fn fitting(&self, symbols: &[i8]) -> Option<u16> {
        let decoded = decode_with_rnti(&self.design, symbols, self.given).ok()?;
        let unmasked = self.design.info_bits(&decoded.payload).ok()?;
        let bits = decoded.list[decoded.selected]
            .info_bits
            .iter()
            .zip(unmasked);
        let mask = bits.fold(0, |mask, (&got, bit)| mask << 1 | u32::from(got != bit));
        let rnti = u16::try_from(mask).ok()?;
        let passes = !decode_with_rnti(&self.design, symbols, rnti)
            .ok()?
            .crc_failed;
        passes.then_some(rnti)
    }

    /// The RNTI that most frames fit, with their number, unless that may well be chance.
    fn found(&self) -> Option<(u16, usize)> {
        let (&rnti, &count) = self.fits.iter().max_by_key(|&(_, count)| count)?;
        (count > 1 || self.searched <= FEW_SEARCHED).then_some((rnti, count))
    }

    /// What the user is told of it.
    pub fn advice(&self) -> Option<String> {
        let (rnti, count) = self.found()?;
        let frames = match self.searched {
            1 => "Its CRC".to_owned(),
            MOST_SEARCHED => format!("In {count} of the first {MOST_SEARCHED} of them, the CRC"),
            _ => format!("In {count} of them, the CRC"),
        };
        Some(format!(
            "{frames} fits RNTI {rnti:#06X}; try --rnti {rnti:#06X}."
        ))
    }

    /// Whether an RNTI was found that a wrong sign cannot explain. Negating a frame flips the last
    /// bit of u, which is the RNTI's lowest.
    pub fn rules_out_the_sign(&self) -> bool {
        self.found().is_some_and(|(rnti, _)| rnti != self.given ^ 1)
    }
}
