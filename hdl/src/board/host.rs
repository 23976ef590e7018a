//! The host's end of the serial line to a board that holds a UART top level.

use std::io::{self, ErrorKind, Read, Write};
use std::time::{Duration, Instant};

use super::link::{Link, Reply, Tag};

/// A board that has just powered up, or lost a byte's timing, may miss a reset.
const RESET_ATTEMPTS: u8 = 3;
/// With the start and stop bits.
const BITS_PER_BYTE: u64 = 10;

/// Why an exchange with a board failed.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum HostError {
    /// The line itself failed.
    #[error(transparent)]
    Io(#[from] io::Error),
    /// No reset was answered.
    #[error("no board answers")]
    NoAnswer,
    /// The greeting had another identity.
    #[error("the board holds another core")]
    OtherCore,
    /// A reply did not arrive whole in time.
    #[error("the board fell silent after {received} of a reply's {expected} bytes")]
    Silent {
        /// The bytes that came.
        received: usize,
        /// The bytes of a reply.
        expected: usize,
    },
    /// A reply had `tlast` in the wrong place.
    #[error("a reply was garbled")]
    Garbled,
}

/// An open line to a board that holds the right core.
///
/// The line is any byte stream whose reads and writes time out after a short while, as those of a
/// serial port do. The host repeats them until its own deadline.
pub struct Host<L> {
    line: L,
    link: Link,
    byte_time: Duration,
    patience: Duration,
}

impl<L: Read + Write> Host<L> {
    /// Resets the board's core, and checks that it is the link's. An exchange may take `patience`
    /// beyond the time of its bytes at `baud`.
    pub fn connect(line: L, link: Link, baud: u32, patience: Duration) -> Result<Self, HostError> {
        let mut host = Self {
            line,
            link,
            byte_time: Duration::from_secs(BITS_PER_BYTE) / baud.max(1),
            patience,
        };
        // The tag tells this reset's greeting from any that an earlier one left on the line.
        let first_tag = std::process::id() as u8;
        for tag in (0..RESET_ATTEMPTS).map(|attempt| first_tag.wrapping_add(attempt)) {
            let deadline = host.deadline(1 + Link::GREETING_BYTES);
            host.send(&[Link::reset(tag)], deadline)?;
            let mut received = Vec::new();
            while let Some(byte) = host.receive(deadline)? {
                received.push(byte);
                if let Some(same_core) = host.link.greeting(&received, tag) {
                    return same_core.then_some(host).ok_or(HostError::OtherCore);
                }
            }
        }
        Err(HostError::NoAnswer)
    }

    /// Decodes one full frame to `k` payload bits. See [`Link::tagged_frame`] for the other arguments.
    pub fn decode(
        &mut self,
        symbols: &[i32],
        scale: u32,
        tag: Tag,
        k: usize,
    ) -> Result<Reply, HostError> {
        let (request, expected) = (
            self.link.tagged_frame(symbols, scale, tag),
            self.link.reply_bytes(k),
        );
        let deadline = self.deadline(request.len() + expected);
        self.send(&request, deadline)?;
        let mut bytes = Vec::new();
        for received in 0..expected {
            let byte = self.receive(deadline)?;
            bytes.push(byte.ok_or(HostError::Silent { received, expected })?);
        }
        self.link.reply(&bytes, k).ok_or(HostError::Garbled)
    }

    fn deadline(&self, bytes: usize) -> Instant {
        Instant::now() + self.byte_time * bytes as u32 + self.patience
    }

    fn send(&mut self, mut bytes: &[u8], deadline: Instant) -> io::Result<()> {
        while !bytes.is_empty() {
            let sent = transfer(deadline, || self.line.write(bytes))?;
            bytes = &bytes[sent.ok_or(ErrorKind::TimedOut)?..];
        }
        Ok(())
    }

    /// The next byte, unless the deadline comes first.
    fn receive(&mut self, deadline: Instant) -> io::Result<Option<u8>> {
        let mut byte = [0];
        Ok(transfer(deadline, || self.line.read(&mut byte))?.map(|_| byte[0]))
    }
}

/// Repeats a read or a write until it moves some bytes, or the deadline comes.
fn transfer(
    deadline: Instant,
    mut attempt: impl FnMut() -> io::Result<usize>,
) -> io::Result<Option<usize>> {
    use ErrorKind::{Interrupted, TimedOut, WouldBlock};
    while Instant::now() < deadline {
        match attempt() {
            Ok(0) => return Err(ErrorKind::UnexpectedEof.into()),
            Err(error) if matches!(error.kind(), TimedOut | WouldBlock | Interrupted) => {}
            moved => return moved.map(Some),
        }
    }
    Ok(None)
}
