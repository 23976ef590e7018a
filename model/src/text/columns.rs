//! The columns that hold the frames, in a table that has others too.
//!
//! Columns numbered like `y0`, `y1`, … are read in that order; their header may be a comment. Otherwise
//! columns are skipped if they hold words, have no name, or are named like `index`, `frame no` or
//! `time`. The rest must hold a frame or one value, so a counter never makes up the length.

use super::numbers::is_value;
use super::qpsk::{self, IN_PHASE, QUADRATURE};
use super::table::{Table, tokens};
use super::tokens::quoted;

/// The words in the title of a column that only tells the rows apart. pandas and R give it none.
const COUNTERS: &str = "index idx id i bit frame time timestamp row block packet trial slot no nr \
                        num number count counter";

/// The last header before the frames, or else the last comment, as it may name their columns.
pub(super) struct Header {
    pub text: String,
    pub is_comment: bool,
}

impl Header {
    /// The table of which `line` is a row, and its cells.
    fn table_of(&self, line: &str) -> Option<(Table, Vec<String>)> {
        // A comment after the titles would pass for more of them, so then the words come first.
        let has_comment = [" #", " %", " //", " /*"].map(|mark| self.text.contains(mark));
        let mut tables = Vec::from_iter(Table::headed_by(&self.text));
        let place = if has_comment.contains(&true) {
            0
        } else {
            tables.len()
        };
        tables.insert(place, Table::of_words(&self.text));
        tables.into_iter().find_map(|table| {
            let row = table.loose_row(line).filter(|row| row.len() > 1)?;
            Some((table, row))
        })
    }
}

/// A choice among the cells of each row.
pub(super) struct Columns {
    table: Table,
    chosen: Vec<usize>,
    /// Whether they are pairs of I and Q.
    pub are_complex: bool,
}

impl Columns {
    /// Chooses by the `header` and the first `line` below it, unless all columns count as they
    /// stand. Those chosen hold a frame of `length` values, one value, or one QPSK symbol.
    pub fn choose(header: &Header, line: &str, length: usize) -> Result<Option<Self>, String> {
        let Some((table, row)) = header.table_of(line) else {
            return Ok(None);
        };
        let row = Vec::from_iter(row.iter().map(|cell| tokens(cell, true).join(" ")));
        let width = row.len();
        let titles = Vec::from_iter(table.titles[..width].iter().map(|t| Title::new(t)));
        // A complex cell holds two values, so half as many make a frame.
        let per_cell = 1 + usize::from(row.iter().any(|c| qpsk::parts(c).is_some()));
        let cells = length / per_cell;
        // A sentence may have a word for each value by chance, and a comment may be an old frame.
        let may_be_prose = table.is_spaced() && width == cells;
        let is_named = |run: &Vec<usize>| !header.is_comment || !titles[run[0]].words.is_empty();
        let pairs = paired(&titles).filter(|pairs| pairs.len() == cells || !may_be_prose);
        let are_complex = pairs.is_some();
        let is_trusted = !header.is_comment && !may_be_prose;
        let chosen = (pairs.or_else(|| numbered(&titles, cells).filter(is_named)))
            .or_else(|| unnumbered(&titles, &row, cells).filter(|_| is_trusted));
        let Some(chosen) = chosen else {
            return Ok(None);
        };
        let count = chosen.len();
        let is_all = chosen.iter().copied().eq(0..width);
        let columns = Self {
            table,
            chosen,
            are_complex,
        };
        let is_one = count == 1 + usize::from(are_complex);
        match count == cells || is_one {
            true => Ok((are_complex || !is_all).then_some(columns)),
            false => Err(format!(
                "{} hold {} values, but the design takes {length} a frame",
                columns.names(),
                per_cell * count
            )),
        }
    }

    /// The values in the chosen cells of a line.
    pub fn values(&self, line: &str) -> Result<Vec<String>, String> {
        let mut row = (self.table.loose_row(line)).map_or_else(|| self.table.row(line), Ok)?;
        let mut values = Vec::new();
        for &column in &self.chosen {
            if row[column].parse::<f64>().is_ok() {
                values.push(std::mem::take(&mut row[column]));
                continue;
            }
            let found = tokens(&row[column], true);
            if found.is_empty() {
                let title = quoted(&self.table.titles[column]);
                return Err(format!("the cell under {title} is empty"));
            }
            values.extend(found);
        }
        Ok(values)
    }

    /// The chosen columns, as the user is told them.
    pub fn names(&self) -> String {
        let name = |place: usize| quoted(&self.table.titles[self.chosen[place]]);
        match self.chosen.len() {
            1 => format!("the column {}", name(0)),
            2 => format!("the columns {} and {}", name(0), name(1)),
            count => format!("the columns {} to {}", name(0), name(count - 1)),
        }
    }
}

