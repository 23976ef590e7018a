//! A finished core.

use serde::{Deserialize, Serialize};
use tripolar_model::support::within;
use tripolar_model::{Design, require};

use crate::built::Built;
use crate::options::{Arch, CoreError, CoreOptions};
use crate::rtl::{Module, Port, Simulator};
use crate::settings::{Settings, longest_payload};
use crate::{list, ssc, stream, unrolled};

/// A decoder circuit for one design.
#[derive(Clone, Debug)]
pub struct Core {
    module: Module,
    info: CoreInfo,
    designs: Vec<Design>,
}

/// What a core is, with every default filled in, and how long it takes.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct CoreInfo {
    /// The top module's name.
    pub name: String,
    /// The layout.
    pub arch: Arch,
    /// Paths a clock.
    pub lanes: usize,
    /// Symbols an input beat.
    pub in_symbols: usize,
    /// Payload bits an output beat.
    pub out_bits: usize,
    /// The width of a sample, if the core quantizes.
    pub soft_bits: Option<usize>,
    /// The levels of logic aimed for between pipeline registers.
    pub logic_depth: Option<usize>,
    /// Both `tdata` ports are padded to whole bytes.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub byte_align: bool,
    /// The messages that a list or Fast-SSC core works on in a clock.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub fold: Option<usize>,
    /// The frames that such a core decodes in turn.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub in_flight: Option<usize>,
    /// In an adaptive list, the fold of the Fast-SSC core.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub ssc_fold: Option<usize>,
    /// Its frames in flight.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub ssc_in_flight: Option<usize>,
    /// The width of `s_axis_tid` and `m_axis_tid`. A core with one fixed code has neither.
    #[serde(default, skip_serializing_if = "is_zero")]
    pub tid_bits: usize,
    /// Codes can be written at run time.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub loadable: bool,
    /// 1 for a core with a CRC, several codes or loadable ones, unless an earlier version of
    /// tripolar wrote it. Those of revision 0 flag no frame as empty, cut a frame with no code at
    /// code 0's length, may stall within a frame, and load other words, with no seal.
    #[serde(default, skip_serializing_if = "is_zero")]
    pub revision: usize,
    /// The time depends on the frames, and the two counts below are upper bounds for any input.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub timing_is_bound: bool,
    /// Clocks from the edge at which an idle core takes a frame's last beat to the edge at which it
    /// gives the first, without stalls.
    pub latency_cycles: usize,
    /// Clocks from one frame to the next when they come back to back, without stalls.
    pub frame_interval_cycles: usize,
    /// The most clocks that a frame takes in a long run of any input, where that is less than the
    /// bound on one interval. Any F frames, back to back, take at most F times this and twice
    /// `latency_cycles`. In a loadable core it is for the codes that the core was made from.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub sustained_interval_cycles: Option<usize>,
    /// With several codes, the same for a run of each one alone, by tid. For a list core without
    /// pruning, the figure for one code is exact.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub sustained_intervals: Vec<usize>,
}

fn is_zero(number: &usize) -> bool {
    *number == 0
}

impl Core {
    /// Describes the circuit for `design`.
    pub fn build(design: &Design, options: &CoreOptions) -> Result<Self, CoreError> {
        Self::build_many(std::slice::from_ref(design), options)
    }

    /// Describes one circuit for all of `designs`. A frame's `s_axis_tid` is its design's place
    /// among them.
    pub fn build_many(designs: &[Design], options: &CoreOptions) -> Result<Self, CoreError> {
        let settings = Settings::new(designs, options)?;
        let Built {
            module,
            latency,
            interval,
            is_bound,
            sustained,
            sustained_by_code,
        } = match settings.arch {
            Arch::List => list::build(designs, &settings)?,
            Arch::Unrolled => unrolled::build(&designs[0], &settings),
            Arch::Ssc => ssc::build(&designs[0], &settings)?,
        };
        let name = &options.name;
        let is_port = module.ports().iter().any(|port| port.name == *name);
        require!(
            !is_port,
            name,
            " {name:?} is the name of a port; try {name}_core"
        );
        let (first, last) = match &settings.second {
            Some(second) => (Some(&settings), &**second),
            None => (None, &settings),
        };
        let is_folded = last.arch != Arch::Unrolled;
        let info = CoreInfo {
            name: options.name.clone(),
            arch: last.arch,
            lanes: settings.lanes,
            in_symbols: settings.in_symbols,
            out_bits: settings.out_bits,
            soft_bits: settings.soft_bits,
            logic_depth: Some(settings.logic_depth),
            byte_align: settings.byte_align,
            fold: is_folded.then_some(last.fold),
            in_flight: is_folded.then_some(last.in_flight),
            ssc_fold: first.map(|first| first.fold),
            ssc_in_flight: first.map(|first| first.in_flight),
            tid_bits: settings.tid_bits,
            loadable: settings.loadable,
            revision: match settings.has_front || designs[0].crc().is_some() {
                true => CoreInfo::NEWEST_REVISION,
                false => 0,
            },
            timing_is_bound: is_bound,
            latency_cycles: stream::input_clocks(&settings) + latency,
            frame_interval_cycles: interval,
            sustained_interval_cycles: sustained,
            sustained_intervals: sustained_by_code,
        };
        Ok(Self {
            module,
            info,
            designs: designs.to_vec(),
        })
    }

