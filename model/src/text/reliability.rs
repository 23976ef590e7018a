//! Reliability orders: a list of the bits in order, or a value for each bit.
//!
//! One fraction among n values makes them all measures.
//!
//! Indices in order and ranks look alike. They are read as ranks if that breaks the partial order less
//! than half as much, or no more and the column is named `rank`. Among bits of equal measure, an index
//! with more ones is taken first, and then the higher one; there is a note if `--k` splits such a tie.

use std::collections::HashSet;
use std::path::Path;

use super::cells::Cells;
use super::indices::{self, at_end, one_based};
use super::lists::{Entry, List, SplitLine};
use super::note::{Note, Noted};
use super::numbers::{as_whole, number, whole};
use crate::code::info_mask;
use crate::construction::violations;
use crate::error::InputError;
use crate::invalid;

/// The lines before the indices in AFF3CT's `.pc`: the length, the channel and the noise.
const HEADER_LINES: usize = 3;
/// The longest code on which the two readings of a permutation are compared.
const MAX_JUDGED: usize = 4096;

/// Reads a reliability order from a text or `.npy` file, and gives the indices below `n`, most
/// reliable first. `size` is the number of bits that will be taken, where it is known.
///
/// The file lists the indices of a code of length `n` or more in order, or gives a rank or a
/// measure of reliability for each bit. Its direction is that in which bit n − 1 beats bit 0.
pub fn read_reliability(
    path: &Path,
    n: usize,
    size: Option<usize>,
) -> Result<Noted<Vec<usize>>, InputError> {
    indices::read(path, |text| parse(text, n, size))
}

/// As [`read_reliability`], from text and without the notes.
pub fn parse_reliability(text: &str, n: usize) -> Result<Vec<usize>, InputError> {
    Ok(parse(text, n, None)?.value)
}

fn wanted(name: &str) -> bool {
    ["reliab", "order", "seq"].iter().any(|w| name.contains(w))
}

fn parse(text: &str, n: usize, size: Option<usize>) -> Result<Noted<Vec<usize>>, InputError> {
    indices::with_either_comma(|decimal_commas, notes| {
        let list = List::find(text, decimal_commas, wanted, notes)?;
        let read = |rows: &[SplitLine], notes: &mut Vec<Note>| {
            let mut own = Vec::new();
            let cells = Cells::of(rows, &list.header, wanted, &mut own)?;
            let numbers = indices::numbers(&cells.values, &mut own)?;
            let order = match lists_indices(&numbers, n) {
                true => from_indices(&indices::indices(&numbers)?, &cells.name, n, &mut own)?,
                false => from_measures(&numbers, n, size, &mut own)?,
            };
            notes.append(&mut own);
            Ok(order)
        };
        if let Some(rows) = below_pc_header(&list.rows)? {
            return read(rows, notes);
        }
        read(&list.rows, notes).or_else(|error| {
            let mut lengths = (1..=HEADER_LINES).filter(|&lines| may_be_header(&list.rows, lines));
            let order = lengths.find_map(|lines| {
                let order = read(&list.rows[lines..], notes).ok()?;
                let skipped = |row: &SplitLine| Note::at(row.line, "skipped as a header");
                notes.extend(list.rows[..lines].iter().map(skipped));
                Some(order)
            });
            order.ok_or(error)
        })
    })
}

fn count(rows: &[SplitLine]) -> usize {
    rows.iter().map(|row| row.value.len()).sum()
}

/// The rows below a whole `.pc` header, if there is one. Its length must be right.
fn below_pc_header<'r, 'a>(
    rows: &'r [SplitLine<'a>],
) -> Result<Option<&'r [SplitLine<'a>]>, InputError> {
    let [length, channel, noise, rest @ ..] = rows else {
        return Ok(None);
    };
    let declared = match (&length.value[..], &channel.value[..]) {
        ([length], [word]) if number(word).is_none() && noise.value.len() <= 2 => whole(length),
        _ => None,
    };
    match declared {
        Some(declared) if declared != count(rest) => {
            let found = count(rest);
            let cause = format!("the header says {declared} indices, but {found} follow");
            Err(InputError::at(length.line, cause))
        }
        declared => Ok(declared.map(|_| rest)),
    }
}

/// Whether the first rows are short, and differ from the rest or start with its count or with
/// pandas' column name `0`.
fn may_be_header(rows: &[SplitLine], lines: usize) -> bool {
    let Some((header, rest @ [next, ..])) = rows.split_at_checked(lines) else {
        return false;
    };
    let first = whole(header[0].value[0]);
    let stands_apart = header.iter().all(|row| row.value.len() < next.value.len());
    header.iter().all(|row| row.value.len() <= 2)
        && (stands_apart || first == Some(count(rest)) || (lines, first) == (1, Some(0)))
}

/// Whether the numbers are mostly distinct indices, so that any others are mistakes. One fraction
/// among `n` numbers makes them all measures.
fn lists_indices(numbers: &[Entry<f64>], n: usize) -> bool {
    if numbers.len() == n && numbers.iter().any(|entry| entry.value.fract() != 0.0) {
        return false;
    }
    let indices = numbers.iter().filter_map(|entry| as_whole(entry.value));
    let indices: HashSet<usize> = indices.filter(|&i| i < 2 * numbers.len()).collect();
    4 * indices.len() >= 3 * numbers.len()
}

