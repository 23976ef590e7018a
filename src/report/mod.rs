//! Designs and results in words and tables, and other people's curves to hold them against.

pub mod compare;
mod design;
mod names;
mod reading;
pub mod reference;
mod results;
mod table;

pub use design::{design_name, design_point, design_summary};
pub use names::{code_name, messages_name, phrases, sentence};
pub use reading::Reading;
pub use results::{rate, results_text};
pub use table::{Table, decibels, fields_text, signed_decibels};

/// Labels, each with its value.
pub type Fields = Vec<(&'static str, String)>;
