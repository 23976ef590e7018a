//! The sizes that the list core's blocks agree on.

use tripolar_model::{BitOrder, Crc, Design, Metric, Selection};

use crate::options::Settings;
use crate::rtl::{Builder, Expr, Layout, bits_for, cat};

#[derive(Clone)]
pub struct Shape {
    pub n: usize,
    pub order: BitOrder,
    /// W: the messages in a word, which the tree takes in one clock.
    pub fold: usize,
    /// log2 (n / W): the stages that are stored. Level l of the tree has 2^l words.
    pub folds: usize,
    pub list: usize,
    pub lanes: usize,
    /// The frames that take turns in the pipeline, each in a context of its own.
    pub in_flight: usize,
    /// The most bits that one step decides.
    pub block: usize,
    pub crc_bits: usize,
    /// The width at which a path metric saturates.
    pub metric_bits: usize,
    /// How far a path may trail the best one.
    pub prune: Option<usize>,
    /// Whether a path's metric builds on its parent's.
    pub accumulates: bool,
    /// Whether the output is the path nearest the channel's word, not the one with the best metric.
    pub by_distance: bool,
    /// For each power of two, the magnitude bits of the messages into a node of that size.
    magnitudes: Vec<usize>,
    pub logic_depth: usize,
}

/// A path in the sorter. The key leads its bits.
pub struct Entry {
    /// What its last step adds to the codeword of an aligned block of [`Shape::block`] bits.
    pub word: Expr,
    /// The parent's place in the list.
    pub parent: Expr,
    /// The metric, under a flag that marks an empty place.
    pub key: Expr,
}

impl Shape {
    pub fn new(design: &Design, settings: &Settings) -> Self {
        let Settings {
            fold, in_flight, ..
        } = *settings;
        let (n, list) = (design.n(), design.list_size());
        let accumulates = design.metric() != Metric::Node;
        let depths = (0..=n.ilog2() as usize).rev();
        Self {
            n,
            order: design.bit_order(),
            fold,
            folds: (n / fold).ilog2() as usize,
            list,
            lanes: settings.lanes,
            in_flight,
            block: (design.steps().iter().map(|step| step.size)).fold(1, usize::max),
            crc_bits: design.crc().map_or(0, Crc::width),
            metric_bits: design.metric_bits() as usize,
            prune: (design.prune_threshold().filter(|_| list > 1)).map(usize::from),
            accumulates,
            by_distance: !accumulates || design.selection() == Selection::Ml,
            magnitudes: depths.map(|d| bits_for(design.levels_at(d) / 2)).collect(),
            logic_depth: settings.logic_depth,
        }
    }

    /// Whether paths compete. A lone path needs its bits and no score.
    pub fn is_scored(&self) -> bool {
        self.list > 1
    }

    /// Whether a pass takes only as long as the list is. Otherwise every place streams, full or empty.
    pub fn varies(&self) -> bool {
        self.prune.is_some() && self.lanes == 1
    }

    /// The magnitude bits of the messages into a node of `size` bits.
    pub fn magnitude_bits(&self, size: usize) -> usize {
        self.magnitudes[size.ilog2() as usize]
    }

    /// The largest of those messages.
    pub fn largest_message(&self, size: usize) -> usize {
        (1 << self.magnitude_bits(size)) - 1
    }

    /// The most magnitude bits at any of the nodes with `least` to `most` bits.
    pub fn widest(&self, least: usize, most: usize) -> usize {
        let sizes = (least.ilog2()..=most.ilog2()).map(|level| 1 << level);
        sizes
            .map(|size| self.magnitude_bits(size))
            .fold(0, usize::max)
    }

    /// The sizes of the nodes that are worked out in the pipeline: W/2, W/4 and so on down to 1.
    pub fn tree_sizes(&self) -> impl DoubleEndedIterator<Item = usize> + use<> {
        (0..self.fold.ilog2()).rev().map(|level| 1 << level)
    }

    /// The groups of `lanes` paths in a full list.
    pub fn groups(&self) -> usize {
        self.list / self.lanes
    }

    pub fn group_bits(&self) -> usize {
        bits_for(self.groups() - 1)
    }

    /// The width of a place in the list.
    pub fn place_bits(&self) -> usize {
        bits_for(self.list - 1)
    }

    pub fn context_bits(&self) -> usize {
        bits_for(self.in_flight - 1)
    }

    /// The width of a frame's place in the frame store, which holds twice the frames in flight.
    pub fn frame_bits(&self) -> usize {
        self.context_bits() + 1
    }

    /// The width of the metric that a path carries from pass to pass.
    pub fn carried_bits(&self) -> usize {
        usize::from(self.accumulates && self.is_scored()) * self.metric_bits
    }

    /// The width of the flag that marks an empty place where every place streams.
    pub fn empty_bits(&self) -> usize {
        usize::from(self.is_scored() && !self.varies())
    }

    pub fn key_bits(&self) -> usize {
        usize::from(self.is_scored()) * (1 + self.metric_bits)
    }

    pub fn entry_layout(&self) -> Layout {
        let widths = [self.block, self.place_bits(), self.key_bits()];
        Layout::new(["word", "parent", "key"].into_iter().zip(widths))
    }

    pub fn entry_bits(&self) -> usize {
        self.entry_layout().width()
    }

    /// The place of lane `lane`'s path in `group`.
    pub fn place(&self, group: &Expr, lane: usize) -> Expr {
        cat([&Expr::constant(lane, bits_for(self.lanes - 1)), group])
    }

    /// The fields of an entry, as wires `name_word`, `name_parent` and `name_key`.
    pub fn entry(&self, m: &mut Builder, name: &str, bits: &Expr) -> Entry {
        let fields = self.entry_layout().unpack(m, name, bits);
        let [word, parent, key] = ["word", "parent", "key"].map(|field| fields[field].clone());
        Entry { word, parent, key }
    }

    /// The start of the names that belong to one lane.
    pub fn lane_prefix(&self, lane: usize) -> String {
        match self.lanes {
            1 => String::new(),
            _ => format!("lane{lane}_"),
        }
    }
}

impl Entry {
    pub fn bits(&self) -> Expr {
        cat([&self.word, &self.parent, &self.key])
    }
}
