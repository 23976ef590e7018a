//! Places pipeline registers, and balances the delays between signals that meet.
//!
//! The generator tracks when each signal settles, in clocks and in levels of logic. A level is about
//! one 4-input LUT. A short carry chain counts as two, and the way out of a block RAM as three. A
//! register goes in wherever the logic would pass `--logic-depth`, and signals that meet are delayed to
//! the same clock. The depth is a target: one step, such as a node or a sorter cell, is never split.
//!
//! | Core | Default depth | A lower depth gives |
//! |---|---|---|
//! | `list` | 4 | More flip-flops and a longer loop. The clock rises only until the sorter, the sequencer or the RAM limits it. |
//! | `ssc` | 5 | Leaves of more clocks. The clock is limited by the RAM already. A list core behind it gets one level fewer. |
//! | `unrolled` | 6 | A faster clock and more throughput, for more registers and latency |
//!
//! In the unrolled core, a delay of at least 6 clocks and 256 bits in all goes to RAM. In an ensemble,
//! one of over 17 clocks asks for RAM blocks, which saves the (256, 128) core 5,700 of its LUTs. The
//! tree joins bits that are half a row apart, but a RAM block takes adjacent bits. Those delay lines
//! therefore keep their bits in bit-reversed order, and counters add bits that are a power of two
//! apart. Otherwise the wires between them congest the routing.

use std::collections::{BTreeMap, HashMap};
use std::ops::{Deref, DerefMut};

use super::delay_line::{delay_line, prefers_blocks, prefers_ram};
use crate::rtl::{Builder, Expr, Module};

/// When a signal settles: clocks after the module's inputs, then levels of logic into that clock.
///
/// A level is an estimate of one 4-input LUT and its routing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Time {
    pub clock: usize,
    pub depth: usize,
}

/// The levels that a short carry chain counts for.
pub const ADDER_LEVELS: usize = 2;

/// The levels that the way out of a block RAM counts for.
const RAM_LEVELS: usize = 3;

impl Time {
    /// When a register's output settles: as `clock` starts.
    pub fn at(clock: usize) -> Self {
        Self { clock, depth: 0 }
    }

    /// When the word of a RAM or a ROM settles, if its address is given in `clock`.
    pub fn of_read(clock: usize) -> Self {
        Self {
            clock: clock + 1,
            depth: RAM_LEVELS,
        }
    }

    /// When `levels` more logic settles, with a register before it if it would pass `limit`.
    pub fn after(self, levels: usize, limit: usize) -> Self {
        if levels > 0 && self.depth > 0 && self.depth + levels > limit {
            Self {
                clock: self.clock + 1,
                depth: levels,
            }
        } else {
            Self {
                depth: self.depth + levels,
                ..self
            }
        }
    }

    /// The first clock in which a register can hold the signal.
    pub fn registered(self) -> usize {
        self.clock + usize::from(self.depth > 0)
    }
}

/// A signal, and when it settles. Its delayed copies take its name.
#[derive(Clone)]
pub struct Timed {
    name: String,
    value: Expr,
    pub time: Time,
    /// Clears the delayed copies.
    reset: Option<Expr>,
}

impl Timed {
    pub fn new(name: impl Into<String>, value: impl Into<Expr>, time: Time) -> Self {
        Self {
            name: name.into(),
            value: value.into(),
            time,
            reset: None,
        }
    }

    /// A signal of no bits.
    pub fn nothing() -> Self {
        Self::new("nothing", Expr::zeros(0), Time::default())
    }

    /// This one bit as a strobe, which `reset` clears wherever it is in the pipeline.
    pub fn cleared_by(self, reset: &Expr) -> Self {
        Self {
            reset: Some(reset.clone()),
            ..self
        }
    }

    /// The signal in the clock in which it settles.
    pub fn value(&self) -> &Expr {
        &self.value
    }

    pub fn width(&self) -> usize {
        self.value.width()
    }
}

/// A module whose inputs arrive together, and when its outputs settle.
#[derive(Clone)]
pub struct Pipelined {
    pub module: Module,
    pub time: Time,
}

/// A [`Builder`] that aims to keep the logic between registers within a limit.
///
/// One step is never split, so it may pass the limit. Stage s is s clocks after the module's inputs.
pub struct Pipeline {
    builder: Builder,
    /// The levels of logic to aim for in one clock.
    pub limit: usize,
    /// Whether long delay lines ask for RAM blocks, to save LUTs.
    pub spends_blocks: bool,
    /// A RAM delay line needs a reset for its pointer. Without one, all delays are registers.
    reset: Option<Expr>,
    /// For each signal's name, its copies by their delay.
    copies: HashMap<String, BTreeMap<usize, Expr>>,
}

impl Pipeline {
    pub fn new(builder: Builder, limit: usize) -> Self {
        Self {
            builder,
            limit,
            spends_blocks: false,
            reset: None,
            copies: HashMap::new(),
        }
    }

    /// Adds a reset input, and with it lets long delays go to RAM.
    pub fn allow_ram(&mut self) -> Expr {
        let reset = self.input("rst", 1, "Synchronous reset of the delay lines' pointers");
        self.reset.insert(reset).clone()
    }

    /// An input that settles `depth` levels into clock 0.
    pub fn timed_input(&mut self, name: &str, width: usize, doc: &str, depth: usize) -> Timed {
        Timed::new(name, self.input(name, width, doc), Time { clock: 0, depth })
    }

