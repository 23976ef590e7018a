//! Reads and checks `design.json`.
//!
//! The stored tables are the design: nothing is computed afresh and compared, so a file means the
//! same on every platform and may be edited. What is checked is that its parts fit each other.

use std::path::Path;

use super::fields::{Field, Fields};
use super::read_ensemble::{read_ensemble, read_first_block, read_stop_rule};
use super::read_nr::{read_any_size, read_nr};
use super::read_tables::{read_fixed_point, read_metric, read_tables};
use super::{Design, Shortcuts, format, limits};
use crate::channel::{Channel, Crossover};
use crate::code::info_mask;
use crate::costs::Metric;
use crate::crc::Crc;
use crate::error::InputError;
use crate::file::encoding;
use crate::file::json::strict_json;
use crate::levels::Levels;
use crate::nr::{self, Placement};
use crate::steps::Step;
use crate::support::{known_format, positive};

/// The largest design file. One with n = 4096 takes about 400 kB.
const MAX_BYTES: u64 = 4 << 20;

impl Design {
    /// Reads and checks a design file of up to 4 MiB.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, InputError> {
        let path = path.as_ref();
        Self::from_json(&encoding::read(path, MAX_BYTES)?)
            .map_err(|error| error.in_file(path.display()))
    }

    /// Reads and checks the text of a design file.
    pub fn from_json(json: &str) -> Result<Self, InputError> {
        let json = strict_json(json)?;
        let fields = Fields::parse(&json)?;
        check_format(&fields)?;
        let n = fields.get("n")?.read_within(limits::block_length)?;
        let crc: Option<Crc> = fields.read("crc")?;
        let nr = read_nr(&fields)?;
        let (k, placement) = match nr {
            Some(code) => (code.k(), Placement::of(code)),
            None => {
                let k = fields
                    .get("k")?
                    .read_within(|name, k| limits::payload(name, k, n, crc))?;
                let info_set = read_info_set(fields.get("info_set")?, n, k, crc)?;
                (k, Placement::in_order(info_set))
            }
        };
        let (info_set, rate) = (
            placement.info_set(),
            k as f64 / nr.map_or(n, nr::Code::e) as f64,
        );
        let list_size = fields.get("list")?.read_within(limits::list_size)?;
        let ensemble = read_ensemble(&fields, n, &info_set)?;
        let spare_bits = ensemble
            .as_ref()
            .map_or(&[][..], |ensemble| &ensemble.spare_bits);
        let is_decided = info_mask(n, &[&info_set, spare_bits].concat());
        let metric = read_metric(&fields)?;
        let fixed = read_fixed_point(&fields, metric, &is_decided)?;
        let real_tables = match metric {
            Metric::Plain => fixed.tables.map(f64::from),
            _ => read_tables(fields.get(metric.name())?, metric, n, |cost: f64| {
                (!(0.0..1e15).contains(&cost)).then(|| format!("holds {cost}; a cost is 0 to 1e15"))
            })?,
        };
        let design = Self {
            n,
            k,
            nr,
            any_size: None,
            shortcuts: read_shortcuts(&fields, &is_decided, &placement.forced, metric, list_size)?,
            ensemble,
            info_set,
            construction: read_word(fields.get("construction")?)?,
            crc,
            bit_order: fields.get("bit_order")?.read()?,
            list_size,
            metric,
            selection: fields.get("select")?.read()?,
            design_ebn0: fields.get("design_ebn0_db")?.read()?,
            channel: read_channel(&fields, n, rate, metric, list_size)?
                .feeding(nr.map(nr::Code::rate_matching)),
            systematic: fields.read("systematic")?.unwrap_or(false),
            real_tables,
            fixed,
        };
        read_any_size(&fields, design)
    }
}

/// Deserializes from the object in `design.json`, with the same checks.
impl<'de> serde::Deserialize<'de> for Design {
    fn deserialize<D: serde::Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        let object = serde_json::Value::deserialize(input)?;
        Self::from_json(&object.to_string()).map_err(|error| serde::de::Error::custom(error.cause))
    }
}

/// Reads a label that may end up in a comment, a table or a plot.
fn read_word(field: &Field) -> Result<String, InputError> {
    let word: String = field.read()?;
    let plain = word
        .chars()
        .all(|c| c.is_ascii_alphanumeric() || c == '_' || c == '-');
    if !plain || !(1..=32).contains(&word.len()) {
        return Err(field.error("must be a word of 1 to 32 letters, digits, - or _"));
    }
    Ok(word)
}

