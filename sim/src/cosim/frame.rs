//! What goes into a core, and what comes out.

use std::fmt;

use serde::{Deserialize, Serialize};
use tripolar_model::{Design, Trit, decode};

use super::CosimError;
use super::ports::Ports;

/// The other code of an erased symbol, `10`, as a two's-complement number.
pub(super) const SPARE_ERASURE: i32 = -2;

/// A frame as it crosses the input port.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Frame {
    /// Its place in its run, from 0. With the run's seed, this fixes its stalls.
    pub index: u64,
    /// Whether its last beat has `tlast`. A short frame's must.
    pub tlast: bool,
    /// The `threshold` input of a soft-input core.
    pub threshold: Option<u32>,
    /// Whole beats of two's-complement symbols: samples, or 1, -1, and 0 or -2 for an erasure.
    pub symbols: Vec<i32>,
}

impl Frame {
    /// A full frame that the core reads as `trits`, whether its input is soft or not.
    pub(super) fn from_trits(ports: Ports, index: u64, trits: &[Trit]) -> Self {
        Self {
            index,
            tlast: true,
            threshold: ports.soft_bits.map(|_| 1),
            symbols: trits.iter().map(|trit| trit.value().into()).collect(),
        }
    }

    /// The `n` symbols that the decoder should see.
    fn trits(&self, n: usize) -> Vec<Trit> {
        let threshold = self.threshold.unwrap_or(1).max(1);
        let quantize = |&symbol: &i32| match symbol {
            SPARE_ERASURE if self.threshold.is_none() => Trit::Erased,
            _ if symbol.unsigned_abs() < threshold => Trit::Erased,
            ..0 => Trit::Minus,
            _ => Trit::Plus,
        };
        let mut trits: Vec<Trit> = self.symbols.iter().map(quantize).collect();
        trits.resize(n, Trit::Erased);
        trits
    }

    /// The bit-accurate model's answer.
    pub fn expected(&self, design: &Design) -> Reply {
        let decoded = decode(design, &self.trits(design.n())).expect("there are n symbols");
        Reply {
            payload: decoded.payload,
            short: self.symbols.len() < design.n(),
            crc_failed: decoded.crc_failed,
        }
    }

    /// Refuses a frame that cannot be sent through `ports`.
    pub(super) fn validate(&self, ports: Ports) -> Result<(), CosimError> {
        let (length, half) = (self.symbols.len(), 1 << (ports.symbol_bits() - 1));
        let wide = |symbol: &&i32| !(-half..half).contains(*symbol);
        let cause = if length == 0 || length > ports.n || length % ports.in_symbols != 0 {
            let (beats, each) = (ports.in_beats(), ports.in_symbols);
            format!("has {length} symbols, and the core takes up to {beats} beats of {each}")
        } else if length < ports.n && !self.tlast {
            "is short, and has no tlast to end it".into()
        } else if let Some(symbol) = self.symbols.iter().find(wide) {
            let bits = ports.symbol_bits();
            format!("has the symbol {symbol}, and the core's have {bits} bits")
        } else {
            match (self.threshold, ports.soft_bits) {
                (None, None) => return Ok(()),
                (Some(threshold), Some(bits)) if threshold >> bits == 0 => return Ok(()),
                (_, Some(bits)) => format!("needs a threshold of {bits} bits"),
                (Some(_), None) => "has a threshold, and the core has no soft input".into(),
            }
        };
        Err(CosimError::Frame(format!("frame {} {cause}", self.index)))
    }
}

/// A frame from the output port.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Reply {
    /// The k payload bits.
    pub payload: Vec<bool>,
    /// `m_axis_tuser[0]`: the input frame ended early.
    pub short: bool,
    /// `m_axis_tuser[1]`: no path passed the CRC.
    pub crc_failed: bool,
}

impl fmt::Display for Reply {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for &bit in &self.payload {
            write!(f, "{}", u8::from(bit))?;
        }
        let (high, low) = (u8::from(self.crc_failed), u8::from(self.short));
        write!(f, " with tuser {high}{low}")
    }
}
