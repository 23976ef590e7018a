//! The values on one frame's line.

use super::tokens::{self, quoted};
use crate::trit::Trit;

/// A line of channel output.
pub(super) enum Received {
    /// Written with `+`, `0` and `-`.
    Signs(Vec<Trit>),
    Numbers(Vec<f64>),
}

/// The tokens of a line that should hold `length` values. Commas are decimal marks if that gives
/// the right count and taking them as separators does not.
pub(super) fn split(line: &str, length: usize) -> Vec<&str> {
    let plain = tokens::split(line);
    if plain.len() <= length || length == 1 {
        return plain;
    }
    let decimal = tokens::split_keeping_commas(line);
    let is_number = |token: &&str| {
        !token.starts_with(',') && !token.ends_with(',') && tokens::number(token).is_some()
    };
    if decimal.len() == length && decimal.iter().all(is_number) {
        decimal
    } else {
        plain
    }
}

/// Whether a line is a title or names the columns. A frame with a mistake in it is neither.
pub(super) fn is_header(tokens: &[&str], length: usize) -> bool {
    let numbers_columns = |first: u32| {
        let named = |(token, column): (&&str, u32)| *token == column.to_string();
        length > 2 && tokens.len() == length && tokens.iter().zip(first..).all(named)
    };
    let is_value = |token: &str| {
        let signs = token
            .chars()
            .filter(|c| "+-01\u{2212}".contains(*c))
            .count();
        tokens::number(token).is_some() || 4 * signs >= 3 * token.chars().count()
    };
    let values = tokens.iter().filter(|token| is_value(token)).count();
    let is_text = !is_value(tokens[0]) && 2 * values <= tokens.len();
    is_text || numbers_columns(0) || numbers_columns(1)
}

pub(super) fn bits(tokens: &[&str], length: usize) -> Result<Vec<bool>, String> {
    let mut bits = Vec::with_capacity(length);
    for token in tokens {
        let run = tokens::bits(token).ok_or_else(|| {
            format!(
                "{} is not a bit; use 0 and 1",
                culprit(token, "01", bits.len())
            )
        })?;
        bits.extend(run);
    }
    counted(bits, length, "bits")
}

pub(super) fn received(tokens: &[&str], length: usize) -> Result<Received, String> {
    let characters = tokens.iter().flat_map(|token| token.chars());
    // With one token a symbol, `-0` is a number and not two signs.
    let is_signs = |signs: &Vec<Trit>| tokens.len() != length || signs.len() == length;
    if let Some(signs) = characters.map(sign).collect::<Option<_>>().filter(is_signs) {
        return counted(signs, length, "symbols").map(Received::Signs);
    }
    if let [run] = tokens
        && run.len() > 2
        && run.chars().all(|c| c == '0' || c == '1')
    {
        return Err("this is a run of bits, not of the symbols +, 0 and -; for hard decisions use --input bits".into());
    }
    let number = |(place, token): (usize, &&str)| {
        tokens::number(token)
            .filter(|x| !x.is_nan())
            .ok_or_else(|| {
                let culprit = culprit(token, "+0-", place);
                format!("{culprit} is no symbol; use +, 0 and -, or numbers with separators")
            })
    };
    let numbers = tokens
        .iter()
        .enumerate()
        .map(number)
        .collect::<Result<_, _>>()?;
    counted(numbers, length, "values").map(Received::Numbers)
}

fn sign(c: char) -> Option<Trit> {
    match c {
        '+' => Some(Trit::Plus),
        '0' => Some(Trit::Erased),
        '-' | '\u{2212}' => Some(Trit::Minus),
        _ => None,
    }
}

/// Names the bad token that follows `before` good values, or the bad character in a long run.
fn culprit(token: &str, alphabet: &str, before: usize) -> String {
    let is_run = token.len() > 3 && tokens::number(token).is_none_or(|x| x > 1e3);
    match token
        .chars()
        .enumerate()
        .find(|(_, c)| !alphabet.contains(*c))
    {
        Some((place, c)) if is_run && place > 0 => {
            format!("{c:?} at position {}", before + place + 1)
        }
        _ => format!("{} at position {}", quoted(token), before + 1),
    }
}

fn counted<T>(values: Vec<T>, length: usize, unit: &str) -> Result<Vec<T>, String> {
    if values.len() == length {
        Ok(values)
    } else {
        Err(format!(
            "the frame has {} {unit}, but the design takes {length} a line",
            values.len()
        ))
    }
}
