//! Reads and checks the cost tables of `design.json`.

use serde::de::DeserializeOwned;

use super::fields::{Field, Fields};
use super::limits;
use super::write::integer_key;
use crate::costs::{FixedPoint, Metric, NodeUse, NodeWeights, PLAIN_COSTS, Tables};
use crate::error::InputError;
use crate::support::positive;

/// Reads `metric`, and refuses the tables of another.
pub(super) fn read_metric(fields: &Fields) -> Result<Metric, InputError> {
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

pub(super) fn read_fixed_point(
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
pub(super) fn read_tables<T: DeserializeOwned + Copy>(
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
