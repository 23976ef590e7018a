//! Compiled files, named by a hash of all that went into them.

use std::cmp::Reverse;
use std::fs::{self, File};
use std::io;
use std::path::{self, Path, PathBuf};
use std::time::SystemTime;

use sha2::{Digest, Sha256};

use crate::cosim::error::{CosimError, cannot};
use crate::files::write_atomic;
use crate::tool::{path_variable, user_cache};

/// How many of the most recently used files stay.
const KEPT_FILES: usize = 64;
const DIGEST_DIGITS: usize = 64;

/// A hash of the inputs to a build.
#[derive(Clone, Default)]
pub(super) struct Key(Sha256);

impl Key {
    pub fn and(&self, part: impl AsRef<[u8]>) -> Self {
        let part = part.as_ref();
        let counted = self.0.clone().chain_update(part.len().to_le_bytes());
        Self(counted.chain_update(part))
    }

    pub fn file_name(&self, extension: &str) -> String {
        format!("{:x}.{extension}", self.0.clone().finalize())
    }
}

/// The cached file `name`, calling `build` to make it in `working` if need be. A cache that cannot
/// be written only costs time.
pub(super) fn fetch(
    name: &str,
    working: &Path,
    build: impl FnOnce() -> Result<PathBuf, CosimError>,
) -> Result<PathBuf, CosimError> {
    let folder = location().filter(|folder| fs::create_dir_all(folder).is_ok());
    let folder = folder.as_deref().unwrap_or(working);
    let cached = folder.join(name);
    // The lock only saves a second build. The atomic write is what makes sharing safe.
    let lock = cached.with_extension("lock");
    let _lock = File::create(&lock).and_then(|file| file.lock().map(|()| file));
    let result = match File::open(&cached) {
        Ok(file) => {
            let _ = file.set_modified(SystemTime::now());
            Ok(cached)
        }
        Err(_) => build().and_then(|built| store(built, cached)),
    };
    let _ = fs::remove_file(lock);
    let _ = prune(folder);
    result
}

fn store(built: PathBuf, cached: PathBuf) -> Result<PathBuf, CosimError> {
    let contents = fs::read(&built).map_err(cannot("read the compiler's output"))?;
    Ok(write_atomic(&cached, contents).map_or(built, |()| cached))
}

fn location() -> Option<PathBuf> {
    let root = path_variable("TRIPOLAR_CACHE").or_else(user_cache);
    path::absolute(root?.join("verilator")).ok()
}

fn prune(folder: &Path) -> io::Result<()> {
    let mut files = Vec::new();
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        if is_ours(&path) {
            files.push((Reverse(path.metadata()?.modified()?), path));
        }
    }
    files.sort();
    let mut oldest = files.iter().skip(KEPT_FILES);
    oldest.try_for_each(|(_, path)| fs::remove_file(path))
}

fn is_ours(path: &Path) -> bool {
    let stem = path.file_stem().unwrap_or_default().as_encoded_bytes();
    stem.len() == DIGEST_DIGITS
        && stem.iter().all(u8::is_ascii_hexdigit)
        && path
            .extension()
            .is_some_and(|end| end == "so" || end == "o")
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;

    #[test]
    fn pruning_takes_the_oldest_builds_and_no_other_file() {
        let dir = tempfile::tempdir().unwrap();
        let make = |name: String, age: u64| {
            let path = dir.path().join(name);
            let time = SystemTime::now() - Duration::from_secs(60 * age);
            File::create(&path).unwrap().set_modified(time).unwrap();
            path
        };
        let name = |age: u64| Key::default().and(age.to_string()).file_name("so");
        let ages = 0..KEPT_FILES as u64 + 3;
        let builds: Vec<_> = ages.map(|age| make(name(age), age)).collect();
        let stranger = make("mine.so".into(), 1000);
        prune(dir.path()).unwrap();
        assert!(stranger.exists());
        for (age, path) in builds.iter().enumerate() {
            assert_eq!(path.exists(), age < KEPT_FILES);
        }
    }
}