fn read_info_set(
    field: &Field,
    n: usize,
    k: usize,
    crc: Option<Crc>,
) -> Result<Vec<usize>, InputError> {
    let size = k + crc.map_or(0, Crc::width);
    let reason = match crc {
        Some(crc) => format!("k = {k} and {} CRC bits make {size}", crc.width()),
        None => format!("k is {k}"),
    };
    let mut set: Vec<usize> = Vec::new();
    for item in field.items(size, reason)? {
        let index: usize = item.read()?;
        let fault = match set.last() {
            _ if index >= n => format!("is {index}, out of range: indices run from 0 to {}", n - 1),
            _ if set.contains(&index) => format!("repeats index {index}"),
            Some(&last) if index < last => format!("is {index}, after {last}: the set must ascend"),
            _ => {
                set.push(index);
                continue;
            }
        };
        return Err(item.error(fault));
    }
    Ok(set)
}

/// Refuses a key that is newer than the file's format, as an older tripolar would pass over it.
fn check_format(fields: &Fields) -> Result<(), InputError> {
    let stated = fields
        .get("format")?
        .read_within(|_, stated| known_format(stated, format::NEWEST).map(|()| stated))?;
    for (key, first) in format::newer_keys().filter(|&(_, first)| stated < first.into()) {
        if let Some(field) = fields.optional(key)? {
            return Err(field.error(format!(
                "is a key of format {first}, but format is {stated}"
            )));
        }
    }
    Ok(())
}

fn read_channel(
    fields: &Fields,
    n: usize,
    rate: f64,
    metric: Metric,
    list_size: usize,
) -> Result<Channel, InputError> {
    let levels = match fields.optional("levels")? {
        Some(field) => {
            let levels = field.blame(Levels::new(&field.read_list()?))?;
            field.blame(limits::levels("levels", levels, n, metric, list_size))?
        }
        None => Levels::TERNARY,
    };
    let channel = match fields.optional("flip")?.or(fields.optional("erase")?) {
        Some(field) => {
            let (flip, erase) = (fields.read("flip")?, fields.read("erase")?);
            field.blame(limits::three_level_channel(levels))?;
            let crossover = Crossover::new(flip.unwrap_or(0.0), erase.unwrap_or(0.0));
            Channel::discrete(field.blame(crossover)?, levels)
        }
        None => Channel::gaussian(fields.get("design_ebn0_db")?.read()?, rate, levels),
    };
    Ok(channel.with_threshold(match levels.at(0) {
        3 => fields.get("threshold_llr")?.read_within(positive)?,
        _ => fields.get("step_llr")?.read_within(positive)? / 2.0,
    }))
}

fn read_shortcuts(
    fields: &Fields,
    is_decided: &[bool],
    forced: &[usize],
    metric: Metric,
    list_size: usize,
) -> Result<Shortcuts, InputError> {
    let mut shortcuts = Shortcuts::none(is_decided, forced);
    if let Some(field) = fields.optional("block")? {
        shortcuts.block =
            field.read_within(|name, size| limits::block(name, size, metric, list_size))?;
    }
    if shortcuts.block > 1 || fields.optional("steps")?.is_some() {
        shortcuts.steps = read_steps(fields.get("steps")?, is_decided, forced, shortcuts.block)?;
    }
    shortcuts.prune = fields.read("prune_threshold")?;
    shortcuts.first_block = read_first_block(fields, list_size)?;
    shortcuts.stop = read_stop_rule(fields)?;
    if shortcuts.block > 1 || shortcuts.prune.is_some() || shortcuts.stop.is_some() {
        shortcuts.floor = fields.read("error_floor")?;
    }
    Ok(shortcuts)
}

fn read_steps(
    field: &Field,
    is_decided: &[bool],
    forced: &[usize],
    block: usize,
) -> Result<Vec<Step>, InputError> {
    let bits: Vec<usize> = (0..is_decided.len())
        .filter(|&bit| is_decided[bit])
        .collect();
    let (mut rest, mut steps) = (&bits[..], Vec::new());
    for item in field.all_items()? {
        let [start, size] = item.read()?;
        let step = Step::new(is_decided, start, size).filter(|_| size <= block);
        let step = step.ok_or_else(|| {
            item.error(format!(
                "is no step: it must be [start,size] for an aligned run of up to {block} information \
                 bits, of which the first may be frozen if there are 4 or more"
            ))
        })?;
        let step = step.among(forced);
        let step = step
            .ok_or_else(|| item.error("holds a parity-check bit, which needs a step of its own"))?;
        if rest.first() != Some(&step.info_bits().start) {
            return Err(item.error("must hold the information bit after the step before it"));
        }
        rest = &rest[step.info_bits().len()..];
        steps.push(step);
    }
    match rest.first() {
        Some(bit) => Err(field.error(format!("leaves out the information bit {bit}"))),
        None => Ok(steps),
    }
}
