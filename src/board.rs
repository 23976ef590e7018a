//! The host's end of the serial line to a board that holds a UART top level.

use std::io::ErrorKind;
use std::time::{Duration, Instant};

use serialport::SerialPort;
use tripolar_hdl::board::{Link, Reply};

use crate::folder::Folder;
use crate::{Context, Error, Result};

/// A board that has just powered up, or lost a byte's timing, may miss a reset.
const RESET_ATTEMPTS: u8 = 3;
/// With the start and stop bits.
const BITS_PER_BYTE: u32 = 10;

/// An open line to a board that holds the right core.
pub struct Connection {
    port: Box<dyn SerialPort>,
    name: String,
    link: Link,
    payload_bits: usize,
    byte_time: Duration,
    patience: Duration,
}

impl Connection {
    /// Opens the port, resets the board's core, and checks that it is the folder's.
    pub fn open(folder: &Folder, name: &str, baud: u32, patience: Duration) -> Result<Self> {
        let port = serialport::new(name, baud).open().map_err(Error::failed);
        let port = port.with_context(|| format!("cannot open the serial port {name}"));
        let mut connection = Self {
            port: port.map_err(Error::into_input)?,
            name: name.to_owned(),
            link: folder.link(),
            payload_bits: folder.design().k(),
            byte_time: Duration::from_secs(BITS_PER_BYTE.into()) / baud,
            patience,
        };
        let dir = folder.path().display();
        let problem = match connection.reset()? {
            Some(true) => return Ok(connection),
            Some(false) => format!("the board on {name} holds another core than {dir}"),
            None => format!("no board answers on {name} at {baud} baud"),
        };
        Err(Error::failed(format!(
            "{problem}; load it with the bitstream of `tripolar synth {dir} --uart --target ...`"
        )))
    }

    /// Whether the board holds the link's core, if it answers.
    fn reset(&mut self) -> Result<Option<bool>> {
        // The tag tells this reset's greeting from any that an earlier one left on the line.
        let first_tag = std::process::id() as u8;
        for tag in (0..RESET_ATTEMPTS).map(|attempt| first_tag.wrapping_add(attempt)) {
            let deadline = self.deadline(1 + Link::GREETING_BYTES);
            self.send(&[Link::reset(tag)], deadline)?;
            let mut received = Vec::new();
            while let Some(byte) = self.receive(deadline)? {
                received.push(byte);
                if let Some(same_core) = self.link.greeting(&received, tag) {
                    return Ok(Some(same_core));
                }
            }
        }
        Ok(None)
    }

    /// Decodes one full frame on the board.
    pub fn decode(&mut self, symbols: &[i32], threshold: u32) -> Result<Reply> {
        let request = self.link.frame(symbols, threshold);
        let expected = self.link.reply_bytes(self.payload_bits);
        let deadline = self.deadline(request.len() + expected);
        self.send(&request, deadline)?;
        let mut bytes = Vec::new();
        while bytes.len() < expected {
            bytes.push(self.receive(deadline)?.ok_or_else(|| {
                let (name, count) = (&self.name, bytes.len());
                Error::failed(format!(
                    "the board on {name} fell silent after {count} of a reply's {expected} bytes"
                ))
            })?);
        }
        let reply = self.link.reply(&bytes, self.payload_bits);
        reply.ok_or_else(|| Error::failed(format!("a reply on {} was garbled", self.name)))
    }

    fn deadline(&self, bytes: usize) -> Instant {
        Instant::now() + self.byte_time * bytes as u32 + self.patience
    }

    fn send(&mut self, bytes: &[u8], deadline: Instant) -> Result {
        let left = deadline.saturating_duration_since(Instant::now());
        self.port.set_timeout(left).map_err(Error::failed)?;
        let sent = self.port.write_all(bytes);
        sent.with_context(|| format!("cannot write to {}", self.name))
    }

    /// The next byte, unless the deadline comes first.
    fn receive(&mut self, deadline: Instant) -> Result<Option<u8>> {
        let Some(left) = deadline.checked_duration_since(Instant::now()) else {
            return Ok(None);
        };
        self.port.set_timeout(left).map_err(Error::failed)?;
        let mut byte = [0];
        match self.port.read_exact(&mut byte) {
            Err(error) if error.kind() == ErrorKind::TimedOut => Ok(None),
            result => {
                result.with_context(|| format!("cannot read from {}", self.name))?;
                Ok(Some(byte[0]))
            }
        }
    }
}