/// A column's title, such as `rx_re[3]`, taken apart.
struct Title {
    /// In lower case.
    words: Vec<String>,
    /// Its last number.
    number: Option<usize>,
}

impl Title {
    fn new(title: &str) -> Self {
        let mut title = title.to_lowercase().replace("in-phase", "i");
        // pandas names a column that had no name `Unnamed: 0`.
        if title.starts_with("unnamed") {
            title.clear();
        }
        let words = title.split(|c: char| !c.is_alphabetic());
        let mut numbers = title.rsplit(|c: char| !c.is_ascii_digit());
        Self {
            words: words.filter(|w| !w.is_empty()).map(String::from).collect(),
            number: numbers.find_map(|digits| digits.parse().ok()),
        }
    }

    fn is_counter(&self) -> bool {
        let counts = |word: &String| COUNTERS.split(' ').any(|known| known == word);
        self.number.is_none() && self.words.iter().all(counts)
    }
}

/// The columns of I and of Q in turn, in the order of their numbers, if each has its partner.
fn paired(titles: &[Title]) -> Option<Vec<usize>> {
    let [in_phase, quadrature] = [IN_PHASE, QUADRATURE].map(|names| {
        let keyed = titles.iter().enumerate().filter_map(|(column, title)| {
            let mut others = title.words.clone();
            others.remove(others.iter().rposition(|word| names.contains(&&**word))?);
            Some(((title.number, others), column))
        });
        let mut keyed: Vec<_> = keyed.collect();
        keyed.sort_by_key(|&((number, _), _)| number);
        keyed
    });
    let pairs = || in_phase.iter().zip(&quadrature);
    let are_partners = in_phase.len() == quadrature.len() && pairs().all(|(i, q)| i.0 == q.0);
    let columns: Vec<usize> = pairs().flat_map(|(i, q)| [i.1, q.1]).collect();
    // Where the alphabet names the columns, Q is just eight after I.
    let are_letters = matches!(columns[..], [i, q] if q == i + 8);
    (are_partners && !are_letters && !columns.is_empty()).then_some(columns)
}

/// The columns that are numbered like `y0`, `y1` and so on, in that order. They are the frame if
/// they have its length, or are most of a table whose other columns have other names.
fn numbered(titles: &[Title], length: usize) -> Option<Vec<usize>> {
    let columns = || (0..titles.len()).filter(|&column| titles[column].number.is_some());
    let alike = |one: usize| columns().filter(move |&c| titles[c].words == titles[one].words);
    let in_order = |mut columns: Vec<usize>| {
        columns.sort_by_key(|&column| titles[column].number);
        let first = titles[*columns.first()?].number.filter(|&n| n <= 1)?;
        let mut numbers = columns.iter().zip(first..);
        (numbers.all(|(&column, n)| titles[column].number == Some(n))).then_some(columns)
    };
    let whole = in_order(columns().collect()).filter(|all| all.len() == length);
    whole.or_else(|| {
        let middle = columns().nth(columns().count() / 2)?;
        let run = in_order(alike(middle).collect())?;
        // pandas tells repeated names apart as `y`, `y.1`, `y.2`.
        let is_namesake = |t: &Title| !t.is_counter() && t.words == titles[middle].words;
        let stands_apart = titles.iter().filter(|t| is_namesake(t)).count() == run.len();
        let is_most = run.len() > 2 && 4 * run.len() >= 3 * titles.len();
        (run.len() == length || stands_apart && is_most).then_some(run)
    })
}

/// The columns that hold values in the first `row` and count no rows, if that settles anything.
fn unnumbered(titles: &[Title], row: &[String], length: usize) -> Option<Vec<usize>> {
    let width = titles.len();
    // After `h`, `i` is just a letter.
    let is_letter = |column: usize| column > 0 && titles[column - 1].words == ["h"];
    let counts = |column: usize| titles[column].is_counter() && !is_letter(column);
    let mut chosen: Vec<usize> = (0..width).filter(|&column| !counts(column)).collect();
    let holds_value = |&column: &usize| {
        let is_signs = |token: &str| token.len() > 1 && token.chars().all(|c| "+-0".contains(c));
        (row[column].split(' ')).any(|token| is_value(token) || is_signs(token))
    };
    // Where every column is needed, a word is a mistake.
    if width != length && chosen.len() > 1 {
        chosen.retain(holds_value);
    }
    let count = chosen.len();
    let is_most = 2 * count > width && count < width;
    (count == length || count == 1 || is_most).then_some(chosen)
}
