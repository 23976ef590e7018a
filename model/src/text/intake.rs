//! From a file's frames to a design's channel symbols.
//!
//! Each of these signs gives a warning:
//!
//! | Sign | Likely cause | Cure |
//! |---|---|---|
//! | No LLR or level is negative | An unsigned dump | `--signed` or `--offset` |
//! | The values are under half, or over three times, the size of the design's LLRs; or far more are erased than it expects | Samples, and not LLRs | `--auto-scale` or `--threshold` |
//! | All LLRs are whole numbers within the design's levels | They are quantized already | `--input levels` |
//! | No symbol is −1 | Hard decisions | `--input bits` |
//! | The first values of four or more frames count up | A counter in a file with no header | Mend the file |
//! | Every second value is much smaller than the others | Complex samples of BPSK | Keep the real parts |

use super::frames::{FrameFormat, FrameReader};
use super::qpsk::IF_BPSK;
use crate::channel::{Channel, Scale};
use crate::design::Design;
use crate::error::InputError;
use crate::fast::{Backend, quantize};
use crate::math::{is_whole, ln, ln_gaussian_tail, low_byte};
use crate::trit::Trit;
use crate::{InvalidValue, invalid};

/// [`Gain::Auto`] measures the latest frame, or this many values if the frame is shorter. Their
/// mean size is then known to about 5%.
const GAIN_WINDOW: usize = 128;
/// The sizes of the values are averaged over the first of these many frames, and from then on over
/// one frame in the second. That is prime, so that no cycle of frames is always met at one place.
const SAMPLING: (u64, u64) = (256, 7);
/// This many first values in a row that count are no chance.
const COUNTED_FRAMES: u64 = 4;

/// What real values are measured against.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
#[non_exhaustive]
pub enum Gain {
    /// They are LLRs, and get the design's quantizer.
    #[default]
    Design,
    /// Values of less than this size are erased, and a step is twice this.
    Threshold(f64),
    /// Each frame is first brought to the mean size of the design's LLRs.
    Auto,
}

/// Quantizes frames for a design in constant memory, and watches for input that was probably meant
/// another way.
pub struct Intake {
    format: Option<FrameFormat>,
    gain: Gain,
    /// The design's channel.
    channel: Channel,
    /// The level of a hard decision, or of the symbol `+`.
    hard_level: i8,
    /// The latest values, for [`Gain::Auto`].
    window: Vec<f64>,
    tally: Tally,
    backend: Backend,
}

/// What all the frames so far held.
#[derive(Default)]
struct Tally {
    frames: u64,
    /// The values that were sampled, with the erasures among them and their size.
    values: u64,
    erasures: u64,
    scale: Scale,
    some_negative: bool,
    some_positive: bool,
    /// Whether a value was not a whole number in the range of a symbol.
    some_off_levels: bool,
    /// Whether a value was not at one of the very ends of that range.
    some_off_limit: bool,
    /// The sampled sizes at even and at odd places, which for QPSK are those of I and of Q.
    parts: [f64; 2],
    /// The size of the latest first value, and whether one was not 1 more than that before it.
    first: f64,
    some_out_of_count: bool,
}

impl Intake {
    /// Starts on a new stream of frames. Without a `format`, the values tell symbols from LLRs,
    /// unless the `gain` says that they are real.
    pub fn new(design: &Design, format: Option<FrameFormat>, gain: Gain) -> Self {
        let channel = design.design_channel();
        let ln_flip = ln_gaussian_tail(1.0 / channel.sigma());
        Self {
            format: format.or((gain != Gain::Design).then_some(FrameFormat::Llr)),
            gain,
            channel,
            hard_level: channel.level(ln(1.0 - libm::exp(ln_flip)) - ln_flip).max(1),
            window: Vec::new(),
            tally: Tally::default(),
            backend: Backend::fastest(),
        }
    }

    fn limit(&self) -> i8 {
        self.channel.symbol_limit()
    }

    /// The symbols of the next frame, or `None` at the end.
    pub fn next(&mut self, reader: &mut FrameReader) -> Result<Option<Vec<i8>>, InputError> {
        let Some(frame) = reader.next_within(self.format, self.limit())? else {
            return Ok(None);
        };
        let values = &frame.values;
        let symbols: Vec<i8> = match (frame.format, self.gain) {
            (FrameFormat::Levels, _) => self.backend.map(values, Vec::new(), low_byte),
            (FrameFormat::Llr, Gain::Design) => quantize(&self.channel, values, self.backend),
            (FrameFormat::Llr, Gain::Threshold(threshold)) => quantize(
                &self.channel.with_threshold(threshold),
                values,
                self.backend,
            ),
            (FrameFormat::Llr, Gain::Auto) => {
                let factor = self.follow(values);
                let llrs = Vec::from_iter(values.iter().map(|value| factor * value));
                quantize(&self.channel, &llrs, self.backend)
            }
            _ => self
                .backend
                .map(values, Vec::new(), |x| low_byte(x) * self.hard_level),
        };
        // Levels are the user's own choice, and only their signs are doubted.
        self.tally.add_signs(values);
        if frame.format != FrameFormat::Levels {
            self.tally.add_sizes(values, &symbols, self.limit().into());
        }
        reader.recycle(frame);
        Ok(Some(symbols))
    }

    /// The factor for a new frame.
    fn follow(&mut self, values: &[f64]) -> f64 {
        let kept = GAIN_WINDOW.saturating_sub(values.len());
        self.window.drain(..self.window.len().saturating_sub(kept));
        self.window.extend(values);
        let mut scale = Scale::default();
        scale.add(&self.window);
        scale.factor(&self.channel).unwrap_or(1.0)
    }

