//! Frame files, in text or binary, and what their values mean.
//!
//! The first frame that is not all zeros tells LLRs from symbols: it holds LLRs if most of its non-zero
//! values are not ±1. A later frame that does not fit is an error, and so is a stray `2` among symbols.

use std::fs::File;
use std::io::{BufRead, BufReader, Cursor, Read};
use std::mem::take;

use super::array::{Array, Stream};
use super::binary::{self, NPY};
use super::coding::{Coding, check, clip_levels, first_misfit};
use super::encoding::unreadable;
use super::lines::Lines;
use super::note::Note;
use super::qpsk;
use super::values::{Alphabet, Values};
use crate::error::InputError;
use crate::fast::Backend;
use crate::keyword::keywords;
use crate::levels::Levels;
use crate::trit::Trit;
use crate::{InvalidValue, invalid};

/// What the frames of channel output hold.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum FrameFormat {
    /// `+`, `0` and `-`, or the numbers 1, 0 and −1.
    Symbols,
    /// Real numbers, positive for bit 0, to be quantized.
    Llr,
    /// Hard decisions, `0` and `1`.
    Bits,
    /// Whole numbers, already quantized to a design's levels.
    Levels,
}

keywords!(FrameFormat { Symbols => "symbols", Llr => "llr", Bits => "bits", Levels => "levels" });

/// One frame of channel output, before it is quantized.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Received {
    /// What the file held.
    pub format: FrameFormat,
    /// Positive for bit 0. A hard decision is 1 or −1.
    pub values: Vec<f64>,
}

/// Reads frames of one length in constant memory, from text, an `.npy` file or a raw dump.
pub struct FrameReader<'a> {
    source: Source<'a>,
    coding: Coding,
    /// Whether the input is a regular file or memory, which never makes its reader wait.
    is_file: bool,
    notes: Vec<Note>,
    /// The format that the frames so far have shown, and the line or frame that showed it.
    seen: Option<(FrameFormat, u64)>,
    backend: Backend,
    /// An earlier frame's memory, for the next.
    spare: Vec<f64>,
}

