//! Writes `design.json`: a key a line, and a table row a line.

use serde::Serialize;
use serde_json::{Value, json};

use super::{Design, StopRule, format};
use crate::channel::Crossover;
use crate::costs::{Metric, NodeWeights, Tables};
use crate::nr;

/// Indices on one line of the information set.
const INDICES_A_LINE: usize = 16;
/// Pairs on one line of the steps, or of a level's weights.
const PAIRS_A_LINE: usize = 8;

impl Design {
    /// The text of `design.json`, ending in a newline. [`from_json`](Self::from_json) reads it
    /// back as an equal design.
    pub fn to_json(&self) -> String {
        let scalars = [
            ("n", json!(self.n)),
            ("k", json!(self.k)),
            ("crc", json!(self.crc)),
            ("construction", json!(self.construction)),
            ("bit_order", json!(self.bit_order)),
            ("list", json!(self.list_size)),
            ("metric", json!(self.metric)),
            ("select", json!(self.selection)),
            ("design_ebn0_db", json!(self.design_ebn0)),
            match self.symbol_levels() {
                3 => ("threshold_llr", json!(self.threshold_llr())),
                _ => ("step_llr", json!(self.step_llr())),
            },
            ("metric_bits", json!(self.metric_bits())),
            ("cost_bits", json!(self.cost_bits())),
            ("cost_step", json!(self.cost_step())),
        ];
        let mut entries: Vec<_> = (scalars.into_iter().chain(self.optional_scalars()))
            .map(|(key, value)| (key, value.to_string()))
            .collect();
        entries.push(("info_set", array(&self.info_set, INDICES_A_LINE, 1)));
        if self.block() > 1 {
            let steps: Vec<_> = self
                .steps()
                .iter()
                .map(|step| [step.start, step.size])
                .collect();
            entries.push(("steps", array(&steps, PAIRS_A_LINE, 1)));
        }
        entries.push((integer_key(self.metric), table(self.tables())));
        if self.metric != Metric::Plain {
            entries.push((self.metric.name(), table(&self.real_tables)));
        }
        let used =
            format::newer_keys().filter(|(key, _)| entries.iter().any(|entry| entry.0 == *key));
        let format = used.map(|(_, format)| format).fold(1, u32::max);
        entries.insert(0, ("format", format.to_string()));
        let lines = entries
            .iter()
            .map(|(key, value)| format!("\"{key}\": {value}"));
        enclose(["{", "}"], lines, 0) + "\n"
    }

    /// The keys on one line that a design leaves out unless it uses them.
    fn optional_scalars(&self) -> Vec<(&'static str, Value)> {
        let (crossover, ensemble) = (self.crossover(), self.ensemble());
        let keys = [
            ("nr", json!(self.nr.map(nr::Code::kind))),
            ("any_size", json!(self.any_size)),
            ("e", json!(self.nr.map(nr::Code::e))),
            ("flip", json!(crossover.map(Crossover::flip))),
            ("erase", json!(crossover.map(Crossover::erase))),
            (
                "levels",
                json!(Some(self.levels()).filter(|levels| !levels.is_ternary())),
            ),
            ("systematic", json!(self.systematic.then_some(true))),
            (
                "block",
                json!(Some(self.block()).filter(|&block| block > 1)),
            ),
            ("prune_threshold", json!(self.prune_threshold())),
            ("ensemble", json!(ensemble.map(|ensemble| ensemble.tries))),
            (
                "automorphism",
                json!(ensemble.map(|ensemble| ensemble.map.columns())),
            ),
            (
                "spare_bits",
                json!(Some(self.spare_bits()).filter(|bits| !bits.is_empty())),
            ),
            ("first_try_block", json!(self.shortcuts.first_block)),
            ("sure_below", json!(self.stop_rule().map(StopRule::limits))),
            ("error_floor", json!(self.error_floor())),
        ];
        keys.into_iter()
            .filter(|(_, value)| !value.is_null())
            .collect()
    }
}

/// Serializes as the object in `design.json`.
impl Serialize for Design {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let object: Value =
            serde_json::from_str(&self.to_json()).map_err(serde::ser::Error::custom)?;
        object.serialize(serializer)
    }
}

/// The key of a metric's integer table. Its real table goes by the metric's name.
pub(super) fn integer_key(metric: Metric) -> &'static str {
    match metric {
        Metric::Plain | Metric::Epmu => "costs",
        Metric::Node => "weights",
    }
}

fn table<T: Serialize + Copy>(tables: &Tables<T>) -> String {
    let level = |nodes: &Vec<NodeWeights<T>>| {
        let pairs: Vec<_> = nodes
            .iter()
            .map(|node| [node.erasure, node.disagreement])
            .collect();
        array(&pairs, PAIRS_A_LINE, 2)
    };
    match tables {
        Tables::Leaf(bits) => array(bits, 1, 1),
        Tables::Node(levels) => enclose(["[", "]"], levels.iter().map(level), 1),
    }
}

fn array<T: Serialize>(items: &[T], per_line: usize, depth: usize) -> String {
    let line = |items: &[T]| {
        let texts: Vec<String> = items.iter().map(|item| json!(item).to_string()).collect();
        texts.join(", ")
    };
    enclose(["[", "]"], items.chunks(per_line).map(line), depth)
}

fn enclose([open, close]: [&str; 2], lines: impl Iterator<Item = String>, depth: usize) -> String {
    let indent = "  ".repeat(depth);
    let lines: Vec<String> = lines.map(|line| format!("{indent}  {line}")).collect();
    format!("{open}\n{}\n{indent}{close}", lines.join(",\n"))
}
