//! Splits a line of numbers, whatever separates or surrounds them.

/// The values on a line, without its comment, brackets, quotes, or the `name = array(` around them.
pub(super) fn split(line: &str) -> Vec<&str> {
    fields(line, |c| c == ',' || separates(c))
}

/// As [`split`], for a line whose commas are decimal marks.
pub(super) fn split_keeping_commas(line: &str) -> Vec<&str> {
    fields(line, separates)
}

fn fields(line: &str, separates: impl Fn(char) -> bool) -> Vec<&str> {
    let line = without_label(without_comment(line));
    // MATLAB continues a line with three dots.
    let line = line.trim_end().trim_end_matches("...");
    let wrapper = |token: &str| token.starts_with("np.") || token.starts_with("dtype=");
    line.split(separates)
        .filter(|token| !token.is_empty() && !wrapper(token))
        .collect()
}

fn without_comment(line: &str) -> &str {
    // A spreadsheet's failed cell must be reported, not taken for a comment.
    const CELL_ERRORS: [&str; 6] = ["#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NUM!", "#NAME?"];
    let starts_comment = |&place: &usize| {
        let rest = &line[place..];
        (!rest.starts_with('/') || rest.starts_with("//"))
            && !CELL_ERRORS.iter().any(|e| rest.starts_with(e))
    };
    let mut marks = line.match_indices(['#', '%', '/']).map(|(place, _)| place);
    &line[..marks.find(starts_comment).unwrap_or(line.len())]
}

/// The first lone number in round brackets, which is how a spreadsheet may write a negative one.
pub(super) fn bracketed_number(line: &str) -> Option<&str> {
    let mut cells = without_comment(line).split([',', ';', '\t', ' ', '"']);
    cells.find(|cell| {
        cell.strip_prefix('(')
            .and_then(|rest| number(rest.strip_suffix(')')?))
            .is_some()
    })
}

fn separates(c: char) -> bool {
    c.is_whitespace() || ";:|[](){}\"'`\u{feff}\u{200b}\u{1a}".contains(c)
}

/// Drops the `frozen =`, `array(` or `"info":` before an opening bracket.
fn without_label(line: &str) -> &str {
    let start = line.trim_start_matches(separates);
    if !start.starts_with(|c: char| c.is_alphabetic() || c == '_') {
        return line;
    }
    let mut brackets = line
        .match_indices(['[', '{'])
        .map(|(place, _)| line.split_at(place));
    let labelled = brackets.find(|(label, _)| label.trim_end().ends_with(['=', '(', ':']));
    labelled.map_or(line, |(_, values)| values)
}

/// A token as a number. `True` and `False` are 1 and 0, and a typeset minus sign is a minus.
pub(super) fn number(token: &str) -> Option<f64> {
    token
        .parse()
        .ok()
        .or_else(|| match token.to_ascii_lowercase().as_str() {
            "true" => Some(1.0),
            "false" => Some(0.0),
            other => other
                .replace('\u{2212}', "-")
                .replace(',', ".")
                .parse()
                .ok(),
        })
}

/// The bits of a token: a run of `0` and `1`, or one number that equals either.
pub(super) fn bits(token: &str) -> Option<Vec<bool>> {
    if token.bytes().all(|byte| matches!(byte, b'0' | b'1')) {
        return Some(token.bytes().map(|byte| byte == b'1').collect());
    }
    number(token)
        .filter(|&x| x == 0.0 || x == 1.0)
        .map(|x| vec![x == 1.0])
}

/// A token in quotes, shortened and escaped for an error message.
pub(super) fn quoted(token: &str) -> String {
    match token.char_indices().nth(24) {
        Some((end, _)) => format!("{:?}...", &token[..end]),
        None => format!("{token:?}"),
    }
}
