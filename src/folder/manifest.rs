//! `core.json`: a core's options and timing, and a record of the files written with it.

use std::collections::BTreeMap;
use std::path::Path;

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};
use tripolar_hdl::CoreInfo;
use tripolar_model::InputError;
use tripolar_sim::files::load_stored;

use super::mean::MeanInterval;

/// The file that holds the core's design.
pub const DESIGN_FILE: &str = "design.json";
/// The file that holds the core's options and timing.
pub const CORE_FILE: &str = "core.json";
/// The newest version of `core.json`.
const FORMAT: u32 = 2;

#[derive(Serialize, Deserialize)]
pub struct Manifest {
    pub format: u32,
    #[serde(flatten)]
    pub info: CoreInfo,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub mean_interval: Option<MeanInterval>,
    /// The digest of each file as it was written: what `generate` may replace.
    #[serde(default)]
    pub files: BTreeMap<String, String>,
}

impl Manifest {
    /// It has format 1 unless a reader of that format would take the core for another.
    pub fn new(
        info: &CoreInfo,
        mean_interval: Option<MeanInterval>,
        files: BTreeMap<String, String>,
    ) -> Self {
        Self {
            format: if info.byte_align || info.timing_is_bound {
                FORMAT
            } else {
                1
            },
            info: info.clone(),
            mean_interval,
            files,
        }
    }

    pub fn load(path: &Path) -> Result<Self, InputError> {
        load_stored(path, FORMAT)
    }
}

/// SHA-256 without carriage returns, which version control may add to a file.
pub fn digest(contents: &[u8]) -> String {
    let mut hash = Sha256::new();
    for piece in contents.split(|&byte| byte == b'\r') {
        hash.update(piece);
    }
    format!("{:x}", hash.finalize())
}