    /// A wire that settles at `time`.
    pub fn timed(&mut self, name: impl Into<String>, value: impl Into<Expr>, time: Time) -> Timed {
        let name = name.into();
        self.stage(time.clock);
        let value = self.wire(&name, value);
        Timed::new(name, value, time)
    }

    /// The operands of `levels` of logic, delayed to one clock, and when its result settles.
    pub fn operands<const N: usize>(
        &mut self,
        signals: [&Timed; N],
        levels: usize,
    ) -> ([Expr; N], Time) {
        let time = self.after(signals, levels);
        let operands = signals.map(|signal| self.at(signal, time.clock));
        self.stage(time.clock);
        (operands, time)
    }

    /// When `levels` of logic on `signals` settles.
    pub fn after<'a>(&self, signals: impl IntoIterator<Item = &'a Timed>, levels: usize) -> Time {
        let latest = signals.into_iter().map(|signal| signal.time).max();
        latest.unwrap_or_default().after(levels, self.limit)
    }

    /// A wire for `levels` of logic on `signals`.
    pub fn logic<const N: usize>(
        &mut self,
        name: impl Into<String>,
        signals: [&Timed; N],
        levels: usize,
        function: impl FnOnce([Expr; N]) -> Expr,
    ) -> Timed {
        let (operands, time) = self.operands(signals, levels);
        self.timed(name, function(operands), time)
    }

    /// As [`logic`](Self::logic), for a number of signals that is worked out.
    pub fn logic_on(
        &mut self,
        name: impl Into<String>,
        signals: &[&Timed],
        levels: usize,
        function: impl FnOnce(Vec<Expr>) -> Expr,
    ) -> Timed {
        let time = self.after(signals.iter().copied(), levels);
        let operands = signals.iter().map(|signal| self.at(signal, time.clock));
        let value = function(operands.collect());
        self.timed(name, value, time)
    }

    /// `signal` straight from a register, under a new name.
    pub fn registered(&mut self, name: impl Into<String>, signal: &Timed) -> Timed {
        let clock = signal.time.registered();
        let value = self.at(signal, clock);
        self.timed(name, value, Time { clock, depth: 0 })
    }

    /// Instantiates the module that `build` makes for inputs at the given depth, and gives its `output`.
    pub fn call(
        &mut self,
        name: &str,
        inputs: &[(&str, &Timed)],
        output: &str,
        build: impl FnOnce(usize) -> Pipelined,
    ) -> Timed {
        // A register that the callee would put before its first gate is shared from here.
        let start = self.after(inputs.iter().map(|(_, signal)| *signal), 1);
        let Pipelined { module, time } = build(start.depth - 1);
        let mut values: Vec<_> = inputs
            .iter()
            .map(|(port, signal)| (*port, self.at(signal, start.clock)))
            .collect();
        if module.has_input("rst") {
            values.extend(self.reset.clone().map(|reset| ("rst", reset)));
        }
        self.stage(start.clock);
        let connections: Vec<_> = values.iter().map(|(port, value)| (*port, value)).collect();
        let outputs = self.instance(name, &module, &connections);
        let time = Time {
            clock: start.clock + time.clock,
            ..time
        };
        Timed::new(format!("{name}_{output}"), &outputs[output], time)
    }

    /// `signal` as it stands in `clock`.
    pub fn at(&mut self, signal: &Timed, clock: usize) -> Expr {
        if signal.value.is_all(false) || signal.value.is_all(true) {
            return signal.value.clone();
        }
        let (name, wanted) = (&signal.name, clock - signal.time.clock);
        self.stage(clock);
        let copies = self.copies.entry(name.clone()).or_default();
        let nearest = copies.range(..=wanted).next_back();
        let (have, mut value) =
            nearest.map_or((0, signal.value.clone()), |(&d, value)| (d, value.clone()));
        match &self.reset {
            Some(reset) if prefers_ram(value.width(), wanted - have) => {
                let (width, clocks) = (value.width(), wanted - have);
                let line = delay_line(
                    width,
                    clocks,
                    self.spends_blocks && prefers_blocks(width, clocks),
                );
                let inputs = [("rst", reset), ("data", &value)];
                value = self
                    .builder
                    .instance(format!("{name}_d{wanted}"), &line, &inputs)["delayed"]
                    .clone();
                self.builder.mark_delay(&value);
                copies.insert(wanted, value.clone());
            }
            _ => {
                for delay in have + 1..=wanted {
                    let name = format!("{name}_d{delay}");
                    value = match &signal.reset {
                        Some(reset) => self.builder.strobe(name, value, reset),
                        None => self.builder.pipe(name, value),
                    };
                    self.builder.mark_delay(&value);
                    copies.insert(delay, value.clone());
                }
            }
        }
        value
    }

    /// Ends the module with `signal` as its one output.
    pub fn finish_with(mut self, name: &str, signal: &Timed, doc: &str) -> Pipelined {
        let doc = match signal.time.clock {
            0 => doc.to_owned(),
            1 => format!("{doc}, a clock later"),
            clocks => format!("{doc}, {clocks} clocks later"),
        };
        self.builder.output(name, &signal.value, &doc);
        Pipelined {
            module: self.finish(),
            time: signal.time,
        }
    }

    pub fn finish(self) -> Module {
        self.builder.finish()
    }
}

impl Deref for Pipeline {
    type Target = Builder;

    fn deref(&self) -> &Builder {
        &self.builder
    }
}

impl DerefMut for Pipeline {
    fn deref_mut(&mut self) -> &mut Builder {
        &mut self.builder
    }
}
