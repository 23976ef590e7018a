//! Ternary messages as two bit planes, 16 to a lane: signs above, "not erased" below.
//!
//! The sign of an erased message means nothing, nor do the bits past the end of a small node.

use super::certain::Certain;
use super::paths::Paths;
use super::row::{
    FIRST_HALVES, LANES, Row, SIGNS, WORD, WORD_LEVEL, child_and_parent, levels, positions, row,
    smear, words,
};
use super::schedule::Step;
use super::sums::Sums;
use super::tree::{Tally, Tree};

/// Multiplying a mask of positions by this selects both planes.
const BOTH_PLANES: u32 = 1 << WORD | 1;

/// The check node `a * b`.
#[inline(always)]
fn check(a: u32, b: u32) -> u32 {
    (a ^ b) & SIGNS | a & b & !SIGNS
}

/// The variable node `clip(b + a)`, where `a` has been flipped by its partial sum.
#[inline(always)]
fn variable(a: u32, b: u32) -> u32 {
    let contradictions = a & b & (a ^ b) >> WORD;
    let b_known = b << WORD;
    (a & !b_known | b & (b_known | !SIGNS)) & !contradictions
}

/// How many unerased `messages` disagree with `bits`.
#[inline(always)]
fn disagreements(messages: u32, bits: u32) -> u32 {
    (messages & (messages ^ bits) >> WORD).count_ones()
}

/// The number of unerased `messages` in `mask`, and from bit `WORD` of those that disagree.
#[inline(always)]
fn counts(messages: u32, bits: u32, mask: u32) -> u32 {
    (messages & mask).count_ones() | disagreements(messages & (mask | SIGNS), bits) << WORD
}

/// How many more messages agree than disagree, by their [`counts`].
#[inline(always)]
fn margin(counts: u32) -> u32 {
    (counts & 0xffff).wrapping_sub(counts >> WORD << 1)
}

/// Unpacks the [`counts`] of a node of `size` messages.
#[inline(always)]
fn set_totals(out: &mut Tally, size: u32, counts: &Row) {
    out.against = row!(|lane| counts[lane] >> WORD);
    out.erased = row!(|lane| size.wrapping_sub(counts[lane] & 0xffff));
}

pub struct TritTree {
    pub levels: Vec<Vec<Row>>,
    /// Only a variable node can lose a certain message.
    certain: Certain,
    spare: [Row; 2],
}

impl TritTree {
    /// `certain` has a flag for each position.
    pub fn new(certain: &[bool]) -> TritTree {
        TritTree {
            levels: levels(certain.len(), words),
            certain: Certain::new(certain, WORD, BOTH_PLANES),
            spare: [Row::ZERO; 2],
        }
    }

    #[inline(always)]
    fn left_child(&mut self, level: usize) {
        let (child, parent) = child_and_parent(&mut self.levels, level);
        if level < WORD_LEVEL {
            let half = 1 << level;
            let (out, node) = (&mut child[0], &parent[0]);
            *out = row!(|lane| check(node[lane], node[lane] >> half));
            return;
        }
        let (first, second) = parent.split_at(child.len());
        for ((out, a), b) in child.iter_mut().zip(first).zip(second) {
            *out = row!(|lane| check(a[lane], b[lane]));
        }
    }

    #[inline(always)]
    fn right_child(&mut self, paths: &Paths, step: &Step, left: &[Row]) {
        let (child, parent) = child_and_parent(&mut self.levels, step.opens);
        let [spare_a, spare_b] = &mut self.spare;
        if step.opens < WORD_LEVEL {
            let half = 1 << step.opens;
            let (out, sums) = (&mut child[0], &left[0]);
            let node = paths.follow(step.reorders, &parent[0], sums, spare_a);
            *out = row!(|lane| variable(node[lane] ^ sums[lane] & SIGNS, node[lane] >> half));
            return;
        }
        let (first, second) = parent.split_at(child.len());
        for (((out, a), b), sums) in child.iter_mut().zip(first).zip(second).zip(left) {
            let a = paths.follow(step.reorders, a, &left[0], spare_a);
            let b = paths.follow(step.reorders, b, &left[0], spare_b);
            *out = row!(|lane| variable(a[lane] ^ sums[lane] & SIGNS, b[lane]));
        }
    }

