//! Other people's curves, from CSV.

use std::path::Path;

use tripolar_model::{InputError, text};
use tripolar_sim::results::{Curve, Sample};

const MOST_BYTES: u64 = 4_000_000;

const EBN0: [&str; 4] = ["ebn0", "ebn0db", "ebno", "ebnodb"];
const FER: [&str; 5] = ["fer", "bler", "wer", "frameerrorrate", "blockerrorrate"];
const FRAMES: [&str; 2] = ["frames", "fra"];
const ERRORS: [&str; 3] = ["errors", "frameerrors", "fe"];
/// The columns that tell one curve from another.
const KEYS: [&str; 7] = [
    "label", "code", "list", "channel", "messages", "metric", "event",
];

/// A curve, and the values of the key columns that its rows share.
#[non_exhaustive]
pub struct Reference {
    /// Each key column, with its value.
    pub keys: Vec<(&'static str, String)>,
    /// The points.
    pub curve: Curve,
}

/// Reads every curve of a file.
pub fn load(path: &Path) -> Result<Vec<Reference>, InputError> {
    parse(&text::read(path, MOST_BYTES)?).map_err(|error| error.in_file(path.display()))
}

fn parse(text: &str) -> Result<Vec<Reference>, InputError> {
    let lines: Vec<(usize, &str)> = (1..).zip(text.lines()).collect();
    let (layout, rows) = Layout::find(&lines).ok_or_else(|| {
        InputError::new(
            "no header names the columns `ebn0_db` and `fer` (or `frames` and `errors`)",
        )
    })?;
    let mut references: Vec<Reference> = Vec::new();
    for &(number, line) in rows {
        let cells = split(line, layout.separator);
        if is_comment(line) || cells.iter().all(String::is_empty) {
            continue;
        }
        let at_line = |cause| InputError::at(number, cause);
        let sample = layout.sample(&cells).map_err(at_line)?;
        add(&mut references, layout.keys(&cells), sample).map_err(at_line)?;
    }
    match references.is_empty() {
        true => Err(InputError::new("it has a header and no points")),
        false => Ok(references),
    }
}

fn add(
    references: &mut Vec<Reference>,
    keys: Vec<(&'static str, String)>,
    sample: Sample,
) -> Result<(), String> {
    let Some(reference) = references.iter_mut().rfind(|other| other.keys == keys) else {
        let curve = Curve(vec![sample]);
        references.push(Reference { keys, curve });
        return Ok(());
    };
    let (samples, ebn0) = (&mut reference.curve.0, sample.ebn0_db);
    let place = samples.partition_point(|other| other.ebn0_db < ebn0);
    if (samples.get(place)).is_some_and(|other| other.ebn0_db == ebn0) {
        return Err(format!(
            "a second point at {ebn0} dB; tell curves apart by a `label` column"
        ));
    }
    samples.insert(place, sample);
    Ok(())
}

/// Which column holds what.
struct Layout {
    separator: u8,
    width: usize,
    ebn0: usize,
    rate: Rate,
    keys: Vec<(&'static str, usize)>,
}

enum Rate {
    Counted { errors: usize, frames: usize },
    Given(usize),
}

type Lines<'a> = &'a [(usize, &'a str)];

impl Layout {
    /// The layout, and the lines that hold the data. A title may stand above the header, and two
    /// columns of numbers need none.
    fn find(lines: Lines<'_>) -> Option<(Self, Lines<'_>)> {
        const SEPARATORS: [u8; 5] = *b"\t;,| ";
        let headed = lines.iter().enumerate().find_map(|(index, (_, line))| {
            let layout = (SEPARATORS.into_iter()).find_map(|mark| Self::of_header(line, mark))?;
            let is_title = layout.separator == b' ' && !layout.fits_next(&lines[index + 1..]);
            (!is_title).then_some((layout, &lines[index + 1..]))
        });
        headed.or_else(|| {
            let bare = SEPARATORS.map(|separator| Self {
                separator,
                width: 2,
                ebn0: 0,
                rate: Rate::Given(1),
                keys: Vec::new(),
            });
            let layout = bare.into_iter().find(|layout| layout.fits_next(lines))?;
            Some((layout, lines))
        })
    }

    fn of_header(line: &str, separator: u8) -> Option<Self> {
        let plain = |cell: &String| {
            cell.to_lowercase()
                .replace(|c: char| !c.is_alphanumeric(), "")
        };
        let names: Vec<String> = split(line, separator).iter().map(plain).collect();
        // Between spaces, a comment's mark or a unit is no column.
        let is_column = |name: &&String| separator != b' ' || !["", "db"].contains(&name.as_str());
        let names: Vec<&String> = names.iter().filter(is_column).collect();
        let column = |words: &[&str]| names.iter().position(|name| words.contains(&name.as_str()));
        let counted = column(&ERRORS).zip(column(&FRAMES));
        let counted = counted.map(|(errors, frames)| Rate::Counted { errors, frames });
        // In the CSV of `fer`, `list` is a count of errors.
        let is_key = |key: &&str| *key != "list" || column(&["mlbound"]).is_none();
        let keys = KEYS.into_iter().filter(is_key);
        Some(Self {
            separator,
            width: names.len(),
            ebn0: column(&EBN0)?,
            rate: counted.or(column(&FER).map(Rate::Given))?,
            keys: keys
                .filter_map(|key| Some((key, column(&[key])?)))
                .collect(),
        })
    }

    /// Whether the first line with content is a point in this layout.
    fn fits_next(&self, lines: Lines<'_>) -> bool {
        let mut lines = lines.iter().map(|(_, line)| line);
        let line = lines.find(|line| !line.trim().is_empty() && !is_comment(line));
        line.is_some_and(|line| self.sample(&split(line, self.separator)).is_ok())
    }

    fn keys(&self, cells: &[String]) -> Vec<(&'static str, String)> {
        let value = |&(key, column): &(&'static str, usize)| {
            let cell = cells.get(column).cloned().unwrap_or_default();
            (
                key,
                if key == "label" {
                    cell
                } else {
                    cell.to_lowercase()
                },
            )
        };
        self.keys.iter().map(value).collect()
    }

    fn sample(&self, cells: &[String]) -> Result<Sample, String> {
        if cells.iter().skip(self.width).any(|cell| !cell.is_empty()) {
            let (found, width) = (cells.len(), self.width);
            return Err(format!("{found} values, where there are {width} columns"));
        }
        let ebn0_db = self.number(cells, self.ebn0, "Eb/N0")?;
        if ebn0_db.abs() > 100.0 {
            return Err(format!("an Eb/N0 of {ebn0_db} dB is out of range"));
        }
        match self.rate {
            Rate::Given(column) => match self.number(cells, column, "FER")? {
                fer @ 0.0..=1.0 => Ok(Sample::given(ebn0_db, fer)),
                fer => Err(format!("a FER of {fer} is not from 0 to 1")),
            },
            Rate::Counted { errors, frames } => {
                let errors = self.count(cells, errors, "errors")?;
                match self.count(cells, frames, "frames")? {
                    frames if frames >= errors.max(1) => {
                        Ok(Sample::counted(ebn0_db, errors, frames))
                    }
                    frames => Err(format!("{errors} errors in {frames} frames")),
                }
            }
        }
    }

    fn number(&self, cells: &[String], column: usize, what: &str) -> Result<f64, String> {
        let cell = cells.get(column).map_or("", String::as_str);
        // No Eb/N0 or rate has thousands, so a comma in one is a decimal mark.
        let number = cell.replace(',', ".").replace('−', "-").parse::<f64>();
        (number.ok().filter(|number| number.is_finite()))
            .ok_or_else(|| format!("{what} is {cell:?}, which is not a number"))
    }

    fn count(&self, cells: &[String], column: usize, what: &str) -> Result<u64, String> {
        let cell = cells.get(column).map_or("", String::as_str);
        let groups: Vec<&str> = cell
            .split([',', '.', ' ', '\'', '\u{a0}', '\u{202f}'])
            .collect();
        let in_threes = groups.len() > 1 && groups[1..].iter().all(|group| group.len() == 3);
        if in_threes && groups[1..] == ["000"] && cell.contains('.') {
            return Err(format!(
                "{what} is {cell:?}, which could be thousands or decimals; write digits alone"
            ));
        }
        if let (true, Ok(count)) = (in_threes, groups.concat().parse()) {
            return Ok(count);
        }
        match self.number(cells, column, what)? {
            count if count >= 0.0 && count.fract() == 0.0 => Ok(count as u64),
            _ => Err(format!("{what} is {cell:?}, which is not a count")),
        }
    }
}

fn is_comment(line: &str) -> bool {
    let line = line.trim_start();
    line.starts_with(['#', '%']) || line.starts_with("//")
}

/// A line's cells, unquoted and trimmed.
fn split(line: &str, separator: u8) -> Vec<String> {
    let mut reader = (csv::ReaderBuilder::new().has_headers(false))
        .delimiter(separator)
        .from_reader(line.as_bytes());
    let record = reader.records().flatten().next().unwrap_or_default();
    let cells = record.iter().map(|cell| cell.trim().trim_matches('"'));
    let cells = cells.filter(|cell| separator != b' ' || !cell.is_empty());
    cells.map(String::from).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_curve_reads_the_same_however_it_was_saved() {
        for text in [
            "ebn0,fer\n-1,0.5\n2.5,1e-3\n",
            "FER against Eb/N0\n\n\"Eb/N0 (dB)\";BLER;\n2,5;0,001;\n;;\n-1;5,0E-01;\n",
            "# Eb/N0 [dB]  FER\n-1.000e+00  5.000e-01\n# fine\n 2.5  0.001\n",
            "-1\t0.5\n2.5\t0.001\n",
            "frames,ebn0_db,errors\n10,-1,5\n\"2,000\",2.5,2.0e+00\n",
        ] {
            let references = parse(text).unwrap();
            assert_eq!(references.len(), 1, "{text}");
            let points = references[0].curve.points();
            assert_eq!(points, [(-1.0, 0.5), (2.5, 1e-3)], "{text}");
        }
    }

    #[test]
    fn errors_name_the_line_and_the_cause() {
        for (text, cause) in [
            ("snr,fer\n1,0.1\n", "no header names"),
            ("ebn0,fer\n", "no points"),
            ("ebn0,fer\n1,0.1\n2,x\n", "line 3: FER is \"x\""),
            ("ebn0,fer\n1,12\n", "line 2: a FER of 12"),
            ("ebn0,fer\n1,0,1\n", "line 2: 3 values"),
            ("ebn0,fer\n1,0.1\n1,0.2\n", "line 3: a second point"),
            ("ebn0,frames,errors\n1,5,6\n", "line 2: 6 errors in 5"),
            ("ebn0,frames,errors\n1,500.000,6\n", "thousands or decimals"),
        ] {
            let error = parse(text).err().unwrap().to_string();
            assert!(error.contains(cause), "{text}: {error}");
        }
    }
}
