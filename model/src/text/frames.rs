//! Frame files, a frame a line, in constant memory.

use std::io::{BufRead, BufReader, Read};

use super::tokens::bracketed_number;
use super::values::{self, Received};
use crate::error::InputError;
use crate::keyword::keywords;
use crate::trit::Trit;

/// The longest line, in bytes: room for 1,024 numbers of any precision.
const MAX_LINE: usize = 1 << 20;
/// The most title and header lines before the first frame.
const MAX_HEADER_LINES: usize = 20;

/// What the lines of channel output hold.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum FrameFormat {
    /// `+`, `0` and `-`, or the numbers 1, 0 and −1.
    Symbols,
    /// Real numbers, positive for bit 0, to be quantized.
    Llr,
    /// Hard decisions, `0` and `1`.
    Bits,
}

keywords!(FrameFormat { Symbols => "symbols", Llr => "llr", Bits => "bits" });

/// Reads frames of one length. It skips blank lines, comments, and a header before the first frame.
pub struct FrameReader<'a> {
    input: Box<BufReader<dyn Read + 'a>>,
    length: usize,
    line: usize,
    headers: Vec<usize>,
    begun: bool,
    /// The format that the frames so far have shown, and the line that showed it.
    seen: Option<(FrameFormat, usize)>,
}

impl<'a> FrameReader<'a> {
    /// Starts on text whose frames have `length` values.
    pub fn new(input: impl Read + 'a, length: usize) -> Result<Self, InputError> {
        Ok(Self {
            input: Box::new(super::open(input).map_err(unreadable)?),
            length,
            line: 0,
            headers: Vec::new(),
            begun: false,
            seen: None,
        })
    }

    /// The lines that were skipped as a header, counted from 1.
    pub fn header_lines(&self) -> &[usize] {
        &self.headers
    }

    /// The format that [`next_symbols`](Self::next_symbols) found, when it was given none.
    pub fn detected_format(&self) -> Option<FrameFormat> {
        self.seen.map(|(format, _)| format)
    }

    /// Whether the next frame has already arrived, so that reading it cannot wait. A caller that
    /// works in batches can then still answer a program that sends one frame and waits.
    pub fn frame_is_waiting(&self) -> bool {
        let buffer = self.input.buffer();
        let first = buffer.iter().find(|byte| !b" \t[".contains(byte));
        matches!(first, Some(b'+' | b'-' | b'0'..=b'9')) && buffer.contains(&b'\n')
    }

    /// The next line of bits, or `None` at the end.
    pub fn next_bits(&mut self) -> Result<Option<Vec<bool>>, InputError> {
        self.next_frame(values::bits)
    }

    /// The next line of channel output, with LLRs quantized at `threshold`, or `None` at the end.
    ///
    /// Without a `format`, the values tell symbols from LLRs. Where they leave a doubt, or the
    /// lines disagree, that is an error.
    pub fn next_symbols(
        &mut self,
        format: Option<FrameFormat>,
        threshold: f64,
    ) -> Result<Option<Vec<Trit>>, InputError> {
        if format == Some(FrameFormat::Bits) {
            return Ok(self
                .next_bits()?
                .map(|bits| bits.into_iter().map(Trit::from_bit).collect()));
        }
        let Some(received) = self.next_frame(values::received)? else {
            return Ok(None);
        };
        let symbols = self.interpret(received, format, threshold);
        symbols
            .map(Some)
            .map_err(|cause| InputError::at(self.line, cause))
    }