    /// Turns the messages of a frozen node into those of its leaves, in place. Its partial sums
    /// are all 0, so no leaf waits for another.
    #[inline(always)]
    pub fn frozen_leaves(&mut self, level: usize, start: usize) -> &[Row] {
        let rows = &mut self.levels[level];
        for below in (WORD_LEVEL..level).rev() {
            for node in rows.chunks_exact_mut(2 * words(below)) {
                let (first, second) = node.split_at_mut(words(below));
                for (a, b) in first.iter_mut().zip(second) {
                    (*a, *b) = (
                        row!(|lane| check(a[lane], b[lane])),
                        row!(|lane| variable(a[lane], b[lane])),
                    );
                }
            }
            self.certain.restore(rows, level, start, !SIGNS);
        }
        for below in (0..level.min(WORD_LEVEL)).rev() {
            let (half, mask) = (1 << below, FIRST_HALVES[below] * BOTH_PLANES);
            for row in rows.iter_mut() {
                for lane in 0..LANES {
                    let (a, b) = (row[lane], row[lane] >> half);
                    row[lane] = check(a, b) & mask | (variable(a, b) & mask) << half;
                }
            }
            self.certain.restore(rows, level, start, !SIGNS);
        }
        rows
    }
}

impl Tree for TritTree {
    #[inline(always)]
    fn levels(&mut self) -> &mut [Vec<Row>] {
        &mut self.levels
    }

    #[inline(always)]
    fn descend(&mut self, paths: &Paths, step: &Step, sums: &Sums) {
        if step.start != 0 {
            self.right_child(paths, step, sums.at(step.opens));
            self.certain
                .restore(&mut self.levels[step.opens], step.opens, step.start, !SIGNS);
        }
        for level in (step.level..step.opens).rev() {
            self.left_child(level);
        }
    }

    #[inline(always)]
    fn tally(&mut self, paths: &Paths, step: &Step, sums: &[Row], out: &mut Tally) {
        let level = step.decides;
        let (rows, outdated) = (&self.levels[step.closes], step.closes != step.level);
        let (size, used) = (1u32 << step.closes, positions(step.closes));
        // Most nodes are one row and end with one bit, and take a single pass.
        if let (0, [messages]) = (level, &rows[..]) {
            let messages = paths.follow(outdated, messages, &sums[0], &mut self.spare[0]);
            let counts = row!(|lane| counts(messages[lane], sums[0][lane], used));
            out.margins[0] = row!(|lane| margin(counts[lane]));
            return set_totals(out, size, &counts);
        }
        let margins = &mut out.margins[..1 << level];
        let (first_margin, mut so_far) = (0xffff / positions(level) & used, 0);
        for (messages, bits) in rows.iter().zip(sums) {
            let messages = paths.follow(outdated, messages, &sums[0], &mut self.spare[0]);
            for (position, sum) in margins.iter_mut().enumerate() {
                let mask = first_margin << position;
                *sum = row!(|lane| counts(messages[lane], bits[lane], mask)
                    .wrapping_add(sum[lane] & so_far));
            }
            so_far = !0;
        }
        let mut total = Row::ZERO;
        for sum in margins {
            total = row!(|lane| total[lane].wrapping_add(sum[lane]));
            *sum = row!(|lane| margin(sum[lane]));
        }
        set_totals(out, size, &total);
    }

    #[inline(always)]
    fn leaf(lane: u32, weight: u32) -> [u32; 3] {
        let known = smear(lane, 0);
        [!known, weight & known, known & smear(lane, WORD)]
    }

    #[inline(always)]
    fn distance(symbols: &[Row], codewords: &[Row], out: &mut Row) {
        *out = Row::ZERO;
        for (symbols, bits) in symbols.iter().zip(codewords) {
            *out = row!(|lane| out[lane].wrapping_add(disagreements(symbols[lane], bits[lane])));
        }
    }
}
