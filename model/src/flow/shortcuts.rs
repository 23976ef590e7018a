//! Gives a design its blocks and its pruning.

use super::{DesignSpec, Flow, Prune, blocks};
use crate::InvalidValue;
use crate::design::Design;

/// Adds the blocks and the pruning that the choices ask for.
pub(super) fn add(flow: &Flow, mut design: Design) -> Result<Design, InvalidValue> {
    let spec = flow.spec;
    if spec.block > 1 {
        let allowed = match spec.list_size {
            1 => f64::INFINITY,
            _ => 0.1 * spec.target_fer.unwrap_or(DesignSpec::DEFAULT_TARGET_FER),
        };
        let blocks = blocks::choose(&design.info_mask(), spec.block, &flow.channel, allowed);
        (design.shortcuts.block, design.shortcuts.steps) = (spec.block, blocks.steps);
    }
    let nats = spec.prune.map(|prune| match prune {
        Prune::Auto => 16.0,
        Prune::Nats(nats) => nats,
    });
    design.shortcuts.prune = nats.map(|nats| (nats / design.cost_step()).round() as u16);
    Ok(design)
}
