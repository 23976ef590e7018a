//! The user's Liberty file.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use tripolar_model::text;

use crate::synth::workspace::Workspace;
use crate::{Context, Error, Result};

/// The scripts' name for the file.
const NAME: &str = "cells.lib";

/// Libraries run to gigabytes, and their licence headers to far less than this.
const INSPECTED_BYTES: u64 = 1 << 20;

/// A file that starts as a Liberty file does.
pub struct Liberty {
    pub path: PathBuf,
    /// The file has no byte-order mark and is not UTF-16, so the tools can read it as it is.
    plain: bool,
}

impl Liberty {
    /// Checks the file for a flow that will work in `work_dir`.
    pub fn open(path: &Path, work_dir: &Path) -> Result<Self> {
        let path = fs::canonicalize(path)?;
        let raw = start_of(File::open(&path)?)?;
        if raw.starts_with(&[0x1f, 0x8b]) {
            return Err(Error::input(
                "the file is compressed; unpack it with gunzip",
            ));
        }
        let decoded = start_of(text::open(&raw[..])?)?;
        let text = String::from_utf8_lossy(&decoded);
        let mut after_keyword = text.split("library").skip(1);
        if !after_keyword.any(|rest| rest.trim_start().starts_with('(')) {
            return Err(Error::input(
                "not a Liberty file: it has no `library (...)` group",
            ));
        }
        if fs::canonicalize(work_dir).is_ok_and(|dir| path == dir.join(NAME)) {
            return Err(Error::input(
                "the flow replaces this file; keep the library elsewhere",
            ));
        }
        let plain = raw[..2].iter().all(|byte| (1..0x80).contains(byte));
        Ok(Self { path, plain })
    }

    /// Gives the scripts the file: by a link where possible, so that a copy of the core's folder
    /// does not carry the library with it.
    pub fn place(&self, workspace: &Workspace) -> Result {
        let target = workspace.claim(NAME)?;
        #[cfg(unix)]
        let link = std::os::unix::fs::symlink;
        #[cfg(not(unix))]
        let link = fs::hard_link;
        if self.plain && link(&self.path, &target).is_ok() {
            return Ok(());
        }
        let mut decoded = text::open(File::open(&self.path)?)?;
        let copied = File::create(&target).and_then(|mut copy| io::copy(&mut decoded, &mut copy));
        copied.with_context(|| format!("cannot write {}", target.display()))?;
        Ok(())
    }
}

fn start_of(file: impl Read) -> io::Result<Vec<u8>> {
    let mut start = Vec::new();
    file.take(INSPECTED_BYTES).read_to_end(&mut start)?;
    Ok(start)
}
