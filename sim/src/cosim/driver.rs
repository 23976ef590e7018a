//! An AXI4-Stream source and sink around a core, and the rules that its ports must keep.

use std::collections::VecDeque;
use std::iter::Peekable;

use rand::Rng;
use rand_xoshiro::Xoshiro256PlusPlus;

use super::CosimError;
use super::device::{Device, Inputs, Outputs};
use super::frame::{Frame, Reply};
use super::ports::{Ports, bit};
use super::stalls::{Purpose, Stalls, random};

/// Clocks after the last frame in which the output must stay quiet.
const QUIET_CLOCKS: usize = 8;

/// Why a stream ended early.
pub(super) enum Stop {
    /// The core broke a rule, at or before this frame.
    Violation(Option<Frame>, String),
    Error(CosimError),
}

impl From<CosimError> for Stop {
    fn from(error: CosimError) -> Self {
        Self::Error(error)
    }
}

/// A frame's way through the core. Times count rising edges.
pub(super) struct Transit {
    pub frame: Frame,
    pub reply: Reply,
    pub last_in: u64,
    pub first_out: u64,
    pub last_out: u64,
    source: Progress,
    sink: Progress,
}

/// How far a frame is on one port.
struct Progress {
    /// Idle clocks still to come before each beat.
    gaps: Vec<u64>,
    beat: usize,
}

impl Progress {
    fn done(&self) -> bool {
        self.beat == self.gaps.len()
    }
}

pub(super) struct Driver {
    device: Box<dyn Device>,
    ports: Ports,
    /// Clocks that the core may keep the driver waiting.
    patience: u64,
    waited: u64,
    inputs: Inputs,
    outputs: Outputs,
    /// The beat that the sink refused at the last edge.
    refused: Option<Outputs>,
    /// Frames that have started and have not come out, oldest first.
    in_flight: VecDeque<Transit>,
    idle_data: Xoshiro256PlusPlus,
    pub cycles: u64,
    /// A hash of the handshakes and valid beats at every clock.
    pub signature: u64,
}

impl Driver {
    pub fn new(device: Box<dyn Device>, ports: Ports, patience: u64, seed: u64) -> Self {
        Self {
            device,
            ports,
            patience,
            waited: 0,
            inputs: Inputs {
                s_data: vec![0; ports.in_bits().div_ceil(64)],
                ..Inputs::default()
            },
            outputs: Outputs {
                m_data: vec![0; ports.out_width().div_ceil(64)],
                ..Outputs::default()
            },
            refused: None,
            in_flight: VecDeque::new(),
            idle_data: random(seed, 0, Purpose::IdleData),
            cycles: 0,
            signature: 0,
        }
    }

    /// One clock of reset, which is all that a core may need.
    pub fn reset(&mut self) -> Result<(), Stop> {
        self.inputs.rst = true;
        self.device.clock(&self.inputs, &mut self.outputs)?;
        self.inputs.rst = false;
        self.edge()?;
        if self.outputs.s_ready || self.outputs.m_valid {
            return Err(self.violation("s_axis_tready or m_axis_tvalid is high after reset"));
        }
        Ok(())
    }

    pub fn finish(self) -> Result<(), CosimError> {
        self.device.finish()
    }

    /// Sends `frames`, and hands each to `done` as its reply ends.
    pub fn stream(
        &mut self,
        frames: impl Iterator<Item = Frame>,
        stalls: Option<Stalls>,
        mut done: impl FnMut(Transit),
    ) -> Result<(), Stop> {
        let mut frames = frames.peekable();
        while frames.peek().is_some() || !self.in_flight.is_empty() {
            self.admit(&mut frames, stalls);
            self.step()?;
            if self.in_flight.front().is_some_and(|old| old.sink.done()) {
                done(self.in_flight.pop_front().expect("it was just seen"));
            }
        }
        (0..QUIET_CLOCKS).try_for_each(|_| self.step())
    }

    /// Starts the next frame once the last is in. The quantizer is static, so it changes only
    /// while the core is empty.
    fn admit(&mut self, next: &mut Peekable<impl Iterator<Item = Frame>>, stalls: Option<Stalls>) {
        let may_follow = |frame: &Frame| {
            let last = self.in_flight.back();
            last.is_none_or(|last| last.source.done() && last.frame.scale() == frame.scale())
        };
        let Some(frame) = next.next_if(may_follow) else {
            return;
        };
        let progress = |port, beats| Progress {
            gaps: stalls.map_or_else(|| vec![0; beats], |s| s.gaps(frame.index, port, beats)),
            beat: 0,
        };
        let in_beats = frame.symbols.len() / self.ports.in_symbols;
        self.inputs.scale = frame.scale().unwrap_or(0);
        self.in_flight.push_back(Transit {
            source: progress(Purpose::InputStalls, in_beats),
            sink: progress(Purpose::OutputStalls, self.ports.out_beats()),
            frame,
            reply: Reply::default(),
            last_in: 0,
            first_out: 0,
            last_out: 0,
        });
    }

