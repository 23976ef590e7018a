//! Results files. One that exists is read first, so that no run is lost or mixed with another.

use std::fs;
use std::path::{Path, PathBuf};

use serde::Deserialize;
use serde::de::IgnoredAny;
use tripolar_model::{InputError, invalid, text};

use super::{FORMAT, Results, csv};
use crate::files::{parse_stored, write_atomic};
use crate::montecarlo::Stop;
use crate::{Error, Result};

/// Room for a million shards or a thousand points.
const MOST_BYTES: u64 = 32_000_000;

impl Results {
    /// Reads a results file. For a CSV file it reads the JSON that was saved beside it.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, InputError> {
        let path = path.as_ref();
        let json = json_path(path);
        if json != path && path.exists() && !json.exists() {
            let cause = format!("it is CSV, and {} is not beside it", json.display());
            return Err(InputError::new(cause).in_file(path.display()));
        }
        let source = if json.exists() { &json } else { path };
        parse(&text::read(source, MOST_BYTES)?).map_err(|error| error.in_file(source.display()))
    }
}

fn parse(json: &str) -> Result<Results, InputError> {
    /// The keys that tell results from other JSON files.
    #[derive(Deserialize)]
    struct Kind {
        format: Option<IgnoredAny>,
        points: Option<IgnoredAny>,
    }
    let kind: Kind = text::parse_json(json)?;
    if kind.format.and(kind.points).is_none() {
        return Err(InputError::new(
            "it is not a results file of `tripolar fer`",
        ));
    }
    let results: Results = parse_stored(json, FORMAT)?;
    (results.contradiction()).map_or(Ok(results), |cause| Err(InputError::new(cause)))
}

/// CSV cannot say what run it is of, so `NAME.csv` has its JSON in `NAME.csv.json`.
fn json_path(path: &Path) -> PathBuf {
    let mut json = path.as_os_str().to_owned();
    if (path.extension()).is_some_and(|ending| ending.eq_ignore_ascii_case("csv")) {
        json.push(".json");
    }
    json.into()
}

/// A file that a run is saved in and resumed from: JSON, or CSV if its name ends in `.csv`.
#[derive(Debug)]
pub struct Store {
    path: PathBuf,
    /// What the file held when it was opened.
    saved: Option<Results>,
}

impl Store {
    /// Refuses a file that holds anything but results, unless told to `overwrite` it.
    pub fn open(path: &Path, overwrite: bool) -> Result<Self> {
        if path.is_dir() {
            let shown = path.display();
            return Err(invalid!("{shown} is a folder; ", output, " takes a file").into());
        }
        let mut store = Self {
            path: path.to_owned(),
            saved: None,
        };
        let json = json_path(path);
        if overwrite || !has_contents(path) && !has_contents(&json) {
            return Ok(store);
        }
        // A run that failed before its first frame has left nothing to keep.
        let has_begun = |saved: &Results| saved.is_finished() || saved.measured().next().is_some();
        store.saved = Some(Results::load(path).map_err(refusal)?).filter(has_begun);
        let is_ours = |csv: String| {
            csv.lines()
                .take(1)
                .any(|header| header.contains(csv::MAIN_COLUMNS))
        };
        if json != path && has_contents(path) && !text::read(path, MOST_BYTES).is_ok_and(is_ours) {
            let cause = "it is not as `tripolar fer` wrote it";
            return Err(refusal(InputError::new(cause).in_file(path.display())));
        }
        Ok(store)
    }

    /// The file.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Whether this is a pipe or a device, which takes one document and cannot be replaced.
    pub fn is_stream(&self) -> bool {
        fs::metadata(&self.path).is_ok_and(|meta| !meta.is_file())
    }

    /// Fills `fresh` with the saved counts, if going on from them ends as a fresh run would.
    pub fn resume(&self, fresh: &mut Results) -> Result {
        let Some(saved) = &self.saved else {
            return Ok(());
        };
        self.check_same_run(fresh)?;
        if saved.shards != fresh.shards {
            let (old, new) = (&saved.shards, &fresh.shards);
            return Err(self.holds(invalid!("{old}, not {new}")));
        }
        if !goes_as_far(fresh.stop, saved.stop) {
            let stop = saved.stop;
            return Err(self.holds(invalid!("a run to {stop}, which can only be made longer")));
        }
        for point in &mut fresh.points {
            if let Some(saved) = saved
                .point_at(point.noise)
                .filter(|saved| saved.counts.frames > 0)
            {
                *point = *saved;
            }
        }
        Ok(())
    }

    /// Saves the sum of some shards, unless the file has frames that the sum lacks.
    pub fn save_merged(&self, merged: &Results) -> Result {
        self.check_replacement(merged)?;
        self.save(merged).map_err(Error::into_input)
    }

    fn check_replacement(&self, merged: &Results) -> Result {
        let Some(saved) = &self.saved else {
            return Ok(());
        };
        self.check_same_run(merged)?;
        let (old, new) = (&saved.shards, &merged.shards);
        let covered = new.count == 1 || new.count == old.count && new.held.is_superset(&old.held);
        let longer = saved.measured().any(|old| {
            (merged.point_at(old.noise)).is_none_or(|new| new.counts.frames < old.counts.frames)
        });
        match covered && !longer {
            true => Ok(()),
            false => Err(self.holds(invalid!("frames that these shards do not"))),
        }
    }

    fn check_same_run(&self, new: &Results) -> Result {
        let Some(saved) = &self.saved else {
            return Ok(());
        };
        if let Some(difference) = saved.run.difference(&new.run) {
            return Err(self.holds(Error::input("a run with ").then(difference)));
        }
        let mut values = saved.measured().map(|point| point.noise);
        match values.find(|&noise| new.point_at(noise).is_none()) {
            Some(noise) => Err(self.holds(invalid!("a point at {noise} that this run lacks"))),
            None => Ok(()),
        }
    }

    fn holds(&self, what: impl Into<Error>) -> Error {
        let file = json_path(&self.path).display().to_string();
        refusal(what).after(invalid!("{file} holds "))
    }

    /// Replaces the file with `results`, in one step.
    pub fn save(&self, results: &Results) -> Result {
        let json = json_path(&self.path);
        write_atomic(&json, serde_json::to_string_pretty(results)? + "\n")?;
        if json != self.path {
            write_atomic(&self.path, results.to_csv() + "\n")?;
        }
        Ok(())
    }
}

fn has_contents(path: &Path) -> bool {
    fs::metadata(path).is_ok_and(|meta| meta.is_file() && meta.len() > 0)
}

fn refusal(cause: impl Into<Error>) -> Error {
    let advice = invalid!(
        "; it was left alone. Choose another ",
        output,
        ", or replace it with ",
        overwrite
    );
    cause.into().then(advice)
}

/// Whether a run under `new` passes through every state of a run under `old`.
fn goes_as_far(new: Stop, old: Stop) -> bool {
    let parts = |stop| match stop {
        Stop::Frames(frames) => (frames, None),
        Stop::Errors {
            event,
            errors,
            max_frames,
        } => (max_frames, Some((event, errors))),
    };
    let ((new_frames, new_errors), (old_frames, old_errors)) = (parts(new), parts(old));
    let outlasts =
        |(event, errors)| old_errors.is_some_and(|old| event == old.0 && errors >= old.1);
    new_frames >= old_frames && new_errors.is_none_or(outlasts)
}
