//! The numbers that tell one code of a core from another.

use std::ops::Index;

use crate::datapath::table::{Column, Fields};
use crate::rtl::{Builder, Expr};

/// One parameter of one code. Zero means that the code does not use the feature.
pub struct Value {
    pub name: &'static str,
    pub doc: &'static str,
    pub value: usize,
}

impl Value {
    pub fn new(name: &'static str, doc: &'static str, value: impl Into<usize>) -> Self {
        let value = value.into();
        Self { name, doc, value }
    }
}

/// The columns of a table with a row for each code.
pub fn directory(rows: &[Vec<Value>]) -> Vec<Column> {
    let column = |(i, first): (usize, &Value)| {
        Column::new(
            first.name,
            first.doc,
            rows.iter().map(|row| Some(row[i].value)),
        )
    };
    rows[0].iter().enumerate().map(column).collect()
}

/// A row of that table, as signals. A parameter that is zero for every code has no bits, and the
/// logic that reads it falls away.
#[derive(Clone)]
pub struct Parameters(Vec<(&'static str, &'static str, Expr)>);

impl Parameters {
    /// The `fields` that have the names of any one code's `values`.
    pub fn new(fields: &Fields, values: &[Value]) -> Self {
        let field = |value: &Value| (value.name, value.doc, fields[value.name].clone());
        Self(values.iter().map(field).collect())
    }

    /// Those with these names.
    pub fn only(&self, names: &[&str]) -> Self {
        let wanted = self.0.iter().filter(|(name, ..)| names.contains(name));
        Self(wanted.cloned().collect())
    }

    /// The same parameters, as input ports of another module.
    pub fn inputs(&self, m: &mut Builder) -> Self {
        let port =
            |&(name, doc, ref value): &(_, _, Expr)| (name, doc, m.input(name, value.width(), doc));
        Self(self.0.iter().map(port).collect())
    }

    /// Connections to those ports, and to `others`.
    pub fn with<'a>(&'a self, others: &[(&'a str, &'a Expr)]) -> Vec<(&'a str, &'a Expr)> {
        let own = self.0.iter().map(|(name, _, value)| (*name, value));
        others.iter().copied().chain(own).collect()
    }

    /// Whether any code uses the feature.
    pub fn has(&self, name: &str) -> bool {
        self[name].width() > 0
    }

    /// A parameter that is set or clear, as one bit.
    pub fn flag(&self, name: &str) -> Expr {
        self[name].any()
    }
}

impl Index<&str> for Parameters {
    type Output = Expr;

    fn index(&self, name: &str) -> &Expr {
        let found = self.0.iter().find(|(other, ..)| *other == name);
        &found
            .unwrap_or_else(|| panic!("no parameter named {name}"))
            .2
    }
}
