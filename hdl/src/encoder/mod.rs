//! The encoder that matches a decoder core.
//!
//! It works on one frame at a time, and mostly on a bit a clock. It takes the design's tables and
//! none of the model's encoding logic.

mod any_size;
mod info;
mod loader;
mod program;
mod sender;
mod source;
mod top;
mod workspace;

use tripolar_model::support::{power_of_two, within};
use tripolar_model::{Design, require};

pub use self::info::{EncoderInfo, EncoderTiming};
use crate::decoder::CoreInfo;
use crate::options::CoreError;
use crate::rtl::{Module, Port, Simulator, bits_for};

/// No decoder has a wider beat.
const MOST_BITS: usize = 4096;

/// An encoder circuit for the designs of one decoder core.
///
/// ```
/// use tripolar_hdl::{Core, CoreOptions, Encoder};
/// use tripolar_model::DesignSpec;
///
/// let design = DesignSpec::new(32, 16).build()?;
/// let core = Core::build(&design, &CoreOptions::default())?;
/// let encoder = Encoder::new(&[design], core.info())?;
/// assert!(encoder.verilog("").contains("module polar_decoder_encoder ("));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Encoder {
    module: Module,
    info: EncoderInfo,
}

impl Encoder {
    /// Describes the encoder for `designs`, whose ports mirror those of the `decoder` built from them.
    pub fn new(designs: &[Design], decoder: &CoreInfo) -> Result<Self, CoreError> {
        require!(!designs.is_empty(), "an encoder needs at least one design");
        let (in_bits, out_bits) = (decoder.out_bits, decoder.in_symbols);
        within("out_bits", in_bits, 1..=MOST_BITS)?;
        power_of_two("in_symbols", out_bits, 1..=MOST_BITS)?;
        let timing = |design: &Design| match design.any_size() {
            Some(sizes) => top::timing_bound(sizes, out_bits),
            None => top::timing(design, designs, out_bits),
        };
        let info = EncoderInfo {
            name: format!("{}_encoder", decoder.name),
            in_bits,
            out_bits,
            byte_align: decoder.byte_align,
            tid_bits: bits_for(designs.len() - 1),
            timing: designs.iter().map(timing).collect(),
        };
        let module = top::top(designs, &info);
        Ok(Self { module, info })
    }

    /// The encoder's settings and cycle counts.
    pub fn info(&self) -> &EncoderInfo {
        &self.info
    }

    /// The encoder as one stand-alone Verilog-2005 file that opens with the comment `header`.
    pub fn verilog(&self, header: &str) -> String {
        self.module.verilog(&self.info.name, header)
    }

    /// The top module's ports.
    pub fn ports(&self) -> Vec<Port> {
        self.module.ports()
    }

    /// The top module, to instantiate in a larger circuit.
    pub fn module(&self) -> &Module {
        &self.module
    }

    /// A new cycle-accurate simulation of the encoder.
    pub fn simulator(&self) -> Simulator {
        Simulator::new(&self.module)
    }
}
