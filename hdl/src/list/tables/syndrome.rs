//! The CRC as a parity check on the bits that the decoder decides.
//!
//! Each bit has a column of the check matrix, and a path passes if the columns of its set bits add
//! up to the target. Unlike a shift register, that serves any number of bits at a time, and a CRC
//! that is interleaved, masked, or on the codeword of a systematic code.

use super::code::Code;
use super::contents::Contents;
use crate::datapath::table::{Fields, Values};
use crate::list::shape::Shape;

pub fn column_name(place: usize) -> String {
    format!("column{place}")
}

/// A row of the table: what each bit of a survivor's word adds to the syndrome.
pub fn syndrome_row<T: Clone>(shape: &Shape, fields: &Fields<T>) -> Vec<T> {
    (0..shape.block)
        .map(|place| fields[&column_name(place)].clone())
        .collect()
}

/// For each pass, the columns of the block that the pass before it decided.
///
/// Until the list forks, the first column holds the target. A path starts from that, so that it
/// passes with a syndrome of zero.
pub fn syndrome_contents(
    Code {
        design,
        shape,
        program,
    }: &Code,
) -> Contents {
    let check = design.parity_check();
    let mut columns = check.columns;
    // A path's word is a piece of codeword, which the transform turns into bits.
    for step in (0..shape.block.ilog2()).map(|level| 1 << level) {
        for index in (0..columns.len()).filter(|index| index & step > 0) {
            columns[index] ^= columns[index - step];
        }
    }
    let unforked = program
        .passes
        .iter()
        .take_while(|pass| !pass.sorts())
        .count();
    let column = |place: usize| {
        let value = |row: usize| match row.checked_sub(1).map(|row| &program.passes[row]) {
            _ if row <= unforked => (place == 0).then_some(check.target as usize),
            Some(pass) if pass.fork_size().is_some() => {
                Some(columns[pass.index - pass.index % shape.block + place] as usize)
            }
            _ => None,
        };
        let doc = format!("What bit {place} of a survivor's word adds");
        Values::new((0..program.passes.len()).map(value))
            .up_to((1 << shape.crc_bits) - 1)
            .named(column_name(place), doc)
    };
    let before = std::iter::once("the start".to_owned()).chain(program.notes(shape));
    Contents {
        columns: (0..shape.block).map(column).collect(),
        notes: (before
            .take(program.passes.len())
            .map(|note| format!("after {note}")))
        .collect(),
    }
}
