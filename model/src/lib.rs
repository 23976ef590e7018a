//! Polar codes, channels, density evolution, cost tables and decoders. Knows no hardware.
//!
//! The theory is that of J. Neu, M. C. Coşkun and G. Liva, *Ternary Quantized Polar Code Decoders:
//! Analysis and Design*, arXiv:1910.01176, called "the paper" throughout.
//!
//! A [`DesignSpec`] builds a [`Design`]: a code, a quantizer and integer cost tables.
//! [`decode`] is the bit-accurate reference for every decoder of that design.
//!
//! ```
//! use tripolar_model::{DesignSpec, Trit, decode};
//!
//! let mut spec = DesignSpec::new(32, 16);
//! spec.list_size = 4;
//! let design = spec.build()?;
//!
//! let payload: Vec<bool> = (0..16).map(|i| i % 3 == 0).collect();
//! let mut symbols: Vec<Trit> = design.encode(&payload)?.into_iter().map(Trit::from_bit).collect();
//! symbols[5] = -symbols[5];
//! symbols[20] = Trit::Erased;
//! assert_eq!(decode(&design, &symbols)?.payload, payload);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub mod algebra;
mod automorphism;
pub mod channel;
mod code;
mod construction;
mod costs;
mod crc;
mod decoder;
mod design;
mod distribution;
mod error;
pub mod evolution;
pub mod fast;
mod file;
mod flow;
mod interleavers;
mod invalid;
mod keyword;
mod levels;
mod matching;
mod math;
pub mod nr;
pub mod rates;
mod selection;
mod steps;
#[doc(hidden)]
pub mod support;
pub mod text;
mod trit;

pub use automorphism::Automorphism;
pub use channel::{Channel, Crossover, EbN0, Scale};
pub use code::{BitOrder, polar_transform};
pub use construction::{Construction, SetWarning};
pub use costs::{Metric, NodeWeights, RealTables, Tables};
pub use crc::Crc;
pub use decoder::{
    Candidate, CheckRule, Decoded, PmUpdate, decode, decode_levels, decode_levels_real_costs,
    decode_real_costs, decode_unquantized, decode_with_rnti, decode_with_rntis,
};
pub use design::{Design, Ensemble, ErrorFloor, ParityCheck, StopRule};
pub use error::{InputError, LengthError};
pub use flow::{Choice, ChoiceKind, DesignSpec, Prune};
pub use invalid::InvalidValue;
pub use levels::Levels;
pub use matching::{MatchingMode, RateMatching};
pub use selection::Selection;
pub use steps::Step;
pub use trit::Trit;
