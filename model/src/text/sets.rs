//! Frozen and information sets.
//!
//! An array's words need no leading zeros if its type, such as `uint32_t`, or its widest word gives
//! their width: 8, 16, 32 or 64 bits. A VHDL string declared with `downto` has bit 0 last. If the file
//! has several lists, the one whose label says `frozen`, or `info` for `--info-file`, is taken.
//!
//! | If the file | Result |
//! |---|---|
//! | repeats an index, has one out of range, or has the wrong count | Error |
//! | has no 0 and holds n, or makes a polar code only with each index lowered | Error: it looks 1-based. A mask is never taken for that. |
//! | starts with a line that may be a count, or the `0` with which pandas heads a column | The line is skipped if only that gives a polar code of the right size. Otherwise it is read as an index, and a possible count gets a note. |
//! | freezes the reliable bits | Warning: it looks inverted |
//! | makes a polar code only with each index's binary digits reversed | Warning: it looks bit-reversed |
//! | breaks the partial order badly in any other way | Warning, with the two bits that are most at odds |

use std::path::Path;

use super::cells::Cells;
use super::indices::{self, at_end, one_based};
use super::lists::{Entry, List, SplitLine, Wanted};
use super::mask::{Declaration, mask};
use super::note::{Note, Noted};
use super::numbers::whole;
use crate::code::info_mask;
use crate::construction::violations;
use crate::error::InputError;
use crate::invalid;

/// Which bits a file names.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum SetKind {
    /// The frozen bits; in a mask, 1 is frozen.
    Frozen,
    /// The information bits; in a mask, 1 carries information.
    Info,
}

impl SetKind {
    fn to_info(self, named: Vec<bool>) -> Vec<bool> {
        named
            .into_iter()
            .map(|bit| bit == (self == Self::Info))
            .collect()
    }

    /// How badly the code breaks the polar partial order if these bits are named.
    fn disorder(self, named: &[bool]) -> usize {
        violations(&self.to_info(named.to_vec()))
    }

    fn wanted(self) -> Wanted {
        fn is_info(name: &str) -> bool {
            let name = name.replace(['_', '-', ' '], "");
            let words = ["info", "nonfrozen", "unfrozen", "notfrozen"];
            words.iter().any(|word| name.contains(word))
        }
        match self {
            Self::Frozen => |name| name.contains("frozen") && !is_info(name),
            Self::Info => is_info,
        }
    }
}

/// Reads a frozen or an information set from a text or `.npy` file, as indices from 0 or as a mask
/// of `n` bits, and gives the information set, ascending. `size` is the size that this must have,
/// where it is known.
///
/// # Panics
/// If `n` is 0.
pub fn read_info_set(
    path: &Path,
    kind: SetKind,
    n: usize,
    size: Option<usize>,
) -> Result<Noted<Vec<usize>>, InputError> {
    indices::read(path, |text| Request { kind, n, size }.parse(text))
}

/// As [`read_info_set`], from text and without the notes.
///
/// # Panics
/// If `n` is 0.
pub fn parse_info_set(
    text: &str,
    kind: SetKind,
    n: usize,
    size: Option<usize>,
) -> Result<Vec<usize>, InputError> {
    Ok(Request { kind, n, size }.parse(text)?.value)
}

#[derive(Clone, Copy)]
struct Request {
    kind: SetKind,
    n: usize,
    size: Option<usize>,
}

/// For each bit, whether it carries information.
type Reading = Result<Noted<Vec<bool>>, InputError>;

impl Request {
    fn parse(self, text: &str) -> Result<Noted<Vec<usize>>, InputError> {
        indices::with_either_comma(|decimal_commas, notes| {
            let list = List::find(text, decimal_commas, self.kind.wanted(), notes)?;
            let declared = Declaration::of(list.label, text);
            let is_info = self.below_header(&list.rows, |rows| {
                let mut notes = Vec::new();
                let cells = Cells::of(rows, &list.header, self.kind.wanted(), &mut notes)?;
                let value = self.flags(&cells.values, declared, &mut notes)?;
                Ok(Noted { value, notes })
            })?;
            notes.extend(is_info.notes);
            Ok((0..self.n).filter(|&index| is_info.value[index]).collect())
        })
    }

