//! Reads and checks `design.json`.
//!
//! The stored tables are the design: nothing is computed afresh and compared, so a file means the
//! same on every platform and may be edited. What is checked is that its parts fit each other.

use std::path::Path;

use serde::de::DeserializeOwned;

use super::fields::{Field, Fields};
use super::write::integer_key;
use super::{Design, FORMAT, limits};
use crate::code::info_mask;
use crate::costs::{FixedPoint, Metric, NodeUse, NodeWeights, PLAIN_COSTS, Tables};
use crate::crc::Crc;
use crate::error::InputError;
use crate::support::{known_format, positive};
use crate::text;

/// The largest design file. One with n = 1024 takes about 120 kB.
const MAX_BYTES: u64 = 4 << 20;

impl Design {
    /// Reads and checks a design file of up to 4 MiB.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, InputError> {
        let path = path.as_ref();
        Self::from_json(&text::read(path, MAX_BYTES)?)
            .map_err(|error| error.in_file(path.display()))
    }

    /// Reads and checks the text of a design file.
    pub fn from_json(json: &str) -> Result<Self, InputError> {
        let json = text::strict_json(json)?;
        let fields = Fields::parse(&json)?;
        fields
            .get("format")?
            .read_within(|_, format| known_format(format, FORMAT).map(|()| format))?;
        let n = fields.get("n")?.read_within(limits::block_length)?;
        // MATLAB rewrites null as [], and other tools drop the key.
        let crc = fields
            .find("crc")?
            .filter(|crc| crc.read::<[u8; 0]>().is_err());
        let crc: Option<Crc> = crc.map_or(Ok(None), Field::read)?;
        let k = fields
            .get("k")?
            .read_within(|name, k| limits::payload(name, k, n, crc))?;
        let info_set = read_info_set(fields.get("info_set")?, n, k, crc)?;
        let is_info = info_mask(n, &info_set);
        let metric = read_metric(&fields)?;
        let fixed = read_fixed_point(&fields, metric, &is_info)?;
        let real_tables = match metric {
            Metric::Plain => fixed.tables.map(f64::from),
            _ => read_tables(fields.get(metric.name())?, metric, n, |cost: f64| {
                (!(0.0..1e15).contains(&cost)).then(|| format!("holds {cost}; a cost is 0 to 1e15"))
            })?,
        };
        Ok(Self {
            n,
            k,
            info_set,
            construction: read_word(fields.get("construction")?)?,
            crc,
            bit_order: fields.get("bit_order")?.read()?,
            list_size: fields.get("list")?.read_within(limits::list_size)?,
            metric,
            selection: fields.get("select")?.read()?,
            design_ebn0: fields.get("design_ebn0_db")?.read()?,
            threshold_llr: fields.get("threshold_llr")?.read_within(positive)?,
            real_tables,
            fixed,
        })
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

/// Reads `metric`, and refuses the tables of another.
fn read_metric(fields: &Fields) -> Result<Metric, InputError> {
    let field = fields.get("metric")?;
    let metric: Metric = field.read()?;
    for key in ["costs", "weights", "epmu", "node"] {
        let belongs = key == integer_key(metric) || key == metric.name();
        if belongs != fields.find(key)?.is_some() {
            let state = if belongs { "lacks" } else { "holds" };
            return Err(field.error(format!(
                "is {metric}, but the file {state} the table \"{key}\"; run `tripolar design` to change the metric"
            )));
        }
    }
    Ok(metric)
}

fn read_fixed_point(
    fields: &Fields,
    metric: Metric,
    is_info: &[bool],
) -> Result<FixedPoint, InputError> {
    let metric_bits = fields.get("metric_bits")?.read_within(limits::width)?;
    let cost_bits = fields.get("cost_bits")?.read_within(limits::width)?;
    if cost_bits > metric_bits {
        let fault = format!("{cost_bits} is wider than metric_bits {metric_bits}");
        return Err(fields.get("cost_bits")?.error(fault));
    }
    let field = fields.get(integer_key(metric))?;
    let tables = read_tables(field, metric, is_info.len(), |cost: u16| {
        (cost >> cost_bits != 0)
            .then(|| format!("holds {cost}, which does not fit cost_bits {cost_bits}"))
    })?;
    match &tables {
        Tables::Node(weights) => check_node_use(field, weights, is_info)?,
        Tables::Leaf(costs) if metric == Metric::Plain => {
            if let Some(bit) = costs.iter().position(|costs| *costs != PLAIN_COSTS) {
                let fault = format!(
                    "is not {PLAIN_COSTS:?}, as metric plain has it; edit an epmu design instead"
                );
                return Err(field.items(costs.len(), "")?[bit].error(fault));
            }
        }
        Tables::Leaf(_) => {}
    }
    Ok(FixedPoint {
        tables,
        cost_bits,
        cost_step: fields.get("cost_step")?.read_within(positive)?,
        metric_bits,
    })
}

/// Reads a table of the shape that `metric` and `n` call for. `fault` says what is wrong with an
/// entry, if anything.
fn read_tables<T: DeserializeOwned + Copy>(
    field: &Field,
    metric: Metric,
    n: usize,
    fault: impl Fn(T) -> Option<String>,
) -> Result<Tables<T>, InputError> {
    let check = |item: &Field, entries: &[T]| match entries.iter().find_map(|&entry| fault(entry)) {
        Some(fault) => Err(item.error(fault)),
        None => Ok(()),
    };
    if metric != Metric::Node {
        let bit = |item: &Field| {
            let costs: [[T; 2]; 3] = item.read()?;
            check(item, costs.as_flattened()).map(|()| costs)
        };
        let bits = field.items(n, format!("n is {n}"))?;
        return bits
            .iter()
            .map(bit)
            .collect::<Result<_, _>>()
            .map(Tables::Leaf);
    }
    let node = |item: &Field| {
        let [erasure, disagreement]: [T; 2] = item.read()?;
        check(item, &[erasure, disagreement]).map(|()| NodeWeights {
            erasure,
            disagreement,
        })
    };
    let levels = nodes(field, n)?;
    let levels = levels.iter().map(|level| level.iter().map(node).collect());
    levels.collect::<Result<_, _>>().map(Tables::Node)
}

/// The entries of a `node` table, as `[level][block]`.
fn nodes<'a>(field: &Field<'a>, n: usize) -> Result<Vec<Vec<Field<'a>>>, InputError> {
    let depth = n.ilog2() as usize;
    let levels = field.items(depth, format!("n = {n} has {depth} levels"))?;
    let blocks = |(level, item): (usize, &Field<'a>)| {
        item.items(n >> level, format!("that level has {} nodes", n >> level))
    };
    levels.iter().enumerate().map(blocks).collect()
}

/// Checks that the weights are zero exactly where the information set makes them useless.
fn check_node_use(
    field: &Field,
    weights: &[Vec<NodeWeights>],
    is_info: &[bool],
) -> Result<(), InputError> {
    let (items, uses) = (nodes(field, is_info.len())?, NodeUse::of_tree(is_info));
    let nodes = weights.iter().flatten().zip(uses.iter().flatten());
    for ((&node, &used), item) in nodes.zip(items.iter().flatten()) {
        if node != used.keep(node.erasure, node.disagreement.max(1)) {
            let rule = match used {
                NodeUse::Neither => "must be [0,0]",
                NodeUse::Disagreements => "must be [0,D] with D at least 1",
                NodeUse::Both => "must be [E,D] with D at least 1",
            };
            return Err(item.error(format!(
                "{rule} for this info_set; to change the set, run `tripolar design --info-file`"
            )));
        }
    }
    Ok(())
}