    /// How the frames from `reader` were taken, where the user has not said it all.
    pub fn summary(&self, reader: &FrameReader) -> Option<String> {
        let is_wide = self.limit() > 1;
        match (self.gain, reader.detected_format().or(self.format)?) {
            (Gain::Auto, _) => {
                let factor = self.tally.scale.factor(&self.channel)?;
                Some(format!(
                    "Scaled each frame to the design's LLRs, by about {}.",
                    rounded(factor)
                ))
            }
            (_, FrameFormat::Symbols | FrameFormat::Bits) if is_wide => Some(format!(
                "Read the values as hard decisions, each of level {}.",
                self.hard_level
            )),
            (_, FrameFormat::Llr) if self.format.is_none() => Some(match is_wide {
                true => format!(
                    "Read the values as LLRs, in steps of {}.",
                    self.channel.step_llr()
                ),
                false => format!(
                    "Read the values as LLRs, erasing those below {}.",
                    self.channel.threshold_llr()
                ),
            }),
            _ => None,
        }
    }

    /// Another name for [`warning`](Self::warning).
    #[doc(hidden)]
    pub fn doubt(&self, reader: &FrameReader) -> Option<InvalidValue> {
        self.warning(reader)
    }

    /// What is odd about the frames from `reader`.
    pub fn warning(&self, reader: &FrameReader) -> Option<InvalidValue> {
        let (tally, limit) = (&self.tally, self.limit());
        let erased = tally.erasures as f64 / tally.values as f64;
        let signs = (tally.some_negative, tally.some_positive);
        let none_negative = signs == (reader.negates(), !reader.negates());
        let is_guess = self.format.is_none();
        match reader.detected_format().or(self.format)? {
            FrameFormat::Llr | FrameFormat::Levels if none_negative => Some(invalid!(
                "no value is negative, so every bit looks the same; for signed bytes that were dumped unsigned use ",
                signed,
                " 8, and for values around a middle, such as 128, ",
                offset
            )),
            FrameFormat::Llr if tally.frames >= COUNTED_FRAMES && !tally.some_out_of_count => {
                Some(invalid!(
                    "each frame's first value counts on from the last; if that column numbers the frames, they are a value short"
                ))
            }
            FrameFormat::Llr if tally.lacks_quadrature() => Some(invalid!(
                "every second value is much smaller than the others, as in complex samples that are not QPSK; {IF_BPSK}"
            )),
            // Noiseless symbols, as `encode` prints them, decode the same at any scale.
            FrameFormat::Llr if limit > 1 && !tally.some_off_limit && erased == 0.0 => None,
            FrameFormat::Llr if is_guess && limit > 1 && !tally.some_off_levels => {
                let lowest = i16::from(limit) + 1;
                Some(invalid!(
                    "all values are whole numbers from -{lowest} to {limit}; if they are already the design's levels, use ",
                    input,
                    " levels"
                ))
            }
            FrameFormat::Llr => self.scale_doubt(erased),
            FrameFormat::Symbols if is_guess && none_negative && erased >= 0.25 => Some(invalid!(
                "no symbol was -1, and each 0 was read as an erasure; for hard decisions use ",
                input,
                " bits"
            )),
            _ => None,
        }
    }

    fn scale_doubt(&self, erased: f64) -> Option<InvalidValue> {
        let expected = self.channel.distribution().probability(Trit::Erased);
        let misfit = self.tally.scale.misfit(&self.channel);
        let sign = match misfit.filter(|_| self.gain == Gain::Design) {
            Some(factor) => format!(
                "the values' scale is far from the design's: they are {} times the size of its LLRs",
                rounded(1.0 / factor)
            ),
            None if erased > 0.4 + expected && self.gain != Gain::Auto => format!(
                "{:.0}% of the values were erased, against {:.0}% at the design point",
                100.0 * erased,
                100.0 * expected
            ),
            None => return None,
        };
        Some(invalid!(
            "{sign}; if they are samples and not LLRs, set ",
            threshold,
            " or use ",
            auto_scale
        ))
    }
}

/// Noisy values settle each of the flags within a few steps.
impl Tally {
    fn add_signs(&mut self, values: &[f64]) {
        self.some_negative = self.some_negative || values.iter().any(|&x| x < 0.0);
        self.some_positive = self.some_positive || values.iter().any(|&x| x > 0.0);
    }

    /// With 256 values of QPSK, the two sums differ by about 10% at the most noise.
    fn lacks_quadrature(&self) -> bool {
        let [in_phase, quadrature] = self.parts;
        let is_telling = self.values >= 256 || self.values >= 8 && quadrature == 0.0;
        is_telling && in_phase.is_finite() && quadrature < 0.6 * in_phase
    }

    fn add_sizes(&mut self, values: &[f64], symbols: &[i8], limit: f64) {
        if self.frames < SAMPLING.0 || self.frames.is_multiple_of(SAMPLING.1) {
            self.scale.add(values);
            for pair in values.as_chunks::<2>().0 {
                self.parts = [0, 1].map(|part| self.parts[part] + pair[part].abs());
            }
            self.values += values.len() as u64;
            let erasures: u32 = symbols.iter().map(|&symbol| u32::from(symbol == 0)).sum();
            self.erasures += u64::from(erasures);
        }
        self.some_out_of_count |= self.frames > 0 && values[0].abs() != self.first + 1.0;
        self.first = values[0].abs();
        self.frames += 1;
        let is_level = |x: f64| x.abs() <= limit + 1.0 && is_whole(x);
        self.some_off_levels = self.some_off_levels || !values.iter().all(|&x| is_level(x));
        self.some_off_limit = self.some_off_limit || values.iter().any(|x| x.abs() != limit);
    }
}

/// To two significant digits.
fn rounded(value: f64) -> f64 {
    format!("{value:.1e}").parse().unwrap_or(value)
}