    fn interpret(
        &mut self,
        received: Received,
        format: Option<FrameFormat>,
        threshold: f64,
    ) -> Result<Vec<Trit>, String> {
        let numbers = match received {
            Received::Signs(signs) if signs.iter().all(|&sign| sign == Trit::Erased) => {
                return Ok(signs);
            }
            Received::Signs(_) if format == Some(FrameFormat::Llr) => {
                return Err("this line holds the symbols + and -, but --input is llr".into());
            }
            Received::Signs(signs) => signs.iter().map(|sign| sign.value().into()).collect(),
            Received::Numbers(numbers) => numbers,
        };
        let format = match format {
            Some(format) => format,
            None => self.detect(&numbers)?,
        };
        if format == FrameFormat::Llr {
            return Ok(numbers
                .iter()
                .map(|&llr| Trit::quantize(llr, threshold))
                .collect());
        }
        match numbers.iter().position(|&x| !is_symbol(x)) {
            None => Ok(numbers.iter().map(|&x| Trit::quantize(x, 1.0)).collect()),
            Some(place) => Err(format!(
                "{} at position {} is not a symbol, 1, 0 or -1; if the file holds LLRs, use --input llr",
                numbers[place],
                place + 1
            )),
        }
    }

    /// A line holds LLRs if most of its non-zero values are not ±1. A few among symbols are typos.
    fn detect(&mut self, numbers: &[f64]) -> Result<FrameFormat, String> {
        let others = numbers.iter().filter(|&&x| !is_symbol(x)).count();
        let units = numbers.iter().filter(|x| x.abs() == 1.0).count();
        match self.seen {
            Some((FrameFormat::Llr, line)) if others == 0 && units > 0 => Err(format!(
                "this line holds only 1, 0 and -1, like symbols, but line {line} holds LLRs; if all are LLRs, use --input llr"
            )),
            Some((format, _)) => Ok(format),
            None if others + units == 0 => Ok(FrameFormat::Symbols),
            None => {
                let format = if others > units {
                    FrameFormat::Llr
                } else {
                    FrameFormat::Symbols
                };
                self.seen = Some((format, self.line));
                Ok(format)
            }
        }
    }

    fn next_frame<T>(
        &mut self,
        parse: impl Fn(&[&str], usize) -> Result<T, String>,
    ) -> Result<Option<T>, InputError> {
        while let Some(line) = self.next_line()? {
            let tokens = values::split(&line, self.length);
            if tokens.is_empty() {
                continue;
            }
            let room = !self.begun && self.headers.len() < MAX_HEADER_LINES;
            if room && values::is_header(&tokens, self.length) {
                self.headers.push(self.line);
                continue;
            }
            self.begun = true;
            if let Some(cell) = line
                .contains('(')
                .then(|| bracketed_number(&line))
                .flatten()
                .filter(|_| self.length > 1)
            {
                let cause = format!(
                    "{cell} may mean a negative number; write it with a sign and no brackets"
                );
                return Err(InputError::at(self.line, cause));
            }
            return parse(&tokens, self.length)
                .map(Some)
                .map_err(|cause| InputError::at(self.line, cause));
        }
        match self.headers.first() {
            Some(&line) if !self.begun => {
                let cause = format!(
                    "this is not a frame of {} values, and none follows",
                    self.length
                );
                Err(InputError::at(line, cause))
            }
            _ => Ok(None),
        }
    }

    fn next_line(&mut self) -> Result<Option<String>, InputError> {
        let mut bytes = Vec::new();
        let mut input = self.input.by_ref().take(MAX_LINE as u64 + 1);
        if input.read_until(b'\n', &mut bytes).map_err(unreadable)? == 0 {
            return Ok(None);
        }
        self.line += 1;
        if bytes.contains(&0) {
            Err(InputError::at(
                self.line,
                "this is not text; save the frames as UTF-8 or UTF-16 text",
            ))
        } else if bytes.len() > MAX_LINE {
            Err(InputError::at(
                self.line,
                "the line is longer than the limit of 1 MiB; put one frame on each line",
            ))
        } else {
            Ok(Some(String::from_utf8_lossy(&bytes).into_owned()))
        }
    }
}

fn is_symbol(value: f64) -> bool {
    value == 0.0 || value.abs() == 1.0
}

fn unreadable(error: std::io::Error) -> InputError {
    InputError::new(format!("cannot read it: {error}"))
}
