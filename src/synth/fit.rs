//! Explains a design that is too large for its part.

use tripolar_hdl::Arch;
use tripolar_model::invalid;

use super::Board;
use super::nextpnr::{Resource, Utilization};
use super::table::share_of;
use crate::folder::Folder;
use crate::{Error, Result};

/// The share of the logic cells past which a failure comes with advice on shrinking the core.
///
/// It only words a failure that has happened, so it is lower than the share that `explore` plans for.
const ADVICE_SHARE: f64 = 0.8;

const LOGIC_CELLS: &str = Resource::LogicCells.key();

/// Fails if the design needs more of anything than the part has.
pub fn check(utilization: &Utilization, board: &Board, folder: &Folder) -> Result {
    let overflows: Vec<String> = (utilization.iter())
        .filter(|(_, usage)| usage.used > usage.available)
        .map(|(resource, &usage)| format!("{} {}", plain_name(resource), share_of(usage)))
        .collect();
    if overflows.is_empty() {
        return Ok(());
    }
    let (part, overflows) = (board.part, overflows.join(", "));
    let error = Error::failed(format!("the design does not fit the {part}: {overflows}"));
    Err(advise(error, utilization, board, folder))
}

/// Adds advice to a failure of the placer or router, if the part is nearly full.
pub fn explain(failure: Error, used: &Utilization, board: &Board, folder: &Folder) -> Error {
    match used.get(LOGIC_CELLS) {
        Some(&cells) if cells.used as f64 > ADVICE_SHARE * cells.available as f64 => {
            let cells = share_of(cells);
            let crowded = invalid!(
                "\nThe part is crowded, with logic cells {cells}. Another ",
                seed,
                " may fit."
            );
            advise(failure.then(crowded), used, board, folder)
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

/// Adds the options that would shrink this core.
fn advise(mut error: Error, used: &Utilization, board: &Board, folder: &Folder) -> Error {
    let (design, info) = (folder.design(), folder.info());
    let unrolled = info.arch == Arch::Unrolled;
    let smaller = |name: &str, now: usize, least| {
        (now > least).then(|| invalid!("a smaller ", (name), " (now {now})"))
    };
    let [cells, bram] =
        [LOGIC_CELLS, "bram"].map(|key| used.get(key).map_or(0, |usage| usage.used));
    // In a list core, the pipeline's registers take no RAM.
    let depth_helps = unrolled || cells as f64 > ADVICE_SHARE * board.room.cells as f64;
    let deeper = |depth| invalid!("a larger ", logic_depth, " (now {depth})");
    let ways = [
        smaller("lanes", info.lanes, 1),
        info.fold.and_then(|now| smaller("fold", now, 8)),
        info.in_flight.and_then(|now| smaller("in_flight", now, 1)),
        info.ssc_fold.and_then(|now| smaller("ssc_fold", now, 8)),
        info.ssc_in_flight
            .and_then(|now| smaller("ssc_in_flight", now, 1)),
        smaller(
            "list_size",
            design.list_size(),
            design.any_size().map_or(1, |_| 2),
        ),
        info.logic_depth.filter(|_| depth_helps).map(deeper),
        smaller("in_symbols", info.in_symbols, 4).filter(|_| !unrolled),
        info.soft_bits.map(|_| invalid!("no ", soft_bits)),
        smaller("n", design.n(), 8).filter(|_| design.nr().is_none()),
        (unrolled && design.ensemble().is_none()).then(|| invalid!(arch, " list")),
    ];
    let mut joint = "\nTo shrink it, generate it with ";
    for way in ways.into_iter().flatten() {
        error = error.then(invalid!("{joint}")).then(way);
        joint = ", or ";
    }
    let Some(larger) = board.larger else {
        return error.then(invalid!("."));
    };
    error = error.then(invalid!(". The next larger part is ", target, " {larger}"));
    // Cells and blocks count alike only within a family.
    let too_small = larger.board().filter(|next| {
        next.family == board.family && (cells > next.room.cells || bram > next.room.bram)
    });
    error.then(match too_small.map(|next| next.larger) {
        Some(Some(beyond)) => invalid!(", but that is too small too; try {beyond}."),
        Some(None) => invalid!(", but that is too small too."),
        None => invalid!("."),
    })
}
