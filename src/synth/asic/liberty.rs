//! The user's Liberty file.

use std::fs::{self, File};
use std::io::{self, BufReader, Read};
use std::ops::Range;
use std::path::{Path, PathBuf};

use tripolar_model::{require, text};
use wildmatch::WildMatch;

use super::scan::{Library, scan};
use crate::synth::workspace::Workspace;
use crate::{Context, Result};

/// The scripts' name for the file.
const NAME: &str = "cells.lib";

/// Libraries run to gigabytes, and their licence headers to far less than this.
const INSPECTED_BYTES: u64 = 1 << 20;

/// A library, less the cells that the user excludes.
pub struct Liberty {
    pub path: PathBuf,
    pub library: Library,
    /// The tools can read the file as it is: it has no byte-order mark, is not UTF-16, and does
    /// not end its lines with a carriage return alone.
    plain: bool,
    /// Where the excluded cells stand in the file, in order.
    excluded: Vec<Range<u64>>,
}

impl Liberty {
    /// Reads the file for a flow that will work in `work_dir`.
    pub fn open(path: &Path, work_dir: &Path) -> Result<Self> {
        let path = fs::canonicalize(path)?;
        let raw = start_of(File::open(&path)?)?;
        require!(
            !raw.starts_with(&[0x1f, 0x8b]),
            "the file is compressed; unpack it with gunzip"
        );
        let decoded = start_of(text::open(&raw[..])?)?;
        let text = String::from_utf8_lossy(&decoded);
        let mut after_keyword = text.split("library").skip(1);
        require!(
            after_keyword.any(|rest| rest.trim_start().starts_with('(')),
            "not a Liberty file: it has no `library (...)` group"
        );
        require!(
            !fs::canonicalize(work_dir).is_ok_and(|dir| path == dir.join(NAME)),
            "the flow replaces this file; keep the library elsewhere"
        );
        Ok(Self {
            library: scan(BufReader::new(text::open(File::open(&path)?)?))?,
            plain: raw[..2].iter().all(|byte| (1..0x80).contains(byte))
                && (raw.contains(&b'\n') || !raw.contains(&b'\r')),
            excluded: Vec::new(),
            path,
        })
    }

    /// Leaves out the cells that `pattern` matches, by their whole name or by what follows a `__`.
    pub fn exclude(&mut self, pattern: &str) -> Result {
        let wildcards = WildMatch::new(pattern);
        let matches = |name: &str| {
            let short = name.rsplit_once("__").map_or(name, |(_, short)| short);
            wildcards.matches(name) || wildcards.matches(short)
        };
        let cells = self.library.cells.iter().filter(|(name, _)| matches(name));
        let places: Vec<_> = cells.map(|(_, cell)| cell.bytes.clone()).collect();
        let file = self.path.display();
        require!(
            !places.is_empty(),
            dont_use,
            " {pattern} matches no cell of {file}"
        );
        self.excluded.extend(places);
        self.excluded.sort_by_key(|bytes| bytes.start);
        self.excluded.dedup();
        Ok(())
    }

    /// Gives the scripts the file: by a link where possible, so that a copy of the core's folder
    /// does not carry the library with it. Yosys 0.23 can only be kept from a cell by a copy without it.
    pub fn place(&self, workspace: &Workspace, may_link: bool) -> Result {
        let target = workspace.claim(NAME)?;
        #[cfg(unix)]
        let link = std::os::unix::fs::symlink;
        #[cfg(not(unix))]
        let link = fs::hard_link;
        if may_link && self.plain && self.excluded.is_empty() && link(&self.path, &target).is_ok() {
            return Ok(());
        }
        let copied = self.copy_to(&target);
        copied.with_context(|| format!("cannot write {}", target.display()))
    }

    fn copy_to(&self, target: &Path) -> Result {
        let (mut source, mut copy) = (text::open(File::open(&self.path)?)?, File::create(target)?);
        let mut place = 0;
        for cell in &self.excluded {
            io::copy(&mut (&mut source).take(cell.start - place), &mut copy)?;
            io::copy(
                &mut (&mut source).take(cell.end - cell.start),
                &mut io::sink(),
            )?;
            place = cell.end;
        }
        io::copy(&mut source, &mut copy)?;
        Ok(())
    }
}

fn start_of(file: impl Read) -> io::Result<Vec<u8>> {
    let mut start = Vec::new();
    file.take(INSPECTED_BYTES).read_to_end(&mut start)?;
    Ok(start)
}
