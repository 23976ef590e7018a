//! The built-in cycle-accurate simulator.

use std::io::{self, Write};

use rand::{RngCore, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use rust_hdl_core::simulate::simulate;

use super::circuit::{Circuit, Pending};
use super::elaborate::elaborate;
use super::module::Module;
use super::program::Slot;
use super::waveform::Waveform;

/// Runs a module clock by clock, with two-valued logic. Registers and RAMs start at zero.
///
/// A value is a slice of 64-bit words, the least significant first.
pub struct Simulator {
    circuit: Circuit,
    waveform: Option<Waveform>,
}

/// A port or an inner net of the [`Simulator`] that found it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Signal(Slot);

impl Signal {
    /// Its bits.
    pub fn width(self) -> usize {
        self.0.width
    }
}

impl Simulator {
    /// A simulator of `module`.
    pub fn new(module: &Module) -> Self {
        let program = elaborate(module);
        let circuit = Circuit {
            program,
            pending: Pending::StateLogic,
            clock: false,
            probed: None,
        };
        Self {
            circuit,
            waveform: None,
        }
    }

    /// Finds a port by its name, or an inner net by a path such as `sorter_inst.survivors`.
    pub fn signal(&self, path: &str) -> Option<Signal> {
        let scopes = &self.circuit.program.scopes;
        let mut names = path.split('.');
        let net = names.next_back()?;
        let scope = names.try_fold(&scopes[0], |scope, name| {
            scope
                .children
                .iter()
                .map(|&i| &scopes[i])
                .find(|child| child.name == name)
        })?;
        scope
            .nets
            .iter()
            .find(|(name, _)| name == net)
            .map(|&(_, slot)| Signal(slot))
    }

    /// Drives an input. Missing words are zero, and bits beyond its width are dropped.
    pub fn set(&mut self, Signal(slot): Signal, value: &[u64]) {
        for (i, word) in self.circuit.program.words[slot.words()]
            .iter_mut()
            .enumerate()
        {
            *word = value.get(i).unwrap_or(&0) & slot.mask(i);
        }
        self.circuit.pending = self.circuit.pending.max(Pending::InputLogic);
    }

    /// A signal's value, with all logic settled.
    pub fn get(&mut self, Signal(slot): Signal) -> &[u64] {
        self.settle();
        &self.circuit.program.words[slot.words()]
    }

    /// One rising edge of the clock.
    pub fn tick(&mut self) {
        self.half_period(false);
        self.circuit.pending = Pending::ClockEdge;
        self.half_period(true);
    }

    /// Fills every register and RAM with noise, as at power-up.
    pub fn randomize(&mut self, seed: u64) {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
        let program = &mut self.circuit.program;
        for (register, _) in &program.registers {
            for (i, word) in program.words[register.words()].iter_mut().enumerate() {
                *word = random.next_u64() & register.mask(i);
            }
        }
        for ram in program
            .memories
            .iter_mut()
            .filter(|memory| memory.write.is_some())
        {
            ram.contents.fill_with(|| random.next_u64());
        }
        self.circuit.pending = Pending::StateLogic;
    }

    /// Starts to record every net as a VCD waveform, with a clock period of 10 ns.
    pub fn record_vcd(&mut self, writer: impl Write + 'static) {
        self.waveform = Some(Waveform::start(Box::new(writer), &mut self.circuit));
    }

    /// Ends the recording, and reports the first write that failed.
    pub fn finish_vcd(&mut self) -> io::Result<()> {
        self.waveform.take().map_or(Ok(()), Waveform::finish)
    }

    fn settle(&mut self) {
        let settled = simulate(&mut self.circuit, Pending::ClockEdge as usize);
        debug_assert!(settled, "logic in order of dependence settles in one sweep");
    }

    fn half_period(&mut self, clock: bool) {
        self.settle();
        self.waveform = self
            .waveform
            .take()
            .map(|waveform| waveform.sample(&mut self.circuit, clock));
    }
}
