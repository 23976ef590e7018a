//! What the user asks of a core.

use tripolar_hdl::Arch;
use tripolar_model::support::{positive, power_of_two, within};
use tripolar_model::{InvalidValue, Levels, require};
use tripolar_sim::montecarlo::Noise;

use super::choices::Choices;
use super::{Kind, Size, area};
use crate::synth::Target;

/// The levels that are tried. A wider tree mends a coarse channel, and the deep stages are cheap to
/// widen, as they have few nodes. More than 15 at the channel gain next to nothing.
const LEVELS: [&[usize]; 9] = [
    &[3],
    &[3, 3, 3, 7],
    &[3, 7],
    &[3, 7, 15],
    &[7],
    &[7, 15],
    &[15],
    &[15, 31],
    &[15, 63],
];
/// For a part on which no core has been routed. It is the ECP5's, and only a guess.
const UNMEASURED_CLOCK_MHZ: f64 = 100.0;
/// No part holds an unrolled core of a longer code.
const LONGEST_UNROLLED: usize = 1024;

/// A code's size, an error rate and a channel, with limits on the core. Set more fields after
/// [`new`](Self::new).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Goal {
    /// The block length.
    pub n: usize,
    /// The payload bits. The search may add a CRC.
    pub k: usize,
    /// The frame error rate to stay under.
    pub fer: f64,
    /// The channel on which it must hold.
    pub noise: Noise,
    /// The most levels that the receiver can give a symbol. The default is 3.
    pub input_levels: usize,
    /// The levels to try, in place of the usual ones for `input_levels`.
    pub levels: Vec<Levels>,
    /// The longest list to try. The default is 32.
    pub max_list: usize,
    /// The kinds of core to try, in place of all.
    pub kinds: Vec<Kind>,
    /// The FPGA that the core must fit. The default is the largest, the ECP5 85F.
    pub target: Option<Target>,
    /// The least mean throughput, in coded Mb/s.
    pub min_mbps: Option<f64>,
    /// The longest latency on any input, in microseconds from a frame's last input beat to its last
    /// output beat.
    pub max_latency_us: Option<f64>,
    /// The clock that throughputs and latencies assume. The default is a usual one for the part, or
    /// 100 MHz for a Xilinx part, where none has been measured.
    pub clock_mhz: Option<f64>,
    /// Gives the smallest and the fastest core of each choice of levels, beaten or not.
    pub by_levels: bool,
    /// Takes the chosen cores' areas from Yosys and nextpnr.
    pub synthesize: bool,
    /// The seed of the frames. The default is 1.
    pub seed: u64,
    /// The threads to use, or 0 for one on each core.
    pub threads: usize,
}

impl Goal {
    /// An (n, k) code with a frame error rate under `fer` at `noise`, from three-level symbols.
    pub fn new(n: usize, k: usize, fer: f64, noise: Noise) -> Self {
        Self {
            n,
            k,
            fer,
            noise,
            input_levels: 3,
            levels: Vec::new(),
            max_list: 32,
            kinds: Vec::new(),
            target: None,
            min_mbps: None,
            max_latency_us: None,
            clock_mhz: None,
            by_levels: false,
            synthesize: false,
            seed: 1,
            threads: 0,
        }
    }

    pub(super) fn check(&self) -> Result<(), InvalidValue> {
        let (rate, supplied) = (self.fer, self.input_levels);
        require!(
            (1e-7..=0.5).contains(&rate),
            fer,
            " {rate} is out of range; use 1e-7 to 0.5"
        );
        require!(
            Levels::new(&[supplied]).is_ok(),
            input_levels,
            " {supplied} is not 3, 7, 15, 31 or 63"
        );
        match self.noise.ebn0() {
            Some(ebn0) => drop(within("ebn0", ebn0.db(), -10.0..=30.0)?),
            None => {
                require!(
                    supplied == 3,
                    flip,
                    " and ",
                    erase,
                    " give a channel of three levels; leave out ",
                    input_levels
                );
            }
        }
        power_of_two("max_list", self.max_list, 1..=128)?;
        require!(
            self.part().board().is_some(),
            target,
            " must be an FPGA, as areas are estimated in LUTs"
        );
        for (field, value) in [
            ("min_mbps", self.min_mbps),
            ("max_latency_us", self.max_latency_us),
            ("clock_mhz", self.clock_mhz),
        ] {
            value.map(|value| positive(field, value)).transpose()?;
        }
        Choices::new(Levels::TERNARY).spec(self).validate()?;
        self.kinds.iter().try_for_each(|&kind| self.allows(kind))?;
        for &asked in &self.levels {
            let needed = asked.at(0);
            require!(
                needed <= supplied,
                levels,
                " {asked} takes more levels than the receiver's {supplied}; add ",
                input_levels,
                " {needed}"
            );
            Choices::new(asked).spec(self).validate()?;
        }
        Ok(())
    }

    fn allows(&self, asked: Kind) -> Result<(), InvalidValue> {
        require!(
            asked.arch() != Arch::Unrolled || self.n <= LONGEST_UNROLLED,
            kind,
            " {asked} fits no part if ",
            n,
            " is over {LONGEST_UNROLLED}; try ssc or adaptive-list"
        );
        require!(
            asked != Kind::AdaptiveList || self.max_list > 1,
            kind,
            " {asked} needs a list of 2 or more; raise ",
            max_list
        );
        Ok(())
    }

    pub(super) fn wants(&self, kind: Kind) -> bool {
        (self.kinds.is_empty() || self.kinds.contains(&kind)) && self.allows(kind).is_ok()
    }

    pub(super) fn levels_to_try(&self) -> Vec<Levels> {
        if !self.levels.is_empty() {
            return self.levels.clone();
        }
        let usual = LEVELS.iter().filter_map(|stages| Levels::new(stages).ok());
        usual
            .filter(|levels| levels.at(0) <= self.input_levels)
            .collect()
    }

    /// The part whose LUTs are counted.
    pub(super) fn part(&self) -> Target {
        self.target.unwrap_or(Target::Ecp5_85f)
    }

    /// If `size` does not fit the part: the share that it takes of a resource, and that resource.
    pub(super) fn overload(&self, size: Size) -> Option<(f64, &'static str)> {
        Some(area::load(size, self.part().board()?)).filter(|&(load, _)| load > 1.0)
    }

    pub(super) fn clock(&self) -> f64 {
        let usual = area::usual_clock(self.part());
        self.clock_mhz.or(usual).unwrap_or(UNMEASURED_CLOCK_MHZ)
    }
}
