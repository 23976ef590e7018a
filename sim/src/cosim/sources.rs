//! The Verilog that an outside simulator compiles.

use std::ffi::OsString;
use std::fs;
use std::path::{self, Path, PathBuf};

use tempfile::TempDir;

use super::device::{Pin, STATUS_BITS};
use super::error::{CosimError, cannot};
use super::ports::Ports;

/// Verilog files that define a core's top module: its `NAME.v`, or a netlist and cell libraries.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Sources {
    /// The files, in compilation order. Each may include files from its own folder.
    pub files: Vec<PathBuf>,
    /// Macros, as `NAME` or `NAME=VALUE`.
    pub defines: Vec<String>,
}

impl Sources {
    /// These files, and no macros.
    pub fn new(files: impl IntoIterator<Item = impl Into<PathBuf>>) -> Self {
        Self {
            files: files.into_iter().map(Into::into).collect(),
            defines: Vec::new(),
        }
    }

    /// Adds a macro, as `NAME` or `NAME=VALUE`.
    #[must_use]
    pub fn define(mut self, definition: impl Into<String>) -> Self {
        self.defines.push(definition.into());
        self
    }
}

/// Copies of the sources in a working folder. They have plain relative names, since simulators
/// mishandle spaces, quotes and `$` in paths, and they cannot change during a build.
pub(super) struct Staged {
    pub folder: TempDir,
    /// `-D` and `-I` flags and then files, which Verilator and Icarus read alike from `folder`.
    pub arguments: Vec<OsString>,
}

impl Staged {
    pub fn new(sources: &Sources, top: &str, ports: Ports) -> Result<Self, CosimError> {
        let mut defines = vec![
            format!("TRIPOLAR_CORE={top}"),
            format!("TRIPOLAR_IN_BITS={}", ports.in_bits()),
            format!("TRIPOLAR_OUT_BITS={}", ports.out_width()),
        ];
        defines.extend(sources.defines.iter().cloned());
        let mut staged = Self {
            folder: working_folder()?,
            arguments: defines.iter().map(|d| format!("-D{d}").into()).collect(),
        };
        for file in &sources.files {
            let whole = path::absolute(file).map_err(cannot(format!("find {}", file.display())))?;
            let mut include = OsString::from("-I");
            include.push(whole.parent().unwrap_or(&whole));
            staged.arguments.push(include);
        }
        staged.add_verilog("pins.v", adapter(ports).as_bytes())?;
        for (place, file) in sources.files.iter().enumerate() {
            let text = fs::read(file).map_err(cannot(format!("read {}", file.display())))?;
            let text = text.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&text);
            staged.add_verilog(&format!("{place}_{}", plain_name(file)), text)?;
        }
        Ok(staged)
    }

    pub fn add_verilog(&mut self, name: &str, text: &[u8]) -> Result<(), CosimError> {
        self.arguments.push(name.into());
        self.write(name, text)
    }

    pub fn write(&self, name: &str, contents: &[u8]) -> Result<(), CosimError> {
        let path = self.folder.path().join(name);
        fs::write(&path, contents).map_err(cannot(format!("write {}", path.display())))
    }
}

/// pins.v, with each of the core's ports wired to its place.
fn adapter(ports: Ports) -> String {
    let connect = |word: &str, Pin { name, place, width }| {
        format!("        .{name}({word}[{place} +: {width}]),")
    };
    let inputs = ports
        .inputs()
        .into_iter()
        .map(|pin| connect("control", pin));
    let outputs = ports
        .outputs()
        .into_iter()
        .map(|pin| connect("status", pin));
    let used = ports
        .outputs()
        .into_iter()
        .fold(0, |used, pin| used | pin.mask());
    let unused = (0..STATUS_BITS).filter(|bit| used >> bit & 1 == 0);
    let unused = unused.map(|bit| format!("    assign status[{bit}] = 1'b0;"));
    include_str!("pins.v")
        .replace(
            "@CONNECTIONS@",
            &Vec::from_iter(inputs.chain(outputs)).join("\n"),
        )
        .replace("@UNUSED@", &Vec::from_iter(unused).join("\n"))
}

pub(super) fn working_folder() -> Result<TempDir, CosimError> {
    tempfile::tempdir().map_err(cannot("make a temporary folder"))
}

/// Close enough to the file's name for a compiler's message to be traced to it.
fn plain_name(file: &Path) -> String {
    let stem = file.file_stem().unwrap_or_default().to_string_lossy();
    stem.replace(|c: char| !c.is_ascii_alphanumeric(), "_") + ".v"
}
