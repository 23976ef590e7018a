//! Frames in text, in constant memory.

use std::collections::VecDeque;
use std::io::{BufRead, BufReader, Read};

use super::binary;
use super::columns::Columns;
use super::encoding::{self, unreadable};
use super::note::Note;
use super::numbers::number;
use super::tokens::{Lexer, OPEN_COMMENT, bracketed_number};
use super::values::{self, Alphabet, Values};
use crate::error::InputError;
use crate::{InvalidValue, invalid};

/// The longest line, in bytes: room for the longest frame in numbers of any precision.
const MAX_LINE: usize = 1 << 20;
/// The most title and header lines before the first frame.
const MAX_HEADER_LINES: usize = 20;

fn binary() -> InputError {
    let cause = invalid!(
        "it is binary, not text; for a dump, give the type of its values with ",
        raw,
        " i8, u8, i16, f32 or f64"
    );
    InputError::naming(None, cause)
}

/// Frames of a line each, of several lines inside brackets, or of one value a line.
pub(super) struct Lines<'a> {
    input: Box<BufReader<dyn Read + 'a>>,
    lexer: Lexer,
    length: usize,
    /// The number of the last line read.
    pub line: usize,
    /// A line that was read ahead, or the rows of one that holds several, with its number.
    ahead: VecDeque<(usize, String)>,
    pub headers: Vec<usize>,
    /// The words of the last header, which may name the columns.
    names: Vec<String>,
    columns: Option<Columns>,
    /// Whether each line holds one value. The first line of values settles it.
    is_column: Option<bool>,
    /// The most lines that a frame has taken.
    span: usize,
}

impl<'a> Lines<'a> {
    pub fn new(input: impl Read + 'a, length: usize) -> Result<Self, InputError> {
        Ok(Self {
            input: Box::new(encoding::open(input).map_err(unreadable)?),
            lexer: Lexer::default(),
            length,
            line: 0,
            ahead: VecDeque::new(),
            headers: Vec::new(),
            names: Vec::new(),
            columns: None,
            is_column: None,
            span: 1,
        })
    }

    pub fn frame_is_waiting(&self) -> bool {
        let mut lines = self.input.buffer().split_inclusive(|&byte| byte == b'\n');
        (0..self.span).all(|_| {
            lines.next().is_some_and(|line| {
                let first = line.iter().find(|byte| !b" \t[".contains(byte));
                matches!(first, Some(b'+' | b'-' | b'0'..=b'9')) && line.ends_with(b"\n")
            })
        })
    }

    pub fn next(
        &mut self,
        alphabet: Alphabet,
        notes: &mut Vec<Note>,
    ) -> Result<Option<Values>, InputError> {
        let (mut frame, mut span, mut garbled) = (Values::default(), 0, false);
        while let Some(text) = self.next_line()? {
            let before = self.lexer.clone();
            let (tokens, labelled) = self.tokens(&text);
            if tokens.is_empty() || tokens.len() > self.length && self.queue_rows(&text, before) {
                continue;
            }
            if self.is_column.is_none() {
                garbled = binary::is_garbled(&text);
                if self.skip_header(&text, &tokens, labelled, notes)? {
                    continue;
                }
                self.columns = Columns::choose(&self.names, &tokens, self.length);
                let choice = self.columns.as_ref().map(|c| c.describe(&self.names));
                notes.extend(choice.map(Note::new));
            }
            span += 1;
            let whole = self.add(&mut frame, &text, &tokens, alphabet, notes);
            match whole.map_err(|cause| InputError::naming(Some(self.line), cause)) {
                Err(_) if garbled => return Err(binary()),
                Err(error) => return Err(error),
                Ok(false) => {}
                Ok(true) => {
                    if span > 1 && self.span == 1 && self.is_column == Some(false) {
                        let text = format!("joined the {span} lines up to here into one frame");
                        notes.push(Note::at(self.line, text));
                    }
                    self.span = self.span.max(span);
                    return Ok(Some(frame));
                }
            }
        }
        let (length, held) = (self.length, frame.numbers.len());
        match self.headers.first() {
            _ if garbled => Err(binary()),
            _ if self.lexer.in_comment => Err(InputError::new(OPEN_COMMENT)),
            _ if held > 0 => Err(InputError::at(
                self.line,
                format!(
                    "it ends after {held} of a frame's {length} values; is it cut short, or does a number head it?"
                ),
            )),
            Some(&line) if self.is_column.is_none() => Err(InputError::at(
                line,
                format!("this is not a frame of {length} values, and none follows"),
            )),
            _ => Ok(None),
        }
    }