    /// The AXI4-Lite writes, each a byte address and a word, that make `design` the code of `tid` in
    /// a [loadable](CoreOptions::loadable) core. They are to be written in this order.
    ///
    /// The first takes the tid out of use, and is answered once its frames have left the
    /// core. Frames of other codes are decoded meanwhile.
    pub fn load_words(&self, design: &Design, tid: usize) -> Result<Vec<(u32, u32)>, CoreError> {
        self.info.load_words(&self.designs, design, tid)
    }

    /// The core's settings and cycle counts.
    pub fn info(&self) -> &CoreInfo {
        &self.info
    }

    /// The core as one stand-alone Verilog-2005 file that opens with the comment `header`.
    pub fn verilog(&self, header: &str) -> String {
        self.module.verilog(&self.info.name, header)
    }

    /// The top module's ports.
    pub fn ports(&self) -> Vec<Port> {
        self.module.ports()
    }

    /// The `tdata` ports that are not whole bytes wide. [`CoreOptions::byte_align`] pads them.
    pub fn unaligned_ports(&self) -> Vec<Port> {
        let mut ports = self.ports();
        ports.retain(|port| port.name.ends_with("_tdata") && !port.width.is_multiple_of(8));
        ports
    }

    /// The top module, to instantiate in a larger circuit.
    pub fn module(&self) -> &Module {
        &self.module
    }

    /// A new cycle-accurate simulation of the core.
    pub fn simulator(&self) -> Simulator {
        Simulator::new(&self.module)
    }
}

impl CoreInfo {
    /// The newest [`revision`](Self::revision) of any core.
    pub const NEWEST_REVISION: usize = 1;

    /// As [`Core::load_words`], for this core of the designs `own`, whichever its revision.
    pub fn load_words(
        &self,
        own: &[Design],
        design: &Design,
        tid: usize,
    ) -> Result<Vec<(u32, u32)>, CoreError> {
        require!(
            self.loadable,
            "the core's codes are fixed; generate it with ",
            loadable
        );
        let settings = Settings::new(own, &self.options())?;
        within("tid", tid, 0..=(1 << settings.tid_bits) - 1)?;
        Ok(list::load_words(
            own,
            &settings,
            self.revision,
            design,
            tid,
        )?)
    }

    /// The clocks from a reply's first beat to its last, without stalls, in this core of `designs`.
    /// With `latency_cycles` they make the latency to the last beat. With a front end that sum is a bound.
    pub fn sending_cycles(&self, designs: &[Design]) -> usize {
        let k = longest_payload(designs);
        match self.arch == Arch::List && self.ssc_fold.is_none() {
            true => list::sending_clocks(k, self.out_bits),
            false => k.div_ceil(self.out_bits.max(1)) - 1,
        }
    }

    /// The options that build this core again.
    pub fn options(&self) -> CoreOptions {
        CoreOptions {
            name: self.name.clone(),
            arch: self.arch,
            lanes: Some(self.lanes),
            in_symbols: Some(self.in_symbols),
            out_bits: Some(self.out_bits),
            soft_bits: self.soft_bits,
            logic_depth: self.logic_depth,
            byte_align: self.byte_align,
            fold: self.fold,
            in_flight: self.in_flight,
            ssc_fold: self.ssc_fold,
            ssc_in_flight: self.ssc_in_flight,
            loadable: self.loadable,
        }
    }
}
