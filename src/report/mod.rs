//! Designs and results in words and tables, and other people's curves to hold them against.

#[doc(hidden)]
pub mod compare;
mod design;
mod names;
mod reading;
pub mod reference;
mod results;
mod table;

pub use design::{design_name, design_point, design_summary};
#[doc(hidden)]
pub use names::{code_name, messages_name, phrases, sentence};
pub use reading::Reading;
#[doc(hidden)]
pub use results::rate;
pub use results::results_text;
#[doc(hidden)]
pub use table::{Table, decibels, fields_text, signed_decibels};

/// Labels, each with its value.
pub type Fields = Vec<(&'static str, String)>;
