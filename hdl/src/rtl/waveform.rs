//! Records a simulation as a VCD file, through rust-hdl's probe.

use std::cell::RefCell;
use std::io::{self, Write};
use std::rc::Rc;

use rust_hdl_core::vcd_probe::{VCDProbe, write_vcd_change, write_vcd_header};

use super::circuit::Circuit;

/// Half of a nominal 100 MHz clock period, in the probe's picoseconds.
const HALF_PERIOD: u64 = 5_000;

pub(super) struct Waveform {
    probe: VCDProbe<Sink>,
    sink: Sink,
    time: u64,
}

/// Holds the writer until it fails, then the error: the probe would panic on one.
#[derive(Clone)]
struct Sink(Rc<RefCell<io::Result<Box<dyn Write>>>>);

impl Sink {
    fn attempt(&self, action: impl FnOnce(&mut dyn Write) -> io::Result<()>) {
        let mut state = self.0.borrow_mut();
        if let Ok(Err(error)) = state.as_mut().map(|writer| action(writer)) {
            *state = Err(error);
        }
    }
}

impl Write for Sink {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.attempt(|writer| writer.write_all(bytes));
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.attempt(|writer| writer.flush());
        Ok(())
    }
}

impl Waveform {
    pub fn start(writer: Box<dyn Write>, circuit: &mut Circuit) -> Self {
        let sink = Sink(Rc::new(RefCell::new(Ok(writer))));
        circuit.probed = None;
        Self {
            probe: write_vcd_header(sink.clone(), circuit),
            sink,
            time: 0,
        }
    }

    /// Records the half period that starts with the clock going to `clock`.
    pub fn sample(mut self, circuit: &mut Circuit, clock: bool) -> Self {
        circuit.clock = clock;
        self.probe
            .timestamp(self.time)
            .expect("the sink keeps errors to itself");
        self.probe = write_vcd_change(self.probe, circuit);
        circuit.probed = Some(circuit.program.words.clone());
        self.time += HALF_PERIOD;
        self
    }

    pub fn finish(mut self) -> io::Result<()> {
        self.probe.timestamp(self.time)?;
        self.sink.0.replace(Ok(Box::new(io::sink())))?.flush()
    }
}
