//! The file that keeps a frame on which a core went wrong.

use std::fs;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use tripolar_model::InputError;
use tripolar_sim::cosim::Frame;
use tripolar_sim::files::write_atomic;

use super::FORMAT;

#[derive(Serialize, Deserialize)]
pub struct Replay {
    format: u32,
    pub seed: u64,
    #[serde(flatten)]
    pub frame: Frame,
}

impl Replay {
    pub fn new(seed: u64, frame: Frame) -> Self {
        Self {
            format: FORMAT,
            seed,
            frame,
        }
    }

    pub fn load(path: &Path) -> Result<Self, InputError> {
        super::load_json(path)
    }

    /// Saves it in `folder`, under a name that no other contents have taken.
    pub fn save(&self, folder: &Path) -> anyhow::Result<PathBuf> {
        let text = serde_json::to_string(self)? + "\n";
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
