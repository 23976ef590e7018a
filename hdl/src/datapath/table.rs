//! A ROM of named fields, as a module of its own.

use std::collections::BTreeMap;
use std::ops::Index;

use crate::rtl::{Builder, Direction, Expr, Layout, Module, bits_for};

/// One field of a table, as narrow as its values allow. `None` is a row that does not care.
#[derive(Clone)]
pub struct Column {
    pub name: String,
    pub doc: String,
    pub values: Vec<Option<usize>>,
    /// What the field must have room for, in a table that is written at run time.
    pub most: usize,
}

/// A table whose row arrives a clock after its address. A field with one value takes no ROM.
pub struct Table {
    module: Module,
    constants: Vec<(String, usize)>,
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
            most: 0,
        }
    }

    pub fn up_to(self, most: usize) -> Self {
        Self { most, ..self }
    }

    pub fn largest(&self) -> usize {
        self.values.iter().flatten().copied().max().unwrap_or(0)
    }

    pub fn varies(&self) -> bool {
        let largest = self.largest();
        self.values.iter().flatten().any(|&value| value < largest)
    }
}

impl Table {
    /// A table with a row for each of `notes`.
    pub fn new(role: &str, doc: &str, notes: &[String], columns: Vec<Column>) -> Self {
        let (stored, fixed): (Vec<_>, Vec<_>) = columns.into_iter().partition(Column::varies);
        let layout = Layout::new(stored.iter().map(|c| (&c.name, bits_for(c.largest()))));
        let legend = stored.iter().map(|c| format!("\n  {}: {}", c.name, c.doc));
        let row = |(i, note): (usize, &String)| {
            let values = stored.iter().map(|column| column.values[i].unwrap_or(0));
            (values.collect(), note.clone())
        };
        let doc = doc.to_owned() + &legend.collect::<String>();
        let module = layout.rom(role, &doc, notes.iter().enumerate().map(row));
        let constant = |column: Column| (column.name.clone(), column.largest());
        Self::of(module, fixed.into_iter().map(constant).collect())
    }

    /// A table whose fields are the outputs of `module`, and these constants.
    pub fn of(module: Module, constants: Vec<(String, usize)>) -> Self {
        Self { module, constants }
    }

    /// Adds an instance `name` of the table to `m`.
    pub fn read(&self, m: &mut Builder, name: &str, address: &Expr) -> Fields {
        self.read_with(m, name, &[("address", address)])
    }

    /// The same, for a module with more inputs than its address.
    pub fn read_with(&self, m: &mut Builder, name: &str, inputs: &[(&str, &Expr)]) -> Fields {
        let outputs = m.instance(name, &self.module, inputs);
        let ports = self.module.ports().into_iter();
        let stored = ports.filter(|port| port.direction == Direction::Output);
        let stored = stored.map(|port| (port.name.clone(), outputs[&port.name].clone()));
        let constant = |(name, value): &(String, usize)| {
            (name.clone(), Expr::constant(*value, bits_for(*value)))
        };
        Fields(stored.chain(self.constants.iter().map(constant)).collect())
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
