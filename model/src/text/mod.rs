//! Users' files, as people and their tools really save them.
//!
//! Every input passes through [`open`], so a byte-order mark, UTF-16 or a line ending makes no
//! difference to any reader.

mod encoding;
mod frames;
mod indices;
mod json;
mod table;
mod tokens;
mod values;

pub use encoding::{open, read};
pub use frames::{FrameFormat, FrameReader};
pub use indices::{SetKind, parse_info_set, parse_reliability};
pub(crate) use json::{json_cause, json_error, strict_json};
pub use json::{parse_json, read_json};
