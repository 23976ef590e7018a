//! The list core: store the top of the tree, and recompute the bottom.
//!
//! It is a successive-cancellation list decoder (Tal and Vardy, 2015) for polar codes (Arıkan, 2009).
//!
//! A polar decoder walks a binary tree. The root holds the channel's n messages, and each node's
//! children hold half as many. A node of w messages changes once in w bits, so the top of the tree is
//! large and nearly still, and the bottom is small and busy. The list core treats the two differently,
//! and `--fold W` says where they meet.
//!
//! - Nodes of W messages and more are **stored** in RAM, and worked out W messages a clock on one
//!   shared row of nodes.
//! - Smaller nodes are **recomputed** for every path at every step, in a pipeline. That costs less than
//!   keeping them.
//!
//! So the logic depends on W and on the list size L, and a longer code costs only RAM.
//!
//! ```text
//! s_axis ─► receiver or front ─► frame_store                      readout ─► m_axis
//!                                     │ channel                      ▲ the winner's codeword
//! ┌─ engine ──────────────────────────┼──────────────────────────────┼──────────────┐
//! │ sequencer ─► list ─► path_update ─┴► stored node ─► tree ─┬► tally ─► decision  │
//! │     ▲         ▲       (records)       partial_sums   │    └► block_costs   │    │
//! │     │         │                            ▲         │            │        ▼    │
//! │     │         │                            └─ child ─┘            └───► scores  │
//! │     └─────────┴─────────── pruner ◄─────── sorter ◄────────────────────────┘    │
//! └─────────────────────────────────────────────────────────────────────────────────┘
//! ```
//!
//! | Module | Job |
//! |---|---|
//! | `receiver` | Gathers input beats, pads a short frame and quantizes samples |
//! | `reorder` | Only for bit-reversed order or beats wider than W/2: buffers a frame and hands it on in natural order |
//! | `front` | In place of those two, for 5G or several codes: undoes the rate matching, a symbol a clock |
//! | `planner` | Only in the core of every 5G size: works out each frame's code, and fills the tables |
//! | `frame_store` | Holds the frames being decoded, and as many that wait. With a CRC, its `census` finds the empty ones. |
//! | `sequencer` | Reads the program, and sends a token into the pipeline every clock: one word of one path |
//! | `path_update` | Makes a path's record from its parent's |
//! | `partial_sums` | Works out the path's codeword for that word |
//! | `tree` | The recomputed nodes, a row for each level |
//! | `tally`, `decision` | Add up what agrees and disagrees with the path, and find the two best ways to go on |
//! | `block_costs`, `scores` | Weigh those sums into the children's metrics. With `plain` and `epmu`, `leaf_metric` does this. |
//! | `sorter` | Keeps the best L of the 2L children |
//! | `pruner` | Drops the survivors that trail too far, and writes the rest to the list memory |
//! | `selector` | Picks the path to output |
//! | `readout` | Turns its codeword into the payload, and sends that |
//!
//! # The source
//!
//! The folders follow the diagram: `io`, `control`, `lane` and `sort`, with all that depends on the
//! code in `tables` and the cycle counts in `timing`. `top.rs` wires the outer blocks, and `engine.rs`
//! the loop.
//!
//! Blocks take and return structs, declared with `bundle!`. So a new flag of a pass is a field of
//! `Flags` in `tables/program.rs`, with its value beside it, and every lane can then read it from
//! `token.flags`. The ports of rust-hdl cells are connected by name, and checked during generation.
//!
//! # Terms
//!
//! | Term | Means |
//! |---|---|
//! | Beat | One transfer on an AXI4-Stream port |
//! | Fold, W | The messages in a word, which the tree takes in one clock |
//! | Stored levels | The log2(n/W) levels of the tree that are in RAM, below the channel's |
//! | Pass | One trip of the whole list through the pipeline |
//! | Token | What enters the pipeline in one clock: one word of one path for each lane, with its pass's flags |
//! | Context | The share of the memories that one frame in flight has |
//! | Step | The bits that one fork decides: a rate-1, single-parity-check or repetition node of Fast-SSC |
//! | Last block | The largest node of the tree that ends with a step's last bit |
//! | Margin | The exact sum of some messages: by how much they favour 0 |
//! | Reliability | The magnitude of a margin |
//! | Discrepancy | The sum of the magnitudes of the messages that contradict a word |
//! | Prune threshold | How far a path's metric may trail the best |
//! | Dynamic frozen bit | A bit that is a linear function of earlier bits (Trifonov and Miloslavskaya, 2013) |
//!
//! # Copying a path is a read
//!
//! A path's record is small: the codeword of its newest W bits, its CRC syndrome, and a pointer for
//! each stored level. The pointer names the ancestor that worked that node out. A child reads its
//! parent's record and writes its own, and no message is ever copied. This is the lazy copy of Tal and
//! Vardy.
//!
//! Before the messages enter the tree, they are negated wherever the path's codeword is 1. The decoder
//! is symmetric, so every decided bit then looks like a 0. The tree needs no partial sums, and a
//! message disagrees if it is negative.
//!
//! The paths keep no list of their bits. The polar transform is its own inverse, so the readout gets
//! them from the winner's codeword. It works out one payload bit a clock, while the next frames are
//! decoded.
//!
//! The CRC is a parity check with a column for each bit. That one mechanism serves blocks of bits,
//! systematic codes, and 5G's interleaved and masked CRC. 5G's parity-check bits are dynamic frozen
//! bits: a path has one child there, whose bit its syndrome gives.
//!
//! # Frames in flight
//!
//! A pass cannot start until the one before it has come out of the sorter, which takes 15 to 35 clocks.
//! A pruned list has only two or three paths on average, so one frame would leave the pipeline empty
//! most of the time. With `--in-flight N`, N frames take turns, each with its own share of the
//! memories.
//!
//! Time is cut into periods. In each, every frame in flight goes through one Nth of the program. Then
//! the oldest is done and a new one starts. So replies stay in order, one comes in each period, and the
//! latency is about N periods.
//!
//! Without pruning every pass streams all L places, and the cycle counts are exact. With pruning a pass
//! is as long as the list. With several lanes it stays at its full length, so pruning then saves no
//! time.
//!
//! # Lanes
//!
//! `--lanes N` copies the pipeline N times, and the sorter takes N paths a clock. The output is the
//! same, bit for bit. Each lane needs its own copy of every lane's memories, so they grow as N².
//! Several one-lane cores give more throughput for their area; lanes give less latency.

