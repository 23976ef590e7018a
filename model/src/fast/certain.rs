//! Keeps the messages of shortened positions at their largest.
//!
//! Which inputs of a node are certain is the same in every frame, so no flag travels with them.

use super::row::{Row, row};

pub struct Certain {
    /// For each row of the root, the bits of a lane that belong to certain messages.
    masks: Vec<u32>,
    /// The messages in a lane.
    in_lane: usize,
    /// How far one message's bits are from the next one's.
    stride: usize,
    /// No node that ends before this bit has a certain input.
    first: usize,
}

impl Certain {
    /// `flags` are the root's. The first message of a lane has the `bits` given.
    pub fn new(flags: &[bool], in_lane: usize, bits: u32) -> Certain {
        let stride = bits.trailing_ones() as usize;
        let mask = |flags: &[bool]| {
            let places = (0..flags.len()).filter(|&place| flags[place]);
            places.map(|place| bits << stride * place).sum()
        };
        Certain {
            masks: flags.chunks(in_lane).map(mask).collect(),
            in_lane,
            stride,
            first: flags.iter().position(|&flag| flag).unwrap_or(flags.len()),
        }
    }

    /// Overwrites the certain messages in the `rows` of the node at `level` that begins at `start`.
    /// `largest` is a lane full of the largest message.
    #[inline(always)]
    pub fn restore(&self, rows: &mut [Row], level: usize, start: usize, largest: u32) {
        if start + (1 << level) <= self.first {
            return;
        }
        for (row, mask) in rows.iter_mut().zip(&self.masks[start / self.in_lane..]) {
            let mask = mask >> self.stride * (start % self.in_lane);
            *row = row!(|lane| row[lane] & !mask | largest & mask);
        }
    }
}
