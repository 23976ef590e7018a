//! Monte Carlo estimates of the frame error rate.
//!
//! An [`Experiment`] is a design and a choice of decoder and channel. At one Eb/N0 and seed it
//! gives a [`Point`]: an endless sequence of frames, in blocks whose random numbers depend on the
//! seed, the Eb/N0 and the block's index alone. A [`Plan`] says which of them to decode, and the
//! result is [`Counts`], the same for any number of threads and any vector unit.
//!
//! ```
//! use std::ops::ControlFlow;
//! use tripolar_model::{DesignSpec, EbN0};
//! use tripolar_sim::montecarlo::{Counts, Experiment, Plan, Settings, Shard, Stop};
//!
//! let experiment = Experiment::new(DesignSpec::new(64, 32).build()?, Settings::default())?;
//! let point = experiment.point(EbN0::from_db(4.0)?, 1);
//! let plan = Plan { stop: Stop::Frames(1000), shard: Shard::WHOLE };
//! let counts = point.run(&plan, Counts::default(), 0, |_| ControlFlow::Continue(()))?;
//! assert_eq!(counts.frames, 1000);
//! println!("FER {:.1e}, within {:?}", counts.fer(), counts.ci95());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! A block has 128 frames, and its random numbers come from xoshiro256++. Threads share nothing but a
//! queue of blocks, whose counts are added in order. Quantized symbols are drawn straight from their
//! probabilities, in steps of 2⁻³².

mod counts;
mod driver;
mod experiment;
mod frames;
mod noise;
mod plan;
mod point;

pub use counts::{Counts, Errors, Event, Tally, ci95, grouped};
pub use driver::RunError;
pub(crate) use driver::thread_pool;
pub use experiment::{Channel, Experiment, Messages, Settings, SettingsError};
pub use frames::Frame;
pub use noise::{Axis, Noise};
pub use plan::{BLOCK_FRAMES, Plan, Shard, Span, Stop};
pub use point::Point;
pub use tripolar_model::PmUpdate;
