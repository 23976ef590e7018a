//! A core on its way to a folder.

use std::path::{Path, PathBuf};
use std::slice;

use serde_json::Value;
use tripolar_hdl::{Core, CoreOptions, Encoder};
use tripolar_model::Design;
use tripolar_sim::cosim::{Dut, Harness, Plan, Report, check};

use super::contents::{File, contents};
use super::install::Update;
use super::manifest::design_file;
use super::mean::MeanInterval;
use super::product::Product;
use super::summary;
use crate::report::Fields;
use crate::{Error, Result};

/// About how many clocks a check spends on frames with stalls.
const CHECK_CLOCKS: usize = 60_000;

/// What a folder is to hold. Start from [`Recipe::new`] and set its fields.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Recipe {
    /// The core's codes. A frame's `s_axis_tid` is its design's place here.
    pub designs: Vec<Design>,
    /// The core's shape.
    pub options: CoreOptions,
    /// Whether the matching encoder comes with it.
    pub encoder: bool,
    /// The words of a command line that make the design, for the files to quote. Without them they
    /// name the design's file in the folder.
    pub design_flags: Vec<String>,
}

impl Recipe {
    /// A decoder alone.
    pub fn new(designs: &[Design], options: &CoreOptions) -> Self {
        Self {
            designs: designs.to_vec(),
            options: options.clone(),
            encoder: false,
            design_flags: Vec::new(),
        }
    }
}

/// A core and the text of its files, not yet written.
pub struct Draft {
    product: Product,
    files: Vec<File>,
}

impl Draft {
    /// Builds the core of `design`.
    pub fn new(design: &Design, options: &CoreOptions) -> Result<Self> {
        Self::of(&Recipe::new(slice::from_ref(design), options))
    }

    /// Builds all that `recipe` names. A core whose time varies is simulated, for its mean speed.
    pub fn of(recipe: &Recipe) -> Result<Self> {
        let core = Core::build_many(&recipe.designs, &recipe.options)?;
        let dut = Dut::decoder(&recipe.designs, core.info());
        let encoder = recipe
            .encoder
            .then(|| Encoder::new(&recipe.designs, core.info()));
        let product = Product {
            encoder: encoder.transpose()?,
            mean_intervals: MeanInterval::measure(&dut, &core),
            dut,
            core,
        };
        let files = contents(&product, &command(recipe)?)?;
        Ok(Self { product, files })
    }

    /// The decoder's circuit.
    pub fn core(&self) -> &Core {
        &self.product.core
    }

    /// The encoder's, if there is one.
    pub fn encoder(&self) -> Option<&Encoder> {
        self.product.encoder.as_ref()
    }

    /// The design, the decoder and any encoder in a few lines.
    pub fn summary(&self) -> Fields {
        let mut fields = summary::decoder(&self.product);
        if let Some(encoder) = self.encoder() {
            let dut = self.product.dut.with_encoder(encoder.info());
            fields.extend(summary::encoder_timing("Encoder", &dut));
        }
        fields
    }

    /// Each code's mean interval, if the core's time depends on its frames.
    pub fn mean_intervals(&self) -> &[MeanInterval] {
        &self.product.mean_intervals
    }

    /// The names of the files.
    pub fn file_names(&self) -> Vec<&str> {
        self.files.iter().map(|(name, _)| name.as_str()).collect()
    }

    /// Runs a few frames on the built-in simulator, and fails unless the replies are the model's
    /// and the timing is as stated. The report is the decoder's. `progress` gets the frames done,
    /// and the number to do.
    pub fn check(&self, mut progress: impl FnMut(u64, u64)) -> Result<Report> {
        let mut run = |dut: Dut, module| {
            let frames = (CHECK_CLOCKS / dut.usual_cycles().1).clamp(2, 24);
            let plan = Plan::new(frames.max(dut.designs().len()) as u64);
            let (name, total) = (dut.name().to_owned(), plan.frames_in_all(&dut));
            let harness = Harness::of_module(dut, module);
            let report = check(&harness, &plan, |done| progress(done, total))?;
            match report.failure() {
                None => Ok(report),
                Some(failure) => Err(Error::failed(format!(
                    "{name} failed its check, which is a bug in tripolar: {failure}"
                ))),
            }
        };
        let Product {
            dut, core, encoder, ..
        } = &self.product;
        if let Some(encoder) = encoder {
            run(dut.with_encoder(encoder.info()), encoder.module())?;
        }
        run(dut.clone(), core.module())
    }

    /// Fails if [`write`](Self::write) would refuse `folder`.
    pub fn check_folder(&self, folder: &Path) -> Result {
        Update::plan(folder, &self.files).map(drop)
    }

    /// Writes the files, and returns those of an earlier core that it removed. It replaces only
    /// files that tripolar wrote, and that have not changed since.
    pub fn write(&self, folder: &Path) -> Result<Vec<PathBuf>> {
        Update::plan(folder, &self.files)?.apply()
    }
}

/// A command that makes the same files. It names no folder, so that the files do not depend on one.
fn command(recipe: &Recipe) -> Result<String> {
    let defaults = serde_json::to_value(CoreOptions::default())?;
    let options = serde_json::to_value(&recipe.options)?;
    let mut words = recipe.design_flags.clone();
    if words.is_empty() {
        words.extend((0..recipe.designs.len()).map(design_file));
    }
    for (field, value) in options.as_object().into_iter().flatten() {
        if *value != defaults[field] {
            words.push(format!("--{}", field.replace('_', "-")));
            match value {
                Value::Bool(_) => {}
                Value::String(word) => words.push(word.clone()),
                number => words.push(number.to_string()),
            }
        }
    }
    words.extend(recipe.encoder.then(|| "--encoder".to_owned()));
    let flags = shlex::try_join(words.iter().map(String::as_str)).map_err(Error::input)?;
    Ok(format!("tripolar generate {flags} -o DIR"))
}
