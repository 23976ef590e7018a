//! Icarus Verilog, over a pipe. It is the one back end that has X and Z.
//!
//! Waking the other process can cost ten times as much as a clock, so one request covers all the
//! clocks in which no pin changes.

use std::fmt::Write as _;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdout, Stdio};

use super::device::{Device, Inputs, Outputs, STATUS_BITS};
use super::error::{CosimError, cannot};
use super::sources::Staged;
use crate::tool::{self, Tool};

const INSTALL: &str = "sudo apt-get install iverilog";
const IVERILOG: Tool = Tool {
    program: "iverilog",
    install: INSTALL,
};
const VVP: Tool = Tool {
    program: "vvp",
    install: INSTALL,
};

/// The file that adapter.v dumps to.
pub(super) const WAVEFORM: &str = "waveform.vcd";

/// Starts the adapter's answers, to tell them from what else the simulation prints.
const ANSWER: &[u8] = b"@pins ";

/// The most clocks of one request, so that a core which hangs is soon seen to.
const LONGEST_RUN: u64 = 1024;

/// A compiled simulation.
pub(super) struct Program(Staged);

impl Program {
    pub fn compile(mut staged: Staged) -> Result<Self, CosimError> {
        staged.add_verilog("adapter.v", include_bytes!("adapter.v"))?;
        tool::run(
            tool::confine(&mut IVERILOG.command()?, staged.folder.path(), ".")
                .args(["-g2005", "-s", "tripolar_icarus", "-o", "core.vvp"])
                .args(&staged.arguments),
        )?;
        Ok(Self(staged))
    }

    /// Starts it. With a folder, it leaves [`WAVEFORM`] there.
    pub fn start(&self, waveform_folder: Option<&Path>) -> Result<Icarus, CosimError> {
        let mut command = VVP.command()?;
        command.arg("-n").arg(self.0.folder.path().join("core.vvp"));
        if let Some(folder) = waveform_folder {
            command.current_dir(folder).args(["-vcd", "+waveform"]);
        }
        let mut child = command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .map_err(cannot("start vvp"))?;
        Ok(Icarus {
            answers: BufReader::new(child.stdout.take().expect("it is piped")),
            child,
            request: String::new(),
            answer: Vec::new(),
            held: Inputs::default(),
            ahead: 0,
            clocks: 0,
            waveform: waveform_folder.map(|folder| folder.join(WAVEFORM)),
        })
    }
}

pub(super) struct Icarus {
    child: Child,
    answers: BufReader<ChildStdout>,
    request: String,
    answer: Vec<u8>,
    /// The last request's inputs, and how many of its clocks the driver has yet to see.
    held: Inputs,
    ahead: u64,
    clocks: u64,
    waveform: Option<PathBuf>,
}

impl Icarus {
    fn exchange(&mut self, inputs: &Inputs) -> io::Result<()> {
        let most = inputs.steady_for.min(LONGEST_RUN - 1) + 1;
        self.request = format!("{most:x} {:x} ", inputs.control);
        for word in inputs.s_data.iter().rev() {
            write!(self.request, "{word:016x}").expect("a string takes any text");
        }
        self.request.push('\n');
        let requests = self.child.stdin.as_mut().expect("it is piped");
        requests.write_all(self.request.as_bytes())?;
        loop {
            self.answer.clear();
            if self.answers.read_until(b'\n', &mut self.answer)? == 0 {
                return Err(io::ErrorKind::UnexpectedEof.into());
            }
            if self.answer.starts_with(ANSWER) {
                return Ok(());
            }
        }
    }
}

impl Device for Icarus {
    fn clock(&mut self, inputs: &Inputs, outputs: &mut Outputs) -> Result<(), CosimError> {
        let ended = || CosimError::Stopped("Icarus ended the simulation early".into());
        if self.ahead == 0 {
            self.exchange(inputs).map_err(|_| ended())?;
            self.held.clone_from(inputs);
            self.ahead = split_answer(&self.answer).ok_or_else(ended)?.0;
            self.clocks += self.ahead;
        }
        assert!(
            inputs.control == self.held.control && inputs.s_data == self.held.s_data,
            "the driver changed inputs that it had called steady"
        );
        self.ahead -= 1;
        if self.ahead > 0 {
            return Ok(());
        }
        split_answer(&self.answer)
            .and_then(|(_, pins)| read_pins(pins, outputs))
            .ok_or_else(ended)
    }

    fn finish(mut self: Box<Self>) -> Result<(), CosimError> {
        drop(self.child.stdin.take());
        io::copy(&mut self.answers, &mut io::sink()).map_err(cannot("read from vvp"))?;
        let status = self.child.wait().map_err(cannot("wait for vvp"))?;
        if !status.success() {
            return Err(CosimError::Stopped(format!("vvp failed: {status}")));
        }
        let complete = |path| check_complete(path, self.clocks);
        let written = self.waveform.as_deref().map_or(Ok(()), complete);
        written.map_err(cannot("write the waveform"))
    }
}

impl Drop for Icarus {
    fn drop(&mut self) {
        // Both fail only if it has already gone.
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

/// vvp ignores a write that fails, so look for the time of the last clock: 10,000 ps each.
fn check_complete(waveform: &Path, clocks: u64) -> io::Result<()> {
    const TAIL_BYTES: u64 = 1 << 20;
    let (mut file, mut tail) = (File::open(waveform)?, Vec::new());
    let start = file.metadata()?.len().saturating_sub(TAIL_BYTES);
    file.seek(SeekFrom::Start(start))?;
    file.read_to_end(&mut tail)?;
    if String::from_utf8_lossy(&tail).contains(&format!("\n#{clocks}0000")) {
        return Ok(());
    }
    Err(io::Error::other(
        "vvp left it cut short; is the temporary folder's disk full?",
    ))
}

/// An answer's count of clocks, and its pins.
fn split_answer(answer: &[u8]) -> Option<(u64, &[u8])> {
    let text = str::from_utf8(answer.strip_prefix(ANSWER)?).ok()?;
    let (clocks, pins) = text.trim().split_once(' ')?;
    Some((clocks.parse().ok().filter(|&n| n > 0)?, pins.as_bytes()))
}

/// Reads the status in binary, a space, and the data in hexadecimal.
fn read_pins(pins: &[u8], outputs: &mut Outputs) -> Option<()> {
    let (status, data) = pins.split_at_checked(STATUS_BITS)?;
    let bits = |holds: fn(u8) -> bool| {
        status
            .iter()
            .fold(0, |bits, &digit| bits << 1 | u64::from(holds(digit)))
    };
    let data = data.strip_prefix(b" ")?;
    outputs.status = bits(|digit| digit == b'1');
    outputs.unknown = (
        bits(|digit| !digit.is_ascii_digit()),
        !data.iter().all(u8::is_ascii_hexdigit),
    );
    outputs.m_data.fill(0);
    for (place, &digit) in data.iter().rev().enumerate() {
        let value = char::from(digit).to_digit(16).unwrap_or(0);
        *outputs.m_data.get_mut(place / 16)? |= u64::from(value) << (place % 16 * 4);
    }
    Some(())
}
