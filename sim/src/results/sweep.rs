//! The values that a run steps through.

use std::str::FromStr;

use tripolar_model::{EbN0, InvalidValue};

use crate::Error;

const MOST_POINTS: usize = 1000;

/// Values that are ascending, distinct, and rounded so that a point is the same number in every
/// sweep that has it.
#[derive(Clone, Debug)]
pub struct Sweep(Vec<f64>);

impl Sweep {
    /// The values.
    pub fn values(&self) -> &[f64] {
        &self.0
    }

    /// The values to a millionth, as decibels are kept.
    pub fn decibels(&self) -> Vec<f64> {
        rounded(&self.0, 1e6)
    }

    /// The values as Eb/N0.
    pub fn ebn0(&self) -> Result<Vec<EbN0>, InvalidValue> {
        self.decibels().into_iter().map(EbN0::from_db).collect()
    }
}

/// To the nearest of `parts` in a unit, in order and each once.
fn rounded(values: &[f64], parts: f64) -> Vec<f64> {
    // Adding zero turns a negative zero into a positive one.
    let round = |value: &f64| (value * parts).round() / parts + 0.0;
    let mut values: Vec<f64> = values.iter().map(round).collect();
    values.sort_by(f64::total_cmp);
    values.dedup();
    values
}

impl FromStr for Sweep {
    type Err = Error;

    /// Reads `X` or `FROM:STEP:TO`, or several with commas between.
    fn from_str(text: &str) -> Result<Self, Error> {
        Self::parse(text).map_err(Error::input)
    }
}

impl Sweep {
    fn parse(text: &str) -> Result<Self, String> {
        let mut values = Vec::new();
        for part in text.split(',') {
            let numbers = part.split(':').map(number);
            match numbers.collect::<Result<Vec<f64>, _>>()?[..] {
                [value] => values.push(value),
                [from, step, to] => values.extend(range(from, step, to)?),
                _ => {
                    return Err(format!(
                        "`{part}` is neither X nor FROM:STEP:TO; try 2:0.5:4"
                    ));
                }
            }
        }
        let values = rounded(&values, 1e12);
        match values.len() <= MOST_POINTS {
            true => Ok(Self(values)),
            false => Err(too_many()),
        }
    }
}

fn number(text: &str) -> Result<f64, String> {
    let value = text.trim().parse().ok().filter(|x: &f64| x.is_finite());
    value.ok_or_else(|| format!("`{text}` is not a number; write X or FROM:STEP:TO"))
}

fn range(from: f64, step: f64, to: f64) -> Result<Vec<f64>, String> {
    let steps = (to - from) / step;
    if step == 0.0 || steps < 0.0 {
        return Err(format!("steps of {step} never lead from {from} to {to}"));
    }
    if steps < 1.0 - 1e-9 && from != to {
        return Err(format!(
            "the step {step} is longer than from {from} to {to}; the order is FROM:STEP:TO"
        ));
    }
    if steps > MOST_POINTS as f64 {
        return Err(too_many());
    }
    let indices = 0..=(steps + 1e-9) as usize;
    Ok(indices.map(|i| from + i as f64 * step).collect())
}

fn too_many() -> String {
    format!("a sweep has at most {MOST_POINTS} points; take a longer step")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn values(text: &str) -> Vec<f64> {
        text.parse::<Sweep>().unwrap().0
    }

    #[test]
    fn a_range_ends_on_its_last_value_despite_rounding() {
        assert_eq!(values("0:0.1:0.3"), [0.0, 0.1, 0.2, 0.3]);
        assert_eq!(values("-1:0.75:1"), [-1.0, -0.25, 0.5]);
    }

    #[test]
    fn values_are_sorted_and_counted_once() {
        assert_eq!(values("3, 2:-1:1,2"), [1.0, 2.0, 3.0]);
    }

    #[test]
    fn errors_name_the_cause() {
        for (text, cause) in [
            ("1:0:2", "never lead"),
            ("3:1:2", "never lead"),
            ("1:4:1.5", "FROM:STEP:TO"),
            ("1:2", "FROM:STEP:TO"),
            ("nan", "not a number"),
            ("0:1e-300:1", "at most"),
        ] {
            let error = text.parse::<Sweep>().unwrap_err().to_string();
            assert!(error.contains(cause), "{text}: {error}");
        }
    }
}
