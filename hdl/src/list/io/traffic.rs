//! Keeps the tids of the frames in a loadable core, so that a write can wait for those of one tid.

use crate::datapath::counter::up_down;
use crate::datapath::select::exceeds;
use crate::rtl::{Builder, Expr, bits_for, bundle, cat};
use crate::stream::PRIMED_CLOCK;

/// The clocks from a frame's first beat until [`Traffic::holds`] has it.
pub const NOTICE_CLOCKS: usize = PRIMED_CLOCK + 2;

bundle! {
    /// A frame as it starts.
    pub struct Begun {
        /// A frame has begun.
        begun,
        /// With that, its tid.
        begun_tid,
        /// With that: the tid has no code.
        begun_unknown,
    }
}

bundle! {
    /// The frames that come and go.
    pub struct Traffic {
        /// Synchronous reset.
        rst,
        /// From the input.
        frame: Begun,
        /// A reply has ended.
        answered,
    }
}

impl Traffic {
    /// Whether, a clock ago, one of the `most` frames in the core was one that reads the tables of `tid`.
    pub fn holds(&self, m: &mut Builder, most: usize, tid: &Expr) -> Expr {
        m.comment("The newest frames' tids. Replies are in order, so the first few are inside.");
        let frame = &self.frame;
        let steps = [&frame.begun, &self.answered];
        let inside = up_down(m, "inside_reg", bits_for(most), steps, &self.rst);
        let mut entry = cat([&frame.begun_tid, &frame.begun_unknown]);
        let mut is_own = Vec::new();
        for age in 0..most {
            entry = m.latch(format!("frame{age}_reg"), entry, &frame.begun);
            is_own.push(exceeds(&inside, age) & entry.equals(tid.resize(entry.width())));
        }
        m.pipe("holding_reg", cat(is_own).any())
    }
}
