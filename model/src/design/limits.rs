//! The range of each design parameter. `field` is the field or the JSON key that gave the value.

use crate::costs::{FixedPoint, Metric};
use crate::crc::Crc;
use crate::levels::Levels;
use crate::steps::Step;
use crate::support::{power_of_two, within};
use crate::{InvalidValue, require};

pub(crate) fn block_length(field: &str, n: usize) -> Result<usize, InvalidValue> {
    power_of_two(field, n, 8..=4096)
}

pub(crate) fn list_size(field: &str, size: usize) -> Result<usize, InvalidValue> {
    power_of_two(field, size, 1..=128)
}

pub(crate) fn payload(
    field: &str,
    k: usize,
    n: usize,
    crc: Option<Crc>,
) -> Result<usize, InvalidValue> {
    let crc_bits = crc.map_or(0, Crc::width);
    require!(
        crc_bits < n,
        "a {crc_bits}-bit CRC leaves no payload in a block of {n}; use a shorter CRC or a longer block"
    );
    let beside = crc.map_or(String::new(), |_| {
        format!(" beside its {crc_bits} CRC bits")
    });
    let most = n - crc_bits;
    require!(
        (1..=most).contains(&k),
        (field),
        " {k} is out of range; a block of {n} holds 1 to {most} payload bits{beside}"
    );
    Ok(k)
}

pub(crate) fn width(field: &str, bits: u32) -> Result<u32, InvalidValue> {
    within(field, bits, 2..=FixedPoint::MAX_BITS)
}

pub(crate) fn levels(
    field: &str,
    levels: Levels,
    n: usize,
    metric: Metric,
) -> Result<Levels, InvalidValue> {
    let stages = n.ilog2() as usize + 1;
    require!(
        levels.stages().count() <= stages,
        (field),
        " {levels} names too many stages; a block of {n} has {stages}, the channel included"
    );
    require!(
        levels.is_ternary() || metric == Metric::Node,
        metric,
        " {metric} has a cost for each of three messages only; for ",
        (field),
        " {levels} use ",
        metric,
        " node"
    );
    Ok(levels)
}

pub(crate) fn three_level_channel(levels: Levels) -> Result<(), InvalidValue> {
    require!(
        levels.at(0) == 3,
        flip,
        " and ",
        erase,
        " give a channel with three levels, but ",
        levels,
        " is {levels}; start that with 3, as in 3,7"
    );
    Ok(())
}

pub(crate) fn block(field: &str, size: usize, metric: Metric) -> Result<usize, InvalidValue> {
    power_of_two(field, size, 1..=Step::MAX_SIZE)?;
    require!(
        size == 1 || metric == Metric::Node,
        metric,
        " {metric} adds a cost at every bit, so it decides them one by one; for ",
        (field),
        " {size} use ",
        metric,
        " node"
    );
    Ok(size)
}
