//! A flattened circuit as straight-line steps on 64-bit words.

/// Where a vector lies in the simulator's words. Bits above `width` in its last word are zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Slot {
    pub at: usize,
    pub width: usize,
}

impl Slot {
    pub fn words(self) -> std::ops::Range<usize> {
        self.at..self.at + self.width.div_ceil(64)
    }

    /// The bits in use of the vector's word `index`.
    pub fn mask(self, index: usize) -> u64 {
        low_ones(self.width - 64 * index)
    }
}

pub(super) fn low_ones(count: usize) -> u64 {
    if count >= 64 {
        u64::MAX
    } else {
        (1 << count) - 1
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Action {
    /// Rotates `a` left by `c` places, and adds its bits under the mask to all those of `b`.
    Insert,
    Fill,
    Not,
    And,
    Or,
    Xor,
    Add,
    Subtract,
    Equal,
    Less,
    Any,
    Parity,
    /// `a` if word `c` is set, and otherwise `b`.
    Select,
}

impl Action {
    pub const COUNT: usize = Self::Select as usize + 1;
}

/// `words[target] = action(words[a], words[b]) & mask`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Step {
    pub target: u32,
    pub a: u32,
    pub b: u32,
    pub c: u32,
    pub mask: u64,
}

impl Step {
    pub fn reads(self, action: Action) -> impl Iterator<Item = usize> {
        let count = if action == Action::Select { 3 } else { 2 };
        let words = [self.a, self.b, self.c].into_iter().take(count);
        words.map(|word| word as usize)
    }
}

/// Steps in order of dependence, as runs of one action.
#[derive(Clone, Debug, Default)]
pub(super) struct Sweep(pub Vec<(Action, Vec<Step>)>);

impl Sweep {
    pub fn run(&self, words: &mut [u64]) {
        // A macro, as this crate is built with too little optimisation to inline a closure.
        macro_rules! each {
            ($steps:ident, |$a:tt, $b:tt, $c:tt, $mask:tt| $value:expr) => {
                for step in $steps {
                    let ($a, $b) = (words[step.a as usize], words[step.b as usize]);
                    let ($c, $mask) = (step.c, step.mask);
                    words[step.target as usize] = $value;
                }
            };
        }
        for (action, steps) in &self.0 {
            match action {
                Action::Insert => each!(steps, |a, b, c, mask| {
                    b | (a << (c & 63) | a >> (c.wrapping_neg() & 63)) & mask
                }),
                Action::Fill => each!(steps, |a, _, _, mask| a.wrapping_neg() & mask),
                Action::Not => each!(steps, |a, _, _, mask| !a & mask),
                Action::And => each!(steps, |a, b, _, _| a & b),
                Action::Or => each!(steps, |a, b, _, _| a | b),
                Action::Xor => each!(steps, |a, b, _, _| a ^ b),
                Action::Add => each!(steps, |a, b, _, mask| a.wrapping_add(b) & mask),
                Action::Subtract => each!(steps, |a, b, _, mask| a.wrapping_sub(b) & mask),
                Action::Equal => each!(steps, |a, b, _, _| u64::from(a == b)),
                Action::Less => each!(steps, |a, b, _, _| u64::from(a < b)),
                Action::Any => each!(steps, |a, _, _, _| u64::from(a != 0)),
                Action::Parity => each!(steps, |a, _, _, _| u64::from(a.count_ones() & 1)),
                Action::Select => each!(steps, |a, b, c, _| {
                    b ^ (a ^ b) & words[c as usize].wrapping_neg()
                }),
            }
        }
    }
}

/// A word of a register.
#[derive(Clone, Copy, Debug)]
pub(super) struct Flop {
    pub word: u32,
    /// The word that it takes at an edge, which may be another register's.
    pub next: u32,
    /// That word's value, while the edge is in progress.
    pub taken: u64,
}

/// A RAM, or a ROM if it has no write port.
#[derive(Clone, Debug)]
pub(super) struct Memory {
    pub contents: Vec<u64>,
    pub write: Option<Access>,
    /// Its `data` is the read register's next value.
    pub read: Access,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Access {
    pub enable: Slot,
    pub address: Slot,
    pub data: Slot,
}

impl Access {
    /// The part of the contents that this port reaches at this edge.
    fn row(self, words: &[u64]) -> Option<std::ops::Range<usize>> {
        let length = self.data.words().len();
        let start = words[self.address.at] as usize * length;
        (words[self.enable.at] != 0).then_some(start..start + length)
    }
}

impl Memory {
    pub fn clock(&mut self, words: &mut [u64]) {
        let written = self
            .write
            .and_then(|port| Some((port.row(words)?, port.data)));
        if let Some(row) = self.read.row(words) {
            let collision = written.as_ref().is_some_and(|(other, _)| *other == row);
            let data = self.read.data;
            for (i, &word) in self.contents[row].iter().enumerate() {
                words[data.at + i] = if collision { !word } else { word } & data.mask(i);
            }
        }
        if let Some((row, data)) = written {
            self.contents[row].copy_from_slice(&words[data.words()]);
        }
    }
}

/// Everything that a simulation runs.
#[derive(Clone, Debug, Default)]
pub(super) struct Program {
    pub words: Vec<u64>,
    /// Logic that depends on registers alone.
    pub after_edge: Sweep,
    /// Logic that depends on an input too.
    pub after_input: Sweep,
    pub registers: Vec<Slot>,
    pub flops: Vec<Flop>,
    pub memories: Vec<Memory>,
    /// The hierarchy; scope 0 is the top.
    pub scopes: Vec<Scope>,
}

impl Program {
    /// What a clock edge does to the memories and the registers.
    pub fn clock(&mut self) {
        let words = self.words.as_mut_slice();
        for memory in &mut self.memories {
            memory.clock(words);
        }
        for flop in &mut self.flops {
            flop.taken = words[flop.next as usize];
        }
        for flop in &self.flops {
            words[flop.word as usize] = flop.taken;
        }
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Scope {
    pub name: String,
    pub nets: Vec<(String, Slot)>,
    pub children: Vec<usize>,
}
