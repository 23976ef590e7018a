//! Tables of text.

use std::ops::Range;

use comfy_table::{CellAlignment, presets};

/// Rows under a heading.
#[derive(Clone, Debug)]
pub struct Table {
    rows: Vec<Vec<String>>,
    /// The columns that hold words, which are set to the left. Numbers are set to the right.
    word_columns: Range<usize>,
}

impl Table {
    /// A table whose `word_columns` hold words, and the rest numbers.
    pub fn new<S: ToString>(
        heading: impl IntoIterator<Item = S>,
        word_columns: Range<usize>,
    ) -> Self {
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
        self.lay_out(presets::NOTHING, (0, 2))
    }

    /// As Markdown.
    pub fn markdown(&self) -> String {
        self.lay_out(presets::ASCII_MARKDOWN, (1, 1))
    }

    /// For tables of numbers, which need no quoting.
    pub fn csv(&self) -> String {
        let lines = self.rows.iter().map(|row| row.join(","));
        lines.collect::<Vec<_>>().join("\n")
    }

    fn lay_out(&self, style: comfy_table::TableStyle, padding: (u16, u16)) -> String {
        let mut table = comfy_table::Table::new();
        table.load_style(style).set_header(&self.rows[0]);
        table.add_rows(&self.rows[1..]);
        for (place, column) in table.column_iter_mut().enumerate() {
            column.set_padding(padding);
            if !self.word_columns.contains(&place) {
                column.set_cell_alignment(CellAlignment::Right);
            }
        }
        table.trim_fmt()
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
    let rows = (fields.iter()).map(|(label, value)| vec![label.to_string(), value.clone()]);
    let table = Table {
        rows: rows.collect(),
        word_columns: 0..2,
    };
    if fields.is_empty() {
        String::new()
    } else {
        table.text()
    }
}
