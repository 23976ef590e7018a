//! The RNTI flag, which `encode`, `decode` and `uart` share.

use tripolar_model::Design;

use crate::failure::{Failure, Outcome};
use crate::output;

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
