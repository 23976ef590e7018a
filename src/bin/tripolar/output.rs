//! Standard output and standard error. `println!` panics on a closed pipe or a full disk; these don't.

use std::fmt::Display;
use std::io::{self, Write};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};
use tripolar_model::text::Noted;

use crate::failure::{Failure, Outcome, flagged};

/// Prints a result and a newline to standard output.
pub fn print(text: impl Display) -> Outcome {
    writeln!(io::stdout().lock(), "{text}").map_err(stdout_failure)
}

/// Prints one JSON document to standard output.
pub fn print_json(document: &impl serde::Serialize) -> Outcome {
    print(serde_json::to_string_pretty(document)?)
}

/// Prints a label and a value on each line, the values in one column.
pub fn print_fields(fields: &[(&str, String)]) -> Outcome {
    print(tripolar::report::fields_text(fields))
}

/// What a failed write to standard output means.
pub fn stdout_failure(error: io::Error) -> Failure {
    match error.kind() {
        io::ErrorKind::BrokenPipe => Failure::ClosedPipe,
        _ => Failure::run(format!("cannot write to standard output: {error}")),
    }
}

/// Prints a message to standard error.
pub fn note(text: impl Display) {
    // There is nowhere left to report a failure of standard error.
    let _ = writeln!(io::stderr().lock(), "{text}");
}

/// Prints a file's notes to standard error, and gives what the file holds.
pub fn noted<T>(read: Noted<T>) -> T {
    read.notes.into_iter().map(flagged).for_each(note);
    read.value
}

/// A progress bar of `length` steps on standard error, or a spinner. Only a terminal shows it.
pub fn progress(length: Option<u64>) -> ProgressBar {
    let (bar, template) = match length {
        Some(length) => (ProgressBar::new(length), "{bar:30} {pos}/{len} {eta} {msg}"),
        None => (ProgressBar::new_spinner(), "{spinner} {elapsed} {msg}"),
    };
    bar.set_style(ProgressStyle::with_template(template).expect("the templates are fixed"));
    bar.enable_steady_tick(Duration::from_millis(200));
    bar.with_finish(indicatif::ProgressFinish::AndClear)
}
