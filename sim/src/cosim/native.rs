//! The built-in simulator, which runs the circuit that the Verilog is written from.

use std::fs::File;
use std::io::BufWriter;
use std::path::Path;

use tripolar_hdl::rtl::Module;
use tripolar_hdl::{Signal, Simulator};

use super::device::{Device, Inputs, Outputs, Pin};
use super::error::{CosimError, cannot};
use super::ports::Ports;

pub(super) struct Native {
    simulator: Simulator,
    control: Vec<(Pin, Signal)>,
    s_data: Signal,
    status: Vec<(Pin, Signal)>,
    m_data: Signal,
}

impl Native {
    pub fn start(
        module: &Module,
        ports: Ports,
        seed: u64,
        waveform: Option<&Path>,
    ) -> Result<Self, CosimError> {
        let mut simulator = Simulator::new(module);
        simulator.randomize(seed);
        if let Some(path) = waveform {
            let file = File::create(path).map_err(cannot("start the waveform"))?;
            simulator.record_vcd(BufWriter::new(file));
        }
        let port = |name| {
            let missing = || CosimError::Request(format!("the circuit has no port {name}"));
            simulator.signal(name).ok_or_else(missing)
        };
        let wire = |pins: Vec<Pin>| {
            let wired = pins.into_iter().map(|pin| Ok((pin, port(pin.name)?)));
            wired.collect::<Result<_, CosimError>>()
        };
        Ok(Self {
            control: wire(ports.inputs())?,
            s_data: port("s_axis_tdata")?,
            status: wire(ports.outputs())?,
            m_data: port("m_axis_tdata")?,
            simulator,
        })
    }
}

impl Device for Native {
    fn clock(&mut self, inputs: &Inputs, outputs: &mut Outputs) -> Result<(), CosimError> {
        let simulator = &mut self.simulator;
        for &(pin, signal) in &self.control {
            let value = pin.of(inputs.control);
            simulator.set(signal, &[value as u64, (value >> 64) as u64]);
        }
        simulator.set(self.s_data, &inputs.s_data);
        let read = |&(pin, signal): &(Pin, Signal)| simulator.get(signal)[0] << pin.place;
        outputs.status = self.status.iter().map(read).sum();
        outputs.m_data.copy_from_slice(simulator.get(self.m_data));
        simulator.tick();
        Ok(())
    }

    fn finish(mut self: Box<Self>) -> Result<(), CosimError> {
        self.simulator
            .finish_vcd()
            .map_err(cannot("write the waveform"))
    }
}
