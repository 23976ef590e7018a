//! The lists of the frames in one row: their metrics, and the choice of survivors.
//!
//! A row holds `LANES / L` frames side by side; lane `frame * L + slot` is one path.

use super::Backend;
use super::row::{LANES, Row, WORD};

/// Metrics must be below `2^METRIC_BITS`, so that a metric and a slot fit a sort key.
pub const METRIC_BITS: u32 = 24;

/// Moves values between the paths of each frame.
#[derive(Clone, Copy)]
pub struct Paths {
    pub backend: Backend,
    /// The list size.
    pub size: usize,
}

impl Paths {
    /// Gives each path the value of the path that the low bits of `index` name.
    #[inline(always)]
    pub fn gather(self, source: &Row, index: &Row, out: &mut Row) {
        self.backend.gather(self.size, source, index, out);
    }

    /// `row` in the current order of paths: gathered by `ancestry` if it is `outdated`.
    #[inline(always)]
    pub fn follow<'a>(
        self,
        outdated: bool,
        row: &'a Row,
        ancestry: &Row,
        spare: &'a mut Row,
    ) -> &'a Row {
        if !outdated || self.size == 1 {
            return row;
        }
        self.gather(row, ancestry, spare);
        spare
    }

    /// Takes rows with a frame in each lane, and gives the paths of one row the values of their
    /// frames, which start with frame `first`.
    #[inline(always)]
    pub fn spread(self, frames: &[Row], first: usize, out: &mut [Row]) {
        let (mut index, shift) = (Row::ZERO, self.size.ilog2());
        for lane in 0..LANES {
            index[lane] = first.wrapping_add(lane >> shift) as u32;
        }
        let group = if self.size == 1 { 1 } else { LANES };
        for (source, out) in frames.iter().zip(out) {
            self.backend.gather(group, source, &index, out);
        }
    }
}

pub struct List {
    pub paths: Paths,
    pub metric: Row,
    /// All ones in the slots that hold no path yet.
    pub vacant: Row,
    /// The lane of slot 0 of each lane's frame.
    first: Row,
    /// Paths in each frame's list.
    count: usize,
    /// Set before a fork: the metric of each path's better child.
    pub better: Row,
    /// Set before a fork: the metric of each path's worse child.
    pub worse: Row,
    /// Set before a fork, by [`choice`]: each path's better child.
    pub choices: Row,
    /// Each survivor's parent, and in bit `WORD` whether it is the worse child.
    parents: Row,
}

/// A decision as it is stored: the bit above the lane of the path that took it.
#[inline(always)]
pub fn choice(lane: usize, bit: u32) -> u32 {
    lane as u32 | bit << WORD
}

impl List {
    pub fn new(paths: Paths) -> List {
        List {
            paths,
            metric: Row::ZERO,
            vacant: Row::ZERO,
            first: Row::from_fn(|lane| (lane - lane % paths.size) as u32),
            count: 1,
            better: Row::ZERO,
            worse: Row::ZERO,
            choices: Row::ZERO,
            parents: Row::ZERO,
        }
    }

    /// Leaves one path of metric 0 in each frame.
    #[inline(always)]
    pub fn restart(&mut self) {
        self.count = 1;
        for lane in 0..LANES {
            self.metric[lane] = 0;
            self.vacant[lane] = if lane as u32 == self.first[lane] {
                0
            } else {
                !0
            };
        }
    }

    /// Keeps the best children. Sets `metric`, and `decided` to each survivor's [`choice`].
    ///
    /// With A the sorted better children and B the sorted worse ones, slot `j` takes
    /// `B[L - 1 - j]` if its metric is below that of `A[j]`. B's keys are sorted complemented,
    /// which reverses them.
    #[inline(always)]
    pub fn fork(&mut self, decided: &mut Row) {
        if self.paths.size == 1 {
            self.metric = self.better;
            *decided = self.choices;
            return;
        }
        if self.count < self.paths.size {
            self.select_wide();
            self.grow();
        } else if !self.select_narrow() {
            self.select_wide();
        }
        self.paths.gather(&self.choices, &self.parents, decided);
        for lane in 0..LANES {
            decided[lane] ^= self.parents[lane] & 1 << WORD;
        }
    }

    /// The metric of each frame's best path, just after a fork, in all of the frame's lanes.
    #[inline(always)]
    pub fn best_metric(&self, out: &mut Row) {
        self.paths.gather(&self.metric, &self.first, out);
    }

    /// Selects with one sort of two 16-bit keys a lane, unless a better child's key is too wide.
    /// Clipping the worse children's is then harmless, as a clipped one is below no better child.
    #[inline(always)]
    fn select_narrow(&mut self) -> bool {
        let (shift, slots) = (self.paths.size.ilog2(), self.paths.size as u32 - 1);
        let cap = 0xffff >> shift;
        let keys = &mut self.parents;
        let mut widest = 0;
        for lane in 0..LANES {
            let slot = lane as u32 & slots;
            let worse = self.worse[lane].min(cap) << shift | slot;
            keys[lane] = self.better[lane] << shift | slot | !worse << 16;
            widest |= self.better[lane];
        }
        if widest > cap {
            return false;
        }
        self.paths.backend.sort::<true>(self.paths.size, keys);
        for lane in 0..LANES {
            let keys = self.parents[lane];
            self.keep(lane, keys & 0xffff, !keys >> 16, shift, slots);
        }
        true
    }

    #[inline(always)]
    fn select_wide(&mut self) {
        let Paths { backend, size } = self.paths;
        let (shift, slots) = (size.ilog2(), size as u32 - 1);
        let (mut highest_better, mut lowest_worse) = (0, u32::MAX);
        for lane in 0..LANES {
            let slot = lane as u32 & slots | self.vacant[lane];
            let better = self.better[lane] << shift | slot;
            let worse = self.worse[lane] << shift | slot;
            (self.better[lane], self.worse[lane]) = (better, !worse);
            highest_better = highest_better.max(better);
            lowest_worse = lowest_worse.min(worse);
        }
        backend.sort::<false>(size, &mut self.better);
        // The order of the worse children matters only if one of them can survive.
        if lowest_worse | slots < highest_better {
            backend.sort::<false>(size, &mut self.worse);
        }
        for lane in 0..LANES {
            self.keep(lane, self.better[lane], !self.worse[lane], shift, slots);
        }
    }

    /// Fills `lane` from the keys of the two children that compete for it.
    #[inline(always)]
    fn keep(&mut self, lane: usize, better: u32, worse: u32, shift: u32, slots: u32) {
        let worse_wins = worse | slots < better;
        let key = if worse_wins { worse } else { better };
        self.metric[lane] = key >> shift;
        self.parents[lane] = self.first[lane] | key & slots | u32::from(worse_wins) << WORD;
    }

    /// While the list has room every child survives: the better ones in the first slots, and the
    /// worse ones in the last.
    #[inline(always)]
    fn grow(&mut self) {
        let slots = self.paths.size - 1;
        for lane in 0..LANES {
            let from_edge = (lane & slots).min(!lane & slots) as u32;
            self.vacant[lane] = if from_edge < self.count as u32 { 0 } else { !0 };
        }
        self.count *= 2;
    }
}
