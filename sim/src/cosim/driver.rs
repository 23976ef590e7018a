//! An AXI4-Stream source and sink around a core, and the rules that its ports must keep.

use std::collections::VecDeque;
use std::iter::Peekable;

use rand::Rng;
use rand_xoshiro::Xoshiro256PlusPlus;

use super::CosimError;
use super::device::{
    Device, Inputs, M_ID, M_LAST, M_READY, M_USER, M_VALID, Outputs, RST, S_HEADER, S_ID, S_LAST,
    S_READY, S_USER, S_VALID, SCALE,
};
use super::dut::Dut;
use super::frame::{Frame, Reply};
use super::loader::Loader;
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

/// A frame's way through the core.
pub(super) struct Transit {
    pub frame: Frame,
    pub reply: Reply,
    pub times: Times,
    reply_bits: usize,
    /// A frame of two segments may have its first answered before its second is in.
    overlaps: bool,
    source: Progress,
    sink: Progress,
}

/// The rising edges at which a frame's first and last beats crossed each port.
#[derive(Clone, Copy, Default)]
pub(super) struct Times {
    pub first_in: u64,
    pub last_in: u64,
    pub first_out: u64,
    pub last_out: u64,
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
    write_waited: u64,
    inputs: Inputs,
    outputs: Outputs,
    /// The beat that the sink refused at the last edge.
    refused: Option<Outputs>,
    /// Frames that have started and have not come out, oldest first.
    in_flight: VecDeque<Transit>,
    pub loader: Loader,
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
            write_waited: 0,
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
            loader: Loader::default(),
            idle_data: random(seed, 0, Purpose::IdleData),
            cycles: 0,
            signature: 0,
        }
    }

    /// One clock of reset, which is all that a core may need.
    pub fn reset(&mut self) -> Result<(), Stop> {
        self.inputs.set(RST, true);
        self.device.clock(&self.inputs, &mut self.outputs)?;
        self.inputs.set(RST, false);
        self.edge()?;
        if self.outputs.is(S_READY) || self.outputs.is(M_VALID) {
            return Err(self.violation("s_axis_tready or m_axis_tvalid is high after reset"));
        }
        Ok(())
    }

    pub fn finish(self) -> Result<(), CosimError> {
        self.device.finish()
    }

    /// Sends `frames`, and hands each to `done` as its reply ends. The loader's words are written
    /// meanwhile.
    pub fn stream(
        &mut self,
        dut: &Dut,
        frames: impl Iterator<Item = Frame>,
        stalls: Option<Stalls>,
        mut done: impl FnMut(Transit),
    ) -> Result<(), Stop> {
        let mut frames = frames.peekable();
        while frames.peek().is_some() || !self.in_flight.is_empty() || !self.loader.words.is_empty()
        {
            self.admit(dut, &mut frames, stalls);
            self.step()?;
            if self.in_flight.front().is_some_and(|old| old.sink.done()) {
                done(self.in_flight.pop_front().expect("it was just seen"));
            }
        }
        (0..QUIET_CLOCKS).try_for_each(|_| self.step())
    }

    /// Starts the next frame once the last is in. The quantizer is static, so it changes only
    /// while the core is empty.
    fn admit(
        &mut self,
        dut: &Dut,
        next: &mut Peekable<impl Iterator<Item = Frame>>,
        stalls: Option<Stalls>,
    ) {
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
        let in_beats = frame.symbols.len().div_ceil(self.ports.in_symbols);
        let design = dut.design_for(&frame);
        let reply_bits = dut.lengths_with(&frame, design.as_deref()).1;
        if let Some(scale) = frame.scale() {
            self.inputs.set(SCALE, scale);
        }
        self.in_flight.push_back(Transit {
            source: progress(Purpose::InputStalls, in_beats),
            sink: progress(
                Purpose::OutputStalls,
                reply_bits.div_ceil(self.ports.out_bits),
            ),
            overlaps: design.is_some_and(|design| design.rate_matching().segments > 1),
            frame,
            reply: Reply::default(),
            times: Times::default(),
            reply_bits,
        });
    }

    fn step(&mut self) -> Result<(), Stop> {
        self.offer();
        // A stalling sink waits to see tvalid, so a core that waits to see tready hangs.
        let sink = self.in_flight.front().map(|oldest| &oldest.sink);
        self.inputs
            .set(M_READY, sink.is_none_or(|sink| sink.gaps[sink.beat] == 0));
        self.loader.offer(&mut self.inputs, &mut self.idle_data);
        self.inputs.steady_for = self.steady_clocks();
        self.edge()?;
        let written = self.loader.observe(&mut self.inputs, &self.outputs);
        if written.map_err(|cause| self.violation(&cause))? {
            self.write_waited = 0;
        }
        self.check_hold()?;
        self.check_progress()?;
        if self.outputs.is(M_VALID) {
            self.receive().map_err(|cause| self.violation(cause))?;
        }
        if self.inputs.is(S_VALID) && self.outputs.is(S_READY) {
            let newest = self.in_flight.back_mut().expect("its beat was offered");
            if newest.source.beat == 0 {
                newest.times.first_in = self.cycles;
            }
            newest.source.beat += 1;
            newest.times.last_in = self.cycles;
            self.inputs.set(S_VALID, false);
            // Without tvalid, the other signals may hold anything.
            self.inputs.set(S_LAST, self.idle_data.random::<bool>());
            // These count only on a frame's first beat.
            for (pin, present) in [
                (S_ID, self.ports.tid_bits > 0),
                (S_USER, self.ports.takes_rnti),
            ] {
                if present {
                    self.inputs.set(pin, self.idle_data.random::<u16>());
                }
            }
            if self.ports.takes_header {
                self.inputs.set(S_HEADER, self.idle_data.random::<u128>());
            }
            self.scramble_data();
        }
        Ok(())
    }

    /// See [`Inputs::steady_for`]. Inputs change only after a beat, a pause or a write.
    fn steady_clocks(&self) -> u64 {
        let ends = self.in_flight.front().zip(self.in_flight.back());
        let Some((oldest, newest)) = ends.filter(|_| self.loader.words.is_empty()) else {
            return 0;
        };
        let source = match (self.inputs.is(S_VALID), self.outputs.is(S_READY)) {
            (true, true) => 0,
            (true, false) => u64::MAX,
            (false, _) if newest.source.done() => u64::MAX,
            (false, _) => newest.source.gaps[newest.source.beat],
        };
        match self.outputs.is(M_VALID) {
            true => source.min(oldest.sink.gaps[oldest.sink.beat].saturating_sub(1)),
            false => source,
        }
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
            Some(0) if !self.inputs.is(S_VALID) => {
                let width = self.ports.in_symbols;
                let symbols = &frame.symbols[source.beat * width..];
                let symbols = &symbols[..width.min(symbols.len())];
                self.ports.pack(symbols, &mut self.inputs.s_data);
                self.inputs
                    .set(S_LAST, frame.tlast && source.beat + 1 == source.gaps.len());
                self.inputs.set(S_VALID, true);
                if source.beat == 0 {
                    self.inputs.set(S_ID, frame.tid.unwrap_or(0));
                    let port = frame.header.map_or(S_USER, |_| S_HEADER);
                    self.inputs.set(port, frame.tuser());
                }
            }
            Some(0) | None => {}
            Some(gap) => *gap -= 1,
        }
    }

    fn edge(&mut self) -> Result<(), Stop> {
        self.device.clock(&self.inputs, &mut self.outputs)?;
        self.cycles += 1;
        self.signature = self.outputs.hash_into(self.signature);
        match self.outputs.unknown_port() {
            Some(port) => Err(self.violation(&format!("{port} is X or Z"))),
            None => Ok(()),
        }
    }

    fn check_hold(&mut self) -> Result<(), Stop> {
        let now = &self.outputs;
        if let Some(before) = self.refused.take() {
            if !now.is(M_VALID) {
                return Err(self.violation("m_axis_tvalid fell before its beat was taken"));
            }
            if now.beat() != before.beat() {
                return Err(self.violation("an output beat changed before it was taken"));
            }
        }
        self.refused = (now.is(M_VALID) && !self.inputs.is(M_READY)).then(|| now.clone());
        Ok(())
    }

    /// Counts the clocks in which the core owes an output beat, or refuses an input beat.
    fn check_progress(&mut self) -> Result<(), Stop> {
        let owed = self.in_flight.front().is_some_and(|old| old.source.done());
        let refusing = self.inputs.is(S_VALID) && !self.outputs.is(S_READY);
        let waiting = !self.outputs.is(M_VALID) && (owed || refusing);
        self.waited = if waiting { self.waited + 1 } else { 0 };
        // A write may wait for the frames in the core, however slowly they are taken.
        let writing = !self.loader.words.is_empty() && self.in_flight.is_empty();
        self.write_waited += u64::from(writing);
        if self.waited.max(self.write_waited) <= self.patience {
            return Ok(());
        }
        let port = if writing {
            "s_axil_bvalid"
        } else if owed {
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
        let oldest = self
            .in_flight
            .front_mut()
            .filter(|old| old.source.done() || old.overlaps && old.source.beat > 0);
        let oldest = oldest.ok_or("m_axis_tvalid is high with no frame to answer")?;
        let (sink, beat) = (&mut oldest.sink, &self.outputs);
        if !self.inputs.is(M_READY) {
            sink.gaps[sink.beat] -= 1;
            return Ok(());
        }
        let used = (oldest.reply_bits - oldest.reply.payload.len()).min(self.ports.out_bits);
        let mut bits = (0..self.ports.out_width()).map(|place| bit(&beat.m_data, place));
        oldest.reply.payload.extend(bits.by_ref().take(used));
        let tuser = beat.get(M_USER) as u32;
        oldest.reply.set_tuser(tuser);
        if sink.beat == 0 {
            oldest.times.first_out = self.cycles;
        }
        oldest.times.last_out = self.cycles;
        sink.beat += 1;
        match (beat.is(M_LAST), sink.done()) {
            (true, false) => Err("m_axis_tlast came before the last beat"),
            (false, true) => Err("the last beat has no m_axis_tlast"),
            (true, true) if !oldest.source.done() => Err("the reply ended before its frame"),
            _ if beat.get(M_ID) != oldest.frame.code() as u64 => {
                Err("m_axis_tid is not the frame's")
            }
            (true, true) if oldest.reply.tuser() != tuser => {
                Err("m_axis_tuser has a bit set that has no meaning")
            }
            _ if bits.any(|padding| padding) => Err("a beat is not padded with zeros"),
            _ => Ok(()),
        }
    }

    fn violation(&self, cause: &str) -> Stop {
        let frame = self.in_flight.front().map(|oldest| oldest.frame.clone());
        Stop::Violation(frame, format!("{cause}, at clock {}", self.cycles))
    }
}
