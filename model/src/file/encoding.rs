//! From a file's bytes to UTF-8 with `\n` line endings.

use std::collections::VecDeque;
use std::fs::File;
use std::io::{self, BufReader, Cursor, Read};
use std::path::Path;

use super::binary;
use crate::error::InputError;

/// Reads a whole text file of at most `max_bytes`. Bytes that are not valid text, such as a
/// legacy code page's letters in a comment, become U+FFFD.
pub fn read(path: &Path, max_bytes: u64) -> Result<String, InputError> {
    let text = read_bytes(path, max_bytes).and_then(|bytes| decode(&bytes));
    text.map_err(|error| error.in_file(path.display()))
}

/// Reads a whole file of at most `max_bytes`, unless it is a container that no reader takes.
pub(crate) fn read_bytes(path: &Path, max_bytes: u64) -> Result<Vec<u8>, InputError> {
    let mut bytes = Vec::new();
    let file = File::open(path).map_err(unreadable)?;
    file.take(max_bytes.saturating_add(1))
        .read_to_end(&mut bytes)
        .map_err(unreadable)?;
    if let Some(advice) = binary::container(&bytes) {
        return Err(InputError::new(advice));
    }
    if bytes.len() as u64 > max_bytes {
        return Err(InputError::new(format!(
            "it is larger than {} kB, the limit for such a file",
            max_bytes / 1000
        )));
    }
    Ok(bytes)
}

pub(crate) fn decode(bytes: &[u8]) -> Result<String, InputError> {
    let mut text = Vec::new();
    open(bytes)
        .and_then(|mut input| input.read_to_end(&mut text))
        .map_err(unreadable)?;
    if binary::has_control(&text) {
        return Err(InputError::new(
            "it is binary, not a text file; save it as UTF-8 or UTF-16 text",
        ));
    }
    Ok(String::from_utf8_lossy(&text).into_owned())
}

pub(crate) fn unreadable(error: io::Error) -> InputError {
    InputError::new(format!("cannot read it: {error}"))
}

/// Streams text as UTF-8, without its byte-order mark and with `\n` for CRLF and CR. UTF-16 is
/// told by its mark, or by a zero byte in its first character.
pub fn open(mut input: impl Read) -> io::Result<BufReader<impl Read>> {
    let mut start = Vec::new();
    input.by_ref().take(2).read_to_end(&mut start)?;
    if start == [0xEF, 0xBB] {
        input.by_ref().take(1).read_to_end(&mut start)?;
    }
    let utf16: Option<fn([u8; 2]) -> u16> = match start[..] {
        [0xFF, 0xFE] | [1..=0xFF, 0] => Some(u16::from_le_bytes),
        [0xFE, 0xFF] | [0, 1..=0xFF] => Some(u16::from_be_bytes),
        _ => None,
    };
    if matches!(start[..], [0xFF, 0xFE] | [0xFE, 0xFF] | [0xEF, 0xBB, 0xBF]) {
        start.clear();
    }
    let input = Utf8 {
        input: Cursor::new(start).chain(input),
        utf16,
        undecoded: Vec::new(),
        decoded: VecDeque::new(),
    };
    Ok(BufReader::with_capacity(
        1 << 16,
        LineEndings {
            input,
            after_return: false,
        },
    ))
}

/// Turns UTF-16 into UTF-8, and passes anything else through.
struct Utf8<R> {
    input: R,
    /// For UTF-16, how two bytes make a code unit.
    utf16: Option<fn([u8; 2]) -> u16>,
    /// The start of a character whose end has not arrived.
    undecoded: Vec<u8>,
    decoded: VecDeque<u8>,
}

impl<R: Read> Read for Utf8<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let Some(unit) = self.utf16 else {
            return self.input.read(buffer);
        };
        while self.decoded.is_empty() {
            let count = self.input.read(buffer)?;
            if count == 0 {
                if !std::mem::take(&mut self.undecoded).is_empty() {
                    self.decoded.extend("\u{fffd}".bytes());
                }
                break;
            }
            self.undecoded.extend(&buffer[..count]);
            let (pairs, _) = self.undecoded.as_chunks();
            let mut units: Vec<u16> = pairs.iter().map(|&pair| unit(pair)).collect();
            // The first half of a surrogate pair waits for the second.
            units.pop_if(|last| (0xD800..0xDC00).contains(last));
            self.undecoded.drain(..2 * units.len());
            self.decoded
                .extend(String::from_utf16_lossy(&units).bytes());
        }
        self.decoded.read(buffer)
    }
}

/// Turns CRLF and CR into LF.
struct LineEndings<R> {
    input: R,
    after_return: bool,
}

impl<R: Read> Read for LineEndings<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let count = self.input.read(buffer)?;
            let mut kept = 0;
            for index in 0..count {
                let byte = buffer[index];
                if !(self.after_return && byte == b'\n') {
                    buffer[kept] = if byte == b'\r' { b'\n' } else { byte };
                    kept += 1;
                }
                self.after_return = byte == b'\r';
            }
            // Returning 0 would mean the end of the input.
            if kept > 0 || count == 0 {
                return Ok(kept);
            }
        }
    }
}
