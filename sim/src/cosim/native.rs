//! The built-in simulator, which runs the circuit that the Verilog is written from.

use std::fs::File;
use std::io::BufWriter;
use std::path::Path;

use tripolar_hdl::{Core, Signal, Simulator};

use super::device::{Device, Inputs, Outputs};
use super::error::{CosimError, cannot};
use super::ports::Ports;

pub(super) struct Native {
    simulator: Simulator,
    /// rst, s_axis_tvalid, s_axis_tlast and m_axis_tready.
    control: [Signal; 4],
    s_data: Signal,
    scale: Option<Signal>,
    /// s_axis_tready, m_axis_tvalid, m_axis_tlast and m_axis_tuser.
    status: [Signal; 4],
    m_data: Signal,
}

impl Native {
    pub fn start(
        core: &Core,
        ports: Ports,
        seed: u64,
        waveform: Option<&Path>,
    ) -> Result<Self, CosimError> {
        let mut simulator = core.simulator();
        simulator.randomize(seed);
        if let Some(path) = waveform {
            let file = File::create(path).map_err(cannot("start the waveform"))?;
            simulator.record_vcd(BufWriter::new(file));
        }
        let port = |name| simulator.signal(name).expect("every core has this port");
        Ok(Self {
            control: ["rst", "s_axis_tvalid", "s_axis_tlast", "m_axis_tready"].map(port),
            s_data: port("s_axis_tdata"),
            scale: ports.scale_port().map(|(name, _)| port(name)),
            status: [
                "s_axis_tready",
                "m_axis_tvalid",
                "m_axis_tlast",
                "m_axis_tuser",
            ]
            .map(port),
            m_data: port("m_axis_tdata"),
            simulator,
        })
    }
}

impl Device for Native {
    fn clock(&mut self, inputs: &Inputs, outputs: &mut Outputs) -> Result<(), CosimError> {
        let simulator = &mut self.simulator;
        for (place, &signal) in self.control.iter().enumerate() {
            simulator.set(signal, &[u64::from(inputs.control() >> place & 1)]);
        }
        simulator.set(self.s_data, &inputs.s_data);
        if let Some(scale) = self.scale {
            simulator.set(scale, &[inputs.scale.into()]);
        }
        let [ready, valid, last, user] = self.status.map(|port| simulator.get(port)[0] as u8);
        outputs.set_status(ready | valid << 1 | last << 2 | user << 3);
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
