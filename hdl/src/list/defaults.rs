//! The fold and the frames in flight for a core whose user has not chosen them.

use tripolar_model::Design;

/// The widest word that is worth its logic.
pub fn fold(_designs: &[Design]) -> usize {
    32
}

/// As many frames as keep the pipeline busy.
pub fn in_flight(designs: &[Design], _fold: usize) -> usize {
    if designs[0].prune_threshold().is_some() {
        4
    } else {
        2
    }
}