    /// Adds a line to the frame, and tells whether that completes it.
    fn add(
        &mut self,
        frame: &mut Values,
        text: &str,
        tokens: &[&str],
        alphabet: Alphabet,
        notes: &mut Vec<Note>,
    ) -> Result<bool, InvalidValue> {
        let (length, before) = (self.length, frame.numbers.len());
        let may_be_negative = length > 1 && text.contains('(');
        if let Some(cell) = may_be_negative.then(|| bracketed_number(text)).flatten() {
            return Err(invalid!(
                "{cell} may mean a negative number; write it with a sign and no brackets"
            ));
        }
        match &self.columns {
            None => frame.extend(tokens, alphabet, length)?,
            Some(Columns { width, chosen }) if tokens.len() == *width => {
                let cells: Vec<&str> = chosen.iter().map(|&column| tokens[column]).collect();
                frame.extend(&cells, alphabet, length)?;
            }
            Some(Columns { width, .. }) => {
                let found = tokens.len();
                return Err(invalid!(
                    "this row has {found} cells, but the header has {width}"
                ));
            }
        }
        let added = frame.numbers.len() - before;
        let end = text.trim_end().trim_end_matches(',');
        let ends_row = end.ends_with([']', ')', '}', ';']);
        let goes_on = self.lexer.in_bracket() && !ends_row || end.ends_with("...");
        let is_column = *self.is_column.get_or_insert_with(|| {
            let is_column = added == 1 && length > 1;
            if is_column {
                let text = format!("read one value a line, as frames of {length}");
                notes.push(Note::at(self.line, text));
            }
            is_column
        });
        match frame.numbers.len() {
            _ if is_column && added != 1 => Err(invalid!(
                "this line has {added} values, but those before it have one each"
            )),
            held if held == length => Ok(true),
            held if held < length && (is_column || goes_on) => Ok(false),
            _ => Err(frame.miscount(alphabet, length).into()),
        }
    }

