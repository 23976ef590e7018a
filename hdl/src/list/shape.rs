//! The sizes that the list core's blocks agree on.

use tripolar_model::{BitOrder, Crc, Design, Metric, Selection};

use crate::options::Settings;
use crate::rtl::{Expr, bits_for, cat};

#[derive(Clone, Copy)]
pub struct Shape {
    pub n: usize,
    /// log2 n: the stages of the tree, and the bits of a bit index.
    pub levels: usize,
    pub order: BitOrder,
    pub crc: Option<Crc>,
    pub list: usize,
    pub lanes: usize,
    /// Symbols in a word of the frame buffer: about √n, since a path's state is written by row and column.
    pub word: usize,
    /// The width at which a path metric saturates.
    pub metric_bits: usize,
    /// Whether a path's metric builds on its parent's.
    pub accumulates: bool,
    /// Whether the output is the path nearest the channel's word, not the one with the best metric.
    pub by_distance: bool,
    pub logic_depth: usize,
}

/// A path in the sorter. The key leads its bits, so that it can be compared in place.
pub struct Entry {
    /// The value of the bit that it adds to its parent.
    pub bit: Expr,
    /// The parent's place in the list.
    pub parent: Expr,
    /// The metric, under a flag that marks an empty place or, in the last pass, a failed CRC.
    pub key: Expr,
}

impl Shape {
    pub fn new(design: &Design, settings: &Settings) -> Self {
        let levels = design.n().ilog2() as usize;
        let accumulates = design.metric() != Metric::Node;
        Self {
            n: design.n(),
            levels,
            order: design.bit_order(),
            crc: design.crc(),
            list: design.list_size(),
            lanes: settings.lanes,
            word: settings.in_symbols.max(1 << levels.div_ceil(2)),
            metric_bits: design.metric_bits() as usize,
            accumulates,
            by_distance: !accumulates || design.selection() == Selection::Ml,
            logic_depth: settings.logic_depth,
        }
    }

    /// Words in a frame.
    pub fn words(&self) -> usize {
        self.n / self.word
    }

    /// The clocks that the list takes to stream.
    pub fn beats(&self) -> usize {
        self.list / self.lanes
    }

    pub fn beat_bits(&self) -> usize {
        bits_for(self.beats() - 1)
    }

    pub fn slot_bits(&self) -> usize {
        bits_for(self.list - 1)
    }

    pub fn crc_bits(&self) -> usize {
        self.crc.map_or(0, Crc::width)
    }

    /// The width of the metric that a path carries from pass to pass.
    pub fn carried_bits(&self) -> usize {
        if self.accumulates {
            self.metric_bits
        } else {
            0
        }
    }

    pub fn key_bits(&self) -> usize {
        1 + self.metric_bits.max(if self.by_distance {
            bits_for(self.n)
        } else {
            0
        })
    }

    pub fn entry_bits(&self) -> usize {
        1 + self.slot_bits() + self.key_bits()
    }

    pub fn entry(&self, bits: &Expr) -> Entry {
        let (bit, rest) = bits.split(1);
        let (parent, key) = rest.split(self.slot_bits());
        Entry { bit, parent, key }
    }
}

impl Entry {
    pub fn bits(&self) -> Expr {
        cat([&self.bit, &self.parent, &self.key])
    }
}