/// A permutation is either the bits in order or each bit's rank. The polar partial order tells
/// which; where it does not, the column's `name` does.
fn from_indices(
    entries: &[Entry<usize>],
    name: &str,
    n: usize,
    notes: &mut Vec<Note>,
) -> Result<Vec<usize>, InputError> {
    let count = entries.len();
    if count < n {
        let cause = invalid!(
            "the list ends after {count} indices; ",
            n,
            " {n} needs at least {n}"
        );
        return Err(at_end(entries, cause));
    }
    let holds: HashSet<usize> = entries.iter().map(|entry| entry.value).collect();
    let first = usize::from((1..=count).all(|index| holds.contains(&index)));
    if let Some(entry) = entries.iter().find(|entry| entry.value >= first + count) {
        let missing = (0..count).find(|i| !holds.contains(i)).unwrap_or(0);
        let cause = format!(
            "index {} is out of range for a list of {count} indices, and index {missing} is missing",
            entry.value
        );
        return Err(InputError::at(entry.line, cause));
    }
    if entries.is_sorted_by_key(|entry| entry.value) {
        notes.push(Note::new(
            "the indices only count up, which makes a poor code; is a column missing?",
        ));
    }
    let listed = |n| {
        let listed = entries.iter().map(|entry| entry.value - first);
        best_first(listed.filter(|&index| index < n).collect())
    };
    let ranked = |n| {
        let mut ranked: Vec<usize> = (0..n).collect();
        ranked.sort_by_key(|&index| entries[index].value);
        best_first(ranked)
    };
    // A short code may suit both readings, so the longest one in the file decides.
    let judged = count
        .min(MAX_JUDGED)
        .checked_ilog2()
        .map_or(0, |log| 1 << log);
    let (as_list, as_ranks) = (disorder(&listed(judged)), disorder(&ranked(judged)));
    if 2 * as_ranks < as_list || name.contains("rank") && as_ranks <= as_list {
        let text = "read the list as each bit's rank, and not as the bits in order";
        notes.push(Note::new(text));
        return Ok(ranked(n));
    }
    match entries.iter().find(|entry| entry.value == count) {
        Some(last) => Err(one_based(last.line, &format!("it runs from 1 to {count}"))),
        None => Ok(listed(n)),
    }
}

fn best_first(mut order: Vec<usize>) -> Vec<usize> {
    let last = order.len().saturating_sub(1);
    if order.iter().find(|&&index| index == 0 || index == last) == Some(&0) {
        order.reverse();
    }
    order
}

/// How badly the codes of an order break the polar partial order, over rates from low to high.
fn disorder(order: &[usize]) -> usize {
    let n = order.len();
    let sizes = (1..n).step_by(n.div_ceil(64).max(1));
    sizes.map(|k| violations(&info_mask(n, &order[..k]))).sum()
}

/// Sorts the bits by a measure such as an error count, a Bhattacharyya parameter or a mean LLR.
fn from_measures(
    measures: &[Entry<f64>],
    n: usize,
    size: Option<usize>,
    notes: &mut Vec<Note>,
) -> Result<Vec<usize>, InputError> {
    let refuse = |cause: &str| Err(at_end(measures, cause.to_owned()));
    // Adding 0 makes −0 equal to 0 in the sort.
    let values: Vec<f64> = measures.iter().map(|entry| entry.value + 0.0).collect();
    if values.len() != n {
        return refuse(&format!(
            "its {} values are not the indices of a code, nor one for each of the {n} bits",
            values.len()
        ));
    }
    if values.iter().all(|&value| value == 0.0 || value == 1.0) {
        let cause = invalid!("it is a mask; give it as ", frozen_file, " or ", info_file);
        return Err(at_end(measures, cause));
    }
    if values[0] == values[n - 1] {
        return refuse("the first and the last bit have the same value, so it is no reliability");
    }
    let sign = if values[0] < values[n - 1] { 1.0 } else { -1.0 };
    let steps = || values.windows(2).map(|pair| sign * (pair[1] - pair[0]));
    if !steps().any(|step| step < 0.0) && 2 * steps().filter(|&step| step > 0.0).count() > n {
        return refuse("its values are sorted, so they do not tell which bit has which");
    }
    // Among equals, both more ones and a higher index agree with the partial order.
    let mut order: Vec<usize> = (0..n).collect();
    order.sort_by(|&a, &b| {
        let by_index = || (b.count_ones(), b).cmp(&(a.count_ones(), a));
        ((sign * values[b]).total_cmp(&(sign * values[a]))).then_with(by_index)
    });
    let better = if sign > 0.0 { "larger" } else { "smaller" };
    let text = format!("read a value for each bit, {better} for a more reliable one");
    notes.push(Note::new(text));
    if let Some(k) =
        size.filter(|&k| (1..n).contains(&k) && values[order[k - 1]] == values[order[k]])
    {
        notes.push(Note::new(format!(
            "the best {k} bits end in a tie at {}; took the indices with most ones, then the highest",
            values[order[k]]
        )));
    }
    Ok(order)
}
