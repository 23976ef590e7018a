//! A core on its way to a folder.

use std::path::{Path, PathBuf};

use serde_json::Value;
use tripolar_hdl::{Core, CoreOptions};
use tripolar_model::Design;
use tripolar_sim::cosim::{Harness, Plan, Report, check};

use super::contents::{File, contents};
use super::datasheet;
use super::install::Update;
use super::manifest::DESIGN_FILE;
use super::mean::MeanInterval;
use crate::report::Fields;
use crate::{Error, Result};

/// About how many clocks the check spends on frames with stalls.
const CHECK_CLOCKS: u64 = 60_000;

/// A core and the text of its files, not yet written.
pub struct Draft {
    design: Design,
    core: Core,
    mean_interval: Option<MeanInterval>,
    files: Vec<File>,
}

impl Draft {
    /// Builds the core of `design`.
    pub fn new(design: &Design, options: &CoreOptions) -> Result<Self> {
        Self::from_flags(design, options, &[DESIGN_FILE.to_owned()])
    }

    /// The same, for a design that these words of a command line make. The files quote them.
    pub fn from_flags(design: &Design, options: &CoreOptions, words: &[String]) -> Result<Self> {
        let core = Core::build(design, options)?;
        let mean_interval = MeanInterval::measure(design, &core);
        Ok(Self {
            mean_interval,
            files: contents(design, &core, mean_interval, &command(words, options)?)?,
            design: design.clone(),
            core,
        })
    }

    /// The circuit.
    pub fn core(&self) -> &Core {
        &self.core
    }

    /// The design and the core in a few lines.
    pub fn summary(&self) -> Fields {
        datasheet::summary(&self.design, self.core.info(), self.mean_interval)
    }

    /// The core's mean interval, if its time depends on its frames.
    pub fn mean_interval(&self) -> Option<MeanInterval> {
        self.mean_interval
    }

    /// The names of the files.
    pub fn file_names(&self) -> Vec<&str> {
        self.files.iter().map(|(name, _)| name.as_str()).collect()
    }

    /// Runs a few frames on the built-in simulator, and fails unless the replies are the model's
    /// and the timing is as stated. `progress` gets the frames done, and the number to do.
    pub fn check(&self, mut progress: impl FnMut(u64, u64)) -> Result<Report> {
        let info = self.core.info();
        let plan = Plan::new((CHECK_CLOCKS / info.frame_interval_cycles as u64).clamp(2, 24));
        let harness = Harness::of_core(&self.design, &self.core);
        let report = check(&harness, &plan, |done| progress(done, plan.frames))?;
        match report.failure() {
            None => Ok(report),
            Some(failure) => Err(Error::failed(format!(
                "the core failed its check, which is a bug in tripolar: {failure}"
            ))),
        }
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
fn command(design_words: &[String], options: &CoreOptions) -> Result<String> {
    let defaults = serde_json::to_value(CoreOptions::default())?;
    let options = serde_json::to_value(options)?;
    let mut words = design_words.to_vec();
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
    let flags = shlex::try_join(words.iter().map(String::as_str)).map_err(Error::input)?;
    Ok(format!("tripolar generate {flags} -o DIR"))
}
