//! The lines and cells of a reference curve.

/// Whether a line has no letter and no digit, like the dashes that rule a table.
pub fn is_empty_or_rule(line: &str) -> bool {
    !line.contains(char::is_alphanumeric)
}

pub fn is_comment(line: &str) -> bool {
    tripolar_model::text::starts_comment(line.trim_start())
}

/// A line's cells, unquoted and trimmed.
pub fn split(line: &str, separator: u8) -> Vec<String> {
    let mut reader = (csv::ReaderBuilder::new().has_headers(false))
        .delimiter(separator)
        .from_reader(line.as_bytes());
    let record = reader.records().flatten().next().unwrap_or_default();
    let cells = record.iter().map(|cell| cell.trim().trim_matches('"'));
    let cells = cells.filter(|cell| separator != b' ' || !cell.is_empty());
    cells.map(String::from).collect()
}

pub fn number(cell: &str, what: &str) -> Result<f64, String> {
    // No Eb/N0 or rate has thousands, so a comma in one is a decimal mark.
    let number = cell.replace(',', ".").replace('−', "-").parse::<f64>();
    (number.ok().filter(|number| number.is_finite()))
        .ok_or_else(|| format!("{what} is {cell:?}, which is not a number"))
}

pub fn count(cell: &str, what: &str) -> Result<u64, String> {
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
    match number(cell, what)? {
        count if count >= 0.0 && count.fract() == 0.0 => Ok(count as u64),
        _ => Err(format!("{what} is {cell:?}, which is not a count")),
    }
}

/// An error rate as it was printed.
pub struct Rate {
    pub value: f64,
    /// One unit of its last digit.
    precision: f64,
}

impl Rate {
    /// Whether `rate` could have been printed so, with 5% to spare.
    pub fn agrees_with(&self, rate: f64) -> bool {
        (rate - self.value).abs() <= self.precision / 2.0 + 0.05 * rate
    }
}

/// A rate, which is in per cent if its column or the cell itself says so.
pub fn rate(cell: &str, percent: bool) -> Result<Rate, String> {
    let digits = cell.trim_end_matches('%').trim_end().to_lowercase();
    let scale = if percent || cell.ends_with('%') {
        100.0
    } else {
        1.0
    };
    let value = number(&digits, "FER")? / scale;
    if !(0.0..=1.0).contains(&value) {
        return Err(format!("a FER of {cell} is not from 0 to 1"));
    }
    let (mantissa, exponent) = digits.split_once('e').unwrap_or((&digits, "0"));
    let decimals = mantissa.split_once(['.', ',']).map_or(0, |(_, d)| d.len());
    let precision = 10_f64.powf(number(exponent, "FER")? - decimals as f64) / scale;
    Ok(Rate { value, precision })
}