    fn step(&mut self) -> Result<(), Stop> {
        self.offer();
        // A stalling sink waits to see tvalid, so a core that waits to see tready hangs.
        let sink = self.in_flight.front().map(|oldest| &oldest.sink);
        self.inputs.m_ready = sink.is_none_or(|sink| sink.gaps[sink.beat] == 0);
        self.edge()?;
        self.check_hold()?;
        self.check_progress()?;
        if self.outputs.m_valid {
            self.receive().map_err(|cause| self.violation(cause))?;
        }
        if self.inputs.s_valid && self.outputs.s_ready {
            let newest = self.in_flight.back_mut().expect("its beat was offered");
            newest.source.beat += 1;
            newest.last_in = self.cycles;
            self.inputs.s_valid = false;
            // Without tvalid, the other signals may hold anything.
            self.inputs.s_last = self.idle_data.random();
            self.scramble_data();
        }
        Ok(())
    }

    fn scramble_data(&mut self) {
        let words = &mut self.inputs.s_data;
        let spare_bits = 64 * words.len() - self.ports.in_bits();
        words.fill_with(|| self.idle_data.random());
        *words.last_mut().expect("a port has bits") >>= spare_bits;
    }

    /// Raises s_axis_tvalid with the next beat, once its gap has passed.
    fn offer(&mut self) {
        let Some(Transit { frame, source, .. }) = self.in_flight.back_mut() else {
            return;
        };
        match source.gaps.get_mut(source.beat) {
            Some(0) if !self.inputs.s_valid => {
                let width = self.ports.in_symbols;
                let symbols = &frame.symbols[source.beat * width..][..width];
                self.ports.pack(symbols, &mut self.inputs.s_data);
                self.inputs.s_last = frame.tlast && source.beat + 1 == source.gaps.len();
                self.inputs.s_valid = true;
            }
            Some(0) | None => {}
            Some(gap) => *gap -= 1,
        }
    }

    fn edge(&mut self) -> Result<(), Stop> {
        self.device.clock(&self.inputs, &mut self.outputs)?;
        self.cycles += 1;
        self.signature = self.outputs.hash_into(self.signature);
        match self.outputs.unknown {
            Some(port) => Err(self.violation(&format!("{port} is X or Z"))),
            None => Ok(()),
        }
    }

    fn check_hold(&mut self) -> Result<(), Stop> {
        let now = &self.outputs;
        if let Some(before) = self.refused.take() {
            if !now.m_valid {
                return Err(self.violation("m_axis_tvalid fell before its beat was taken"));
            }
            if now.beat() != before.beat() {
                return Err(self.violation("an output beat changed before it was taken"));
            }
        }
        self.refused = (now.m_valid && !self.inputs.m_ready).then(|| now.clone());
        Ok(())
    }

    /// Counts the clocks in which the core owes an output beat, or refuses an input beat.
    fn check_progress(&mut self) -> Result<(), Stop> {
        let owed = self.in_flight.front().is_some_and(|old| old.source.done());
        let refusing = self.inputs.s_valid && !self.outputs.s_ready;
        let waiting = !self.outputs.m_valid && (owed || refusing);
        self.waited = if waiting { self.waited + 1 } else { 0 };
        if self.waited <= self.patience {
            return Ok(());
        }
        let port = if owed {
            "m_axis_tvalid"
        } else {
            "s_axis_tready"
        };
        let clocks = self.patience;
        Err(self.violation(&format!(
            "the core hangs: {port} stayed low for {clocks} clocks"
        )))
    }

    /// Takes a valid output beat, or counts down its stall.
    fn receive(&mut self) -> Result<(), &'static str> {
        let oldest = self.in_flight.front_mut().filter(|old| old.source.done());
        let oldest = oldest.ok_or("m_axis_tvalid is high with no frame to answer")?;
        let (sink, beat) = (&mut oldest.sink, &self.outputs);
        if !self.inputs.m_ready {
            sink.gaps[sink.beat] -= 1;
            return Ok(());
        }
        let used = (self.ports.k - oldest.reply.payload.len()).min(self.ports.out_bits);
        let mut bits = (0..self.ports.out_width()).map(|place| bit(&beat.m_data, place));
        oldest.reply.payload.extend(bits.by_ref().take(used));
        oldest.reply.short = beat.m_user & 1 != 0;
        oldest.reply.crc_failed = beat.m_user & 2 != 0;
        if sink.beat == 0 {
            oldest.first_out = self.cycles;
        }
        oldest.last_out = self.cycles;
        sink.beat += 1;
        match (beat.m_last, sink.done()) {
            (true, false) => Err("m_axis_tlast came before the last beat"),
            (false, true) => Err("the last beat has no m_axis_tlast"),
            _ if bits.any(|padding| padding) => Err("a beat is not padded with zeros"),
            _ => Ok(()),
        }
    }

    fn violation(&self, cause: &str) -> Stop {
        let frame = self.in_flight.front().map(|oldest| oldest.frame.clone());
        Stop::Violation(frame, format!("{cause}, at clock {}", self.cycles))
    }
}
