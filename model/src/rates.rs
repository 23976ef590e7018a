//! The achievable rates of the paper's first two figures.

use crate::algebra::Llr;
use crate::channel::{Channel, EbN0};
use crate::error::InvalidValue;
use crate::evolution::TritDistribution;

/// The rates that polar codes reach as n grows, in bits a symbol, on one Gaussian channel.
#[derive(Debug, Clone, Copy, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Rates {
    /// Es/N0 = 1/(2σ²), in dB.
    pub esn0_db: f64,
    /// Unquantized SC on the Gaussian channel: its capacity.
    pub unquantized: f64,
    /// Unquantized SC on the three-level channel: that channel's capacity.
    pub ternary_channel: f64,
    /// Ternary SC on the three-level channel.
    pub ternary_decoder: f64,
}

impl Rates {
    /// The Eb/N0 in dB of a code of `rate` on this channel.
    pub fn ebn0_db(&self, rate: f64) -> f64 {
        self.esn0_db - 10.0 * rate.log10()
    }
}

/// The three rates at an Es/N0 from −50 to 100 dB.
pub fn rates(esn0_db: f64) -> Result<Rates, InvalidValue> {
    let channel = Channel::new(EbN0::from_db(esn0_db)?, 1.0);
    let symbol = channel.distribution();
    Ok(Rates {
        esn0_db,
        unquantized: channel.unquantized_capacity(),
        ternary_channel: symbol.capacity(),
        ternary_decoder: good_fraction(&symbol, TOLERANCE * symbol.capacity()),
    })
}

const TOLERANCE: f64 = 1e-5;

fn good_fraction(node: &TritDistribution, tolerance: f64) -> f64 {
    let capacity = node.capacity();
    if capacity.min(1.0 - capacity) <= tolerance || tolerance >= 0.5 {
        return capacity;
    }
    let child = |child: TritDistribution| good_fraction(&child, 2.0 * tolerance);
    0.5 * (child(node.check(node)) + child(node.variable(node)))
}
