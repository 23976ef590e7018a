//! What goes into a core, and what comes out.

use std::fmt;

use serde::{Deserialize, Serialize};
use tripolar_hdl::STEP_FRACTION_BITS;
use tripolar_model::{Design, decode_levels};

use super::CosimError;
use super::ports::Ports;

/// The `step` at which a sample is its own level.
pub(super) const UNIT_STEP: u32 = 1 << STEP_FRACTION_BITS;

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
    /// The `step` input, which takes its place in a core with more than three levels.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub step: Option<u32>,
    /// Whole beats of two's-complement samples or symbols. The most negative symbol is an erasure
    /// among three levels, and among more it counts as the one above it.
    pub symbols: Vec<i32>,
}

impl Frame {
    /// A frame whose `scale` goes to whichever port the core has for it.
    pub(super) fn new(ports: Ports, index: u64, scale: Option<u32>, symbols: Vec<i32>) -> Self {
        Self {
            index,
            tlast: true,
            threshold: scale.filter(|_| ports.limit == 1),
            step: scale.filter(|_| ports.limit > 1),
            symbols,
        }
    }

    /// A full frame that the core reads as `levels`, whether its input is soft or not.
    pub(super) fn of_levels(ports: Ports, index: u64, levels: impl Iterator<Item = i8>) -> Self {
        let unit = if ports.limit == 1 { 1 } else { UNIT_STEP };
        let scale = ports.soft_bits.map(|_| unit);
        Self::new(ports, index, scale, levels.map(i32::from).collect())
    }

    /// The value of a soft input's `threshold` or `step` port.
    pub fn scale(&self) -> Option<u32> {
        self.threshold.or(self.step)
    }

    /// The level that the decoder should see for one of the frame's symbols.
    fn level(&self, symbol: i32, limit: u32) -> i8 {
        let size = symbol.unsigned_abs();
        let size = match (self.threshold, self.step) {
            (Some(threshold), _) => u32::from(size >= threshold),
            (_, Some(step)) => (UNIT_STEP * size + step / 2)
                .checked_div(step)
                .unwrap_or(limit),
            _ if limit == 1 => u32::from(size == 1),
            _ => size,
        };
        (symbol.signum() * size.min(limit).cast_signed()) as i8
    }

    /// The bit-accurate model's answer.
    pub fn expected(&self, design: &Design) -> Reply {
        let limit = design.levels().limit_at(0).unsigned_abs().into();
        let mut levels: Vec<i8> = self.symbols.iter().map(|&s| self.level(s, limit)).collect();
        levels.resize(design.n(), 0);
        let decoded = decode_levels(design, &levels).expect("there are n symbols");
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
            let given = [("threshold", self.threshold), ("step", self.step)];
            let given: Vec<_> = given
                .iter()
                .filter_map(|&(port, value)| Some((port, value?)))
                .collect();
            match (&given[..], ports.scale_port()) {
                ([], None) => return Ok(()),
                ([(port, value)], Some((name, bits))) if *port == name && value >> bits == 0 => {
                    return Ok(());
                }
                (_, Some((name, bits))) => format!("needs a {name} of {bits} bits"),
                ([(port, _), ..], None) => format!("has a {port}, and the core has no soft input"),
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
