//! Writes files so that a reader sees the old contents or the new, never a part, and reads them back.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use serde::Deserialize;
use serde::de::DeserializeOwned;
use tempfile::NamedTempFile;
use tripolar_model::support::known_format;
use tripolar_model::{InputError, text};

/// A file that could not be written.
#[derive(Debug, thiserror::Error)]
#[error("cannot write {}: {cause}", path.display())]
pub struct WriteError {
    /// The file, as the caller named it.
    pub path: PathBuf,
    /// What the operating system said.
    pub cause: io::Error,
}

/// Replaces `path` with `contents` in one step.
#[doc(hidden)]
pub fn write_atomic(path: &Path, contents: impl AsRef<[u8]>) -> Result<(), WriteError> {
    let mut file = PendingFile::create(path)?;
    file.write_all(contents.as_ref())
        .map_err(|cause| file.error(cause))?;
    file.commit()
}

/// A file being written. It takes its name on [`commit`](Self::commit), and vanishes if dropped.
#[doc(hidden)]
pub struct PendingFile {
    path: PathBuf,
    writer: BufWriter<File>,
    /// The temporary file and the name it will take. A device or a pipe has none: a rename would
    /// replace the device itself.
    rename: Option<(NamedTempFile, PathBuf)>,
}

impl PendingFile {
    /// Starts a file that will replace `path`, or the file that `path` links to.
    pub fn create(path: &Path) -> Result<Self, WriteError> {
        Self::open(path).map_err(|cause| WriteError {
            path: path.to_owned(),
            cause,
        })
    }

    fn open(path: &Path) -> io::Result<Self> {
        let existing = fs::metadata(path).ok();
        let (file, rename) = if existing.as_ref().is_some_and(|meta| !meta.is_file()) {
            (File::options().write(true).open(path)?, None)
        } else {
            let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
            let folder = target.parent().filter(|dir| !dir.as_os_str().is_empty());
            // `File::create_new` honours the umask, where tempfile's default is owner-only.
            let temporary = tempfile::Builder::new()
                .prefix(".tripolar-")
                .make_in(folder.unwrap_or(Path::new(".")), |name| {
                    File::create_new(name)
                })?;
            if let Some(meta) = existing {
                temporary.as_file().set_permissions(meta.permissions())?;
            }
            (temporary.as_file().try_clone()?, Some((temporary, target)))
        };
        Ok(Self {
            path: path.to_owned(),
            writer: BufWriter::new(file),
            rename,
        })
    }

    /// Names this file in an error from one of its writes.
    pub fn error(&self, cause: io::Error) -> WriteError {
        WriteError {
            path: self.path.clone(),
            cause,
        }
    }

    /// Puts the finished file in place.
    pub fn commit(mut self) -> Result<(), WriteError> {
        self.finish().map_err(|cause| self.error(cause))
    }

    fn finish(&mut self) -> io::Result<()> {
        self.writer.flush()?;
        if let Some((temporary, target)) = self.rename.take() {
            temporary.as_file().sync_data()?;
            temporary.persist(target)?;
        }
        Ok(())
    }
}

impl Write for PendingFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush()
    }
}

/// Reads a small JSON file whose `format` is at most `newest`.
#[doc(hidden)]
pub fn load_stored<T: DeserializeOwned>(path: &Path, newest: u32) -> Result<T, InputError> {
    const MOST_BYTES: u64 = 1 << 20;
    let contents = parse_stored(&text::read(path, MOST_BYTES)?, newest);
    contents.map_err(|error| error.in_file(path.display()))
}

/// The format is read first, as a newer one may have other keys.
pub(crate) fn parse_stored<T: DeserializeOwned>(json: &str, newest: u32) -> Result<T, InputError> {
    #[derive(Deserialize)]
    struct Stamp {
        format: u64,
    }
    known_format(text::parse_json::<Stamp>(json)?.format, newest).map_err(InputError::new)?;
    text::parse_json(json)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_dropped_file_leaves_the_old_contents_and_nothing_else() {
        let dir = tempfile::tempdir().unwrap();
        let path = dir.path().join("a.json");
        write_atomic(&path, "old").unwrap();
        let mut file = PendingFile::create(&path).unwrap();
        file.write_all(b"new").unwrap();
        drop(file);
        assert_eq!(fs::read_to_string(&path).unwrap(), "old");
        assert_eq!(fs::read_dir(dir.path()).unwrap().count(), 1);
    }

    #[cfg(unix)]
    #[test]
    fn a_link_stays_a_link() {
        let dir = tempfile::tempdir().unwrap();
        let (file, link) = (dir.path().join("file"), dir.path().join("link"));
        write_atomic(&file, "old").unwrap();
        std::os::unix::fs::symlink(&file, &link).unwrap();
        write_atomic(&link, "new").unwrap();
        assert!(link.is_symlink());
        assert_eq!(fs::read_to_string(&file).unwrap(), "new");
    }

    #[test]
    fn an_error_names_the_file() {
        let dir = tempfile::tempdir().unwrap();
        let error = write_atomic(&dir.path().join("missing/a.json"), "").unwrap_err();
        assert!(error.to_string().contains("missing/a.json"), "{error}");
    }
}
