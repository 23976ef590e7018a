//! The sizes that the list core's blocks agree on.

use tripolar_model::nr::{Kind, Sizes};
use tripolar_model::{BitOrder, Design, MatchingMode, Metric, Selection};

use crate::nr::SYNDROME_BITS;
use crate::rtl::{Builder, Expr, Layout, bits_for, bundle, cat};
use crate::settings::Settings;
use crate::stream::Words;

#[derive(Clone)]
pub struct Shape {
    pub n: usize,
    pub order: BitOrder,
    /// W: the messages in a word, which the tree takes in one clock.
    pub fold: usize,
    /// log2 (n / W): the stages that are stored. Level l of the tree has 2^l words.
    pub stored_levels: usize,
    pub list: usize,
    pub lanes: usize,
    /// The frames that take turns in the pipeline, each in a context of its own.
    pub in_flight: usize,
    /// The most bits that one step decides.
    pub block: usize,
    pub crc_bits: usize,
    /// The width at which a path metric saturates.
    pub metric_bits: usize,
    /// The width of an entry of the design's cost tables.
    cost_bits: usize,
    /// Whether paths that trail too far are dropped.
    pub prunes: bool,
    /// Whether a path's metric builds on its parent's.
    pub accumulates: bool,
    /// Whether the output is the path nearest the channel's word, not the one with the best metric.
    pub by_distance: bool,
    /// For each power of two, the magnitude bits of the messages into a node of that size.
    magnitudes: Vec<usize>,
    pub logic_depth: usize,
    /// The symbols of an input beat.
    pub in_symbols: usize,
    /// The bits of an output beat, less any that are always zero.
    pub beat_bits: usize,
    /// The width of `s_axis_tid`; 0 for a core with one fixed code.
    pub tid_bits: usize,
    pub is_loadable: bool,
    /// The 5G sizes that come with the frames, in a core whose planner fills its tables.
    pub any_size: Option<Sizes>,
    /// Whether frames come through the front end, which undoes rate matching.
    pub has_front: bool,
    /// Whether a code has 5G's rate matching, and so perhaps two segments.
    pub is_nr: bool,
    pub takes_rnti: bool,
    /// Whether a code is shortened, so that messages carry a flag for certainty.
    pub has_certain: bool,
    /// Whether a code has dynamic frozen bits, which its parity check dictates.
    pub has_dynamic_frozen: bool,
}

bundle! {
    /// A path in the sorter. The key is in its top bits.
    pub struct Entry {
        /// What its last step adds to the codeword of an aligned block of [`Shape::block`] bits.
        word,
        /// The parent's place in the list.
        parent,
        /// The metric, under a flag that marks an empty place.
        key,
    }
}

impl Shape {
    pub fn new(design: &Design, settings: &Settings) -> Self {
        let Settings {
            fold, in_flight, ..
        } = *settings;
        let (n, list) = (design.n(), design.list_size());
        let accumulates = design.metric() != Metric::Node;
        let (check, is_nr) = (design.parity_check(), design.nr().is_some());
        // A loadable core for one 5G code takes the others too.
        let any_nr = is_nr && settings.loadable;
        let own = Self {
            n,
            // The front end, or the core before this one, brings a frame into natural order.
            order: if settings.has_front || settings.is_second {
                BitOrder::Natural
            } else {
                design.bit_order()
            },
            fold,
            stored_levels: (n / fold).ilog2() as usize,
            list,
            lanes: settings.lanes,
            in_flight,
            block: (design.steps().iter().map(|step| step.size)).fold(1, usize::max),
            crc_bits: check.width,
            metric_bits: design.metric_bits() as usize,
            cost_bits: design.cost_bits() as usize,
            prunes: design.prune_threshold().is_some() && list > 1,
            accumulates,
            by_distance: !accumulates || design.selection() == Selection::Ml,
            magnitudes: magnitudes(design),
            logic_depth: settings.logic_depth,
            in_symbols: settings.in_symbols,
            beat_bits: settings.beat_bits,
            tid_bits: settings.tid_bits,
            is_loadable: settings.loadable,
            any_size: None,
            has_front: settings.has_front,
            is_nr,
            takes_rnti: design.takes_rnti(),
            has_certain: any_nr || design.rate_matching().mode == MatchingMode::Shorten,
            has_dynamic_frozen: any_nr || !check.forced.is_empty(),
        };
        match settings.any_size {
            Some(sizes) => own.for_sizes(sizes, design.block()),
            None => own,
        }
    }

