//! The file that keeps a frame on which a core went wrong.

use std::fs;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use tripolar_model::InputError;

use super::Frame;
use crate::files::{WriteError, load_stored, write_atomic};

/// The newest version of the file. Only a frame with a `header` needs it. One with `step`, `tid` or
/// `rnti` is written as format 2, and any other as format 1.
const FORMAT: u32 = 3;

/// A frame to send again, with the same stalls and the same contents at power-up.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Replay {
    format: u32,
    /// The seed of the run that it came from.
    pub seed: u64,
    /// The frame.
    #[serde(flatten)]
    pub frame: Frame,
}

impl Replay {
    /// `frame`, of the run with `seed`.
    pub fn new(seed: u64, frame: Frame) -> Self {
        let is_tagged = frame.step.is_some() || frame.tid.is_some() || frame.rnti.is_some();
        Self {
            format: frame.header.map_or(1 + u32::from(is_tagged), |_| FORMAT),
            seed,
            frame,
        }
    }

    /// Reads a saved frame.
    pub fn load(path: &Path) -> Result<Self, InputError> {
        load_stored(path, FORMAT)
    }

    /// Saves it in `folder`, under a name that no other contents have taken.
    pub fn save(&self, folder: &Path) -> Result<PathBuf, WriteError> {
        let text = serde_json::to_string(self).expect("its keys are strings") + "\n";
        let stem = format!("mismatch-seed{}-frame{}", self.seed, self.frame.index);
        let mut path = folder.join(format!("{stem}.json"));
        let mut copy = 1;
        while path.symlink_metadata().is_ok() {
            if fs::read(&path).is_ok_and(|old| old == text.as_bytes()) {
                return Ok(path);
            }
            copy += 1;
            path.set_file_name(format!("{stem}-{copy}.json"));
        }
        write_atomic(&path, text)?;
        Ok(path)
    }
}