mod check;
mod control;
mod engine;
mod io;
mod lane;
mod planner;
mod shape;
mod sharing;
mod sort;
mod tables;
mod timing;
mod token;
mod top;

use tripolar_model::{Design, InvalidValue};

use self::engine::engine;
pub(crate) use self::io::readout::sending_clocks;
use self::tables::catalog::Catalog;
use self::timing::sustained::Sustained;
use self::timing::timetable::Timetable;
pub(crate) use self::top::{SecondInputs, SecondOutputs};
use crate::built::Built;
use crate::settings::Settings;

pub(crate) fn build(designs: &[Design], settings: &Settings) -> Result<Built, InvalidValue> {
    let catalog = Catalog::new(designs, settings)?;
    let mut decoder = engine(&catalog, 0);
    let timetable = Timetable::new(&catalog, settings, decoder.depths);
    if timetable.shortest_period > 0 {
        decoder = engine(&catalog, timetable.shortest_period);
    }
    let sustained = Sustained::new(&catalog, settings, decoder.depths);
    let decoder = top::Decoder {
        catalog: &catalog,
        engine: &decoder.module,
        hold: timetable.hold,
    };
    Ok(Built {
        module: match settings.is_second {
            true => top::second(&decoder),
            false => top::top(&decoder, settings),
        },
        latency: timetable.latency,
        interval: timetable.interval,
        is_bound: catalog.shape.has_front || catalog.shape.prunes,
        sustained: sustained.any_mix,
        sustained_by_code: sustained.by_code,
    })
}

/// The writes that make `design` the code of `tid`, in that `revision` of the loadable core of `designs`.
pub(crate) fn load_words(
    designs: &[Design],
    settings: &Settings,
    revision: usize,
    design: &Design,
    tid: usize,
) -> Result<Vec<(u32, u32)>, InvalidValue> {
    let mut catalog = Catalog::new(designs, settings)?;
    if let (0, Some(space)) = (revision, &mut catalog.space) {
        space.revert_to_revision_0();
    }
    tables::load::load_words(&catalog, settings, design, tid)
}
