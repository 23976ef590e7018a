//! Finds the values in a file of indices: below its header, and beside any other columns.

use std::collections::HashSet;

use super::tokens;
use crate::error::InputError;

/// A value and the line that it stands on.
#[derive(Clone, Copy)]
pub(super) struct Entry<T> {
    pub line: usize,
    pub value: T,
}

type Row<'a> = Entry<Vec<&'a str>>;

/// The lines that hold anything.
pub(super) struct Table<'a> {
    /// The last line before the values.
    header: Option<Row<'a>>,
    rows: Vec<Row<'a>>,
}

impl<'a> Table<'a> {
    pub fn parse(text: &'a str) -> Self {
        let rows = text.lines().zip(1..).map(|(text, line)| Entry {
            line,
            value: tokens::split(text),
        });
        let mut rows: Vec<Row> = rows.filter(|row| !row.value.is_empty()).collect();
        let titles = rows.iter().take_while(|row| is_header(&row.value)).count();
        let mut header = rows.drain(..titles).next_back();
        // pandas heads an unnamed column with `,0`.
        if rows.first().is_some_and(|row| row.value == ["0"])
            && width(&rows[1..]) == Some(2)
            && rows[1].value[0] == "0"
        {
            header = Some(rows.remove(0));
        }
        Self { header, rows }
    }

    /// Removes a `.pc` file's three header lines, the length, the channel and the noise, and gives
    /// the length.
    pub fn take_declared_length(&mut self) -> Option<Entry<usize>> {
        let [length, channel, noise, ..] = &self.rows[..] else {
            return None;
        };
        let is_word = tokens::number(channel.value[0]).is_none();
        if length.value.len() > 1 || channel.value.len() > 1 || noise.value.len() > 2 || !is_word {
            return None;
        }
        let declared = Entry {
            line: length.line,
            value: whole(length.value[0])?,
        };
        self.rows.drain(..3);
        Some(declared)
    }

    /// The values of the one column that holds indices, or else every value in reading order.
    pub fn cells(&self) -> Result<Vec<Entry<&'a str>>, InputError> {
        let column = self.index_column();
        if let (Some(column), Some(header)) = (column, &self.header)
            && Some(header.value.len()) == width(&self.rows)
            && header.value[column].eq_ignore_ascii_case("rank")
        {
            let cause = "the table gives each bit's rank; sort its rows by rank, so that it lists the bits in order";
            return Err(InputError::at(header.line, cause));
        }
        let cells = self.rows.iter().flat_map(|row| {
            let values = column.map_or(&row.value[..], |column| &row.value[column..=column]);
            values.iter().map(|&value| Entry {
                line: row.line,
                value,
            })
        });
        Ok(cells.collect())
    }

    /// In a table with a column that only numbers the rows, the column of indices.
    fn index_column(&self) -> Option<usize> {
        let values = |column: usize| self.rows.iter().map(move |row| whole(row.value[column]));
        let counts = |&column: &usize| {
            (0..2).any(|first| values(column).eq((first..first + self.rows.len()).map(Some)))
        };
        let width = width(&self.rows)?;
        let counter = (0..width).find(counts)?;
        let distinct = |&column: &usize| {
            values(column).flatten().collect::<HashSet<_>>().len() == self.rows.len()
        };
        let others = (0..width).filter(|&column| column != counter);
        match others
            .filter(|column| width == 2 || distinct(column))
            .collect::<Vec<_>>()[..]
        {
            [only] => Some(only),
            _ => None,
        }
    }
}

/// A line that starts with a word, unless it is mostly numbers: that is data with a mistake in it.
fn is_header(row: &[&str]) -> bool {
    let numbers = row.iter().filter_map(|token| tokens::number(token)).count();
    tokens::number(row[0]).is_none() && (numbers < 4 || 2 * numbers <= row.len())
}

/// The number of columns, if there are enough rows to call a table and all agree.
fn width(rows: &[Row]) -> Option<usize> {
    let width = rows.get(2)?.value.len();
    rows.iter()
        .all(|row| row.value.len() == width)
        .then_some(width)
}

/// A token as a whole number from 0 up.
pub(super) fn whole(token: &str) -> Option<usize> {
    let number = tokens::number(token).filter(|x| x.fract() == 0.0 && (0.0..1e15).contains(x));
    number.map(|x| x as usize)
}
