//! JSON as it comes back from an editor, NumPy or MATLAB.

use std::path::Path;

use serde::de::DeserializeOwned;

use crate::error::InputError;

/// Reads a JSON file of at most `max_bytes`, as [`read`](super::encoding::read) and [`parse_json`] do.
pub fn read_json<T: DeserializeOwned>(path: &Path, max_bytes: u64) -> Result<T, InputError> {
    parse_json(&super::encoding::read(path, max_bytes)?)
        .map_err(|error| error.in_file(path.display()))
}

/// Parses JSON that may have title lines, comments (`//`, `/* */`, `#`, `%`), trailing commas, and
/// whole numbers written as `3.000e+00`.
pub fn parse_json<T: DeserializeOwned>(text: &str) -> Result<T, InputError> {
    serde_json::from_str(&strict_json(text)?).map_err(json_error)
}

/// Rewrites what [`parse_json`] takes as standard JSON, with everything on its old line.
pub(crate) fn strict_json(text: &str) -> Result<String, InputError> {
    let mut json = String::with_capacity(text.len());
    let mut rest = text.trim_start_matches('\u{feff}');
    // Whether the document has begun, and the place of a comma that no value has yet followed.
    let (mut begun, mut comma) = (false, None);
    while let Some(first) = rest.chars().next() {
        let line = rest
            .lines()
            .next()
            .filter(|_| !begun || matches!(first, '#' | '%' | '/' | '`'));
        let blank = match line {
            _ if first.is_whitespace() => Some(first.len_utf8()),
            _ if rest.starts_with("/*") => rest[2..].find("*/").map(|end| end + 4),
            Some(line) if begun || !matches!(first, '{' | '[') => Some(line.len()),
            _ => None,
        };
        let (token, after) = rest.split_at(blank.unwrap_or_else(|| token_length(rest, first)));
        rest = after;
        if blank.is_some() {
            json.push(' ');
            json.extend(token.matches('\n'));
            continue;
        }
        if let (Some(place), '}' | ']') = (comma, first) {
            json.replace_range(place..=place, " ");
        }
        (begun, comma) = (true, (first == ',').then_some(json.len()));
        push_token(&mut json, token);
    }
    match (begun, text.trim().is_empty()) {
        (true, _) => Ok(json),
        (false, true) => Err(InputError::new("it is empty; expected JSON")),
        (false, false) => Err(InputError::new("it is not JSON: no line starts with {")),
    }
}

/// The length of the string, number or single character that starts `text`.
fn token_length(text: &str, first: char) -> usize {
    let end = match first {
        '"' => {
            let mut escaped = true;
            let closes = |c: char| {
                let closes = c == '"' && !escaped;
                escaped = c == '\\' && !escaped;
                closes
            };
            text.find(closes).map(|quote| quote + 1)
        }
        '0'..='9' | '-' => text.find(|c: char| !c.is_ascii_digit() && !"+-.eE".contains(c)),
        _ => Some(first.len_utf8()),
    };
    end.unwrap_or(text.len())
}

fn push_token(json: &mut String, token: &str) {
    /// An `f64` holds every whole number up to this.
    const EXACT: f64 = (1u64 << 53) as f64;
    match token.parse::<f64>() {
        Ok(number) if number.fract() == 0.0 && number.abs() < EXACT => {
            json.push_str(&(number as i64).to_string());
        }
        _ => json.push_str(token),
    }
}

pub(crate) fn json_error(error: serde_json::Error) -> InputError {
    let cause = match error.classify() {
        serde_json::error::Category::Eof => {
            "the JSON ends early; is the file cut short?".to_owned()
        }
        serde_json::error::Category::Syntax => format!("not valid JSON: {}", json_cause(&error)),
        _ => json_cause(&error),
    };
    InputError::at(error.line().max(1), cause)
}

/// serde's message, without its position and with plain words for Rust's types.
pub(crate) fn json_cause(error: &serde_json::Error) -> String {
    let message = error.to_string();
    let cause = message
        .rsplit_once(" at line ")
        .map_or(&*message, |(cause, _)| cause);
    match cause.rsplit_once("expected ") {
        Some((start, "usize" | "u64" | "u32")) => {
            format!("{start}expected a whole number from 0 up")
        }
        Some((start, "u16")) => format!("{start}expected a whole number from 0 to 65535"),
        Some((start, "f64")) => format!("{start}expected a number"),
        _ => cause.to_owned(),
    }
}
