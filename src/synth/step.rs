//! One run of an outside program, as `synth` starts it and as a line of a shell script.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use tempfile::TempDir;
use tripolar_sim::tool::{self, Tool};

use crate::{Context, Error, Result};

/// Lines of a failed step's log that its error quotes.
const QUOTED_LINES: usize = 8;

/// A tool that is about to run.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress<'a> {
    /// What it is to do, such as "Placing and routing".
    pub title: &'a str,
    /// Its name.
    pub program: &'a str,
    /// The file that its output goes to.
    pub log: &'a Path,
}

/// A program that is installed.
#[derive(Clone)]
pub struct Program {
    pub name: &'static str,
    path: PathBuf,
}

impl Program {
    /// Whether this is a YoWASP build, which cannot follow a link out of its folder.
    pub fn is_sandboxed(&self) -> bool {
        let real = fs::canonicalize(&self.path).unwrap_or_default();
        (real.file_name()).is_some_and(|name| name.to_string_lossy().starts_with("yowasp-"))
    }

    /// The first of `choices` that is installed. The error says how to install the first.
    pub fn find(choices: &[Tool]) -> Result<Self> {
        let installed = choices.iter().find(|tool| tool.locate().is_ok());
        let tool = installed.unwrap_or(&choices[0]);
        Ok(Self {
            name: tool.program,
            path: std::path::absolute(tool.locate()?)?,
        })
    }

    /// The version number that the program prints when given `flag`.
    pub fn version(&self, flag: &str) -> Result<String> {
        let output = tool::run(Command::new(&self.path).arg(flag))?;
        let text = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
        Ok(version_in(&text).unwrap_or("unknown").to_owned())
    }

    /// A step that runs the program. `arguments` are the flow's own words, never the user's.
    pub fn step(&self, title: &'static str, arguments: &str, log: &str, outputs: &[&str]) -> Step {
        Step {
            program: self.clone(),
            title,
            arguments: arguments.split_whitespace().map(String::from).collect(),
            log: log.to_owned(),
            outputs: outputs.iter().map(|&name| name.to_owned()).collect(),
        }
    }

    /// A step that runs a script of Yosys.
    pub fn yosys_step(
        &self,
        title: &'static str,
        script: &str,
        log: &str,
        outputs: &[&str],
    ) -> Step {
        // Once ABC has run, YoWASP's build prints nothing, not even an error. Its own log goes on.
        match self.is_sandboxed() {
            true => self.step(title, &format!("-q -L {log} {script}"), log, outputs),
            false => self.step(title, script, log, outputs),
        }
    }
}

fn version_in(text: &str) -> Option<&str> {
    text.split([' ', '(', ')', '\r', '\n'])
        .map(|word| word.trim_start_matches("nextpnr-"))
        .find(|word| word.starts_with(|c: char| c.is_ascii_digit()))
}

/// A program, its arguments and the files it must leave.
pub struct Step {
    program: Program,
    title: &'static str,
    arguments: Vec<String>,
    pub log: String,
    pub outputs: Vec<String>,
}

impl Step {
    /// Runs the step in `dir`, with both its output streams going to the log.
    pub fn run(&self, dir: &Path, progress: &mut dyn FnMut(Progress)) -> Result {
        let (name, log_path) = (self.program.name, dir.join(&self.log));
        progress(Progress {
            title: self.title,
            program: name,
            log: &log_path,
        });
        // A program may also open the log itself, so what it prints goes at the end.
        let log = (File::options().append(true).create(true).open(&log_path))
            .with_context(|| format!("cannot write {}", log_path.display()))?;
        let scratch = scratch_folder().with_context(|| "cannot make a temporary folder".into())?;
        let status = tool::confine(&mut Command::new(&self.program.path), dir, scratch.path())
            .args(&self.arguments)
            .stdin(Stdio::null())
            .stdout(log.try_clone()?)
            .stderr(log)
            .status()
            .with_context(|| format!("cannot start {name}"))?;

        let is_missing = |file: &&String| !fs::metadata(dir.join(file)).is_ok_and(|m| m.len() > 0);
        let problem = match self.outputs.iter().find(is_missing) {
            _ if !status.success() => format!("failed ({status})"),
            Some(file) => format!("did not write {file}"),
            None => return Ok(()),
        };
        let (path, lines) = (log_path.display(), excerpt(&log_path));
        Err(Error::failed(format!(
            "{name} {problem}; {path} says:\n{lines}"
        )))
    }
}

/// A new folder for a tool's temporary files, as a new Yosys would otherwise map with a library that
/// it cached in an earlier run. Yosys writes the folder's whole path into ABC's scripts, so the
/// user's temporary folder serves only if its name is plain.
fn scratch_folder() -> io::Result<TempDir> {
    let usual = std::env::temp_dir();
    let is_plain = |c: char| c.is_ascii_alphanumeric() || "/._-".contains(c);
    let suits = usual.is_absolute() && usual.to_string_lossy().chars().all(is_plain);
    let parent = if suits || !cfg!(unix) {
        &usual
    } else {
        Path::new("/tmp")
    };
    tempfile::Builder::new()
        .prefix("tripolar-")
        .tempdir_in(parent)
}

/// The log from its first error, or else its end.
fn excerpt(log: &Path) -> String {
    let bytes = fs::read(log).unwrap_or_default();
    let text = String::from_utf8_lossy(&bytes);
    let lines: Vec<&str> = text.lines().filter(|line| !line.is_empty()).collect();
    let error = lines.iter().position(|line| line.contains("ERROR:"));
    let start = error.unwrap_or(lines.len().saturating_sub(QUOTED_LINES));
    lines[start..lines.len().min(start + QUOTED_LINES)].join("\n")
}

/// A shell script that runs `steps` in its own folder.
pub fn script(steps: &[&Step]) -> String {
    let mut text = String::from(
        "#!/bin/sh\n# Runs the tools again as `tripolar synth` ran them. Its next run replaces this file.\n\
         set -e\ncd \"$(dirname \"$0\")\"\n\
         TMPDIR=$(mktemp -d /tmp/tripolar-XXXXXX)\nexport TMPDIR\ntrap 'rm -rf \"$TMPDIR\"' EXIT\n",
    );
    let folders = steps.iter().filter_map(|step| step.program.path.parent());
    for folder in folders.collect::<BTreeSet<_>>() {
        if let Ok(quoted) = shlex::try_quote(&folder.to_string_lossy()) {
            text += &format!("PATH=$PATH:{quoted}\n");
        }
    }
    let made = steps
        .iter()
        .flat_map(|step| step.outputs.iter().chain([&step.log]));
    let outputs: Vec<String> = made.cloned().collect();
    text += &format!("rm -f report.json {}\n", outputs.join(" "));
    for step in steps {
        let (program, arguments) = (step.program.name, step.arguments.join(" "));
        text += &format!("\necho '{}: {}'\n", step.title, step.log);
        text += &format!("{program} {arguments} >>{} 2>&1\n", step.log);
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_version_is_found_in_each_tools_wording() {
        for (text, version) in [
            ("Yosys 0.23 (git sha1 7ce5011c24b)\n", "0.23"),
            ("nextpnr-ice40 -- Place and Route (Version 0.4-1)", "0.4-1"),
            ("\"nextpnr-ecp5\" -- (Version nextpnr-0.11.1)\n", "0.11.1"),
            ("2.0.17\n", "2.0.17"),
        ] {
            assert_eq!(version_in(text), Some(version));
        }
    }
}
