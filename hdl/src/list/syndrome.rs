//! The CRC as a parity check on the bits that the decoder decides.
//!
//! Each information bit has a column of the check matrix, and a path passes if the columns of its
//! set bits add up to zero. Unlike a shift register, that serves any number of bits at a time, and
//! a CRC that is on the codeword of a systematic code.

use tripolar_model::Design;

use super::program::Program;
use super::shape::Shape;
use crate::datapath::table::{Column, Table};

/// For each pass, the columns of the block that the pass before it decided.
pub fn syndrome_rom(design: &Design, shape: &Shape, program: &Program) -> Table {
    let mut columns = bit_columns(design);
    // A path's word is a piece of codeword, which the transform turns into bits.
    add_subsets(&mut columns, shape.block);
    let column = |place: usize| {
        let decided = program.passes.iter().map(|pass| {
            let start = pass.index - pass.index % shape.block;
            pass.fork_size().map(|_| columns[start + place])
        });
        let values = std::iter::once(None)
            .chain(decided)
            .take(program.passes.len());
        let doc = format!("What bit {place} of a survivor's word adds");
        Column::new(format!("column{place}"), doc, values)
    };
    let before = program
        .notes(shape)
        .into_iter()
        .take(program.passes.len() - 1);
    let notes = std::iter::once("the start".to_owned()).chain(before);
    let notes: Vec<String> = notes.map(|note| format!("after {note}")).collect();
    let doc = "Columns of the CRC's parity check, for each pass.";
    Table::new(
        "syndrome_rom",
        doc,
        &notes,
        (0..shape.block).map(column).collect(),
    )
}

/// For each bit of the code, what deciding it as 1 adds to the syndrome.
fn bit_columns(design: &Design) -> Vec<usize> {
    let mut columns = vec![0; design.n()];
    let Some(crc) = design.crc() else {
        return columns;
    };
    // From the last bit back: x^w, x^(w+1) and so on, modulo the polynomial.
    let (taps, top) = (crc.polynomial() as usize, 1 << (crc.width() - 1));
    let mut power = taps;
    for &bit in design.info_set().iter().rev() {
        columns[bit] = power;
        power = (power & !top) << 1 ^ if power & top == 0 { 0 } else { taps };
    }
    if design.systematic() {
        add_subsets(&mut columns, design.n());
    }
    columns
}

/// Within each block of `size`, adds to each column those whose index has a subset of its bits.
fn add_subsets(columns: &mut [usize], size: usize) {
    for step in (0..size.ilog2()).map(|level| 1 << level) {
        for index in (0..columns.len()).filter(|index| index & step > 0) {
            columns[index] ^= columns[index - step];
        }
    }
}
