//! A core as a rust-hdl block.

use std::hash::{DefaultHasher, Hash, Hasher};

use rust_hdl_core::prelude::*;
use tripolar_model::invalid;

use crate::rtl::{Circuit, Direction as Way, Port};
use crate::{Core, CoreError};

/// A core, to nest in a rust-hdl design. `IN` and `OUT` are the widths of its `tdata` ports.
///
/// Under rust-hdl's `Simulation` it runs the core's circuit, whose registers start at zero. In
/// `generate_verilog`'s output it is the core's Verilog. `examples/nested.rs` does both.
///
/// ```
/// use tripolar_hdl::{Core, CoreOptions, PolarDecoder};
/// use tripolar_model::DesignSpec;
///
/// let core = Core::build(&DesignSpec::new(32, 16).build()?, &CoreOptions::default())?;
/// assert!(PolarDecoder::<8, 8>::new(&core).is_ok());
/// assert!(PolarDecoder::<8, 16>::new(&core).is_err());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct PolarDecoder<const IN: usize, const OUT: usize> {
    /// Everything happens on its rising edge.
    pub clk: Signal<In, Clock>,
    /// Synchronous reset, active high.
    pub rst: Signal<In, Bit>,
    /// The quantizer's threshold, in the low bits. Leave it alone unless the core has this port.
    pub threshold: Signal<In, Bits<16>>,
    /// The quantizer's step, in the low bits. Leave it alone unless the core has this port.
    pub step: Signal<In, Bits<20>>,
    /// Symbols or samples, the first in the low bits.
    pub s_axis_tdata: Signal<In, Bits<IN>>,
    /// An input beat is on offer.
    pub s_axis_tvalid: Signal<In, Bit>,
    /// The core takes it.
    pub s_axis_tready: Signal<Out, Bit>,
    /// Ends a frame early.
    pub s_axis_tlast: Signal<In, Bit>,
    /// Payload bits, the first in bit 0.
    pub m_axis_tdata: Signal<Out, Bits<OUT>>,
    /// An output beat is on offer.
    pub m_axis_tvalid: Signal<Out, Bit>,
    /// The receiver takes it.
    pub m_axis_tready: Signal<In, Bit>,
    /// The frame's last beat.
    pub m_axis_tlast: Signal<Out, Bit>,
    /// With `m_axis_tlast`: bit 0, the frame was short; bit 1, no path passed the CRC.
    pub m_axis_tuser: Signal<Out, Bits<2>>,
    core: Core,
    ports: Vec<Port>,
    circuit: Circuit,
}

/// Runs `$action` with each named signal as `$signal`, and its name as `$name`.
macro_rules! each {
    (inputs, $($rest:tt)+) => {
        each!([rst threshold step s_axis_tdata s_axis_tvalid s_axis_tlast m_axis_tready], $($rest)+)
    };
    (outputs, $($rest:tt)+) => {
        each!([s_axis_tready m_axis_tdata m_axis_tvalid m_axis_tlast m_axis_tuser], $($rest)+)
    };
    (all, $($rest:tt)+) => {
        each!([clk], $($rest)+);
        each!(inputs, $($rest)+);
        each!(outputs, $($rest)+)
    };
    ([$($port:ident)+], $block:ident, |$name:pat_param, $signal:pat_param| $action:expr) => {$({
        let ($name, $signal) = (stringify!($port), &$block.$port);
        $action;
    })+};
    ([$($port:ident)+], mut $block:ident, |$name:pat_param, $signal:pat_param| $action:expr) => {$({
        let ($name, $signal) = (stringify!($port), &mut $block.$port);
        $action;
    })+};
}

impl<const IN: usize, const OUT: usize> PolarDecoder<IN, OUT> {
    /// A block for `core`, whose `tdata` ports must have `IN` and `OUT` bits.
    pub fn new(core: &Core) -> Result<Self, CoreError> {
        let ports = core.ports();
        let width = |name: &str| ports.iter().find(|p| p.name == name).map_or(0, |p| p.width);
        let (input, output) = (width("s_axis_tdata"), width("m_axis_tdata"));
        if (input, output) != (IN, OUT) {
            return Err(invalid!(
                "the core has {input} bits of s_axis_tdata and {output} of m_axis_tdata, ",
                "not {IN} and {OUT}; use PolarDecoder::<{input}, {output}>"
            )
            .into());
        }
        let mut block = Self {
            clk: Signal::default(),
            rst: Signal::default(),
            threshold: Signal::default(),
            step: Signal::default(),
            s_axis_tdata: Signal::default(),
            s_axis_tvalid: Signal::default(),
            s_axis_tready: Signal::default(),
            s_axis_tlast: Signal::default(),
            m_axis_tdata: Signal::default(),
            m_axis_tvalid: Signal::default(),
            m_axis_tready: Signal::default(),
            m_axis_tlast: Signal::default(),
            m_axis_tuser: Signal::default(),
            core: core.clone(),
            ports,
            circuit: Circuit::new(core.module()),
        };
        block.show_outputs();
        Ok(block)
    }

