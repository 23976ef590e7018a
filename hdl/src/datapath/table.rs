//! A ROM of named fields, as a module of its own.

use std::collections::BTreeMap;
use std::ops::Index;

use crate::rtl::{Builder, Expr, Layout, Module, bits_for};

/// One field of a table, as narrow as its values allow. `None` is a row that does not care.
#[derive(Clone)]
pub struct Column {
    pub name: String,
    pub doc: String,
    pub values: Vec<Option<usize>>,
}

/// A table whose row arrives a clock after its address. A field with one value takes no ROM.
pub struct Table {
    module: Module,
    constants: BTreeMap<String, Expr>,
    stored: Vec<String>,
}

/// A row of a [`Table`], indexed by field name.
pub struct Fields(BTreeMap<String, Expr>);

impl Column {
    pub fn new(
        name: impl Into<String>,
        doc: impl Into<String>,
        values: impl IntoIterator<Item = Option<usize>>,
    ) -> Self {
        Self {
            name: name.into(),
            doc: doc.into(),
            values: values.into_iter().collect(),
        }
    }

    fn largest(&self) -> usize {
        self.values.iter().flatten().copied().max().unwrap_or(0)
    }
}

impl Table {
    /// A table with a row for each of `notes`.
    pub fn new(role: &str, doc: &str, notes: &[String], columns: Vec<Column>) -> Self {
        let varies = |column: &Column| {
            let largest = column.largest();
            column.values.iter().flatten().any(|&value| value < largest)
        };
        let (stored, fixed): (Vec<_>, Vec<_>) = columns.into_iter().partition(varies);
        let layout = Layout::new(stored.iter().map(|c| (&c.name, bits_for(c.largest()))));
        let legend = stored.iter().map(|c| format!("\n  {}: {}", c.name, c.doc));
        let row = |(i, note): (usize, &String)| {
            let values = stored.iter().map(|column| column.values[i].unwrap_or(0));
            (values.collect(), note.clone())
        };
        let rows = notes.iter().enumerate().map(row);
        let constant = |column: &Column| {
            let value = Expr::constant(column.largest(), bits_for(column.largest()));
            (column.name.clone(), value)
        };
        Self {
            module: layout.rom(role, &(doc.to_owned() + &legend.collect::<String>()), rows),
            constants: fixed.iter().map(constant).collect(),
            stored: stored.into_iter().map(|column| column.name).collect(),
        }
    }

    /// Adds an instance `name` of the table to `m`.
    pub fn read(&self, m: &mut Builder, name: &str, address: &Expr) -> Fields {
        let outputs = m.instance(name, &self.module, &[("address", address)]);
        let stored = (self.stored.iter()).map(|field| (field.clone(), outputs[field].clone()));
        Fields(stored.chain(self.constants.clone()).collect())
    }
}

impl IntoIterator for Fields {
    type Item = (String, Expr);
    type IntoIter = std::collections::btree_map::IntoIter<String, Expr>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.into_iter()
    }
}

impl Index<&str> for Fields {
    type Output = Expr;

    fn index(&self, field: &str) -> &Expr {
        (self.0.get(field)).unwrap_or_else(|| panic!("no field named {field}"))
    }
}
