//! A set written as one flag a bit.

use super::indices::at_end;
use super::lists::Entry;
use super::note::Note;
use super::numbers::{self, Literal, whole};
use crate::error::InputError;
use crate::invalid;

/// What a declaration in Verilog or VHDL says about the order of its bits.
#[derive(Clone, Copy)]
pub(super) struct Declaration {
    /// `[0:7]` or `(0 to 7)`: bit 0 is the first digit.
    ascending: bool,
    /// `[7:0]` or `(7 downto 0)`: bit 0 is the last digit.
    descending: bool,
    /// `'{...}` lists words from the first, where `{...}` joins them from the last.
    is_array: bool,
}

impl Declaration {
    pub fn of(label: Option<&str>, text: &str) -> Self {
        let label = label.unwrap_or_default().to_lowercase().replace(' ', "");
        let descending = label.contains(":0]") || label.contains("downto");
        Self {
            ascending: !descending && (label.contains("[0:") || label.contains("(0to")),
            descending,
            is_array: text.contains("'{"),
        }
    }
}

/// The cells as a mask with index 0 first, unless they are indices. Literals that could be either
/// are what gives the less `disorder`.
pub(super) fn mask(
    cells: &[Entry<&str>],
    n: usize,
    declared: Declaration,
    disorder: impl Fn(&[bool]) -> usize,
    notes: &mut Vec<Note>,
) -> Result<Option<Vec<bool>>, InputError> {
    let words: Option<Vec<Literal>> = cells.iter().map(|c| Literal::parse(c.value)).collect();
    let runs: Option<Vec<Vec<bool>>> = cells.iter().map(|c| numbers::bits(c.value)).collect();
    let width = |words: &[Literal]| words.iter().map(|word| word.bits.len()).sum::<usize>();
    // `{0x01, 0x00, ...}` has a byte for each bit.
    let is_packed = |words: &Vec<Literal>| width(words) == n || runs.is_none();
    let (mask, order) = match (words.filter(is_packed), runs) {
        _ if cells.is_empty() => return Ok(None),
        (Some(words), _) => {
            let is_single = words.len() == 1;
            let may_lack_zeros = is_single && !words[0].sized;
            let (mut mask, order) = unpack(words, declared);
            // Python's `hex` and `bin` leave out the leading zeros.
            if may_lack_zeros
                && (n / 2 + 1..n).contains(&mask.len())
                && as_indices(cells, n).is_none()
            {
                mask.resize(n, false);
            }
            let is_mask = match as_indices(cells, n) {
                Some(named) => mask.len() == n && (is_single || disorder(&mask) < disorder(&named)),
                None => mask.len() == n || is_single,
            };
            if !is_mask {
                return Ok(None);
            }
            (mask, Some(order))
        }
        (None, Some(runs)) => {
            let mut mask = runs.concat();
            let single_bits = runs.len() > 2 && runs.len() == mask.len();
            if mask.len() != n && !single_bits && runs.iter().all(|run| run.len() <= 4) {
                return Ok(None);
            }
            let reversed = declared.descending && runs.len() == 1;
            if reversed {
                mask.reverse();
            }
            (mask, reversed.then_some("the last digit"))
        }
        (None, None) => return Ok(None),
    };
    if mask.len() != n {
        let bits = mask.len();
        let cause = invalid!("the mask has {bits} bits, but ", n, " is {n}");
        return Err(at_end(cells, cause));
    }
    let note = |order| Note::at(cells[0].line, format!("read a mask with bit 0 in {order}"));
    notes.extend(order.map(note));
    Ok(Some(mask))
}

/// The bits that the cells name, if they are distinct indices.
fn as_indices(cells: &[Entry<&str>], n: usize) -> Option<Vec<bool>> {
    let mut named = vec![false; n];
    for cell in cells {
        let flag = named.get_mut(whole(cell.value)?).filter(|flag| !**flag)?;
        *flag = true;
    }
    Some(named)
}

/// The bits of the words from bit 0 up, and where bit 0 stands.
fn unpack(mut words: Vec<Literal>, declared: Declaration) -> (Vec<bool>, &'static str) {
    let joined = words.len() == 1 || words[0].sized && !declared.is_array;
    if joined {
        words.reverse();
    }
    let mut mask: Vec<bool> = words.into_iter().flat_map(|word| word.bits).collect();
    let order = match (joined, declared.ascending) {
        (false, _) => "the last digit of the first word",
        (true, false) => "the last digit",
        (true, true) => {
            mask.reverse();
            "the first digit, as declared"
        }
    };
    (mask, order)
}
