//! A core's folder: `NAME.v`, `design.json`, `core.json`, and the files that help to use them.

mod contents;
mod datasheet;
mod draft;
mod install;
mod manifest;
mod mean;
mod product;
mod quantizer;
mod summary;
mod testbench;

use std::fs;
use std::path::{Path, PathBuf};

use tripolar_hdl::board::Link;
use tripolar_hdl::rtl::Module;
use tripolar_hdl::{Core, CoreInfo, CoreOptions, Encoder, EncoderInfo};
use tripolar_model::support::within;
use tripolar_model::{Design, InvalidValue, invalid, require};
use tripolar_sim::cosim::{Backend, Dut, Harness, Sources};

use crate::{Context, Error, Result};
pub use draft::{Draft, Recipe};
use manifest::Manifest;
pub use manifest::{CORE_FILE, DESIGN_FILE, design_file};
pub use mean::{MeanInterval, Size};
use product::Product;

/// Reads a design file, or the `design.json` in a core's folder.
pub fn load_design(path: &Path) -> Result<Design> {
    match path.is_dir() {
        true => Ok(Design::load(path.join(DESIGN_FILE))?),
        false => Ok(Design::load(path)?),
    }
}

/// A folder that `generate` wrote, opened and validated. It stands for its decoder, and
/// [`encoder`](Self::encoder) gives the same for its encoder.
#[derive(Clone)]
pub struct Folder {
    path: PathBuf,
    product: Product,
    /// The encoder as core.json states it.
    encoder_info: Option<EncoderInfo>,
    /// The circuit that this stands for. Its timing is core.json's claim, which `cosim` measures.
    dut: Dut,
    verilog: String,
    /// Whether that Verilog and the designs are as `generate` wrote them, in whichever version.
    is_as_written: bool,
    /// The same for the encoder.
    encoder_is_as_written: bool,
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
        let manifest = Manifest::load(&core_file)?;
        let designs =
            (0..manifest.codes.get().into()).map(|tid| Design::load(path.join(design_file(tid))));
        let designs = designs.collect::<Result<Vec<_>, _>>()?;
        let misfit = || format!("{} does not suit {DESIGN_FILE}", core_file.display());
        let core = Core::build_many(&designs, &manifest.info.options()).with_context(misfit)?;
        if core.info().tid_bits != manifest.info.tid_bits {
            return Err(Error::input(format!(
                "{}: tid_bits is not that of its codes",
                misfit()
            )));
        }
        if manifest.info.revision > core.info().revision {
            let (file, revision) = (core_file.display(), manifest.info.revision);
            return Err(Error::input(format!(
                "{file}: this tripolar knows no revision {revision} of such a core; use the one that wrote it"
            )));
        }
        let encoder = (manifest.encoder.as_ref()).map(|_| Encoder::new(&designs, core.info()));
        let dut = Dut::decoder(&designs, &manifest.info);
        let is_as_written = |top: &str| {
            let sources = (0..designs.len()).map(design_file);
            (sources.chain([format!("{top}.v")])).all(|name| manifest.has_written(path, &name))
        };
        Ok(Self {
            is_as_written: is_as_written(dut.name()),
            encoder_is_as_written: (manifest.encoder.as_ref())
                .is_some_and(|encoder| is_as_written(&encoder.name)),
            path: path.to_owned(),
            verilog: read_verilog(path, &dut)?,
            encoder_info: manifest.encoder,
            product: Product {
                dut: dut.clone(),
                core,
                encoder: encoder.transpose()?,
                mean_intervals: manifest.mean_intervals,
            },
            dut,
        })
    }

    /// Whether the folder holds an encoder too.
    pub fn has_encoder(&self) -> bool {
        self.encoder_info.is_some()
    }

    /// The same folder, standing for its encoder.
    pub fn encoder(&self) -> Result<Self> {
        let Some((stated, built)) = self
            .encoder_info
            .as_ref()
            .zip(self.product.encoder.as_ref())
        else {
            let shown = self.path.display();
            return Err(invalid!("{shown} has no encoder; generate it with ", encoder).into());
        };
        // Only the timing is a claim: the rest follows from the decoder.
        let mut info = built.info().clone();
        info.timing.clone_from(&stated.timing);
        let dut = self.product.dut.with_encoder(&info);
        Ok(Self {
            verilog: read_verilog(&self.path, &dut)?,
            dut,
            is_as_written: self.encoder_is_as_written,
            ..self.clone()
        })
    }

    /// The folder.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The code and its tables; with several, the first.
    pub fn design(&self) -> &Design {
        &self.dut.designs()[0]
    }

    /// The design of `tid`.
    pub fn design_of(&self, tid: usize) -> Result<&Design> {
        let designs = self.dut.designs();
        Ok(&designs[within("tid", tid, 0..=designs.len() - 1)?])
    }

    /// The decoder's options and timing, as `core.json` states them.
    pub fn info(&self) -> &CoreInfo {
        self.dut.info()
    }

    /// The circuit that this stands for, with its designs and its stated timing.
    pub fn dut(&self) -> &Dut {
        &self.dut
    }

    /// Another name for [`dut`](Self::dut).
    #[doc(hidden)]
    pub fn subject(&self) -> &Dut {
        self.dut()
    }

    /// Each code's mean interval as `generate` measured it, if the time depends on the frames. A
    /// core of every size has that of its design's size, and then those of a few others.
    pub fn mean_intervals(&self) -> &[MeanInterval] {
        match self.dut.encoder().is_none() && self.dut.timing_is_bound() {
            true => &self.product.mean_intervals,
            false => &[],
        }
    }

    /// The decoder that the designs and `core.json` describe, as it is built today.
    pub fn core(&self) -> &Core {
        &self.product.core
    }

    /// The top module of the circuit that this stands for.
    pub fn module(&self) -> &Module {
        let encoder = self.dut.encoder().and(self.product.encoder.as_ref());
        encoder.map_or(self.core().module(), Encoder::module)
    }

    /// That circuit's Verilog.
    pub fn verilog_path(&self) -> PathBuf {
        verilog_path(&self.path, &self.dut)
    }

    /// The AXI4-Lite writes, each a byte address and a word, that make `design` the code of `tid`
    /// in a loadable core.
    pub fn load_words(&self, design: &Design, tid: usize) -> Result<Vec<(u32, u32)>> {
        self.check_loading(design)?;
        let mut info = self.info();
        if info.loadable && !(self.is_as_written && self.has_its_options()) {
            self.check_unchanged(invalid!(
                "so the words might not suit it; generate the core again"
            ))?;
            // The Verilog is today's, whatever revision core.json claims.
            info = self.core().info();
        }
        Ok(info.load_words(self.dut.designs(), design, tid)?)
    }

    /// Refuses a load into a core of every size, and a load of such a core's design.
    pub fn check_loading(&self, design: &Design) -> Result {
        require!(
            self.dut.any_size().is_none(),
            "this core takes each frame's size on s_axis_tuser, so it has nothing to load"
        );
        require!(
            design.any_size().is_none(),
            "a design of every size needs a core of its own; to load one size, design it with ",
            nr,
            " bch, dci or uci"
        );
        Ok(())
    }

    /// Whether the Verilog's header gives the options of `core.json`, which no digest covers.
    fn has_its_options(&self) -> bool {
        let header = self
            .verilog
            .lines()
            .take_while(|line| line.starts_with("//"));
        summary::options(&self.product.dut)
            .iter()
            .all(|(label, value)| {
                let mut rows = header.clone().filter_map(|line| line.split_once(label));
                rows.any(|(_, stated)| stated.trim() == value)
            })
    }

    /// `preferred`, unless that is the built-in simulator and another version of tripolar wrote the
    /// Verilog. Then it is one that reads the file.
    pub fn backend_or(&self, preferred: Backend) -> Backend {
        match preferred == Backend::Native && self.is_of_another_version() {
            true => Backend::for_verilog(),
            false => preferred,
        }
    }

    /// Whether nobody has edited the Verilog, and yet it is not what is written today.
    fn is_of_another_version(&self) -> bool {
        self.is_as_written && self.first_change().is_some()
    }

    /// A hash of the Verilog's code, comments aside.
    pub fn fingerprint(&self) -> String {
        let code: Vec<&str> = code_lines(&self.verilog).map(|(_, line)| line).collect();
        manifest::digest(code.join("\n").as_bytes())
    }

    /// Refuses a core that the serial protocol cannot serve.
    pub fn check_link(&self) -> Result {
        require!(
            self.dut.any_size().is_none(),
            "the serial link has no place for a frame's size, which this core needs; generate one with fixed codes"
        );
        Ok(())
    }

    /// The serial protocol of the core on a board. Its identity is the start of the Verilog's hash.
    pub fn link(&self) -> Link {
        let hash = u32::from_str_radix(&self.fingerprint()[..6], 16);
        let [_, identity @ ..] = hash.expect("a fingerprint is hexadecimal").to_be_bytes();
        Link::to_core(self.design(), self.core(), identity)
    }

    /// The folder's core on a simulator. The built-in one cannot read `NAME.v`, so it is refused
    /// unless that file still holds the circuit that it would run.
    pub fn harness(&self, backend: Backend) -> Result<Harness> {
        let dut = self.dut.clone();
        if backend != Backend::Native {
            let sources = Sources::new([self.verilog_path()]);
            return Ok(Harness::of_sources(dut, backend, &sources)?);
        }
        let consequence = match self.is_as_written {
            true => {
                "as another version of tripolar wrote it or core.json has changed, and the native simulator cannot read Verilog"
            }
            false => "and the native simulator would not see the change",
        };
        self.check_unchanged(invalid!(
            "{consequence}; run the file itself with `",
            simulator,
            " verilator` or `",
            simulator,
            " icarus`, or generate the core again"
        ))?;
        Ok(Harness::of_module(dut, self.module()))
    }

    /// The line at which the Verilog's code parts from that of the circuit as built today.
    fn first_change(&self) -> Option<usize> {
        first_difference(&self.verilog, &self.module().verilog(self.dut.name(), ""))
    }

    /// Fails with `consequence` unless the Verilog's code is that of the circuit as built today.
    fn check_unchanged(&self, consequence: InvalidValue) -> Result {
        let Some(line) = self.first_change() else {
            return Ok(());
        };
        let cause = format!(
            "{}:{line}: the Verilog is not what {DESIGN_FILE} and {CORE_FILE} describe, ",
            self.verilog_path().display()
        );
        Err(Error::failed(cause).then(consequence))
    }
}

fn verilog_path(folder: &Path, dut: &Dut) -> PathBuf {
    folder.join(format!("{}.v", dut.name()))
}

fn read_verilog(folder: &Path, dut: &Dut) -> Result<String> {
    let file = verilog_path(folder, dut);
    let bytes = fs::read(&file).with_context(|| format!("cannot read {}", file.display()));
    Ok(String::from_utf8_lossy(&bytes.map_err(Error::into_input)?).into_owned())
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
