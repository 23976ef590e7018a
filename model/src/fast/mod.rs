//! Tuned decoders, tested equal to the reference decoder.
//!
//! They work on a [`Batch`] of frames at once, with one path of one frame in each vector lane.
//!
//! ```
//! use tripolar_model::fast::{Algorithm, Backend, Batch, Decoder};
//! use tripolar_model::{DesignSpec, EbN0};
//!
//! let mut spec = DesignSpec::new(64, 32);
//! spec.list_size = 8;
//! let design = spec.build()?;
//! let mut batch = Batch::new(&design);
//! batch.draw_symbols(&design.channel(EbN0::from_db(5.0)?), [7; 32]);
//!
//! let mut decoder = Decoder::new(&design, Algorithm::BitAccurate, Backend::fastest());
//! let verdicts = decoder.judge(&batch, 0..Batch::FRAMES);
//! assert!(verdicts.iter().filter(|verdict| verdict.selected).count() < 8);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # How they work
//!
//! - **A path in each lane.** The unit of work is a row of 128 lanes of 32 bits, which holds all the
//!   paths of 128/L frames. A lane holds 16 three-level messages as two bit planes, four wider ones as
//!   bytes, or one float. Independent frames hide each other's latency.
//! - **No path is copied.** A node's partial sums carry each path's ancestor. Older messages are put in
//!   the new order when they are next read, which is once for each node and not once for each fork.
//! - **One sort for two.** Better and worse children are sorted apart, as in the hardware. While their
//!   keys fit 16 bits, they share a lane and one bitonic network. Otherwise they take two sorts, and
//!   the second is skipped if no worse child can survive.
//! - **Frozen nodes in one step.** Their partial sums are zero, so all their leaves are computed at
//!   once. A `node` score is a saved score plus the sums of one tree node.
//! - **SC is bit-sliced** for `plain` and `epmu`: each bit of a word belongs to another frame. With a
//!   frozen last bit, or with `node` bit by bit on three levels, it is the list decoder with 128 frames
//!   in a row.
//! - **Other SC, and ensembles, keep a frame in each byte** of a 64-byte vector. A permutation is then
//!   a copy of whole vectors. Frames that need more tries are gathered into one vector.
//! - **Hard frames wait for each other.** An adaptive list copies aside the frames of which SC is not
//!   sure. `fer` and Python collect them over many batches (`Decoder::judge_all`, `answer_all`), so
//!   that the list's rows are full.
//!
//! Only the sort and the permutation use intrinsics. They are in `backend/`, which holds the model
//! crate's only `unsafe` code. The rest is plain loops over a row, which the compiler vectorizes once
//! for each instruction set.
//!
//! # What is exact
//!
//! Each tuned decoder is tested against the reference, in every instruction set that the processor has
//! (`model/tests/fast_*.rs`).
//!
//! | Decoder | Against the reference decoder |
//! |---|---|
//! | The design's own, at any levels, with blocks, pruning, an ensemble or a first try | Equal bit for bit: the final list, its order, metrics and ties. |
//! | `--real-costs` | Equal bit for bit once the costs are rounded to steps of 1/4096 nat; metrics have 24 bits. The rounding may swap paths that nearly tie. The tests let it change 1 output in 128. |
//! | `minsum`, `exact` | Single precision, with metrics ranked by 17 significant bits and logarithms good to 1e-6. Paths that nearly tie may swap. The tests let 5% of the final lists differ. |
//!
//! On a three-level channel, the unquantized decoders get LLRs that are rounded to 12 significant bits,
//! so that sums tie exactly.

// Masks and shifts are written with Rust's own precedence, which brackets would bury.
#![allow(clippy::precedence)]

mod answer;
mod backend;
mod batch;
mod block;
mod byte_rows;
mod byte_sums;
mod bytes;
mod carried;
mod census;
mod certain;
mod decoder;
mod engine;
mod float;
mod forced;
mod layout;
mod leaf;
mod list;
mod node;
mod paths;
mod payload;
mod quantizer;
mod received;
mod recovery;
mod row;
mod sc;
mod schedule;
mod second;
mod series;
mod single;
mod sliced;
mod softplus;
mod sums;
mod tree;
mod trits;
mod verdict;

pub use answer::Answer;
pub use backend::Backend;
pub use batch::Batch;
pub use decoder::Decoder;
pub use engine::Algorithm;
pub use quantizer::quantize;
pub(crate) use sc::Overtaken;
pub use single::Results;
pub use verdict::Verdict;