enum Source<'a> {
    Text(Lines<'a>),
    Binary(Array<'a>),
}

impl<'a> FrameReader<'a> {
    /// Starts on text or an `.npy` array whose frames have `length` values.
    pub fn new(input: impl Read + 'a, length: usize) -> Result<Self, InputError> {
        Self::from_stream(input, length, Coding::default())
    }

    /// Starts on input that can only be read in order, such as a pipe.
    pub fn from_stream(
        input: impl Read + 'a,
        length: usize,
        coding: Coding,
    ) -> Result<Self, InputError> {
        Self::start(input, None, length, coding)
    }

    /// Starts on a file that was just opened. Its size is checked against its header at once, and
    /// an array of any size may be in either memory order.
    pub fn from_file(file: File, length: usize, coding: Coding) -> Result<Self, InputError> {
        let is_regular = file.metadata().is_ok_and(|about| about.is_file());
        let handle = is_regular.then(|| file.try_clone()).transpose();
        Self::start(file, handle.map_err(unreadable)?, length, coding)
    }

    /// Starts on frames that lie end to end in memory. `numpy_type` is NumPy's name for the type of
    /// a value, such as `<f8` or `i1`. A complex one, such as `<c8`, counts as two: I, then Q.
    pub fn from_memory(
        bytes: &'a [u8],
        numpy_type: &str,
        length: usize,
        coding: Coding,
    ) -> Result<Self, InputError> {
        let source = Source::Binary(Array::held(bytes, numpy_type, length)?);
        Ok(Self::of(source, coding, true, Vec::new()))
    }

    fn of(source: Source<'a>, coding: Coding, is_file: bool, notes: Vec<Note>) -> Self {
        Self {
            source,
            coding,
            is_file,
            notes,
            seen: None,
            backend: Backend::fastest(),
            spare: Vec::new(),
        }
    }

    fn start(
        input: impl Read + 'a,
        file: Option<File>,
        length: usize,
        coding: Coding,
    ) -> Result<Self, InputError> {
        let (start, input) = peek(input).map_err(unreadable)?;
        let (is_file, mut notes) = (file.is_some(), Vec::new());
        let source = match (coding.raw, binary::container(&start)) {
            // Samples may spell the shortest marks by chance.
            (raw, Some(advice)) if raw.is_none() || start.starts_with(b"MATLAB") => {
                return Err(InputError::new(advice));
            }
            (raw, _) if start.starts_with(NPY) => {
                let ignored = invalid!(
                    "it is an .npy file, so its header gives the type, and not ",
                    raw
                );
                notes.extend(raw.map(|_| Note(InputError::naming(None, ignored))));
                Source::Binary(Array::npy(input, file, length, &mut notes)?)
            }
            (Some(raw), _) => {
                if binary::is_numeric_text(&start) {
                    let warning = invalid!("it looks like text, but ", raw, " reads it as binary");
                    notes.push(Note(InputError::naming(None, warning)));
                }
                Source::Binary(Array::raw(input, raw, length)?)
            }
            (None, _) => Source::Text(Lines::new(input, length)?),
        };
        if matches!(&source, Source::Binary(array) if array.is_complex()) {
            notes.push(Note::new(qpsk::NOTE));
        }
        Ok(Self::of(source, coding, is_file, notes))
    }

    /// The lines that were skipped as a header, counted from 1.
    pub fn header_lines(&self) -> &[usize] {
        match &self.source {
            Source::Text(lines) => &lines.headers,
            Source::Binary(_) => &[],
        }
    }

    /// What was skipped or assumed since the last call. A file has few notes, however long it is.
    pub fn take_notes(&mut self) -> Vec<Note> {
        take(&mut self.notes)
    }

    /// The format that the frames have shown, when none was given.
    pub fn detected_format(&self) -> Option<FrameFormat> {
        self.seen.map(|(format, _)| format)
    }

    /// Takes back a frame that has served, which saves allocating the next.
    pub(super) fn recycle(&mut self, frame: Received) {
        self.spare = frame.values;
    }

    pub(super) fn negates(&self) -> bool {
        self.coding.negate
    }

    /// Whether the next frame has already arrived, so that reading it cannot wait. A caller that
    /// works in batches can then still answer a program that sends one frame and waits.
    pub fn frame_is_waiting(&self) -> bool {
        self.is_file
            || match &self.source {
                Source::Text(lines) => lines.frame_is_waiting(),
                Source::Binary(array) => array.frame_is_waiting(),
            }
    }

    /// The next frame of bits, or `None` at the end.
    pub fn next_bits(&mut self) -> Result<Option<Vec<bool>>, InputError> {
        let Some(Values { numbers, .. }) = self.next_values(Alphabet::Bits)? else {
            return Ok(None);
        };
        check(
            &numbers,
            |x| x == 0.0 || x == 1.0,
            "a bit; use 0 and 1",
            self.backend,
        )
        .map_err(|cause| self.error(cause))?;
        let bit = |&x: &f64| (x == 1.0) != self.coding.negate;
        Ok(Some(numbers.iter().map(bit).collect()))
    }

    /// The next frame of channel output, or `None` at the end.
    ///
    /// Without a `format`, the values tell symbols from LLRs. Where they leave a doubt, or the
    /// frames disagree, that is an error.
    pub fn next_received(
        &mut self,
        format: Option<FrameFormat>,
    ) -> Result<Option<Received>, InputError> {
        self.next_within(format, Levels::MAX_LIMIT as i8)
    }

    /// As [`next_received`](Self::next_received), where the largest level is `limit`.
    pub(super) fn next_within(
        &mut self,
        format: Option<FrameFormat>,
        limit: i8,
    ) -> Result<Option<Received>, InputError> {
        if let Some(format @ FrameFormat::Bits) = format {
            let sign = |bit| f64::from(Trit::from_bit(bit).value());
            return Ok(self.next_bits()?.map(|bits| Received {
                format,
                values: bits.into_iter().map(sign).collect(),
            }));
        }
        let values = self.next_values(Alphabet::Received)?;
        let received = values.map(|values| self.interpret(values, format, limit));
        received.transpose().map_err(|cause| self.error(cause))
    }

    /// As [`next_received`](Self::next_received), with LLRs quantized to three levels at `threshold`.
    pub fn next_symbols(
        &mut self,
        format: Option<FrameFormat>,
        threshold: f64,
    ) -> Result<Option<Vec<Trit>>, InputError> {
        Ok(self
            .next_received(format)?
            .map(|Received { format, values }| {
                let threshold = if format == FrameFormat::Llr {
                    threshold
                } else {
                    1.0
                };
                let quantize = |&value| Trit::quantize(value, threshold);
                values.iter().map(quantize).collect()
            }))
    }

    fn next_values(&mut self, alphabet: Alphabet) -> Result<Option<Values>, InputError> {
        match &mut self.source {
            Source::Text(lines) => lines.next(alphabet, &mut self.notes),
            Source::Binary(array) => {
                let are_complex = array.is_complex();
                if are_complex && alphabet == Alphabet::Bits {
                    return Err(InputError::new("its values are complex, and bits are not"));
                }
                let numbers = array.next(take(&mut self.spare), self.backend)?;
                Ok(numbers.map(|numbers| Values {
                    numbers,
                    are_signs: false,
                    are_complex,
                }))
            }
        }
    }

    fn interpret(
        &mut self,
        frame: Values,
        format: Option<FrameFormat>,
        limit: i8,
    ) -> Result<Received, InvalidValue> {
        let mut values = frame.numbers;
        // Levels get a check of their own.
        if format != Some(FrameFormat::Levels)
            && let Some(place) = first_misfit(&values, |x| !x.is_nan(), self.backend)
        {
            let position = place + 1;
            return Err(invalid!(
                "the LLR at position {position} is NaN; write 0 where nothing is known"
            ));
        }
        if frame.are_signs && format == Some(FrameFormat::Llr) {
            return Err(invalid!(
                "this line holds the symbols + and -, but ",
                input,
                " is llr"
            ));
        }
        self.coding.apply(&mut values, self.backend)?;
        let format = format.map_or_else(|| self.detect(&values), Ok)?;
        if format == FrameFormat::Symbols {
            let advice = invalid!("; if the file holds LLRs, use ", input, " llr");
            check(&values, is_symbol, "a symbol, 1, 0 or -1", self.backend)
                .map_err(|cause| InvalidValue::from(cause).then(advice))?;
        }
        if format == FrameFormat::Levels {
            clip_levels(&mut values, limit, self.backend)?;
        }
        if self.coding.negate {
            values.iter_mut().for_each(|value| *value = -*value);
        }
        Ok(Received { format, values })
    }

    /// A frame holds LLRs if most of its non-zero values are not ±1. A few among symbols are typos.
    fn detect(&mut self, numbers: &[f64]) -> Result<FrameFormat, InvalidValue> {
        let others = || numbers.iter().filter(|&&x| !is_symbol(x));
        let units = || numbers.iter().filter(|x| x.abs() == 1.0).count();
        let (unit, place) = self.place();
        match self.seen {
            Some((FrameFormat::Llr, place)) if others().next().is_none() && units() > 0 => {
                Err(invalid!(
                    "this {unit} holds only 1, 0 and -1, like symbols, but {unit} {place} holds LLRs; if all are LLRs, use ",
                    input,
                    " llr"
                ))
            }
            Some((format, _)) => Ok(format),
            None if numbers.iter().all(|&x| x == 0.0) => Ok(FrameFormat::Symbols),
            None => {
                let format = if others().count() > units() {
                    FrameFormat::Llr
                } else {
                    FrameFormat::Symbols
                };
                self.seen = Some((format, place));
                Ok(format)
            }
        }
    }

    /// The line or the frame that was read last.
    fn place(&self) -> (&'static str, u64) {
        match &self.source {
            Source::Text(lines) => ("line", lines.line as u64),
            Source::Binary(array) => ("frame", array.count),
        }
    }

    fn error(&self, cause: impl Into<InvalidValue>) -> InputError {
        match &self.source {
            Source::Text(lines) => InputError::naming(Some(lines.line), cause.into()),
            Source::Binary(array) => {
                let frame = array.count;
                InputError::naming(None, invalid!("frame {frame}: ").then(cause))
            }
        }
    }
}

/// The first bytes, and the whole input. It waits for no more than a short line would bring.
fn peek<'a>(input: impl Read + 'a) -> std::io::Result<(Vec<u8>, Stream<'a>)> {
    let mut input = BufReader::new(input);
    let mut start = input.fill_buf()?.to_vec();
    input.consume(start.len());
    if !start.is_empty() && NPY.starts_with(&start) {
        let missing = (NPY.len() - start.len()) as u64;
        input.by_ref().take(missing).read_to_end(&mut start)?;
    }
    let whole = Box::new(Cursor::new(start.clone()).chain(input));
    Ok((start, BufReader::with_capacity(1 << 16, whole)))
}

fn is_symbol(value: f64) -> bool {
    value == 0.0 || value.abs() == 1.0
}
