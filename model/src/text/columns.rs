//! The columns that hold the frames, in a table that has others too.

use super::numbers::is_value;

/// Names of a column that only tells the rows apart. pandas and R give it none.
const ROW_NAMES: [&str; 9] = [
    "",
    "index",
    "idx",
    "id",
    "i",
    "bit",
    "frame",
    "time",
    "timestamp",
];

/// A choice among the cells of each row.
pub(super) struct Columns {
    /// The number of cells in a row.
    pub width: usize,
    pub chosen: Vec<usize>,
}

impl Columns {
    /// Chooses by the header's `names` and the first `row`, unless all columns count as they stand.
    /// Those chosen hold a frame of `length` values, or one value.
    pub fn choose(names: &[String], row: &[&str], length: usize) -> Option<Self> {
        let width = Some(names.len()).filter(|&width| width == row.len())?;
        let chosen = numbered(names, length).or_else(|| {
            let holds_values = |&column: &usize| {
                is_value(row[column]) && !ROW_NAMES.contains(&&*names[column].to_lowercase())
            };
            let chosen: Vec<usize> = (0..width).filter(holds_values).collect();
            (width != length && [1, length].contains(&chosen.len())).then_some(chosen)
        })?;
        (!chosen.iter().copied().eq(0..width)).then_some(Self { width, chosen })
    }

    /// What the user is told.
    pub fn describe(&self, names: &[String]) -> String {
        let name = |place: usize| super::tokens::quoted(&names[self.chosen[place]]);
        match self.chosen.len() {
            1 => format!("read only the column {}", name(0)),
            count => format!(
                "read only the columns {} to {}, in that order",
                name(0),
                name(count - 1)
            ),
        }
    }
}

/// The columns that are numbered like `y0`, `y1` and so on, in that order, if they make a frame.
fn numbered(names: &[String], length: usize) -> Option<Vec<usize>> {
    let number = |(column, name): (usize, &String)| {
        let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
        Some((name[stem.len()..].parse::<usize>().ok()?, column))
    };
    let mut columns: Vec<_> = names.iter().enumerate().filter_map(number).collect();
    columns.sort_unstable();
    let first = columns.first()?.0;
    let numbers = columns.iter().map(|&(number, _)| number);
    (first <= 1 && numbers.eq(first..first + length))
        .then(|| columns.iter().map(|&(_, column)| column).collect())
}
