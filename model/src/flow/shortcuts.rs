//! Gives a design the blocks, the pruning and the stop rule that its target error rate allows.
//!
//! 1. The decoder is simulated without shortcuts, to find the Eb/N0 at which it reaches the target, and
//!    the slope of its curve. Rates that would take more than a few seconds are extrapolated. That is
//!    below about 5e-4 for most codes, so check a much lower target with `fer`.
//! 2. The slope turns 0.035 dB into a budget of extra errors. The rest of the 0.05 dB covers the error
//!    of the estimates. Blocks get 40% of the budget beside pruning, and all of it alone.
//! 3. Density evolution gives the probability that each possible block misses the sent codeword. The
//!    design takes the fewest steps whose misses fit the budget.
//! 4. One more simulation records how far the sent word's path falls behind the best. `auto` is the
//!    least threshold whose losses fit the rest of the budget.
//!
//! The frames are fixed, so the same flags give the same design. The estimate errs on the high side, as
//! it also counts frames that the decoder would have lost anyway.
//!
//! # What they cost
//!
//! The table gives the Eb/N0 for 1e-3 without and with `--block 8 --prune auto`. Each is interpolated
//! between two points 0.25 dB apart, from `tripolar fer design.json --ebn0 X,Y --errors 500`, and is
//! good to about 0.02 dB. The rules were tuned on the first three codes, and not on the rest.
//!
//! | Code | Other flags | Steps without | Steps with | T, nats | Without, dB | With, dB |
//! |---|---|--:|--:|--:|--:|--:|
//! | (256, 128) | `--list 32` | 128 | 50 | 12.0 | 3.96 | 3.96 |
//! | (256, 128) | `--list 8 --construction 5g --crc crc11 --levels 15,31` | 139 | 53 | 14.0 | 2.91 | 2.92 |
//! | (1024, 512) | `--list 8 --construction 5g --crc crc11 --levels 15,63` | 523 | 150 | 14.6 | 2.14 | 2.17 |
//! | (128, 48) | `--list 16 --crc crc6 --levels 15,31` | 54 | 29 | 11.9 | 2.83 | 2.84 |
//! | (256, 180) | `--list 8 --levels 3,7` | 180 | 39 | 3.5 | 5.14 | 5.17 |
//! | (512, 170) | `--list 16 --crc crc11` | 181 | 73 | 14.0 | 3.95 | 3.74 |
//! | (512, 384) | `--list 4 --crc crc16 --levels 7,15` | 400 | 81 | 10.3 | 4.10 | 4.10 |
//!
//! With three levels, blocks can even gain. A block is decided from exact sums, where single bits are
//! decided from clipped messages. For the same reason, SC takes every block that the code has.

use super::pruning::Lags;
use super::stopping::{self, Stopping};
use super::waterfall::WorkingPoint;
use super::{DesignSpec, Flow, Prune, blocks};
use crate::design::{Design, ErrorFloor};
use crate::math::tidy;

/// What the shortcuts may cost by their estimates, in dB. The rest of 0.05 dB covers the error of
/// those.
const LOSS_DB: f64 = 0.035;
/// What they may cost with a first try before the list. The list keeps the blocks and the pruning
/// that it has alone, and the stop rule gets what is left of this.
const JOINT_LOSS_DB: f64 = 0.045;
/// The largest step of that first try.
const FIRST_TRY_BLOCK: usize = 32;
/// The blocks' share of that beside pruning, which saves more work with the same errors.
const BLOCKS_SHARE: f64 = 0.4;

/// Adds the shortcuts that the choices ask for.
pub(super) fn add(flow: &Flow, mut design: Design) -> Design {
    let spec = flow.spec;
    if spec.block == 1 && spec.prune.is_none() && !spec.adaptive {
        return design;
    }
    let given = match spec.prune {
        Some(Prune::Nats(nats)) => Some((nats / design.cost_step()).round() as u16),
        _ => None,
    };
    let target_fer = spec.target_fer.unwrap_or(DesignSpec::DEFAULT_TARGET_FER);
    if spec.list_size == 1 {
        blocks::take_fewest(&mut design, spec.block);
        design.shortcuts.prune = given;
        if spec.adaptive {
            let point = WorkingPoint::of(&design, target_fer, flow.usual_ebn0);
            let stopping = stopping::choose(&design, &point, target_fer * point.growth(LOSS_DB));
            design.shortcuts.floor = Some(floor(target_fer, &point, [0.0; 2], Some(&stopping)));
            design.shortcuts.stop = Some(stopping.rule);
        }
        return design;
    }
    design.shortcuts.block = spec.block;
    let point = WorkingPoint::of(&design, target_fer, flow.usual_ebn0);
    let allowed = target_fer * point.growth(LOSS_DB);

    let for_blocks = allowed * spec.prune.map_or(1.0, |_| BLOCKS_SHARE);
    let blocks = blocks::choose(
        &design,
        spec.block,
        &flow.channel_at(point.ebn0),
        for_blocks,
    );
    design.shortcuts.steps = blocks.steps;

    // Blocks can improve a decoder of narrow messages, which then works on a noisier channel.
    let has_trials = spec.prune.is_some() || spec.adaptive;
    let own =
        (spec.block > 1 && has_trials).then(|| WorkingPoint::of(&design, target_fer, point.ebn0));
    let own = own
        .as_ref()
        .filter(|own| own.ebn0 < point.ebn0)
        .unwrap_or(&point);
    let mut pruning = 0.0;
    if spec.prune.is_some() {
        let lags = Lags::of(&design, own, allowed - blocks.miss);
        let threshold = given.unwrap_or_else(|| lags.threshold(allowed - blocks.miss));
        (design.shortcuts.prune, pruning) = (Some(threshold), lags.loss(threshold));
    }
    let stopping = spec.adaptive.then(|| {
        // A threshold that the user gave may lose any amount, and takes nothing from the rule.
        let spent = (blocks.miss + pruning).min(allowed);
        let left = target_fer * point.growth(JOINT_LOSS_DB) - spent;
        design.shortcuts.first_block = Some(FIRST_TRY_BLOCK);
        stopping::choose(&design, own, left.min(allowed))
    });
    design.shortcuts.floor = Some(floor(
        target_fer,
        &point,
        [blocks.miss, pruning],
        stopping.as_ref(),
    ));
    design.shortcuts.stop = stopping.map(|stopping| stopping.rule);
    design
}

/// `blocks` and `pruning` are the shares of the frames that those lose.
fn floor(
    target_fer: f64,
    point: &WorkingPoint,
    [blocks, pruning]: [f64; 2],
    stopping: Option<&Stopping>,
) -> ErrorFloor {
    let stopped = stopping.map_or(0.0, |stopping| stopping.loss);
    ErrorFloor {
        target_fer,
        ebn0: point.ebn0,
        blocks: tidy(blocks),
        pruning: tidy(pruning),
        stopping: tidy(stopped),
        loss_db: tidy(point.loss_db((blocks + pruning + stopped) / target_fer)),
        mean_tries: stopping.map(|stopping| tidy(stopping.mean_tries)),
    }
}
