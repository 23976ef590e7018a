//! From a file's bytes to text or JSON, whatever it holds. The readers of designs and of users'
//! data both start here.

pub(crate) mod binary;
pub(crate) mod encoding;
pub(crate) mod json;
