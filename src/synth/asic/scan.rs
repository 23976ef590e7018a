//! Finds the few facts that the flow needs in a Liberty file, in one pass and little memory.

use std::collections::BTreeMap;
use std::io::{self, BufRead};
use std::iter::Peekable;
use std::ops::Range;

/// A library's cells and units.
#[derive(Debug, Default)]
pub struct Library {
    pub cells: BTreeMap<String, Cell>,
    /// The supply, in volts.
    pub voltage: Option<f64>,
    /// The unit of capacitance, in farads.
    pub capacitance_unit: Option<f64>,
}

#[derive(Debug, Default)]
pub struct Cell {
    /// Where its group stands in the file.
    pub bytes: Range<u64>,
    pub area: Option<f64>,
    pub is_flip_flop: bool,
    /// Of its clock pins together, in the library's unit.
    pub clock_capacitance: f64,
}

pub fn scan(file: impl BufRead) -> io::Result<Library> {
    let mut failure = None;
    let bytes = file.bytes();
    let bytes = bytes.map_while(|byte| byte.map_err(|error| failure = Some(error)).ok());
    let library = read(Tokens((0..).zip(bytes).peekable()));
    failure.map_or(Ok(library), Err)
}

fn read(tokens: impl Iterator<Item = (u64, Token)>) -> Library {
    let (mut library, mut cell, mut cell_name) = (Library::default(), Cell::default(), None);
    let (mut is_clock, mut capacitance) = (false, 0.0);
    // The open groups, and the latest word outside parentheses with its place and its arguments.
    let (mut groups, mut name, mut start, mut arguments) = (vec![], String::new(), 0, vec![]);
    let (mut in_arguments, mut is_value) = (false, false);
    for (place, token) in tokens {
        let depth = groups.len();
        match token {
            Token::Word(word) if in_arguments => arguments.push(word),
            Token::Word(value) if is_value => {
                is_value = false;
                match (depth, name.as_str()) {
                    (1, "nom_voltage") => library.voltage = value.parse().ok(),
                    (2, "area") => cell.area = value.parse().ok(),
                    (3, "clock") => is_clock = value == "true",
                    (3, "capacitance") => capacitance = value.parse().unwrap_or(0.0),
                    _ => {}
                }
            }
            Token::Word(word) => (name, start, arguments) = (word, place, Vec::new()),
            Token::Mark(b':') => is_value = !in_arguments,
            Token::Mark(b'(') => in_arguments = true,
            Token::Mark(b')') => {
                in_arguments = false;
                if let ("capacitive_load_unit", [size, unit]) = (name.as_str(), &arguments[..]) {
                    let farads = if unit.eq_ignore_ascii_case("ff") {
                        1e-15
                    } else {
                        1e-12
                    };
                    library.capacitance_unit = size.parse().ok().map(|size: f64| size * farads);
                }
            }
            Token::Mark(b'{') => {
                match (depth, name.as_str()) {
                    (1, kind) => {
                        cell = Cell::default();
                        cell.bytes.start = start;
                        cell_name = arguments.pop().filter(|_| kind == "cell");
                    }
                    (2, "ff") => cell.is_flip_flop = true,
                    (2, _) => (is_clock, capacitance) = (false, 0.0),
                    _ => {}
                }
                groups.push(std::mem::take(&mut name));
            }
            Token::Mark(b'}') => match (depth, groups.pop().as_deref()) {
                (3, Some("pin")) if is_clock => cell.clock_capacitance += capacitance,
                (2, _) => {
                    cell.bytes.end = place + 1;
                    let found = cell_name
                        .take()
                        .map(|name| (name, std::mem::take(&mut cell)));
                    library.cells.extend(found);
                }
                _ => {}
            },
            Token::Mark(_) => {}
        }
    }
    library
}

enum Token {
    /// A name, a number, or a string less its quotes.
    Word(String),
    Mark(u8),
}

/// Tokens, each with the place of its first byte.
struct Tokens<B: Iterator>(Peekable<B>);

impl<B: Iterator<Item = (u64, u8)>> Tokens<B> {
    fn take_while(&mut self, mut wanted: impl FnMut(u8) -> bool) -> Vec<u8> {
        std::iter::from_fn(|| Some(self.0.next_if(|&(_, byte)| wanted(byte))?.1)).collect()
    }

    fn skip(&mut self, wanted: u8) -> bool {
        self.0.next_if(|&(_, byte)| byte == wanted).is_some()
    }
}

impl<B: Iterator<Item = (u64, u8)>> Iterator for Tokens<B> {
    type Item = (u64, Token);

    fn next(&mut self) -> Option<Self::Item> {
        let is_mark = |byte| b"(){}:;,".contains(&byte);
        let is_blank = |byte: u8| byte.is_ascii_whitespace() || byte == b'\\';
        loop {
            let (place, first) = self.0.next()?;
            let word = match first {
                _ if is_blank(first) => continue,
                _ if is_mark(first) => return Some((place, Token::Mark(first))),
                b'/' if self.skip(b'/') => {
                    self.0.find(|&(_, byte)| byte == b'\n');
                    continue;
                }
                b'/' if self.skip(b'*') => {
                    while !(self.0.next()?.1 == b'*' && self.skip(b'/')) {}
                    continue;
                }
                b'"' => {
                    let text = Tokens::take_while(self, |byte| byte != b'"');
                    self.skip(b'"');
                    text
                }
                _ => {
                    let rest = Tokens::take_while(self, |byte| !is_blank(byte) && !is_mark(byte));
                    [vec![first], rest].concat()
                }
            };
            return Some((place, Token::Word(String::from_utf8_lossy(&word).into())));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cells_are_found_whatever_the_layout() {
        let flip_flop = "cell(\"dff\"){area:9.5\n ff (IQ, IQN) { next_state : \"D {\"; }
            pin (D) { capacitance : 7; clock : \"false\"; }
            pin (CK) { clock : true; capacitance : 2.5; timing () { capacitance : 1; } } }";
        let text = format!(
            "/* cell (no) {{ **/ library (a) {{ nom_voltage : 1.2; // cell (no) {{
            capacitive_load_unit (1, ff); wire_load (w) {{ area : 3; }}
            {flip_flop} cell \\\n (tap) {{ }} }}"
        );
        let library = scan(text.as_bytes()).unwrap();
        assert_eq!(
            library.voltage.zip(library.capacitance_unit),
            Some((1.2, 1e-15))
        );
        assert_eq!(Vec::from_iter(library.cells.keys()), ["dff", "tap"]);
        let (dff, tap) = (&library.cells["dff"], &library.cells["tap"]);
        assert_eq!(
            (dff.area, dff.is_flip_flop, dff.clock_capacitance),
            (Some(9.5), true, 2.5)
        );
        assert_eq!((tap.area, tap.is_flip_flop), (None, false));
        assert_eq!(
            &text[dff.bytes.start as usize..dff.bytes.end as usize],
            flip_flop
        );
    }
}
