//! From received values to a design's channel symbols.

use super::frames::{FrameFormat, Received};
use crate::design::Design;
use crate::trit::Trit;

/// What real values are measured against.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Scale {
    /// They are LLRs, and get the design's quantizer.
    Design,
    /// Values of less than this size are erased.
    Threshold(f64),
}

/// Quantizes frames for a design, and watches for input that was probably meant another way.
pub struct Intake {
    threshold: f64,
    /// The share of symbols that are erased at the design point.
    design_erasures: f64,
    has_llrs: bool,
    /// The number of negative, zero and positive values.
    signs: [u64; 3],
    erasures: u64,
}

impl Intake {
    /// Starts on a new stream of frames.
    pub fn new(design: &Design, scale: Scale) -> Self {
        Self {
            threshold: match scale {
                Scale::Design => design.threshold_llr(),
                Scale::Threshold(threshold) => threshold,
            },
            design_erasures: design
                .design_channel()
                .distribution()
                .probability(Trit::Erased),
            has_llrs: false,
            signs: [0; 3],
            erasures: 0,
        }
    }

    /// The symbols of the next frame.
    pub fn symbols(&mut self, received: &Received) -> Vec<Trit> {
        let is_llr = received.format == FrameFormat::Llr;
        self.has_llrs |= is_llr;
        let threshold = if is_llr { self.threshold } else { 1.0 };
        let quantize = |&value: &f64| {
            let symbol = Trit::quantize(value, threshold);
            self.signs[Trit::quantize(value, 0.0).index()] += 1;
            self.erasures += u64::from(symbol == Trit::Erased);
            symbol
        };
        received.values.iter().map(quantize).collect()
    }

    /// How LLRs are quantized, in words.
    pub fn rule(&self) -> String {
        format!("erasing those below {}", self.threshold)
    }

    /// What is odd about the frames so far. `detected` is the format if the reader had to find it,
    /// and `negated` whether it flipped the signs.
    pub fn doubt(&self, detected: Option<FrameFormat>, negated: bool) -> Option<String> {
        let total: u64 = self.signs.iter().sum();
        let share = self.erasures as f64 / total as f64;
        let none_negative = self.signs[if negated { 2 } else { 0 }] == 0 && self.signs[1] < total;
        if self.has_llrs && none_negative {
            Some("no value is negative, so every bit looks the same; for signed bytes that were dumped unsigned use --signed 8, and for values around a middle, such as 128, --offset".into())
        } else if self.has_llrs && share > 0.4 + self.design_erasures {
            Some(format!(
                "{:.0}% of the values were erased, against {:.0}% at the design point; if they are samples and not LLRs, set --threshold",
                100.0 * share,
                100.0 * self.design_erasures
            ))
        } else if detected == Some(FrameFormat::Symbols) && none_negative && share >= 0.25 {
            Some("no symbol was -1, and each 0 was read as an erasure; for hard decisions use --input bits".into())
        } else {
            None
        }
    }
}
