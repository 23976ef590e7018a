//! The folder that a flow runs in. Scripts name only files in it, by fixed relative names, so no
//! path of the user's reaches a script, and the folder runs by hand wherever it is moved.

use std::cell::RefCell;
use std::fs::{self, File, TryLockError};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use serde::de::DeserializeOwned;
use tripolar_sim::files::write_atomic;

use super::step::{self, Progress, Step};
use crate::{Context, Error, Result};

/// Lists the files that the flow makes, for the next run to remove. A run locks it.
const MANIFEST: &str = ".files";

/// A locked folder that holds nothing from an earlier run.
pub struct Workspace<'a> {
    dir: PathBuf,
    manifest: File,
    progress: RefCell<&'a mut dyn FnMut(Progress)>,
}

impl<'a> Workspace<'a> {
    /// Takes over `dir`. Files that no run made stay.
    pub fn open(dir: PathBuf, progress: &'a mut dyn FnMut(Progress)) -> Result<Self> {
        let cannot = || format!("cannot work in {}", dir.display());
        fs::create_dir_all(&dir).with_context(cannot)?;
        let mut options = File::options();
        options.read(true).append(true).create(true);
        let manifest = options.open(dir.join(MANIFEST)).with_context(cannot)?;
        // A file system without locks is no reason to stop.
        if let Err(TryLockError::WouldBlock) = manifest.try_lock() {
            let message = format!("another run is working in {}", dir.display());
            return Err(Error::failed(message));
        }
        let workspace = Self {
            dir,
            manifest,
            progress: RefCell::new(progress),
        };
        for name in io::read_to_string(&workspace.manifest)?.lines() {
            if Path::new(name).file_name() == Some(name.as_ref()) {
                workspace.remove(name)?;
            }
        }
        workspace.manifest.set_len(0)?;
        Ok(workspace)
    }

    pub fn dir(&self) -> &Path {
        &self.dir
    }

    /// Clears the way for a new file, and records it as the flow's.
    pub fn claim(&self, name: &str) -> Result<PathBuf> {
        io::Write::write_all(&mut &self.manifest, format!("{name}\n").as_bytes())?;
        self.remove(name)?;
        Ok(self.dir.join(name))
    }

    fn remove(&self, name: &str) -> Result {
        let path = self.dir.join(name);
        match fs::remove_file(&path) {
            Err(error) if error.kind() == ErrorKind::NotFound => Ok(()),
            result => result.with_context(|| format!("cannot remove {}", path.display())),
        }
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> Result {
        Ok(write_atomic(&self.claim(name)?, contents)?)
    }

    pub fn read(&self, name: &str) -> Result<String> {
        let path = self.dir.join(name);
        let bytes = fs::read(&path).with_context(|| format!("cannot read {}", path.display()))?;
        Ok(String::from_utf8_lossy(&bytes).into_owned())
    }

    pub fn read_json<T: DeserializeOwned>(&self, name: &str) -> Result<T> {
        let path = self.dir.join(name);
        let parsed = serde_json::from_str(&self.read(name)?);
        parsed.with_context(|| format!("cannot understand {}", path.display()))
    }

    /// Writes `run.sh`, which repeats `steps` by hand.
    pub fn write_script(&self, steps: &[&Step]) -> Result {
        self.write("run.sh", step::script(steps))?;
        #[cfg(unix)]
        {
            use std::os::unix::fs::PermissionsExt;
            // `sh run.sh` still works where the file system has no modes.
            let _ = fs::set_permissions(self.dir.join("run.sh"), fs::Permissions::from_mode(0o755));
        }
        Ok(())
    }

    /// Runs one step. If it fails, none of its outputs stay.
    pub fn run(&self, step: &Step) -> Result {
        for name in step.outputs.iter().chain([&step.log]) {
            self.claim(name)?;
        }
        let outcome = step.run(&self.dir, *self.progress.borrow_mut());
        if outcome.is_err() {
            step.outputs.iter().try_for_each(|name| self.remove(name))?;
        }
        outcome
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_run_removes_the_last_runs_files_and_no_others() {
        let dir = tempfile::tempdir().unwrap();
        let mut quiet = |_: Progress| {};
        let first = Workspace::open(dir.path().into(), &mut quiet).unwrap();
        first.write("old.bin", "old").unwrap();
        fs::write(dir.path().join("notes.txt"), "mine").unwrap();
        assert!(Workspace::open(dir.path().into(), &mut |_| {}).is_err());
        assert!(dir.path().join("old.bin").exists());

        drop(first);
        Workspace::open(dir.path().into(), &mut |_| {}).unwrap();
        assert!(!dir.path().join("old.bin").exists());
        assert!(dir.path().join("notes.txt").exists());
    }
}
