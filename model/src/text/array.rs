//! Frames in binary, from an `.npy` file, a raw dump or an array, in constant memory.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Cursor, Read, Seek, SeekFrom};
use std::slice::ChunksExact;

use super::element::{Element, RawType};
use super::encoding::unreadable;
use super::note::Note;
use super::npy::{self, Header};
use crate::error::InputError;
use crate::fast::Backend;
use crate::invalid;

/// The most bytes that are held to put interleaved frames together.
const BLOCK_BYTES: u64 = 8 << 20;

/// Input that may arrive a little at a time.
pub(super) type Stream<'a> = BufReader<Box<dyn Read + 'a>>;

/// Frames of binary numbers.
pub(super) struct Array<'a> {
    element: Element,
    length: usize,
    /// A raw dump has none.
    header: Option<Header>,
    layout: Layout<'a>,
    /// The number of frames read.
    pub count: u64,
}

enum Layout<'a> {
    /// One frame follows another.
    Consecutive(Stream<'a>),
    /// So do these, which are already in memory.
    Held(ChunksExact<'a, u8>),
    /// The first values of all frames come first, then the second values, and so on.
    Interleaved(Columns),
}

impl<'a> Array<'a> {
    pub fn raw(input: Stream<'a>, raw: RawType, length: usize) -> Self {
        Self {
            element: raw.into(),
            length,
            header: None,
            layout: Layout::Consecutive(input),
            count: 0,
        }
    }

    pub fn held(bytes: &'a [u8], numpy_type: &str, length: usize) -> Result<Self, InputError> {
        let unknown = || InputError::new(format!("{numpy_type:?} is no type of real numbers"));
        let element = Element::from_numpy(numpy_type).ok_or_else(unknown)?;
        let (held, size) = (bytes.len(), length * element.bytes);
        if size == 0 || !held.is_multiple_of(size) {
            let cause = format!("{held} bytes are not whole frames of {size}");
            return Err(InputError::new(cause));
        }
        Ok(Self {
            element,
            length,
            header: None,
            layout: Layout::Held(bytes.chunks_exact(size)),
            count: 0,
        })
    }

    /// `file` is a second handle on `input`, if that is a regular file.
    pub fn npy(
        mut input: Stream<'a>,
        file: Option<File>,
        length: usize,
        notes: &mut Vec<Note>,
    ) -> Result<Self, InputError> {
        let size = file.as_ref().and_then(|file| file.metadata().ok());
        let header = Header::read(&mut input, size.map(|m| m.len())).map_err(InputError::new)?;
        let layout = match is_interleaved(&header, length as u64, notes)? {
            true => Layout::Interleaved(Columns::new(input, file, &header, length as u64)?),
            false => Layout::Consecutive(input),
        };
        Ok(Self {
            element: header.element,
            length,
            header: Some(header),
            layout,
            count: 0,
        })
    }

    pub fn frame_is_waiting(&self) -> bool {
        match &self.layout {
            Layout::Consecutive(input) => input.buffer().len() >= self.length * self.element.bytes,
            Layout::Held(_) | Layout::Interleaved(_) => true,
        }
    }

    /// The frame may take the memory of `spare`.
    pub fn next(
        &mut self,
        spare: Vec<f64>,
        backend: Backend,
    ) -> Result<Option<Vec<f64>>, InputError> {
        let (element, size) = (self.element, self.length * self.element.bytes);
        let before = self.count * size as u64;
        let ended = self.header.as_ref().is_some_and(|h| before == h.size);
        let frame = match &mut self.layout {
            Layout::Held(frames) => match frames.next() {
                Some(bytes) => element.values(bytes, spare, backend),
                None => return Ok(None),
            },
            Layout::Interleaved(_) if ended => return Ok(None),
            Layout::Interleaved(columns) => {
                columns.frame(self.count, element).map_err(unreadable)?
            }
            Layout::Consecutive(input) if ended => return expect_end(input).map(|()| None),
            Layout::Consecutive(input) if input.buffer().len() >= size => {
                let values = element.values(&input.buffer()[..size], spare, backend);
                input.consume(size);
                values
            }
            Layout::Consecutive(input) => {
                let mut bytes = Vec::with_capacity(size);
                let held = input.take(size as u64).read_to_end(&mut bytes);
                match (held.map_err(unreadable)?, &self.header) {
                    (0, None) => return Ok(None),
                    (held, _) if held == size => {}
                    (held, Some(header)) => {
                        return Err(InputError::new(header.cut_short(before + held as u64)));
                    }
                    (held, None) => {
                        let frame = self.count + 1;
                        let cause = invalid!(
                            "it ends {held} bytes into frame {frame}, which takes {size}; is the file cut short, or ",
                            raw,
                            " the wrong type?"
                        );
                        return Err(InputError::naming(None, cause));
                    }
                }
                element.values(&bytes, spare, backend)
            }
        };
        self.count += 1;
        Ok(Some(frame))
    }
}

fn expect_end(input: &mut Stream) -> Result<(), InputError> {
    match input.fill_buf().map_err(unreadable)? {
        [] => Ok(()),
        _ => Err(InputError::new(npy::SURPLUS)),
    }
}

/// Finds the axis of the frames, and tells whether it is the one that runs slowest.
fn is_interleaved(header: &Header, length: u64, notes: &mut Vec<Note>) -> Result<bool, InputError> {
    let (shape, count) = (header.shape_text(), header.count());
    match header.shape[..] {
        _ if count == 0 => Ok(false),
        [] | [_] if count.is_multiple_of(length) => {
            if count > length && length > 1 {
                let text = format!("read its {count} values as frames of {length}, end to end");
                notes.push(Note::new(text));
            }
            Ok(false)
        }
        [_, last] if last == length => Ok(header.fortran_order),
        [first, _] if first == length => {
            let text = format!("its shape is {shape}, so each column was read as a frame");
            notes.push(Note::new(text));
            Ok(!header.fortran_order)
        }
        [.., last] if last == length && !header.fortran_order => Ok(false),
        _ => Err(InputError::new(format!(
            "the array's shape is {shape}, but the design takes frames of {length}; save it with the shape (frames, {length})"
        ))),
    }
}

trait Seekable: Read + Seek {}
impl<T: Read + Seek> Seekable for T {}

/// Interleaved frames, read a block at a time.
struct Columns {
    input: Box<dyn Seekable>,
    /// Where the values start in `input`.
    offset: u64,
    frames: u64,
    /// The number of frames in a block.
    stride: u64,
    /// A run of `stride` values for each position in the frame.
    block: Vec<u8>,
}

impl Columns {
    fn new(
        mut input: Stream,
        file: Option<File>,
        header: &Header,
        length: u64,
    ) -> Result<Self, InputError> {
        let (input, offset): (Box<dyn Seekable>, _) = match file {
            Some(file) => (Box::new(file), header.offset),
            None if header.size > BLOCK_BYTES => {
                return Err(InputError::new(
                    "the array's frames are interleaved, and too many to hold in memory; name its file in place of piping it",
                ));
            }
            None => {
                let mut bytes = Vec::new();
                let held = input.by_ref().take(header.size).read_to_end(&mut bytes);
                if (held.map_err(unreadable)? as u64) < header.size {
                    return Err(InputError::new(header.cut_short(bytes.len() as u64)));
                }
                expect_end(&mut input)?;
                (Box::new(Cursor::new(bytes)), 0)
            }
        };
        let (frames, frame_bytes) = (
            header.count() / length,
            length * header.element.bytes as u64,
        );
        let stride = (BLOCK_BYTES / frame_bytes).clamp(1, frames);
        Ok(Self {
            input,
            offset,
            frames,
            stride,
            block: vec![0; (stride * frame_bytes) as usize],
        })
    }

    /// Frames must be asked for in order.
    fn frame(&mut self, index: u64, element: Element) -> io::Result<Vec<f64>> {
        let run = self.stride as usize * element.bytes;
        let place = (index % self.stride) as usize * element.bytes;
        if place == 0 {
            let wanted = self.stride.min(self.frames - index) as usize * element.bytes;
            for (position, run) in (0..).zip(self.block.chunks_mut(run)) {
                let start = (position * self.frames + index) * element.bytes as u64;
                self.input.seek(SeekFrom::Start(self.offset + start))?;
                self.input.read_exact(&mut run[..wanted])?;
            }
        }
        let runs = self.block.chunks(run);
        Ok(runs.map(|run| element.value(&run[place..])).collect())
    }
}
