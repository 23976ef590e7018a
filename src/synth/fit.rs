//! Explains a design that is too large for its part.

use std::collections::BTreeMap;

use tripolar_hdl::Arch;

use super::nextpnr::{LOGIC_CELLS, Usage};
use super::table::share_of;
use super::target::Board;
use crate::folder::Folder;
use crate::{Error, Field, Result};

/// The share of the logic cells past which placing and routing may well fail.
const CROWDED: f64 = 0.8;

type Utilization = BTreeMap<&'static str, Usage>;

/// Fails if the design needs more of anything than the part has.
pub fn check(utilization: &Utilization, board: &Board, folder: &Folder) -> Result {
    let overflows: Vec<String> = (utilization.iter())
        .filter(|(_, usage)| usage.used > usage.available)
        .map(|(resource, &usage)| format!("{} {}", plain_name(resource), share_of(usage)))
        .collect();
    if overflows.is_empty() {
        return Ok(());
    }
    Err(Error::failed(format!(
        "the design does not fit the {}: {}\n{}",
        board.part,
        overflows.join(", "),
        advice(board, folder)
    )))
}

/// Adds advice to a failure of the placer or router, if the part is nearly full.
pub fn explain(failure: Error, used: &Utilization, board: &Board, folder: &Folder) -> Error {
    match used.get(LOGIC_CELLS) {
        Some(&cells) if cells.used as f64 > CROWDED * cells.available as f64 => {
            failure.reword(|error| {
                format!(
                    "{error}\nThe part is crowded, with logic cells {}. Another {} may fit.\n{}",
                    share_of(cells),
                    Field("seed"),
                    advice(board, folder)
                )
            })
        }
        _ => failure,
    }
}

fn plain_name(resource: &str) -> &str {
    match resource {
        LOGIC_CELLS => "logic cells",
        "ff" => "flip-flops",
        "lut_ram" => "LUT-RAMs",
        "bram" => "block RAMs",
        "dsp" => "DSP blocks",
        other => other,
    }
}

/// The options that would shrink this core.
fn advice(board: &Board, folder: &Folder) -> String {
    let (design, info) = (folder.design(), folder.info());
    let unrolled = info.arch == Arch::Unrolled;
    let smaller = |name, now: usize, least| {
        (now > least).then(|| format!("a smaller {} (now {now})", Field(name)))
    };
    let deeper = |depth| format!("a larger {} (now {depth})", Field("logic_depth"));
    let ways = [
        smaller("lanes", info.lanes, 1),
        smaller("list_size", design.list_size(), 1),
        info.logic_depth.map(deeper),
        smaller("in_symbols", info.in_symbols, 4).filter(|_| !unrolled),
        info.soft_bits.map(|_| format!("no {}", Field("soft_bits"))),
        smaller("n", design.n(), 8),
        unrolled.then(|| format!("{} list", Field("arch"))),
    ];
    let ways: Vec<String> = ways.into_iter().flatten().collect();
    let mut text = format!("To shrink it, generate it with {}.", ways.join(", or "));
    if let Some(target) = board.larger {
        text += &format!(
            " The next larger part is {} {}.",
            Field("target"),
            target.name()
        );
    }
    text
}
