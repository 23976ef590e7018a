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

#[derive(Clone, Copy, Debug)]
pub(super) enum Action {
    /// Rotates `a` left into the bits of `mask`, and keeps the other bits of the target.
    Insert {
        rotation: u8,
    },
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
    Select {
        test: u32,
    },
}

/// `words[target] = action(words[a], words[b]) & mask`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Step {
    pub action: Action,
    pub target: u32,
    pub a: u32,
    pub b: u32,
    pub mask: u64,
}

pub(super) fn run(steps: &[Step], words: &mut [u64]) {
    for step in steps {
        let (a, b) = (words[step.a as usize], words[step.b as usize]);
        let mut kept = 0;
        let value = match step.action {
            Action::Insert { rotation } => {
                kept = words[step.target as usize] & !step.mask;
                a.rotate_left(rotation.into())
            }
            Action::Fill => a.wrapping_neg(),
            Action::Not => !a,
            Action::And => a & b,
            Action::Or => a | b,
            Action::Xor => a ^ b,
            Action::Add => a.wrapping_add(b),
            Action::Subtract => a.wrapping_sub(b),
            Action::Equal => u64::from(a == b),
            Action::Less => u64::from(a < b),
            Action::Any => u64::from(a != 0),
            Action::Parity => a.count_ones().into(),
            Action::Select { test } => {
                if words[test as usize] != 0 {
                    a
                } else {
                    b
                }
            }
        };
        words[step.target as usize] = kept | value & step.mask;
    }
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
    /// Logic that depends on registers alone, in order of dependence.
    pub after_edge: Vec<Step>,
    /// Logic that depends on an input too.
    pub after_input: Vec<Step>,
    /// Each register, and its next value in words of its own.
    pub registers: Vec<(Slot, Slot)>,
    pub memories: Vec<Memory>,
    /// The hierarchy; scope 0 is the top.
    pub scopes: Vec<Scope>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Scope {
    pub name: String,
    pub nets: Vec<(String, Slot)>,
    pub children: Vec<usize>,
}
