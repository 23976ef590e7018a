//! A core as a rust-hdl block.
//!
//! In `generate_verilog`'s output, a core's modules have a hash of their text in their names. Instances
//! of one core share its modules, and different cores never clash.
//!
//! To put a core inside a circuit of the `rtl` layer instead, give `core.module()` to
//! `Builder::instance`.

use std::hash::{DefaultHasher, Hash, Hasher};

use rust_hdl_core::prelude::*;
use tripolar_model::{invalid, require};

use crate::decoder::Core;
use crate::options::CoreError;
use crate::rtl::{Circuit, Direction as Way, Port};

/// Declares the block from a list of its signals, and the methods that go through them all.
macro_rules! decoder_block {
    (
        $(#[$doc:meta])*
        inputs { $($input:ident: $in_type:ty, $in_doc:literal;)+ }
        outputs { $($output:ident: $out_type:ty, $out_doc:literal;)+ }
    ) => {
        $(#[$doc])*
        pub struct PolarDecoder<const IN: usize, const OUT: usize> {
            /// Everything happens on its rising edge.
            pub clk: Signal<In, Clock>,
            $(#[doc = $in_doc] pub $input: Signal<In, $in_type>,)+
            $(#[doc = $out_doc] pub $output: Signal<Out, $out_type>,)+
            core: Core,
            ports: Vec<Port>,
            circuit: Circuit,
        }

        impl<const IN: usize, const OUT: usize> PolarDecoder<IN, OUT> {
            fn around(core: &Core) -> Self {
                Self {
                    clk: Signal::default(),
                    $($input: Signal::default(),)+
                    $($output: Signal::default(),)+
                    core: core.clone(),
                    ports: core.ports(),
                    circuit: Circuit::new(core.module()),
                }
            }

            fn signals(&self) -> Vec<(&str, &dyn Pin)> {
                vec![
                    ("clk", &self.clk),
                    $((stringify!($input), &self.$input),)+
                    $((stringify!($output), &self.$output),)+
                ]
            }

            fn update_signals(&mut self) {
                self.clk.update_all();
                $(self.$input.update_all();)+
                $(self.$output.update_all();)+
            }

            fn connect_outputs(&mut self) {
                $(self.$output.connect();)+
            }

            fn take_inputs(&mut self) {
                $(if let Some(port) = self.port(stringify!($input)) {
                    self.circuit.set(port, &self.$input.val().words());
                })+
            }

            /// No input reaches an output without a register, so this is needed only at a clock edge.
            fn show_outputs(&mut self) {
                $(if let Some(port) = self.port(stringify!($output)) {
                    self.$output.next = Words::from_words(self.circuit.get(port));
                })+
            }
        }
    };
}

decoder_block! {
    /// A core, to nest in a rust-hdl design. `IN` and `OUT` are the widths of its `tdata` ports.
    ///
    /// Under rust-hdl's `Simulation` it runs the core's circuit, whose registers start at zero. In
    /// `generate_verilog`'s output it is the core's Verilog. `examples/nested.rs` does both.
    ///
    /// Its signals have the names of the core's [ports](Core::ports). Leave alone those that this core
    /// lacks. Where a port is narrower than its signal, it has the low bits.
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
    inputs {
        rst: Bit, "Synchronous reset, active high.";
        threshold: Bits<16>, "The threshold of a core that takes samples to three levels.";
        step: Bits<20>, "The step of a core that takes samples to more levels.";
        s_axis_tdata: Bits<IN>, "Symbols or samples, the first in the low bits.";
        s_axis_tvalid: Bit, "An input beat is on offer.";
        s_axis_tlast: Bit, "Ends a frame early.";
        s_axis_tid: Bits<8>, "With a frame's first beat: its code, in a core with several.";
        s_axis_tuser: Bits<16>, "With a frame's first beat: the RNTI, in a core with a `dci` code.";
        m_axis_tready: Bit, "The receiver takes the output beat.";
        s_axil_awaddr: Bits<32>, "The AXI4-Lite port of a loadable core: the address to write.";
        s_axil_awvalid: Bit, "That address is on offer.";
        s_axil_wdata: Bits<32>, "The word to write.";
        s_axil_wstrb: Bits<4>, "Its bytes, which must be all four.";
        s_axil_wvalid: Bit, "That word is on offer.";
        s_axil_bready: Bit, "The master takes the write's response.";
        s_axil_araddr: Bits<32>, "The address to read.";
        s_axil_arvalid: Bit, "That address is on offer.";
        s_axil_rready: Bit, "The master takes the word that was read.";
    }
    outputs {
        s_axis_tready: Bit, "The core takes the input beat.";
        m_axis_tdata: Bits<OUT>, "Payload bits, the first in bit 0.";
        m_axis_tvalid: Bit, "An output beat is on offer.";
        m_axis_tlast: Bit, "The frame's last beat.";
        m_axis_tuser: Bits<2>, "With `m_axis_tlast`: bit 0, the frame was short; bit 1, it failed.";
        m_axis_tid: Bits<8>, "The frame's `s_axis_tid`.";
        s_axil_awready: Bit, "The core takes the address to write.";
        s_axil_wready: Bit, "The core takes the word to write.";
        s_axil_bresp: Bits<2>, "The write's response.";
        s_axil_bvalid: Bit, "That response is on offer.";
        s_axil_arready: Bit, "The core takes the address to read.";
        s_axil_rdata: Bits<32>, "The word that was read.";
        s_axil_rresp: Bits<2>, "The read's response.";
        s_axil_rvalid: Bit, "Both are on offer.";
    }
}

impl<const IN: usize, const OUT: usize> PolarDecoder<IN, OUT> {
    /// A block for `core`, whose `tdata` ports must have `IN` and `OUT` bits.
    pub fn new(core: &Core) -> Result<Self, CoreError> {
        let ports = core.ports();
        let width = |name: &str| ports.iter().find(|p| p.name == name).map_or(0, |p| p.width);
        let (input, output) = (width("s_axis_tdata"), width("m_axis_tdata"));
        require!(
            width("m_axis_tuser") <= 2,
            "PolarDecoder has no room for the tuser ports of a core of every 5G size; ",
            "instantiate its Verilog, or give `core.module()` to `Builder::instance`"
        );
        if (input, output) != (IN, OUT) {
            return Err(invalid!(
                "the core has {input} bits of s_axis_tdata and {output} of m_axis_tdata, ",
                "not {IN} and {OUT}; use PolarDecoder::<{input}, {output}>"
            )
            .into());
        }
        let mut block = Self::around(core);
        block.show_outputs();
        Ok(block)
    }

    fn port(&self, name: &str) -> Option<crate::rtl::Signal> {
        let port = self.ports.iter().find(|port| port.name == name)?;
        self.circuit.find(&port.name)
    }

    /// The instance of the module `name`, and zeros for the bits of an output that it does not drive.
    fn instance(&self, name: &str) -> String {
        let (mut connections, mut zeros, signals) = (Vec::new(), String::new(), self.signals());
        for Port {
            name,
            width,
            direction,
            ..
        } in &self.ports
        {
            let signal = signals.iter().find(|(other, _)| other == name);
            let bits = signal.expect("every port has a signal").1.bits();
            connections.push(match bits - width {
                0 => format!(".{name}({name})"),
                _ => format!(".{name}({name}[{}:0])", width - 1),
            });
            if *direction == Way::Output && bits > *width {
                zeros += &format!(
                    "\nassign {name}[{}:{width}] = {}'d0;",
                    bits - 1,
                    bits - width
                );
            }
        }
        format!(
            "{name} core_inst (\n    {}\n);{zeros}",
            connections.join(",\n    ")
        )
    }
}

impl<const IN: usize, const OUT: usize> Logic for PolarDecoder<IN, OUT> {
    fn update(&mut self) {
        if self.clk.pos_edge() {
            self.take_inputs();
            self.circuit.edge();
            self.show_outputs();
        }
    }

    fn connect(&mut self) {
        self.connect_outputs();
    }

    /// rust-hdl writes `cores` once for each instance. So the modules are named for their contents
    /// and guarded: equal cores share them, and different cores of one name do not clash.
    fn hdl(&self) -> Verilog {
        let mut hasher = DefaultHasher::new();
        self.core.verilog("").hash(&mut hasher);
        let name = format!("{}_{:016x}", self.core.info().name, hasher.finish());
        let modules = self.core.module().verilog(&name, "");
        Verilog::Wrapper(Wrapper {
            code: self.instance(&name),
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
        self.update_signals();
    }

    fn has_changed(&self) -> bool {
        self.signals().iter().any(|(_, signal)| signal.changed())
    }

    /// Shows only the ports that the core has, so rust-hdl asks for no other to be connected.
    fn accept(&self, scope: &str, probe: &mut dyn Probe) {
        probe.visit_start_scope(scope, self);
        for (name, signal) in self.signals() {
            if self.port(name).is_some() || name == "clk" {
                signal.accept(name, probe);
            }
        }
        probe.visit_end_scope(scope, self);
    }
}

/// A signal of any type and direction.
trait Pin: Atom + Block {}

impl<T: Atom + Block> Pin for T {}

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
        let set = (0..N).filter(|i| {
            words
                .get(i / 64)
                .is_some_and(|word| word >> (i % 64) & 1 == 1)
        });
        set.fold(Self::default(), |bits, i| bits.replace_bit(i, true))
    }
}
