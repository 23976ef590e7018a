//! Messages of more than three levels, as signed bytes, four to a lane.
//!
//! The bytes past the end of a small node mean nothing, but stay within the node's limit.

use super::certain::Certain;
use super::paths::Paths;
use super::row::{LANES, Row, WORD, child_and_parent, levels, row, smear};
use super::schedule::{Kind, Step};
use super::sums::Sums;
use super::tree::{Tally, Tree};
use crate::Levels;

/// Messages in a lane.
pub const BYTES: usize = 4;
/// The tree level whose nodes fill one lane.
const LANE_LEVEL: usize = 2;
/// So many magnitudes can be summed in a byte.
const ROWS_A_SUM: usize = u8::MAX as usize / Levels::MAX_LIMIT;

type Bytes = [i8; BYTES * LANES];

#[inline(always)]
fn bytes(row: &Row) -> &Bytes {
    bytemuck::cast_ref(&row.0)
}

/// Builds a row from an expression for one byte, as [`row!`] does for a lane.
macro_rules! byte_row {
    (|$at:ident| $value:expr) => {{
        let mut row = Row::ZERO;
        let bytes: &mut Bytes = bytemuck::cast_mut(&mut row.0);
        #[allow(clippy::needless_range_loop)]
        for $at in 0..BYTES * LANES {
            bytes[$at] = $value;
        }
        row
    }};
}

/// The message at `position` of the node in `lane`.
#[inline(always)]
pub fn message_at(rows: &[Row], lane: usize, position: usize) -> i8 {
    (rows[position / BYTES][lane] >> 8 * (position % BYTES)) as i8
}

/// A lane that holds `message` at `position`, and zeros beside it.
#[inline(always)]
pub fn placed(message: i8, position: usize) -> u32 {
    u32::from(message as u8) << 8 * (position % BYTES)
}

/// Sets `out` to `rows`, clipped to `limit`.
#[inline(always)]
pub fn clip(rows: &[Row], limit: i8, out: &mut [Row]) {
    for (row, out) in rows.iter().zip(out) {
        *out = byte_row!(|at| bytes(row)[at].min(limit).max(-limit));
    }
}

/// Row `index` of a node's `messages`, negated where the node's `sums` are 1.
#[inline(always)]
fn through(messages: &Row, sums: &[Row], index: usize) -> Row {
    let (sums, shift) = (&sums[index * BYTES / WORD], WORD + index * BYTES % WORD);
    // The product has bit j of the four in byte j.
    let flips = row!(|lane| (sums[lane] >> shift & 15).wrapping_mul(0x0020_4081) & 0x0101_0101);
    byte_row!(|at| match (bytes(&flips)[at], bytes(messages)[at]) {
        (0, message) => message,
        (_, message) => message.wrapping_neg(),
    })
}

#[inline(always)]
fn check(a: &Row, b: &Row, limit: i8) -> Row {
    byte_row!(|at| {
        let (a, b) = (bytes(a)[at], bytes(b)[at]);
        let size = a.unsigned_abs().min(b.unsigned_abs()).min(limit as u8) as i8;
        if a ^ b < 0 { size.wrapping_neg() } else { size }
    })
}

#[inline(always)]
fn variable(a: &Row, b: &Row, limit: i8) -> Row {
    byte_row!(|at| bytes(a)[at]
        .wrapping_add(bytes(b)[at])
        .min(limit)
        .max(limit.wrapping_neg()))
}

/// The sum of a lane's four unsigned bytes.
#[inline(always)]
fn byte_sum(lane: u32) -> u32 {
    let pairs = (lane & 0x00ff_00ff).wrapping_add(lane >> 8 & 0x00ff_00ff);
    pairs.wrapping_add(pairs >> 16) & 0xffff
}

/// Adds the positive part of each of `messages` times `SIGN` to the bytes of `sums`.
#[inline(always)]
fn add_side<const SIGN: i8>(sums: &mut Row, messages: &Row) {
    *sums =
        byte_row!(|at| bytes(sums)[at].wrapping_add(bytes(messages)[at].wrapping_mul(SIGN).max(0)));
}

pub struct ByteTree {
    levels: Vec<Vec<Row>>,
    /// The largest magnitude at each level.
    limits: Vec<i8>,
    certain: Certain,
    spare: [Row; 2],
}

impl ByteTree {
    /// `certain` has a flag for each position.
    pub fn new(certain: &[bool], widths: Levels) -> ByteTree {
        let n = certain.len();
        let depths = (0..=n.ilog2() as usize).rev();
        ByteTree {
            levels: levels(n, |level| 1 << level.saturating_sub(LANE_LEVEL)),
            limits: depths.map(|depth| widths.limit_at(depth)).collect(),
            certain: Certain::new(certain, BYTES, 0xff),
            spare: [Row::ZERO; 2],
        }
    }

    #[inline(always)]
    fn restore_certain(&mut self, level: usize, start: usize) {
        let largest = self.limits[level] as u32 * 0x0101_0101;
        self.certain
            .restore(&mut self.levels[level], level, start, largest);
    }

