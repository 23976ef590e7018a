//! Explains a design that is too large for its part.

use std::collections::BTreeMap;

use tripolar_hdl::Arch;

use super::nextpnr::{LOGIC_CELLS, Usage};
use super::table::share_of;
use super::target::Board;
use crate::failure::{Failure, Outcome};
use crate::folder::Folder;

/// The share of the logic cells past which placing and routing may well fail.
const CROWDED: f64 = 0.8;

type Utilization = BTreeMap<&'static str, Usage>;

/// Fails if the design needs more of anything than the part has.
pub fn check(utilization: &Utilization, board: &Board, folder: &Folder) -> Outcome {
    let overflows: Vec<String> = (utilization.iter())
        .filter(|(_, usage)| usage.used > usage.available)
        .map(|(resource, &usage)| format!("{} {}", plain_name(resource), share_of(usage)))
        .collect();
    if overflows.is_empty() {
        return Ok(());
    }
    Err(Failure::run(format!(
        "the design does not fit the {}: {}\n{}",
        board.part,
        overflows.join(", "),
        advice(board, folder)
    )))
}

/// Adds advice to a failure of the placer or router, if the part is nearly full.
pub fn explain(failure: Failure, used: &Utilization, board: &Board, folder: &Folder) -> Failure {
    match (failure, used.get(LOGIC_CELLS)) {
        (Failure::Run(error), Some(&cells))
            if cells.used as f64 > CROWDED * cells.available as f64 =>
        {
            Failure::run(format!(
                "{error:#}\nThe part is crowded, with logic cells {}. Another --seed may fit.\n{}",
                share_of(cells),
                advice(board, folder)
            ))
        }
        (failure, _) => failure,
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

/// The flags that would shrink this core.
fn advice(board: &Board, folder: &Folder) -> String {
    let (design, info) = (folder.design(), folder.info());
    let unrolled = info.arch == Arch::Unrolled;
    let smaller =
        |flag, now: usize, least| (now > least).then(|| format!("a smaller {flag} (now {now})"));
    let deeper = |depth| format!("a larger --logic-depth (now {depth})");
    let ways = [
        smaller("--lanes", info.lanes, 1),
        smaller("--list", design.list_size(), 1),
        info.logic_depth.map(deeper),
        smaller("--in-symbols", info.in_symbols, 4).filter(|_| !unrolled),
        info.soft_bits.map(|_| "no --soft-bits".into()),
        smaller("--n", design.n(), 8),
        unrolled.then(|| "--arch list".into()),
    ];
    let ways: Vec<String> = ways.into_iter().flatten().collect();
    let mut text = format!("To shrink it, generate it with {}.", ways.join(", or "));
    if let Some(target) = board.larger {
        text += &format!(" The next larger part is --target {}.", target.name());
    }
    text
}
