//! Generates polar-code decoder cores, and takes them to FPGAs and standard cells.
//!
//! This is what the `tripolar` command does, as a library. Depend on it with
//! `default-features = false` to leave out the command line, or with `features = ["plot"]` as well
//! to keep the figures.
//!
//! ```
//! use tripolar::folder::Folder;
//! use tripolar::hdl::CoreOptions;
//! use tripolar::model::DesignSpec;
//!
//! # let out = tempfile::tempdir()?;
//! let design = DesignSpec::new(32, 16).build()?;
//! let folder = Folder::generate(out.path(), &design, &CoreOptions::default())?;
//! assert!(folder.verilog_path().ends_with("polar_decoder.v"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! [`synth::run`] builds such a folder for a part. `examples/build_script.rs` does both, as a
//! `build.rs` would.

pub mod answers;
pub mod explore;
pub mod folder;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod paper;
#[cfg(feature = "plot")]
pub mod plot;
pub mod report;
pub mod sets;
pub mod synth;

pub use tripolar_hdl as hdl;
pub use tripolar_model as model;
pub use tripolar_sim as sim;
use tripolar_sim::Context;
pub use tripolar_sim::{Error, ErrorKind, Result};