    /// No input reaches an output without a register, so the outputs change only at a clock edge.
    fn show_outputs(&mut self) {
        each!(outputs, mut self, |name, signal| {
            let port = self.circuit.find(name).expect("every core has this port");
            signal.next = Words::from_words(self.circuit.get(port));
        });
    }
}

impl<const IN: usize, const OUT: usize> Logic for PolarDecoder<IN, OUT> {
    fn update(&mut self) {
        if self.clk.pos_edge() {
            each!(inputs, self, |name, signal| {
                if self.ports.iter().any(|port| port.name == name) {
                    let port = self.circuit.find(name).expect("a port is a net");
                    self.circuit.set(port, &signal.val().words());
                }
            });
            self.circuit.edge();
            self.show_outputs();
        }
    }

    fn connect(&mut self) {
        each!(outputs, mut self, |_, signal| signal.connect());
    }

    /// rust-hdl writes `cores` once for each instance. So the modules are named for their contents
    /// and guarded: equal cores share them, and different cores of one name do not clash.
    fn hdl(&self) -> Verilog {
        let mut hasher = DefaultHasher::new();
        self.core.verilog("").hash(&mut hasher);
        let name = format!("{}_{:016x}", self.core.info().name, hasher.finish());
        let connection = |Port {
                              name,
                              width,
                              direction,
                              ..
                          }: &Port| match (direction, width) {
            (Way::Input, 2..) => format!(".{name}({name}[{}:0])", width - 1),
            _ => format!(".{name}({name})"),
        };
        let connections: Vec<String> = self.ports.iter().map(connection).collect();
        let modules = self.core.module().verilog(&name, "");
        Verilog::Wrapper(Wrapper {
            code: format!(
                "{name} core_inst (\n    {}\n);",
                connections.join(",\n    ")
            ),
            cores: format!("`ifndef HAVE_{name}\n`define HAVE_{name}\n{modules}`endif\n"),
        })
    }
}

impl<const IN: usize, const OUT: usize> Block for PolarDecoder<IN, OUT> {
    fn connect_all(&mut self) {
        self.connect();
    }

    fn update_all(&mut self) {
        self.update();
        each!(all, mut self, |_, signal| signal.update_all());
    }

    fn has_changed(&self) -> bool {
        let mut changed = false;
        each!(all, self, |_, signal| changed |= signal.has_changed());
        changed
    }

    /// Shows only the ports that the core has, so rust-hdl asks for no other to be connected.
    fn accept(&self, scope: &str, probe: &mut dyn Probe) {
        probe.visit_start_scope(scope, self);
        each!(all, self, |name, signal| {
            if self.ports.iter().any(|port| port.name == name) {
                signal.accept(name, probe);
            }
        });
        probe.visit_end_scope(scope, self);
    }
}

/// A signal's value as the circuit holds it: 64-bit words, the least significant first.
trait Words {
    fn words(self) -> Vec<u64>;
    fn from_words(words: &[u64]) -> Self;
}

impl Words for Bit {
    fn words(self) -> Vec<u64> {
        vec![self.into()]
    }

    fn from_words(words: &[u64]) -> Self {
        words[0] == 1
    }
}

impl<const N: usize> Words for Bits<N> {
    fn words(self) -> Vec<u64> {
        let mut words = vec![0; N.div_ceil(64)];
        (0..N).for_each(|i| words[i / 64] |= u64::from(self.get_bit(i)) << (i % 64));
        words
    }

    fn from_words(words: &[u64]) -> Self {
        let set = (0..N).filter(|i| words[i / 64] >> (i % 64) & 1 == 1);
        set.fold(Self::default(), |bits, i| bits.replace_bit(i, true))
    }
}
