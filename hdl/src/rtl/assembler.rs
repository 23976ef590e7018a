//! Collects a simulation's steps, each of them once, and orders them for speed.

use std::collections::HashMap;

use super::program::{Action, Slot, Step, Sweep, low_ones};

/// `length` bits of `word`, from bit `low` up.
#[derive(Clone, Copy)]
pub(super) struct Piece {
    pub word: usize,
    pub low: usize,
    pub length: usize,
}

/// No word is the target of two steps, so the same step always gives the same value, and any order
/// will do in which a step follows those of its operands.
#[derive(Default)]
pub(super) struct Assembler {
    pub words: Vec<u64>,
    /// Whether each word can change with a top-level input.
    follows_input: Vec<bool>,
    steps: Vec<(Action, Step)>,
    targets: HashMap<(Action, [usize; 3], u64), usize>,
    constants: HashMap<u64, usize>,
}

impl Assembler {
    /// Words that no step writes yet.
    pub fn allocate(&mut self, width: usize) -> Slot {
        let at = self.words.len();
        let slot = Slot { at, width };
        self.words.resize(slot.words().end, 0);
        self.follows_input.resize(slot.words().end, false);
        slot
    }

    pub fn input(&mut self, width: usize) -> Slot {
        let slot = self.allocate(width);
        self.follows_input[slot.words()].fill(true);
        slot
    }

    pub fn constant(&mut self, value: u64) -> usize {
        if let Some(&word) = self.constants.get(&value) {
            return word;
        }
        let word = self.allocate(64).at;
        self.words[word] = value;
        self.constants.insert(value, word);
        word
    }

    /// The word that holds the result of a [`Step`].
    pub fn step(&mut self, action: Action, operands: [usize; 3], mask: u64) -> usize {
        if let Some(&word) = self.targets.get(&(action, operands, mask)) {
            return word;
        }
        let word = self.allocate(64).at;
        self.push(action, word, operands, mask);
        self.targets.insert((action, operands, mask), word);
        word
    }

    fn push(&mut self, action: Action, target: usize, operands: [usize; 3], mask: u64) {
        let [a, b, c] = operands.map(|operand| operand as u32);
        let step = Step {
            target: target as u32,
            a,
            b,
            c,
            mask,
        };
        self.follows_input[target] = step.reads(action).any(|word| self.follows_input[word]);
        self.steps.push((action, step));
    }

    /// Copies `words` to `target`.
    pub fn copy(&mut self, words: impl IntoIterator<Item = usize>, target: Slot) {
        for (word, copy) in words.into_iter().zip(target.words()) {
            self.push(Action::Or, copy, [word, word, 0], u64::MAX);
        }
    }

    /// The vector that has these `words`, which must lie side by side.
    pub fn vector(&mut self, words: &[usize], width: usize) -> Slot {
        if let Some(&at) = words.first()
            && words.iter().copied().eq(at..at + words.len())
        {
            return Slot { at, width };
        }
        let slot = self.allocate(width);
        self.copy(words.iter().copied(), slot);
        slot
    }

    /// The words that hold `pieces` end to end, the first in the low bits.
    pub fn join(&mut self, pieces: &[Piece]) -> Vec<usize> {
        // Pieces that come from one word and move by the same distance take one step.
        let mut moves: Vec<Vec<((usize, usize), u64)>> = Vec::new();
        let mut to = 0;
        for &Piece { word, low, length } in pieces {
            let mut done = 0;
            while done < length {
                let count = (length - done).min(64 - to % 64);
                let way = (word, to.wrapping_sub(low + done) % 64);
                let mask = low_ones(count) << (to % 64);
                moves.resize(to / 64 + 1, Vec::new());
                let into = &mut moves[to / 64];
                match into.iter_mut().find(|(other, _)| *other == way) {
                    Some((_, bits)) => *bits |= mask,
                    None => into.push((way, mask)),
                }
                (done, to) = (done + count, to + count);
            }
        }
        let zero = self.constant(0);
        let mut insert = |below, ((word, rotation), mask)| match word == zero {
            true => below,
            false => self.step(Action::Insert, [word, below, rotation], mask),
        };
        let joined = |moves: Vec<_>| moves.into_iter().fold(zero, &mut insert);
        moves.into_iter().map(joined).collect()
    }

    /// The words at the start, the logic that depends on registers alone, and the rest.
    pub fn finish(self) -> (Vec<u64>, Sweep, Sweep) {
        let (late, early): (Vec<_>, Vec<_>) = (self.steps.into_iter())
            .partition(|(_, step)| self.follows_input[step.target as usize]);
        let count = self.words.len();
        (self.words, order(&early, count), order(&late, count))
    }
}

/// Puts steps of one action together, since the processor cannot foresee a change of action. Each run
/// is of the action that has the most steps ready.
fn order(steps: &[(Action, Step)], words: usize) -> Sweep {
    let mut is_target = vec![false; words];
    for (_, step) in steps {
        is_target[step.target as usize] = true;
    }
    let (mut readers, mut waits) = (vec![Vec::new(); words], vec![0_u8; steps.len()]);
    let mut ready: [Vec<usize>; Action::COUNT] = Default::default();
    for (index, &(action, step)) in steps.iter().enumerate() {
        for word in step.reads(action).filter(|&word| is_target[word]) {
            readers[word].push(index);
            waits[index] += 1;
        }
        if waits[index] == 0 {
            ready[action as usize].push(index);
        }
    }
    let mut sweep = Sweep::default();
    while let Some(&first) = (ready.iter().max_by_key(|list| list.len())).and_then(|l| l.first()) {
        let (action, mut run) = (steps[first].0, Vec::new());
        while let Some(&index) = ready[action as usize].get(run.len()) {
            let step = steps[index].1;
            run.push(step);
            for &reader in &readers[step.target as usize] {
                waits[reader] -= 1;
                if waits[reader] == 0 {
                    ready[steps[reader].0 as usize].push(reader);
                }
            }
        }
        ready[action as usize].clear();
        sweep.0.push((action, run));
    }
    sweep
}
