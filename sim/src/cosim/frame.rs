//! What goes into a core, and what comes out.

use std::fmt;

use serde::{Deserialize, Serialize};
use tripolar_hdl::STEP_FRACTION_BITS;
use tripolar_model::nr::Rntis;

use super::header::Header;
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
    /// `s_axis_tid`, which chooses the code in a core that has several.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub tid: Option<u8>,
    /// `s_axis_tuser`, in a core that has a DCI code.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub rnti: Option<u16>,
    /// `s_axis_tuser`, in a core of every 5G size.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub header: Option<Header>,
    /// Two's-complement samples or symbols, or an encoder's payload bits; whole beats, unless the
    /// frame is full. The most negative symbol is an erasure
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
            tid: (ports.tid_bits > 0).then_some(0),
            rnti: ports.takes_rnti.then_some(0),
            header: None,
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

    /// The place of its code among the core's designs.
    pub fn code(&self) -> usize {
        self.tid.unwrap_or(0).into()
    }

    /// The value of `s_axis_tuser`.
    pub fn tuser(&self) -> u128 {
        (self.header).map_or(self.rnti.unwrap_or(0).into(), Header::tuser)
    }

    /// The RNTIs for which a decoder should accept it.
    pub(super) fn rntis(&self) -> Rntis {
        (self.header).map_or(self.rnti.unwrap_or(0).into(), Header::accepted)
    }

    /// The levels that a decoder should see, if their magnitude goes up to `limit`.
    pub(super) fn levels(&self, limit: i8) -> Vec<i8> {
        let limit = u32::from(limit.unsigned_abs());
        let level = |&symbol: &i32| {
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
        };
        self.symbols.iter().map(level).collect()
    }

    /// Why it cannot be sent through `ports`, if a full frame has `full` symbols.
    pub(super) fn misfit(&self, ports: Ports, full: usize) -> Option<String> {
        let (length, each) = (self.symbols.len(), ports.in_symbols);
        let wide = |symbol: &&i32| !ports.symbol_range().contains(*symbol);
        if self.header.is_some() != ports.takes_header {
            return Some(match ports.takes_header {
                true => "has no header, and the core needs each frame's size".into(),
                false => "has a header, and the core takes no size with a frame".into(),
            });
        } else if let Some(cause) = self.header.and_then(Header::misfit) {
            return Some(cause);
        } else if length == 0 || length != full && (length > full || length % each != 0) {
            return Some(format!(
                "has {length} symbols, and the core takes up to {full}, in beats of {each}"
            ));
        } else if length < full && !self.tlast {
            return Some("is short, and has no tlast to end it".into());
        } else if let Some(symbol) = self.symbols.iter().find(wide) {
            let bits = ports.symbol_bits;
            return Some(format!(
                "has the symbol {symbol}, and the core's have {bits} bits"
            ));
        } else if self.code() >> ports.tid_bits.min(8) != 0 {
            let (tid, bits) = (self.code(), ports.tid_bits);
            return Some(format!("has tid {tid}, and the core's has {bits} bits"));
        } else if self.rnti.is_some() && !ports.takes_rnti {
            return Some("has an RNTI, and the core takes none".into());
        }
        let given = [("threshold", self.threshold), ("step", self.step)];
        let given = given
            .iter()
            .filter_map(|&(port, value)| Some((port, value?)));
        match (&Vec::from_iter(given)[..], ports.scale_port()) {
            ([], None) => None,
            ([(port, value)], Some(pin)) if *port == pin.name && value >> pin.width == 0 => None,
            (_, Some(pin)) => Some(format!("needs a {} of {} bits", pin.name, pin.width)),
            ([(port, _), ..], None) => {
                Some(format!("has a {port}, and the core has no soft input"))
            }
        }
    }
}

/// A frame from the output port.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Reply {
    /// The k payload bits, or an encoder's coded bits.
    pub payload: Vec<bool>,
    /// `m_axis_tuser[0]`: the input frame ended early.
    pub short: bool,
    /// `m_axis_tuser[1]`: no path passed the CRC, the frame was empty, or its tid has no code.
    pub crc_failed: bool,
    /// `m_axis_tuser[2]` of a core of every 5G size, which alone has this and the following bits.
    pub looks_like_noise: bool,
    /// `m_axis_tuser[3]`: the core serves no such size.
    pub forbidden: bool,
    /// `m_axis_tuser[31:16]`: the RNTI that a DCI's CRC fits, or else 0.
    pub rnti: u16,
}

impl Reply {
    /// The value of `m_axis_tuser` on its last beat.
    pub fn tuser(&self) -> u32 {
        let flags = [
            self.short,
            self.crc_failed,
            self.looks_like_noise,
            self.forbidden,
        ];
        let flags = flags
            .into_iter()
            .rfold(0, |word, flag| word << 1 | u32::from(flag));
        flags | u32::from(self.rnti) << 16
    }

    /// Takes in the bits of `tuser` that have a meaning.
    pub(super) fn set_tuser(&mut self, tuser: u32) {
        let flags = [0, 1, 2, 3].map(|bit| tuser >> bit & 1 == 1);
        [
            self.short,
            self.crc_failed,
            self.looks_like_noise,
            self.forbidden,
        ] = flags;
        self.rnti = (tuser >> 16) as u16;
    }

    /// The reply to a size that the core does not serve, with `bits` in its one beat.
    pub(super) fn refusal(bits: usize) -> Self {
        Self {
            payload: vec![false; bits],
            crc_failed: true,
            forbidden: true,
            ..Self::default()
        }
    }
}

impl fmt::Display for Reply {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for &bit in &self.payload {
            write!(f, "{}", u8::from(bit))?;
        }
        let flags = self.tuser() & 0xF;
        write!(f, " with tuser {flags:02b}")?;
        match self.rnti {
            0 => Ok(()),
            rnti => write!(f, " and RNTI {rnti:#06X}"),
        }
    }
}
