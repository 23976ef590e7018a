//! Gives a design the blocks and the pruning that its target error rate allows.

use super::pruning::Lags;
use super::waterfall::WorkingPoint;
use super::{DesignSpec, Flow, Prune, blocks};
use crate::design::{Design, ErrorFloor};
use crate::math::tidy;

/// What the shortcuts may cost by their estimates, in dB. The rest of 0.05 dB covers the error of
/// those.
const LOSS_DB: f64 = 0.035;
/// The blocks' share of that beside pruning, which saves more work with the same errors.
const BLOCKS_SHARE: f64 = 0.4;

/// Adds the blocks and the pruning that the choices ask for.
pub(super) fn add(flow: &Flow, mut design: Design) -> Design {
    let spec = flow.spec;
    if spec.block == 1 && spec.prune.is_none() {
        return design;
    }
    let given = match spec.prune {
        Some(Prune::Nats(nats)) => Some((nats / design.cost_step()).round() as u16),
        _ => None,
    };
    design.shortcuts.block = spec.block;
    if spec.list_size == 1 {
        // A lone path takes the best codeword of a block, which is never worse than its bits are.
        design.shortcuts.steps =
            blocks::choose(&design, spec.block, &flow.channel, f64::INFINITY).steps;
        design.shortcuts.prune = given;
        return design;
    }
    let target_fer = spec.target_fer.unwrap_or(DesignSpec::DEFAULT_TARGET_FER);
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

    let mut pruning = 0.0;
    if spec.prune.is_some() {
        // Blocks can improve a decoder of narrow messages, which then works on a noisier channel.
        let own = (spec.block > 1).then(|| WorkingPoint::of(&design, target_fer, point.ebn0));
        let own = own.filter(|own| own.ebn0 < point.ebn0);
        let lags = Lags::of(
            &design,
            own.as_ref().unwrap_or(&point),
            allowed - blocks.miss,
        );
        let threshold = given.unwrap_or_else(|| lags.threshold(allowed - blocks.miss));
        (design.shortcuts.prune, pruning) = (Some(threshold), lags.loss(threshold));
    }
    design.shortcuts.floor = Some(ErrorFloor {
        target_fer,
        ebn0: point.ebn0,
        blocks: tidy(blocks.miss),
        pruning: tidy(pruning),
        loss_db: tidy(point.loss_db((blocks.miss + pruning) / target_fer)),
    });
    design
}
