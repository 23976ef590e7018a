//! The RNTI flag, which `encode`, `decode` and `uart` share, and the RNTI that a failed DCI fits.
//!
//! The opposite sign can pass for an RNTI whose lowest bit is flipped.

use std::collections::BTreeMap;

use tripolar::answers::only_rnti;
use tripolar_model::nr::Rntis;
use tripolar_model::{Design, decode_with_rntis};

use crate::failure::{Failure, OrUsage, Outcome};
use crate::output;

/// The most failed frames that are looked into, as each takes the slow reference decoder.
const MOST_SEARCHED: usize = 64;
/// Noise fits some RNTI once in 256 frames, so among more than these one fit says nothing.
const FEW_SEARCHED: usize = 8;

#[derive(clap::Args)]
pub struct RntiFlag {
    /// The RNTI that masks the CRC of an --nr dci design, in decimal or as 0xFFFF [default: 0]
    #[arg(long, value_name = "R", allow_negative_numbers = true, value_delimiter = ',',
        value_parser = parse)]
    rnti: Vec<Rntis>,
}

fn parse(text: &str) -> Result<Rntis, &'static str> {
    let text = text.trim().to_ascii_lowercase();
    if text == "any" {
        return Ok(Rntis::Any);
    }
    let number = match text.strip_prefix("0x") {
        Some(digits) => u16::from_str_radix(digits, 16),
        None => text.parse(),
    };
    number
        .map(Rntis::from)
        .map_err(|_| "an RNTI is 16 bits; use 0 to 65535, or 0x0 to 0xFFFF")
}

impl RntiFlag {
    /// The one RNTI for the frames of `design`.
    pub fn of(&self, design: &Design) -> Outcome<u16> {
        only_rnti(self.accepted(design)?).ok_or_else(|| {
            Failure::usage("--rnti names one RNTI here; only `decode` takes several, or any")
        })
    }

    /// Those for which a frame of `design` is accepted.
    pub fn accepted(&self, design: &Design) -> Outcome<Rntis> {
        match (&self.rnti[..], design.takes_rnti()) {
            ([_, ..], false) => Err(Failure::usage(
                "--rnti masks the CRC of a DCI, but this is no --nr dci design; leave it out",
            )),
            ([], takes_rnti) => {
                if takes_rnti {
                    output::note("Taking the RNTI as 0; --rnti sets another.");
                }
                Ok(0.into())
            }
            (&[rntis], _) => Ok(rntis),
            (several, _) => {
                let rntis: Option<Vec<u16>> = several.iter().copied().map(only_rnti).collect();
                let lone =
                    || Failure::usage("--rnti any accepts every RNTI; name no other with it");
                Rntis::among(&rntis.ok_or_else(lone)?).or_usage()
            }
        }
    }
}

/// Looks for the RNTI that failed DCIs were sent to.
pub struct RntiSearch {
    design: Design,
    given: Rntis,
    searched: usize,
    /// The number of frames that each RNTI fits.
    fits: BTreeMap<u16, usize>,
}

impl RntiSearch {
    /// A search for another RNTI than those `given`, if there can be one.
    pub fn new(design: &Design, given: Rntis) -> Option<Self> {
        (design.takes_rnti() && given != Rntis::Any).then(|| Self {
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

    /// Only the nearest path is believed, as each further one gives noise another chance.
    fn fitting(&self, symbols: &[i8]) -> Option<u16> {
        let decoded = decode_with_rntis(&self.design, symbols, Rntis::Any).ok()?;
        let distance = decoded.list[decoded.selected].distance;
        let is_nearest = decoded.list.iter().all(|path| path.distance >= distance);
        decoded
            .rnti
            .filter(|_| is_nearest && !decoded.looks_like_noise)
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
        self.found()
            .is_some_and(|(rnti, _)| !self.given.accept(rnti ^ 1))
    }
}
