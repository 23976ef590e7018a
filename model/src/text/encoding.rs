//! From a file's bytes to UTF-8 with `\n` line endings.

use std::fs::File;
use std::io::{self, BufReader, Cursor, Read};
use std::path::Path;

use encoding_rs_io::DecodeReaderBytesBuilder;

use crate::error::InputError;

/// Reads a whole text file of at most `max_bytes`. Bytes that are not valid text, such as a
/// legacy code page's letters in a comment, become U+FFFD.
pub fn read(path: &Path, max_bytes: u64) -> Result<String, InputError> {
    let named = |error: InputError| error.in_file(path.display());
    let unreadable = |error| named(InputError::new(format!("cannot read it: {error}")));
    let mut bytes = Vec::new();
    let file = File::open(path).map_err(unreadable)?;
    file.take(max_bytes.saturating_add(1))
        .read_to_end(&mut bytes)
        .map_err(unreadable)?;
    if bytes.len() as u64 > max_bytes {
        let cause = format!(
            "it is larger than {} kB, the limit for such a file",
            max_bytes / 1000
        );
        return Err(named(InputError::new(cause)));
    }
    let mut text = Vec::new();
    open(bytes.as_slice())
        .and_then(|mut input| input.read_to_end(&mut text))
        .map_err(unreadable)?;
    if text.contains(&0) {
        return Err(named(InputError::new(
            "it is not a text file; save it as UTF-8 or UTF-16 text",
        )));
    }
    Ok(String::from_utf8_lossy(&text).into_owned())
}

/// Streams text as UTF-8, without its byte-order mark and with `\n` for CRLF and CR. UTF-16 is
/// told by its mark, or by a zero byte in its first character.
pub fn open(mut input: impl Read) -> io::Result<BufReader<impl Read>> {
    let mut start = Vec::new();
    input.by_ref().take(2).read_to_end(&mut start)?;
    let mark: &[u8] = match start[..] {
        [1..=0xFF, 0] => &[0xFF, 0xFE],
        [0, 1..=0xFF] => &[0xFE, 0xFF],
        _ => &[],
    };
    let marked = mark.chain(Cursor::new(start)).chain(input);
    let mut decoder = DecodeReaderBytesBuilder::new();
    let utf8 = decoder.utf8_passthru(true).strip_bom(true).build(marked);
    Ok(BufReader::with_capacity(
        1 << 16,
        LineEndings {
            input: utf8,
            after_return: false,
        },
    ))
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
