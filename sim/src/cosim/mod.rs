//! Runs a generated core on a simulator, and checks it against the bit-accurate model.
//!
//! A simulator only moves pins, one clock at a time. The bus driver, the stalls and every check
//! are written once above it, so a seed gives the same run on every [`Backend`].
//!
//! ```
//! use tripolar_hdl::{Core, CoreOptions};
//! use tripolar_model::DesignSpec;
//! use tripolar_sim::cosim::{Harness, Plan, check};
//!
//! let design = DesignSpec::new(16, 8).build()?;
//! let core = Core::build(&design, &CoreOptions::default())?;
//! let harness = Harness::of_core(&design, &core);
//! let report = check(&harness, &Plan::new(10), |_| {})?;
//! assert!(report.passed());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod check;
mod device;
mod driver;
mod dut;
mod error;
mod frame;
mod harness;
mod header;
mod icarus;
mod loader;
mod native;
mod ports;
mod replay;
mod report;
mod scale;
mod sizes;
mod sources;
mod stalls;
mod stimulus;
mod timing;
mod verilator;

pub use check::{Load, Plan, check};
pub use dut::{Dut, Subject};
pub use error::CosimError;
pub use frame::{Frame, Reply};
pub use harness::{Backend, Harness, Streamed};
pub use header::Header;
pub use replay::Replay;
pub use report::{Mismatch, Report};
pub use scale::SoftScale;
pub use sources::Sources;
pub use stimulus::Stimulus;