    /// A line's values, and whether it has a label. Commas are decimal marks if only that gives a
    /// row of the right length.
    fn tokens<'t>(&mut self, text: &'t str) -> (Vec<&'t str>, bool) {
        let mut lexer = self.lexer.clone();
        lexer.decimal_commas = true;
        let (plain, labelled) = split(&mut self.lexer, text);
        let may_be_column = self.is_column.unwrap_or(!self.lexer.in_bracket());
        let fits = |row: &[&str]| match (&self.columns, self.is_column) {
            (Some(columns), _) => row.len() == columns.width,
            _ if row.len() == self.length || may_be_column && row.len() == 1 => true,
            (None, Some(_)) => false,
            (None, None) => Columns::choose(&self.names, row, self.length).is_some(),
        };
        if fits(&plain) || self.length == 1 || values::are_runs(&plain, self.length) {
            return (plain, labelled);
        }
        let (decimal, _) = split(&mut lexer, text);
        let is_sound = |token: &&str| !token.contains(',') || number(token).is_some();
        let is_better = fits(&decimal) && decimal.iter().all(is_sound);
        (if is_better { decimal } else { plain }, labelled)
    }

    /// Takes a matrix on one line, `[[…], […]]` or `[…; …]`, apart if each row is a whole frame.
    /// `lexer` is as it was before the line.
    fn queue_rows(&mut self, text: &str, lexer: Lexer) -> bool {
        let (mut trial, mut frames) = (lexer.clone(), 0);
        let rows = text.split_inclusive([']', ';']);
        let is_matrix = text.contains('[')
            && rows.clone().all(|row| {
                let count = split(&mut trial, row).0.len();
                frames += usize::from(count > 0);
                count == 0 || count == self.length
            });
        let is_matrix = is_matrix && frames > 1 && !text.contains(['#', '%', '/']);
        if is_matrix {
            self.lexer = lexer;
            self.ahead
                .extend(rows.map(|row| (self.line, row.to_owned())));
        }
        is_matrix
    }

    /// Before the first frame: skips the line if it is a title, a setting, or a table's head.
    fn skip_header(
        &mut self,
        text: &str,
        tokens: &[&str],
        labelled: bool,
        notes: &mut Vec<Note>,
    ) -> Result<bool, InputError> {
        let is_setting = labelled && !self.lexer.in_bracket() && self.is_setting(tokens);
        let unnamed = text.trim_start_matches('"').starts_with([',', ';', '\t']);
        let names_columns = values::is_header(tokens, self.length) || unnamed && tokens == ["0"];
        let is_header = self.headers.len() < MAX_HEADER_LINES
            && (is_setting || names_columns || self.is_rule(tokens)?);
        if is_header {
            self.headers.push(self.line);
            notes.push(Note::at(self.line, "skipped as a header"));
            if names_columns {
                let names = unnamed
                    .then_some("")
                    .into_iter()
                    .chain(tokens.iter().copied());
                self.names = names.map(String::from).collect();
            }
        }
        Ok(is_header)
    }

    /// Whether what follows a label, as in `N = 8` or `SNR: 2 dB`, is too short for a frame.
    fn is_setting(&self, tokens: &[&str]) -> bool {
        2 * tokens.len() <= self.length && !values::are_runs(tokens, self.length)
    }

    /// Dashes may rule a table, fill its row of units, or be a frame of the symbol −1. They are a
    /// frame if they start the file and have the right length, or if signs follow them.
    fn is_rule(&mut self, tokens: &[&str]) -> Result<bool, InputError> {
        let dashes = tokens.concat();
        let fits = dashes.len() == 1 || dashes.len() == self.length;
        if dashes.contains(|c| c != '-') || fits && self.headers.is_empty() {
            return Ok(false);
        }
        if !fits && !self.headers.is_empty() {
            return Ok(true);
        }
        let length = self.length;
        Ok(self.peek()?.is_some_and(|next| {
            values::signs(&split(&mut Lexer::default(), next).0, length).is_none()
        }))
    }

    /// The next line that holds anything, which will be read again.
    fn peek(&mut self) -> Result<Option<&str>, InputError> {
        let (line, mut lexer) = (self.line, self.lexer.clone());
        while let Some(text) = self.next_line()? {
            if !lexer.parts(&text).is_empty() {
                self.ahead.push_front((self.line, text));
                break;
            }
            self.lexer = lexer.clone();
        }
        self.line = line;
        Ok(self.ahead.front().map(|(_, text)| text.as_str()))
    }

    fn next_line(&mut self) -> Result<Option<String>, InputError> {
        if let Some((line, text)) = self.ahead.pop_front() {
            self.line = line;
            return Ok(Some(text));
        }
        let mut bytes = Vec::new();
        let mut input = self.input.by_ref().take(MAX_LINE as u64 + 1);
        if input.read_until(b'\n', &mut bytes).map_err(unreadable)? == 0 {
            return Ok(None);
        }
        self.line += 1;
        let text = String::from_utf8_lossy(&bytes);
        let is_too_long = bytes.len() > MAX_LINE;
        if binary::has_control(&bytes) || is_too_long && binary::is_garbled(&text) {
            let mut error = binary();
            error.line = self.is_column.map(|_| self.line);
            Err(error)
        } else if is_too_long {
            Err(InputError::at(
                self.line,
                "the line is longer than the limit of 1 MiB; put one frame on each line",
            ))
        } else {
            Ok(Some(text.into_owned()))
        }
    }
}

/// The values on a line, and whether it has a label. A frame has no ranges, so colons separate.
fn split<'t>(lexer: &mut Lexer, text: &'t str) -> (Vec<&'t str>, bool) {
    let parts = lexer.parts(text);
    let labelled = parts.iter().any(|part| part.label.is_some());
    let tokens = parts.into_iter().flat_map(|part| part.values);
    let tokens = match text.contains(':') {
        true => tokens.flat_map(|t| t.split(':').map(str::trim)).collect(),
        false => tokens.collect(),
    };
    (tokens, labelled)
}
