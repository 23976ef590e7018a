//! The versions of `design.json`, and the keys that each brought.
//!
//! A file has the lowest format that holds its keys. So an older tripolar reads every file that it
//! can, and refuses one that it would decode otherwise.

/// The keys that came with format 2, and with each later one.
const NEW_KEYS: [&[&str]; 2] = [
    &[
        "nr",
        "e",
        "flip",
        "erase",
        "levels",
        "step_llr",
        "systematic",
        "block",
        "steps",
        "prune_threshold",
        "error_floor",
    ],
    &[
        "ensemble",
        "automorphism",
        "spare_bits",
        "sure_below",
        "first_try_block",
        "any_size",
    ],
];

/// The newest format.
pub(super) const NEWEST: u32 = NEW_KEYS.len() as u32 + 1;

/// Each key that format 1 lacks, with the first format that has it.
pub(super) fn newer_keys() -> impl Iterator<Item = (&'static str, u32)> {
    let formats = NEW_KEYS.into_iter().zip(2..);
    formats.flat_map(|(keys, format)| keys.iter().map(move |&key| (key, format)))
}
