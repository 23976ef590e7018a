//! Lists of bit indices: reliability orders, and frozen and information sets.

use std::collections::HashMap;

use super::table::{Entry, Table, whole};
use super::tokens::{self, quoted};
use crate::code::info_mask;
use crate::construction::violations;
use crate::error::InputError;

/// Which bits a file names.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum SetKind {
    /// The frozen bits; in a mask, 1 is frozen.
    Frozen,
    /// The information bits; in a mask, 1 carries information.
    Info,
}

/// Reads a reliability order for a code of length `n` or more, and gives the indices below `n`,
/// most reliable first.
///
/// The text is AFF3CT's `.pc`, two columns of rank and index, or a bare list. It runs best first
/// if index n − 1 stands before index 0.
pub fn parse_reliability(text: &str, n: usize) -> Result<Vec<usize>, InputError> {
    let mut table = Table::parse(text);
    let declared = table.take_declared_length();
    let entries = indices(&table.cells()?)?;
    let count = entries.len();
    if let Some(declared) = declared.filter(|declared| declared.value != count) {
        let cause = format!(
            "the header says {} indices, but {count} follow",
            declared.value
        );
        return Err(InputError::at(declared.line, cause));
    }
    let holds = |index| entries.iter().any(|entry| entry.value == index);
    let beyond = entries.iter().find(|entry| entry.value >= count);
    if let Some(last) = beyond.filter(|entry| entry.value == count && !holds(0) && count >= n) {
        return Err(one_based(last.line, &format!("it runs from 1 to {count}")));
    }
    if count < n {
        let cause = format!("the list ends after {count} indices; --n {n} needs at least {n}");
        return Err(at_end(&entries, cause));
    }
    if let Some(entry) = beyond {
        let missing = (0..count).find(|&index| !holds(index)).unwrap_or(0);
        let cause = format!(
            "index {} is out of range for a list of {count} indices, and index {missing} is missing",
            entry.value
        );
        return Err(InputError::at(entry.line, cause));
    }
    let mut order: Vec<usize> = entries.iter().map(|e| e.value).filter(|&i| i < n).collect();
    if order.iter().find(|&&index| index == 0 || index + 1 == n) == Some(&0) {
        order.reverse();
    }
    Ok(order)
}

/// Reads a frozen or an information set, as indices from 0 or as a mask of `n` bits, and gives the
/// information set, ascending. `size` is the size that this must have, where it is known.
///
/// # Panics
/// If `n` is 0.
pub fn parse_info_set(
    text: &str,
    kind: SetKind,
    n: usize,
    size: Option<usize>,
) -> Result<Vec<usize>, InputError> {
    let cells = Table::parse(text).cells()?;
    if cells.is_empty() && (kind, size) != (SetKind::Frozen, Some(n)) {
        return Err(InputError::new("it holds no indices and no mask"));
    }
    let named = match mask(&cells, n)? {
        Some(mask) => mask,
        None => listed(&indices(&cells)?, kind, n)?,
    };
    let is_info = kind.to_info(named);
    let set: Vec<usize> = (0..n).filter(|&index| is_info[index]).collect();
    let found = match kind {
        SetKind::Frozen => format!(
            "it freezes {} of {n} bits and leaves {}",
            n - set.len(),
            set.len()
        ),
        SetKind::Info => format!("it names {} information bits", set.len()),
    };
    match size {
        Some(size) if size != set.len() => {
            let swapped = "; are --frozen-file and --info-file swapped?";
            let hint = if size + set.len() == n { swapped } else { "" };
            let cause = format!("{found}, but --k and the CRC, if any, need {size}{hint}");
            Err(at_end(&cells, cause))
        }
        None if set.is_empty() => Err(at_end(&cells, format!("{found}; a code needs at least 1"))),
        _ => Ok(set),
    }
}

impl SetKind {
    fn to_info(self, named: Vec<bool>) -> Vec<bool> {
        named
            .into_iter()
            .map(|bit| bit == (self == Self::Info))
            .collect()
    }
}

/// The cells as distinct indices.
fn indices(cells: &[Entry<&str>]) -> Result<Vec<Entry<usize>>, InputError> {
    let mut first_lines = HashMap::new();
    let index = |&Entry { line, value: token }: &Entry<&str>| {
        let value = whole(token).ok_or_else(|| {
            let cause = format!(
                "{} is not a bit index, a whole number from 0 up",
                quoted(token)
            );
            InputError::at(line, cause)
        })?;
        match first_lines.insert(value, line) {
            Some(first) => Err(InputError::at(
                line,
                format!("index {value} is repeated; it first stands on line {first}"),
            )),
            None => Ok(Entry { line, value }),
        }
    };
    cells.iter().map(index).collect()
}

/// The cells as a mask, unless they could be indices.
fn mask(cells: &[Entry<&str>], n: usize) -> Result<Option<Vec<bool>>, InputError> {
    let runs: Option<Vec<Vec<bool>>> = cells.iter().map(|cell| tokens::bits(cell.value)).collect();
    let Some(runs) = runs else { return Ok(None) };
    let mask = runs.concat();
    let single_bits = runs.len() > 2 && runs.len() == mask.len();
    if mask.len() == n {
        Ok(Some(mask))
    } else if single_bits || runs.iter().any(|run| run.len() > 4) {
        Err(at_end(
            cells,
            format!("the mask has {} bits, but --n is {n}", mask.len()),
        ))
    } else {
        Ok(None)
    }
}

/// One flag a bit: whether `entries` names it.
fn listed(entries: &[Entry<usize>], kind: SetKind, n: usize) -> Result<Vec<bool>, InputError> {
    let values: Vec<usize> = entries.iter().map(|entry| entry.value).collect();
    let from_one = values.iter().all(|value| (1..=n).contains(value));
    if let Some(entry) = entries.iter().find(|entry| entry.value >= n) {
        if from_one {
            return Err(one_based(
                entry.line,
                &format!("it holds {n}, out of range, and no 0"),
            ));
        }
        let cause = format!(
            "index {} is out of range; --n {n} has indices 0 to {}",
            entry.value,
            n - 1
        );
        return Err(InputError::at(entry.line, cause));
    }
    let named = info_mask(n, &values);
    let lowered = [&named[1..], &[false]].concat();
    if from_one && 8 * violations(&kind.to_info(lowered)) < violations(&kind.to_info(named.clone()))
    {
        let sign = "it has no 0, and makes a polar code only with each index lowered";
        let mut error = one_based(entries[0].line, sign);
        error.cause += ", or write a 0/1 mask to keep the set as it is";
        return Err(error);
    }
    Ok(named)
}

fn one_based(line: usize, sign: &str) -> InputError {
    InputError::at(
        line,
        format!("the list looks 1-based: {sign}; subtract 1 from every index"),
    )
}

fn at_end<T>(entries: &[Entry<T>], cause: String) -> InputError {
    InputError::at(entries.last().map_or(1, |entry| entry.line), cause)
}
