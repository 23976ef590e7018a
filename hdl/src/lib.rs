//! Circuits that decode and encode polar codes, as Verilog and as cycle-accurate simulations.
//!
//! A [`Core`] is built from finished [`Design`](tripolar_model::Design)s. It takes their codes and
//! integer tables, and none of the model's decoding logic. An [`Encoder`] matches a core, and a
//! [`PolarDecoder`] puts one in a rust-hdl design.
//!
//! The nodes, the path metrics, the sorter's cell and the quantizers are rust-hdl blocks, the
//! [`cells`]. The layer in [`rtl`] wires them together, and has the rest of the logic.
//!
//! ```
//! use tripolar_hdl::{Core, CoreOptions};
//! use tripolar_model::DesignSpec;
//!
//! let design = DesignSpec::new(32, 16).build()?;
//! let core = Core::build(&design, &CoreOptions::default())?;
//! assert!(core.verilog("A (32, 16) decoder").contains("module polar_decoder ("));
//! println!("{} clocks a frame", core.info().frame_interval_cycles);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # How the cores work
//!
//! The modules `list`, `ssc` and `unrolled` each open with a block diagram and the reasons for their
//! shape. They are private, so read them in the source, or with
//! `cargo doc -p tripolar-hdl --document-private-items`.
//!
//! A core's shape comes from a design file, at run time. rust-hdl fixes every width when Rust compiles
//! a block, and it has no concatenation and no conditional expression. So the work is shared:
//!
//! | Job | Done by |
//! |---|---|
//! | Describing the nodes, the arithmetic of the path metrics, the sorter's cell and the quantizers | rust-hdl: `#[hdl_gen]` blocks in [`cells`] |
//! | Testing each cell alone | rust-hdl's simulator |
//! | Registers, memories, control, and the wiring of cells into a core | [`rtl`] |
//! | Writing a core's Verilog | [`rtl`]. rust-hdl's writer drops parentheses and widens literals to 32 bits. |
//! | Simulating a core | [`rtl`], which compiles the circuit to operations on 64-bit words. |
//! | Writing waveforms | rust-hdl's VCD probe |
//! | Holding a core inside your own rust-hdl design | `PolarDecoder`, a rust-hdl block |

mod block;
pub mod board;
mod built;
pub mod cells;
mod census;
mod datapath;
mod decoder;
mod defaults;
mod encoder;
mod list;
mod matching;
mod nr;
mod options;
pub mod rtl;
mod settings;
mod ssc;
mod stream;
mod unrolled;

pub use block::PolarDecoder;
pub use decoder::{Core, CoreInfo};
pub use encoder::{Encoder, EncoderInfo, EncoderTiming};
pub use options::{Arch, CoreError, CoreOptions};
pub use rtl::{Direction, Port, Signal, Simulator};
/// The version of rust-hdl that [`PolarDecoder`] and the [`cells`] are blocks of.
pub use rust_hdl_core;
pub use stream::STEP_FRACTION_BITS;