    /// Grows to serve all those `sizes`, with steps of up to `block` bits.
    fn for_sizes(self, sizes: Sizes, block: usize) -> Self {
        let n = sizes.longest();
        Self {
            n,
            stored_levels: (n / self.fold).ilog2() as usize,
            block,
            crc_bits: SYNDROME_BITS,
            cost_bits: 1,
            magnitudes: vec![self.magnitudes[0]; n.ilog2() as usize + 1],
            any_size: Some(sizes),
            takes_rnti: true,
            has_certain: true,
            has_dynamic_frozen: sizes.include(Kind::Uci),
            ..self
        }
    }

    /// Grows to serve a design of shape `other` too, which is no longer.
    pub fn cover(&mut self, other: &Self) {
        let (root, stages) = other.magnitudes.split_last().expect("a tree has a root");
        let own_root = self.magnitudes.len() - 1;
        for (level, &bits) in stages.iter().enumerate().chain([(own_root, root)]) {
            self.magnitudes[level] = self.magnitudes[level].max(bits);
        }
        self.block = self.block.max(other.block);
        self.crc_bits = self.crc_bits.max(other.crc_bits);
        self.metric_bits = self.metric_bits.max(other.metric_bits);
        self.cost_bits = self.cost_bits.max(other.cost_bits);
        self.prunes |= other.prunes;
        self.is_nr |= other.is_nr;
        self.takes_rnti |= other.takes_rnti;
        self.has_certain |= other.has_certain;
        self.has_dynamic_frozen |= other.has_dynamic_frozen;
    }

    /// This core's shape, with the length and the message widths of one of its designs.
    pub fn for_code(&self, design: &Design) -> Self {
        Self {
            n: design.n(),
            stored_levels: (design.n() / self.fold).ilog2() as usize,
            magnitudes: magnitudes(design),
            ..self.clone()
        }
    }

    /// Whether frames of different codes may follow each other.
    pub fn is_mixed(&self) -> bool {
        self.tid_bits > 0 || self.any_size.is_some()
    }

    /// The width of a row's number in the directory.
    pub fn code_bits(&self) -> usize {
        match self.any_size {
            Some(_) => bits_for(self.most_inside()),
            None => self.tid_bits + usize::from(self.is_loadable),
        }
    }

    /// The most segments in a core with a front end: the store's, and one each in the two banks and
    /// in the readout.
    pub fn most_inside(&self) -> usize {
        2 * self.in_flight + 3
    }

    pub fn certain_bits(&self) -> usize {
        self.has_certain.into()
    }

    /// The largest cost that a loaded code may have in its tables.
    pub fn largest_weight(&self) -> usize {
        usize::from(self.is_scored()) * ((1 << self.cost_bits) - 1)
    }

    /// Whether paths compete. A lone path needs its bits and no score.
    pub fn is_scored(&self) -> bool {
        self.list > 1
    }

    /// Whether a pass takes only as long as the list is. Otherwise every place streams, full or empty.
    pub fn varies(&self) -> bool {
        self.prunes && self.lanes == 1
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

    /// The symbols that the frame store takes at a time: half a word, or the frame if that is one word.
    pub fn piece(&self) -> usize {
        if self.stored_levels == 0 {
            self.n
        } else {
            self.fold / 2
        }
    }

    pub fn words(&self) -> Words {
        Words {
            n: self.n,
            order: self.order,
            word: self.piece(),
        }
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

    fn entry_widths(&self) -> Entry<usize> {
        Entry {
            word: self.block,
            parent: self.place_bits(),
            key: self.key_bits(),
        }
    }

    pub fn entry_layout(&self) -> Layout {
        Layout::of(&self.entry_widths())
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
        m.name_width(
            bits,
            "ENTRY_BITS",
            "A path in the sorter: its key, parent and word",
        );
        let entry = m.unpack(name, bits, &self.entry_widths());
        m.name_width(
            &entry.key,
            "KEY_BITS",
            "A metric, under a flag for an empty place",
        );
        entry
    }

    /// The start of the names that belong to one lane.
    pub fn lane_prefix(&self, lane: usize) -> String {
        match self.lanes {
            1 => String::new(),
            _ => format!("lane{lane}_"),
        }
    }
}

fn magnitudes(design: &Design) -> Vec<usize> {
    let depths = (0..=design.n().ilog2() as usize).rev();
    depths
        .map(|depth| bits_for(design.levels_at(depth) / 2))
        .collect()
}
