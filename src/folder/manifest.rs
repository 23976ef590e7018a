//! `core.json`: a core's options and timing, and a record of the files written with it.

use std::collections::BTreeMap;
use std::fs;
use std::num::NonZero;
use std::path::Path;

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};
use tripolar_hdl::{Arch, CoreInfo, EncoderInfo};
use tripolar_model::InputError;
use tripolar_sim::files::load_stored;

use super::mean::MeanInterval;
use super::product::Product;

/// The file that holds the core's design; with several, the first.
pub const DESIGN_FILE: &str = "design.json";
/// The file that holds the core's options and timing.
pub const CORE_FILE: &str = "core.json";
/// The newest version of `core.json`.
const FORMAT: u32 = 3;

#[derive(Serialize, Deserialize)]
pub struct Manifest {
    pub format: u32,
    #[serde(flatten)]
    pub info: CoreInfo,
    /// The number of designs.
    #[serde(default = "one", skip_serializing_if = "is_one")]
    pub codes: NonZero<u16>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub mean_intervals: Vec<MeanInterval>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub encoder: Option<EncoderInfo>,
    /// The digest of each file as it was written: what `generate` may replace.
    #[serde(default)]
    pub files: BTreeMap<String, String>,
}

impl Manifest {
    /// It has the lowest format whose readers would not take the core for another.
    pub fn new(product: &Product, files: BTreeMap<String, String>) -> Self {
        let info = product.dut.info();
        let is_new = info.byte_align || info.timing_is_bound || info.tid_bits > 0;
        let is_newest = product.dut.any_size().is_some()
            || info.revision > 0
            || info.sustained_interval_cycles.is_some()
            || info.arch == Arch::Ssc;
        Self {
            format: match is_newest {
                true => FORMAT,
                false => 1 + u32::from(is_new),
            },
            info: info.clone(),
            codes: NonZero::new(product.dut.designs().len() as u16).unwrap_or(one()),
            mean_intervals: product.mean_intervals.clone(),
            encoder: product
                .encoder
                .as_ref()
                .map(|encoder| encoder.info().clone()),
            files,
        }
    }

    pub fn load(path: &Path) -> Result<Self, InputError> {
        load_stored(path, FORMAT)
    }

    /// Whether the file of this name in `folder` is still the one that was written with it.
    pub fn has_written(&self, folder: &Path, name: &str) -> bool {
        file_digest(&folder.join(name)).is_some_and(|found| self.files.get(name) == Some(&found))
    }
}

fn one() -> NonZero<u16> {
    NonZero::<u16>::MIN
}

fn is_one(count: &NonZero<u16>) -> bool {
    *count == one()
}

/// The file that holds the design of `tid`.
pub fn design_file(tid: usize) -> String {
    match tid {
        0 => DESIGN_FILE.into(),
        _ => format!("design-{tid}.json"),
    }
}

/// Devices and pipes have none, as reading one might never end.
pub fn file_digest(path: &Path) -> Option<String> {
    let contents = path.is_file().then(|| fs::read(path))?;
    contents.ok().map(|contents| digest(&contents))
}

/// SHA-256 without carriage returns, which version control may add to a file.
pub fn digest(contents: &[u8]) -> String {
    let mut hash = Sha256::new();
    for piece in contents.split(|&byte| byte == b'\r') {
        hash.update(piece);
    }
    format!("{:x}", hash.finalize())
}
