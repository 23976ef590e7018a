//! The fold and the frames in flight for a design whose user has not chosen them.

use tripolar_model::Design;

/// The widest word that is worth its logic.
pub fn fold(design: &Design) -> usize {
    design.n().min(32)
}

/// As many frames as keep the pipeline busy.
pub fn in_flight(design: &Design, _fold: usize) -> usize {
    if design.prune_threshold().is_some() {
        4
    } else {
        2
    }
}
