//! The two best codewords of a step of several bits.

use crate::code::polar_transform;

/// The bits of a step's better and worse child. `margins` say, for each position of the step's
/// codeword, by how much the messages favour 0. With `parity` the codewords have even weight.
pub(super) fn two_best(margins: &[i32], parity: bool) -> [Vec<bool>; 2] {
    let hard: Vec<bool> = margins.iter().map(|&margin| margin < 0).collect();
    let mut weakest: Vec<usize> = (0..margins.len()).collect();
    weakest.sort_by_key(|&position| margins[position].abs());
    let odd = hard.iter().fold(false, |sum, bit| sum ^ bit);
    let flips: [&[usize]; 2] = match (parity, odd) {
        (false, _) => [&[], &weakest[..1]],
        (true, false) => [&[], &weakest[..2]],
        (true, true) => [&weakest[..1], &weakest[1..2]],
    };
    flips.map(|flips| {
        let mut word = hard.clone();
        flips.iter().for_each(|&position| word[position] ^= true);
        polar_transform(&mut word);
        word
    })
}
