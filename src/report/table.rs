//! Tables of text.

/// Rows under a heading.
pub struct Table {
    rows: Vec<Vec<String>>,
    /// How many columns at the start hold words, which are set to the left.
    word_columns: usize,
}

impl Table {
    /// A table whose first `word_columns` hold words, and the rest numbers.
    pub fn new<S: ToString>(heading: impl IntoIterator<Item = S>, word_columns: usize) -> Self {
        Self {
            rows: vec![heading.into_iter().map(|cell| cell.to_string()).collect()],
            word_columns,
        }
    }

    /// Adds a row.
    pub fn push(&mut self, row: impl IntoIterator<Item = String>) {
        self.rows.push(row.into_iter().collect());
    }

    /// In aligned columns, for a terminal.
    pub fn text(&self) -> String {
        let lines = self
            .padded()
            .map(|row| row.join("  ").trim_end().to_owned());
        lines.collect::<Vec<_>>().join("\n")
    }

    /// As Markdown.
    pub fn markdown(&self) -> String {
        let line = |row: Vec<String>| format!("| {} |", row.join(" | "));
        let mut lines: Vec<String> = self.padded().map(line).collect();
        let rule = |column| {
            if column < self.word_columns {
                "---"
            } else {
                "--:"
            }
            .to_owned()
        };
        lines.insert(1, line((0..self.rows[0].len()).map(rule).collect()));
        lines.join("\n")
    }

    /// For tables of numbers, which need no quoting.
    pub fn csv(&self) -> String {
        let lines = self.rows.iter().map(|row| row.join(","));
        lines.collect::<Vec<_>>().join("\n")
    }

    fn padded(&self) -> impl Iterator<Item = Vec<String>> {
        let width = |column: usize| {
            let cells = self.rows.iter().filter_map(|row| row.get(column));
            cells.map(|cell| cell.chars().count()).max().unwrap_or(0)
        };
        let widths: Vec<usize> = (0..self.rows[0].len()).map(width).collect();
        self.rows.iter().map(move |row| {
            let pad = |(column, (cell, &width))| match column < self.word_columns {
                true => format!("{cell:<width$}"),
                false => format!("{cell:>width$}"),
            };
            row.iter().zip(&widths).enumerate().map(pad).collect()
        })
    }
}

/// Decibels to a hundredth, or a dash.
pub fn decibels(value: Option<f64>) -> String {
    value.map_or("-".into(), |value| format!("{value:.2}"))
}

/// The same with a sign.
pub fn signed_decibels(value: Option<f64>) -> String {
    // Adding zero turns a negative zero into a positive one.
    let rounded = value.map(|value| (value * 100.0).round() / 100.0 + 0.0);
    rounded.map_or("-".into(), |value| format!("{value:+.2}"))
}

/// A label and a value on each line, the values in one column.
pub fn fields_text(fields: &[(&str, String)]) -> String {
    let width = fields.iter().map(|(label, _)| label.len()).max();
    let width = width.unwrap_or(0);
    let lines = fields
        .iter()
        .map(|(label, value)| format!("{label:width$}  {value}"));
    lines.collect::<Vec<_>>().join("\n")
}
