//! The range of each design parameter. `name` is the flag or the JSON key that gave the value.

use crate::costs::FixedPoint;
use crate::crc::Crc;
use crate::error::{InvalidValue, require};

pub(super) fn block_length(name: &str, n: usize) -> Result<(), InvalidValue> {
    power_of_two(name, n, 8, 1024)
}

pub(super) fn list_size(name: &str, size: usize) -> Result<(), InvalidValue> {
    power_of_two(name, size, 1, 128)
}

fn power_of_two(name: &str, value: usize, least: usize, most: usize) -> Result<(), InvalidValue> {
    require!(
        (least..=most).contains(&value),
        "{name} {value} is out of range; use a power of two from {least} to {most}"
    );
    let above = value.next_power_of_two();
    require!(
        value == above,
        "{name} {value} is not a power of two; try {} or {above}",
        above / 2
    );
    Ok(())
}

pub(super) fn payload(
    name: &str,
    k: usize,
    n: usize,
    crc: Option<Crc>,
) -> Result<(), InvalidValue> {
    let crc_bits = crc.map_or(0, Crc::width);
    require!(
        crc_bits < n,
        "a {crc_bits}-bit CRC leaves no payload in a block of {n}; use a shorter CRC or a longer block"
    );
    let beside = crc.map_or(String::new(), |_| {
        format!(" beside its {crc_bits} CRC bits")
    });
    require!(
        (1..=n - crc_bits).contains(&k),
        "{name} {k} is out of range; a block of {n} holds 1 to {} payload bits{beside}",
        n - crc_bits
    );
    Ok(())
}

pub(super) fn width(name: &str, bits: u32) -> Result<(), InvalidValue> {
    require!(
        (2..=FixedPoint::MAX_BITS).contains(&bits),
        "{name} {bits} is out of range; use 2 to {}",
        FixedPoint::MAX_BITS
    );
    Ok(())
}

pub(super) fn positive(name: &str, value: f64) -> Result<(), InvalidValue> {
    require!(
        value > 0.0 && value.is_finite(),
        "{name} {value} is out of range; use a number above 0"
    );
    Ok(())
}