    #[inline(always)]
    fn left_child(&mut self, level: usize) {
        let ((child, parent), limit) = (
            child_and_parent(&mut self.levels, level),
            self.limits[level],
        );
        if level < LANE_LEVEL {
            child[0] = check(
                &parent[0],
                &row!(|lane| parent[0][lane] >> (8 << level)),
                limit,
            );
            return;
        }
        let (first, second) = parent.split_at(child.len());
        for ((out, a), b) in child.iter_mut().zip(first).zip(second) {
            *out = check(a, b, limit);
        }
    }

    #[inline(always)]
    fn right_child(&mut self, paths: &Paths, step: &Step, left: &[Row]) {
        let (child, parent) = child_and_parent(&mut self.levels, step.opens);
        let ([spare_a, spare_b], limit) = (&mut self.spare, self.limits[step.opens]);
        if step.opens < LANE_LEVEL {
            let node = paths.follow(step.reorders, &parent[0], &left[0], spare_a);
            let second = row!(|lane| node[lane] >> (8 << step.opens));
            child[0] = variable(&through(node, left, 0), &second, limit);
            return;
        }
        let (first, second) = parent.split_at(child.len());
        for (index, ((out, a), b)) in child.iter_mut().zip(first).zip(second).enumerate() {
            let a = paths.follow(step.reorders, a, &left[0], spare_a);
            let b = paths.follow(step.reorders, b, &left[0], spare_b);
            *out = variable(&through(a, left, index), b, limit);
        }
    }
}

impl Tree for ByteTree {
    #[inline(always)]
    fn levels(&mut self) -> &mut [Vec<Row>] {
        &mut self.levels
    }

    #[inline(always)]
    fn descend(&mut self, paths: &Paths, step: &Step, sums: &Sums) {
        if step.start != 0 {
            self.right_child(paths, step, sums.at(step.opens));
            self.restore_certain(step.opens, step.start);
        }
        for level in (step.level..step.opens).rev() {
            self.left_child(level);
            self.restore_certain(level, step.start);
        }
    }

    #[inline(always)]
    fn tally(&mut self, paths: &Paths, step: &Step, sums: &[Row], out: &mut Tally) {
        let rows = &self.levels[step.closes];
        let size = if step.kind == Kind::Information {
            1 << step.decides
        } else {
            0
        };
        // A step of 8 bits has its first four margins in the even rows, and the rest in the odd.
        let (period, in_lane) = (size.max(BYTES) / BYTES, size.min(BYTES));
        let used = u32::MAX >> 32 - (8 << step.closes.min(LANE_LEVEL));
        let first_margin: u32 = [0, !0, 0x00ff_00ff, 0, 0xff][in_lane];
        for (group, rows_of_group) in rows.chunks(period * ROWS_A_SUM).enumerate() {
            for phase in 0..period {
                let [mut agreeing, mut against, mut erased] = [Row::ZERO; 3];
                for (index, messages) in
                    rows_of_group.iter().enumerate().skip(phase).step_by(period)
                {
                    let outdated = step.closes != step.level;
                    let messages = paths.follow(outdated, messages, &sums[0], &mut self.spare[0]);
                    let seen = through(messages, sums, group * period * ROWS_A_SUM + index);
                    add_side::<1>(&mut agreeing, &seen);
                    add_side::<-1>(&mut against, &seen);
                    erased = byte_row!(
                        |at| bytes(&erased)[at].wrapping_add(i8::from(bytes(&seen)[at] == 0))
                    );
                }
                let so_far = if group + phase == 0 { 0 } else { !0 };
                out.against =
                    row!(|lane| byte_sum(against[lane] & used)
                        .wrapping_add(out.against[lane] & so_far));
                out.erased =
                    row!(|lane| byte_sum(erased[lane] & used)
                        .wrapping_add(out.erased[lane] & so_far));
                let so_far = if group == 0 { 0 } else { !0 };
                for (position, margin) in out.margins[phase * BYTES..][..in_lane]
                    .iter_mut()
                    .enumerate()
                {
                    let mask = first_margin << 8 * position & used;
                    *margin = row!(|lane| byte_sum(agreeing[lane] & mask)
                        .wrapping_sub(byte_sum(against[lane] & mask))
                        .wrapping_add(margin[lane] & so_far));
                }
            }
        }
    }

    #[inline(always)]
    fn leaf(lane: u32, weight: u32) -> [u32; 3] {
        let size = i32::from(lane as i8).unsigned_abs();
        [
            if size == 0 { !0 } else { 0 },
            size.wrapping_mul(weight),
            smear(lane, 7),
        ]
    }

    #[inline(always)]
    fn distance(symbols: &[Row], codewords: &[Row], out: &mut Row) {
        *out = Row::ZERO;
        for (group, rows) in symbols.chunks(ROWS_A_SUM).enumerate() {
            let mut against = Row::ZERO;
            for (index, row) in (group * ROWS_A_SUM..).zip(rows) {
                add_side::<-1>(&mut against, &through(row, codewords, index));
            }
            *out = row!(|lane| out[lane].wrapping_add(byte_sum(against[lane])));
        }
    }
}
