//! Which frames a run decodes, and when it stops.

use std::fmt;
use std::ops::Range;

use serde::{Deserialize, Serialize};
use tripolar_model::fast::Batch;

use super::{Counts, Event, grouped};

/// Frames in a block: the unit of seeding, of sharding and of the stop on errors.
pub const BLOCK_FRAMES: u64 = Batch::FRAMES as u64;

/// When a point is finished. The numbers are for all shards together.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Stop {
    /// After exactly this many frames. The shards' counts add up to those of a single run.
    Frames(u64),
    /// After the block that reaches a number of errors, or at a frame limit. Each shard stops at
    /// its share of the errors, rounded up.
    Errors {
        /// The event that is counted.
        event: Event,
        /// How many are enough.
        errors: u64,
        /// The most frames to decode.
        max_frames: u64,
    },
}

impl fmt::Display for Stop {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Stop::Frames(frames) => write!(f, "{} frames a point", grouped(frames)),
            Stop::Errors {
                event,
                errors,
                max_frames,
            } => {
                write!(f, "{} ", grouped(errors))?;
                if event != Event::Selected {
                    write!(f, "{event} ")?;
                }
                write!(f, "errors or {} frames a point", grouped(max_frames))
            }
        }
    }
}

/// One of several parts of a run. It takes the blocks whose index is its own, modulo their number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    index: u64,
    count: u64,
}

impl Shard {
    /// The only shard of an undivided run.
    pub const WHOLE: Shard = Shard { index: 0, count: 1 };

    /// Shard `index`, from 0, of `count`; `None` unless `index < count`.
    pub fn new(index: u64, count: u64) -> Option<Shard> {
        (index < count).then_some(Shard { index, count })
    }

    /// Which shard this is, from 0.
    pub fn index(self) -> u64 {
        self.index
    }

    /// How many shards there are.
    pub fn count(self) -> u64 {
        self.count
    }
}

/// Consecutive frames of one block.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Span {
    /// The block's index.
    pub block: u64,
    /// The frames, numbered within the block.
    pub frames: Range<usize>,
}

/// A stop rule, for one shard. The shard's frames form one sequence, so the number of them that
/// have been counted says where to go on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Plan {
    /// When to stop.
    pub stop: Stop,
    /// Which blocks to take.
    pub shard: Shard,
}

impl Plan {
    /// The most frames that this shard decodes.
    pub fn frame_limit(&self) -> u64 {
        let (Stop::Frames(total)
        | Stop::Errors {
            max_frames: total, ..
        }) = self.stop;
        let Shard { index, count } = self.shard;
        let (blocks, rest) = (total / BLOCK_FRAMES, total % BLOCK_FRAMES);
        let whole = blocks / count + u64::from(index < blocks % count);
        whole * BLOCK_FRAMES + if index == blocks % count { rest } else { 0 }
    }

    /// Whether a shard with these `counts` has finished.
    pub fn is_done(&self, counts: &Counts) -> bool {
        let enough = self
            .errors(counts)
            .is_some_and(|(seen, wanted)| seen >= wanted);
        enough && counts.frames.is_multiple_of(BLOCK_FRAMES) || counts.frames >= self.frame_limit()
    }

    /// The frames that follow those in `counts`, up to the end of their block; `None` when done.
    pub fn next_span(&self, counts: &Counts) -> Option<Span> {
        self.spans(counts.frames)
            .next()
            .filter(|_| !self.is_done(counts))
    }

    /// For a stop on errors, how many there are in `counts` and how many this shard wants.
    pub(super) fn errors(&self, counts: &Counts) -> Option<(u64, u64)> {
        let Stop::Errors { event, errors, .. } = self.stop else {
            return None;
        };
        Some((counts.errors.of(event), errors.div_ceil(self.shard.count)))
    }

    /// The shard's frames after the first `done`, up to its frame limit.
    pub(crate) fn spans(&self, done: u64) -> impl Iterator<Item = Span> + use<> {
        let (limit, Shard { index, count }) = (self.frame_limit(), self.shard);
        let blocks = if done < limit {
            limit.div_ceil(BLOCK_FRAMES)
        } else {
            0
        };
        (done / BLOCK_FRAMES..blocks).map(move |own| {
            let within = |frame: u64| frame.saturating_sub(own * BLOCK_FRAMES).min(BLOCK_FRAMES);
            Span {
                block: own * count + index,
                frames: within(done) as usize..within(limit) as usize,
            }
        })
    }
}
