//! The range of each design parameter. `field` is the field or the JSON key that gave the value.

use super::Ensemble;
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
    list_size: usize,
) -> Result<Levels, InvalidValue> {
    let stages = n.ilog2() as usize + 1;
    require!(
        levels.stages().count() <= stages,
        (field),
        " {levels} names too many stages; a block of {n} has {stages}, the channel included"
    );
    require!(
        levels.is_ternary() || takes_any_step(metric, list_size),
        metric,
        " {metric} has a cost for each of three messages only; for ",
        (field),
        " {levels} use ",
        metric,
        " node, or plain with a list of 1"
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

/// Whether a decoder decides from exact sums of messages, and so needs no cost for each bit.
fn takes_any_step(metric: Metric, list_size: usize) -> bool {
    metric == Metric::Node || (metric, list_size) == (Metric::Plain, 1)
}

pub(crate) fn block(
    field: &str,
    size: usize,
    metric: Metric,
    list_size: usize,
) -> Result<usize, InvalidValue> {
    let (most, alone) = (Step::MAX_SIZE, Step::MAX_LONE_SIZE);
    require!(
        list_size == 1 || size <= most,
        (field),
        " {size} is out of range; use a power of two from 1 to {most}, or up to {alone} with a list of 1"
    );
    power_of_two(field, size, 1..=if list_size == 1 { alone } else { most })?;
    require!(
        size == 1 || takes_any_step(metric, list_size),
        metric,
        " {metric} adds a cost at every bit, so it decides them one by one; for ",
        (field),
        " {size} use ",
        metric,
        " node, or plain with a list of 1"
    );
    Ok(size)
}

/// `list` is the field that gave the list size, and that size.
pub(crate) fn ensemble(
    field: &str,
    tries: usize,
    (list, list_size): (&str, usize),
    is_nr: bool,
) -> Result<usize, InvalidValue> {
    within(field, tries, 2..=Ensemble::MAX_TRIES)?;
    require!(
        !is_nr,
        (field),
        " tries SC on permutations that keep the code, and the rate matching and frozen bits of a \
         5G NR code leave it none of use; decode it with ",
        (list),
        " 8, or leave out ",
        nr,
        " for a symmetric code"
    );
    require!(
        list_size == 1,
        (field),
        " tries SC, which is a list of 1, but ",
        (list),
        " is {list_size}; leave out one of the two"
    );
    Ok(tries)
}

/// What `field` needs to put SC before a list. `list` is as for an [`ensemble`].
pub(crate) fn adaptive_list(
    field: &str,
    (list, list_size): (&str, usize),
    is_nr: bool,
) -> Result<(), InvalidValue> {
    require!(
        !is_nr,
        (field),
        " does not serve a 5G NR code; leave it out with ",
        nr,
        ", where ",
        prune,
        " auto saves a list's work on easy frames"
    );
    require!(
        list_size > 1,
        (field),
        " gives a second chance to a frame of which SC is not sure, and a list of 1 has none; add ",
        (list),
        " 8 or ",
        ensemble,
        " 16, or leave it out"
    );
    Ok(())
}

/// What the decoder of every 5G size needs. Each argument is a field and its value.
pub(crate) fn any_size(
    (list, list_size): (&str, usize),
    (block, size): (&str, usize),
) -> Result<(), InvalidValue> {
    require!(
        list_size > 1,
        (list),
        " 1 leaves a decoder of every size no distance to tell noise by; use 2 or more"
    );
    power_of_two(block, size, 1..=crate::nr::any_size::LARGEST_BLOCK).map(drop)
}