    /// A first line of numbers may be a header: pandas' column name `0`, a count, or n and k. It is
    /// skipped only if that makes a code of what is none.
    fn below_header(self, rows: &[SplitLine], read: impl Fn(&[SplitLine]) -> Reading) -> Reading {
        let all = read(rows);
        let [first, second, ..] = rows else {
            return all;
        };
        let count: usize = rows[1..].iter().map(|row| row.value.len()).sum();
        let stands_apart = first.value.len() != second.value.len();
        let numbers: Vec<_> = first.value.iter().map(|token| whole(token)).collect();
        let role = match numbers[..] {
            [Some(0)] => "a column's name",
            [Some(only)] if only == count => "a count",
            [Some(n)] | [Some(n), Some(_)] if n == self.n && stands_apart => "the code's size",
            _ => return all,
        };
        let Ok(mut rest) = read(&rows[1..]) else {
            return all;
        };
        let shown = first.value.join(" ");
        match all {
            Ok(mut all) if violations(&all.value) <= 2 * violations(&rest.value) => {
                if stands_apart && numbers != [Some(0)] {
                    let text =
                        format!("read {shown} as an index, but it may be {role}; if so, delete it");
                    all.notes.push(Note::at(first.line, text));
                }
                Ok(all)
            }
            _ => {
                let text = format!("skipped {shown} as {role}");
                rest.notes.insert(0, Note::at(first.line, text));
                Ok(rest)
            }
        }
    }

    fn flags(
        self,
        cells: &[Entry<&str>],
        declared: Declaration,
        notes: &mut Vec<Note>,
    ) -> Result<Vec<bool>, InputError> {
        let Self { kind, n, size } = self;
        if cells.is_empty() && (kind, size) != (SetKind::Frozen, Some(n)) {
            return Err(InputError::new("it holds no indices and no mask"));
        }
        let is_info = kind.to_info(
            match mask(cells, n, declared, |named| kind.disorder(named), notes)? {
                Some(mask) => mask,
                None => self.listed(&indices::indices(&indices::numbers(cells, notes)?)?)?,
            },
        );
        let count = is_info.iter().filter(|&&info| info).count();
        let found = match kind {
            SetKind::Frozen => format!("it freezes {} of {n} bits and leaves {count}", n - count),
            SetKind::Info => format!("it names {count} information bits"),
        };
        match size {
            Some(size) if size != count => {
                let mut cause = invalid!("{found}, but ", k, " and the CRC, if any, need {size}");
                if size + count == n {
                    cause = cause.then(invalid!(
                        "; are ",
                        frozen_file,
                        " and ",
                        info_file,
                        " swapped?"
                    ));
                }
                Err(at_end(cells, cause))
            }
            None if count == 0 => Err(at_end(cells, format!("{found}; a code needs at least 1"))),
            _ => Ok(is_info),
        }
    }

    /// One flag a bit: whether `entries` names it.
    fn listed(self, entries: &[Entry<usize>]) -> Result<Vec<bool>, InputError> {
        let Self { kind, n, .. } = self;
        let values: Vec<usize> = entries.iter().map(|entry| entry.value).collect();
        let from_one = values.iter().all(|value| (1..=n).contains(value));
        if let Some(entry) = entries.iter().find(|entry| entry.value >= n) {
            if from_one {
                return Err(one_based(
                    entry.line,
                    &format!("it holds {n}, out of range, and no 0"),
                ));
            }
            let (index, last) = (entry.value, n - 1);
            let cause = invalid!(
                "index {index} is out of range; ",
                n,
                " {n} has indices 0 to {last}"
            );
            return Err(InputError::naming(Some(entry.line), cause));
        }
        let named = info_mask(n, &values);
        let lowered = [&named[1..], &[false]].concat();
        if from_one && 8 * kind.disorder(&lowered) < kind.disorder(&named) {
            let sign = "it has no 0, and makes a polar code only with each index lowered";
            let mut error = one_based(entries[0].line, sign);
            let cause = format!(
                "{}, or write a 0/1 mask to keep the set as it is",
                error.cause
            );
            error = InputError::naming(error.line, cause.into());
            return Err(error);
        }
        Ok(named)
    }
}
