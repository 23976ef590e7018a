//! The files of a core's folder, as text.

use tripolar_hdl::{Core, CoreInfo};
use tripolar_model::Design;

use super::manifest::{self, CORE_FILE, DESIGN_FILE, Manifest};
use super::mean::MeanInterval;
use super::{datasheet, testbench};
use crate::Result;
use crate::report::Fields;

/// A file's name within the folder, and its text.
pub type File = (String, String);

pub fn verilog_name(info: &CoreInfo) -> String {
    format!("{}.v", info.name)
}

/// Every file for `core`, with `core.json` last. `command` is the one that makes them again.
pub fn contents(
    design: &Design,
    core: &Core,
    mean: Option<MeanInterval>,
    command: &str,
) -> Result<Vec<File>> {
    let info = core.info();
    let (name, summary) = (&info.name, datasheet::summary(design, info, mean));
    let fusesoc = include_str!("fusesoc.core")
        .replace("@NAME@", name)
        .replace("@TITLE@", &datasheet::title(design));
    let mut files = vec![
        (
            verilog_name(info),
            core.verilog(&header(design, info, &summary, command)),
        ),
        (format!("{name}_tb.v"), testbench::text(design, core)),
        (format!("{name}.core"), fusesoc),
        (
            "datasheet.md".into(),
            datasheet::text(design, core, &summary, command),
        ),
        (DESIGN_FILE.into(), design.to_json()),
    ];
    let digest = |(name, text): &File| (name.clone(), manifest::digest(text.as_bytes()));
    let manifest = Manifest::new(info, mean, files.iter().map(digest).collect());
    files.push((
        CORE_FILE.into(),
        serde_json::to_string_pretty(&manifest)? + "\n",
    ));
    Ok(files)
}

fn header(design: &Design, info: &CoreInfo, summary: &Fields, command: &str) -> String {
    let rows = summary
        .iter()
        .map(|(label, value)| format!("  {label:13} {value}\n"));
    format!(
        "{}: {}\n\n{}\nMade by tripolar {} with\n  {command}",
        info.name,
        datasheet::title(design),
        rows.collect::<String>(),
        env!("CARGO_PKG_VERSION"),
    )
}
