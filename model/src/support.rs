//! What the other tripolar crates share with this one. It is no part of the public interface.

use std::fmt::Display;
use std::ops::RangeInclusive;

pub use serde;

pub use crate::invalid::Part;
pub use crate::keyword::{Keyword, find_keyword};
use crate::{InvalidValue, require};

/// Gives back the `value` of `field` if it lies in `range`.
pub fn within<T: PartialOrd + Display>(
    field: &str,
    value: T,
    range: RangeInclusive<T>,
) -> Result<T, InvalidValue> {
    let (least, most) = (range.start(), range.end());
    require!(
        range.contains(&value),
        (field),
        " {value} is out of range; use {least} to {most}"
    );
    Ok(value)
}

/// Gives back the `value` of `field` if it is a power of two in `range`.
pub fn power_of_two(
    field: &str,
    value: usize,
    range: RangeInclusive<usize>,
) -> Result<usize, InvalidValue> {
    let (least, most) = (range.start(), range.end());
    require!(
        range.contains(&value),
        (field),
        " {value} is out of range; use a power of two from {least} to {most}"
    );
    let above = value.next_power_of_two();
    let below = above / 2;
    require!(
        value == above,
        (field),
        " {value} is not a power of two; try {below} or {above}"
    );
    Ok(value)
}

/// As [`power_of_two`], where the range ends at another parameter, called `what`.
pub fn power_of_two_up_to(
    field: &str,
    value: usize,
    range: RangeInclusive<usize>,
    what: &str,
) -> Result<usize, InvalidValue> {
    let most = *range.end();
    require!(
        value <= most,
        (field),
        " {value} is more than {what}, {most}; try {most}"
    );
    power_of_two(field, value, range)
}

/// Gives back the `value` of `field` if it is finite and above zero.
pub fn positive(field: &str, value: f64) -> Result<f64, InvalidValue> {
    require!(
        value > 0.0 && value.is_finite(),
        (field),
        " {value} is out of range; use a number above 0"
    );
    Ok(value)
}

/// Succeeds if a file's `format` is one from 1 to the `newest` that its reader knows.
pub fn known_format(format: u64, newest: u32) -> Result<(), InvalidValue> {
    require!(format != 0, "format 0 does not exist; the first is 1");
    require!(
        format <= newest.into(),
        "format {format} is newer than this version of tripolar, which reads up to format {newest}; upgrade tripolar"
    );
    Ok(())
}
