//! A core's folder: `NAME.v`, `design.json`, `core.json`, and the files that help to use them.

mod contents;
mod datasheet;
mod draft;
mod install;
mod manifest;
mod mean;
mod quantizer;
mod testbench;

use std::fs;
use std::path::{Path, PathBuf};

use tripolar_hdl::board::Link;
use tripolar_hdl::{Core, CoreInfo, CoreOptions};
use tripolar_model::{Design, invalid};
use tripolar_sim::cosim::{Backend, Harness, Sources};

use crate::{Context, Error, Result};
pub use draft::Draft;
pub use manifest::{CORE_FILE, DESIGN_FILE};
pub use mean::MeanInterval;

/// Reads a design file, or the `design.json` in a core's folder.
pub fn load_design(path: &Path) -> Result<Design> {
    match path.is_dir() {
        true => Ok(Design::load(path.join(DESIGN_FILE))?),
        false => Ok(Design::load(path)?),
    }
}

/// A folder that `generate` wrote, opened and validated.
pub struct Folder {
    path: PathBuf,
    design: Design,
    /// As core.json has it. Its timing is a claim, which `cosim` measures.
    info: CoreInfo,
    mean_interval: Option<MeanInterval>,
    core: Core,
    verilog: String,
}

impl Folder {
    /// Builds a core, checks it against the model, and writes its folder. [`Draft`] has these steps
    /// one by one.
    pub fn generate(
        path: impl AsRef<Path>,
        design: &Design,
        options: &CoreOptions,
    ) -> Result<Self> {
        let draft = Draft::new(design, options)?;
        draft.check(|_, _| {})?;
        draft.write(path.as_ref())?;
        Self::open(path)
    }

    /// Reads a core's folder.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let (shown, core_file) = (path.display(), path.join(CORE_FILE));
        if !core_file.exists() {
            let cause = match (path.is_dir(), path.exists()) {
                (true, _) => "has no core.json",
                (false, true) => "is not a folder",
                (false, false) => "does not exist",
            };
            return Err(Error::input(format!(
                "{shown} {cause}; give the folder that `tripolar generate -o` wrote"
            )));
        }
        let manifest::Manifest {
            info,
            mean_interval,
            ..
        } = manifest::Manifest::load(&core_file)?;
        let design = Design::load(path.join(DESIGN_FILE))?;
        let core = Core::build(&design, &info.options())
            .with_context(|| format!("{} does not suit {DESIGN_FILE}", core_file.display()))?;
        let verilog_file = path.join(contents::verilog_name(&info));
        let verilog = fs::read(&verilog_file)
            .with_context(|| format!("cannot read {}", verilog_file.display()))
            .map_err(Error::into_input)?;
        Ok(Self {
            path: path.to_owned(),
            design,
            info,
            mean_interval,
            core,
            verilog: String::from_utf8_lossy(&verilog).into_owned(),
        })
    }

    /// The folder.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The code and its tables.
    pub fn design(&self) -> &Design {
        &self.design
    }

    /// The core's options and timing, as `core.json` states them.
    pub fn info(&self) -> &CoreInfo {
        &self.info
    }

    /// The mean interval that `generate` measured, if the core's time depends on its frames.
    pub fn mean_interval(&self) -> Option<MeanInterval> {
        self.mean_interval
    }

    /// The circuit that `design.json` and `core.json` describe.
    pub fn core(&self) -> &Core {
        &self.core
    }

    /// The core's Verilog.
    pub fn verilog_path(&self) -> PathBuf {
        self.path.join(contents::verilog_name(&self.info))
    }

    /// A hash of the Verilog's code, comments aside.
    pub fn fingerprint(&self) -> String {
        let code: Vec<&str> = code_lines(&self.verilog).map(|(_, line)| line).collect();
        manifest::digest(code.join("\n").as_bytes())
    }

    /// The serial protocol of the core on a board. Its identity is the start of the Verilog's hash.
    pub fn link(&self) -> Link {
        let hash = u32::from_str_radix(&self.fingerprint()[..6], 16);
        let [_, identity @ ..] = hash.expect("a fingerprint is hexadecimal").to_be_bytes();
        Link::to_core(&self.design, &self.core, identity)
    }

    /// The folder's core on a simulator. The built-in one cannot read `NAME.v`, so it is refused
    /// unless that file still holds the circuit that it would run.
    pub fn harness(&self, backend: Backend) -> Result<Harness> {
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
            None => Ok(Harness::of_core(&self.design, &self.core).claiming(&self.info)),
            Some(line) => {
                let file = self.verilog_path().display().to_string();
                let cause = Error::failed(format!(
                    "{file}:{line}: the Verilog is not what {DESIGN_FILE} and {CORE_FILE} \
                     describe, and the native simulator would not see the change; "
                ));
                let ways = invalid!(
                    "run the file itself with `",
                    simulator,
                    " verilator` or `",
                    simulator,
                    " icarus`, or generate the core again"
                );
                Err(cause.then(ways))
            }
        }
    }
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
