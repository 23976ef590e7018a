//! A core's folder: `NAME.v`, `design.json`, `core.json`, and the files that help to use them.

mod contents;
mod datasheet;
mod install;
mod manifest;
pub mod replay;
mod testbench;

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::Context;
use clap::builder::TypedValueParser;
use serde::Deserialize;
use serde::de::DeserializeOwned;
use tripolar_hdl::{Core, CoreInfo};
use tripolar_model::{Design, InputError, text};
use tripolar_sim::cosim::{Backend, Harness, Sources};

use crate::failure::{Failure, OrUsage, Outcome};

pub use contents::contents;
pub use datasheet::summary;
pub use install::Update;

pub const DESIGN_FILE: &str = "design.json";
pub const CORE_FILE: &str = "core.json";
/// The version of `core.json` and of a saved frame.
const FORMAT: u32 = 1;
const MAX_JSON_BYTES: u64 = 1 << 20;

/// Reads the value of `--simulator`.
pub fn backend_parser() -> impl TypedValueParser<Value = Backend> {
    crate::design::word(Backend::ALL.iter().map(|backend| backend.name()))
}

/// A folder that `generate` wrote, opened and validated.
pub struct Folder {
    path: PathBuf,
    design: Design,
    /// As core.json has it. Its timing is a claim, which `cosim` measures.
    info: CoreInfo,
    core: Core,
    verilog: String,
}

impl Folder {
    /// Every error here is the user's to mend.
    pub fn open(path: &Path) -> Outcome<Self> {
        let (shown, core_file) = (path.display(), path.join(CORE_FILE));
        if !core_file.exists() {
            let cause = match (path.is_dir(), path.exists()) {
                (true, _) => "has no core.json",
                (false, true) => "is not a folder",
                (false, false) => "does not exist",
            };
            return Err(Failure::usage(format!(
                "{shown} {cause}; give the folder that `tripolar generate -o` wrote"
            )));
        }
        let info = manifest::Manifest::load(&core_file).or_usage()?.info;
        let design = Design::load(path.join(DESIGN_FILE)).or_usage()?;
        let core = Core::build(&design, &info.options())
            .with_context(|| format!("{} does not suit {DESIGN_FILE}", core_file.display()))
            .or_usage()?;
        let verilog_file = path.join(contents::verilog_name(&info));
        let verilog = fs::read(&verilog_file)
            .with_context(|| format!("cannot read {}", verilog_file.display()))
            .or_usage()?;
        Ok(Self {
            path: path.to_owned(),
            design,
            info,
            core,
            verilog: String::from_utf8_lossy(&verilog).into_owned(),
        })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn design(&self) -> &Design {
        &self.design
    }

    pub fn info(&self) -> &CoreInfo {
        &self.info
    }

    /// The circuit that `design.json` and `core.json` describe.
    pub fn core(&self) -> &Core {
        &self.core
    }

    pub fn verilog_path(&self) -> PathBuf {
        self.path.join(contents::verilog_name(&self.info))
    }

    /// A hash of the Verilog's code, comments aside.
    pub fn fingerprint(&self) -> String {
        let code: Vec<&str> = code_lines(&self.verilog).map(|(_, line)| line).collect();
        manifest::digest(code.join("\n").as_bytes())
    }

    /// The folder's core on a simulator. The built-in one cannot read `NAME.v`, so it is refused
    /// unless that file still holds the circuit that it would run.
    pub fn harness(&self, backend: Backend) -> Outcome<Harness> {
        if backend != Backend::Native {
            let sources = Sources::new([self.verilog_path()]);
            return Ok(Harness::verilog(
                backend,
                &self.design,
                &self.info,
                &sources,
            )?);
        }
        match first_difference(&self.verilog, &self.core.verilog("")) {
            None => Ok(Harness::native(&self.design, &self.info)?),
            Some(line) => Err(Failure::run(format!(
                "{}:{line}: the Verilog is not what {DESIGN_FILE} and {CORE_FILE} describe, and \
                 the native simulator would not see the change; run the file itself with \
                 `--simulator verilator` or `--simulator icarus`, or generate the core again",
                self.verilog_path().display()
            ))),
        }
    }
}

/// Reads `core.json` or a saved frame. The format comes first, as a newer one may have other keys.
fn load_json<T: DeserializeOwned>(path: &Path) -> Result<T, InputError> {
    #[derive(Deserialize)]
    struct Stamp {
        format: u32,
    }
    let text = text::read(path, MAX_JSON_BYTES)?;
    let contents = text::parse_json(&text).and_then(|Stamp { format }| match format {
        FORMAT => text::parse_json(&text),
        0 => Err(InputError::new("there is no format 0")),
        _ => Err(InputError::new(format!(
            "format {format} is newer than this tripolar reads ({FORMAT}); upgrade tripolar"
        ))),
    });
    contents.map_err(|error| error.in_file(path.display()))
}

/// The numbered lines that hold code, without comments to the end of the line or outer spaces.
fn code_lines(verilog: &str) -> impl Iterator<Item = (usize, &str)> {
    let lines = verilog.trim_start_matches('\u{feff}').lines();
    let code = lines.map(|line| line.split_once("//").map_or(line, |(code, _)| code).trim());
    (1..).zip(code).filter(|(_, line)| !line.is_empty())
}

/// The line of `found` at which its code parts from that of `expected`.
fn first_difference(found: &str, expected: &str) -> Option<usize> {
    let mut expected = code_lines(expected).map(|(_, line)| line);
    let different = code_lines(found).find(|&(_, line)| expected.next() != Some(line));
    let cut_short = || expected.next().map(|_| found.lines().count().max(1));
    different.map(|(number, _)| number).or_else(cut_short)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_code_makes_a_difference() {
        let written = "// made so\nmodule a;\n  wire b; // why\nendmodule\n";
        let difference = |found| first_difference(found, written);
        assert_eq!(
            difference("\u{feff}module a;\r\n\r\n\twire b;\r\nendmodule"),
            None
        );
        assert_eq!(difference("module a;\n\nwire c;\nendmodule\n"), Some(3));
        assert_eq!(difference("module a;\nwire b;\n"), Some(2));
        assert_eq!(difference("module a;\nwire b;\nendmodule\nmore\n"), Some(4));
        assert_eq!(difference(""), Some(1));
    }
}
