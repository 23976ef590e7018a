//! Counts resources in the JSON netlists that Yosys and nextpnr write.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use serde::ser::SerializeMap;
use serde::{Deserialize, Serialize, Serializer};
use serde_json::Value;

use super::Family;

/// What a circuit takes of an FPGA.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Area {
    /// LUT sites in use: as logic, in a carry chain or as RAM.
    pub luts: usize,
    /// The inputs of each.
    pub lut_inputs: usize,
    /// Another name for `luts`. JSON has it only where they have four inputs.
    pub lut4: usize,
    /// Flip-flops.
    pub ff: usize,
    /// Block RAMs.
    pub bram: usize,
    /// Multiplier blocks.
    pub dsp: usize,
}

impl Serialize for Area {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("luts", &self.luts)?;
        map.serialize_entry("lut_inputs", &self.lut_inputs)?;
        if self.lut_inputs == 4 {
            map.serialize_entry("lut4", &self.lut4)?;
        }
        map.serialize_entry("ff", &self.ff)?;
        map.serialize_entry("bram", &self.bram)?;
        map.serialize_entry("dsp", &self.dsp)?;
        map.end()
    }
}

/// What one cell takes of an FPGA.
#[derive(Clone, Copy)]
pub enum Takes {
    Luts(usize),
    FlipFlop,
    /// A site with room for one of each.
    LogicCell {
        lut: bool,
        ff: bool,
    },
    Brams(usize),
    Dsp,
    /// Nothing that an [`Area`] counts.
    Nothing,
}

/// The cells of all instances of one module, not counting the modules inside it.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ModuleArea {
    /// The module's name.
    pub module: String,
    /// How many times it is used.
    pub instances: usize,
    /// The area of all of them.
    #[serde(flatten)]
    pub area: Area,
}

/// A RAM or a ROM, before it is mapped to the part.
pub struct Memory {
    pub name: String,
    pub bits: usize,
    pub is_written: bool,
}

#[derive(Deserialize)]
pub struct Netlist {
    modules: HashMap<String, Module>,
}

#[derive(Deserialize)]
struct Module {
    #[serde(default)]
    attributes: HashMap<String, Value>,
    cells: HashMap<String, Cell>,
    netnames: BTreeMap<String, Net>,
}

#[derive(Deserialize)]
pub struct Cell {
    #[serde(rename = "type")]
    kind: String,
    parameters: HashMap<String, Value>,
    connections: HashMap<String, Vec<Value>>,
}

#[derive(Deserialize)]
struct Net {
    bits: Vec<Value>,
}

impl Netlist {
    /// The area of the cells of a flat netlist whose names pass `filter`.
    pub fn area(&self, family: Family, filter: impl Fn(&str) -> bool) -> Area {
        Area::of(family, self.cells().filter(|(name, _)| filter(name)), 1)
    }

    /// The kinds of cell in a flat netlist that `family` cannot count.
    pub fn unknown_kinds(&self, family: Family) -> Vec<String> {
        let takes = family.description().takes;
        let unknown = self
            .cells()
            .filter(|(name, cell)| takes(name, cell).is_none());
        let kinds: BTreeSet<_> = unknown.map(|(_, cell)| cell.kind.clone()).collect();
        kinds.into_iter().collect()
    }

    /// The design's cells, without those inside the models of the part's primitives.
    pub fn cells(&self) -> impl Iterator<Item = (&String, &Cell)> {
        let own = self
            .modules
            .values()
            .filter(|module| !module.attributes.contains_key("blackbox"));
        own.flat_map(|module| &module.cells)
    }

    /// The memories of a netlist that is not yet mapped, by name.
    pub fn memories(&self) -> Vec<Memory> {
        let memory = |(name, cell): (&String, &Cell)| {
            let number =
                |key: &str| usize::from_str_radix(cell.parameters.get(key)?.as_str()?, 2).ok();
            Some(Memory {
                name: name.clone(),
                bits: number("WIDTH")? * number("SIZE")?,
                is_written: number("WR_PORTS")? > 0,
            })
        };
        let mut memories: Vec<Memory> = self.cells().filter_map(memory).collect();
        memories.sort_by(|a, b| a.name.cmp(&b.name));
        memories
    }

    /// The area of `top` and of each module under it, the largest first.
    pub fn area_by_module(&self, family: Family, top: &str) -> Vec<ModuleArea> {
        let mut instances = BTreeMap::new();
        self.count_instances(top, top, &mut instances);
        let mut areas: Vec<_> = instances
            .into_iter()
            .map(|(name, instances)| ModuleArea {
                module: name.to_owned(),
                instances,
                area: Area::of(family, &self.modules[name].cells, instances),
            })
            .collect();
        areas.sort_by_key(|module| std::cmp::Reverse(module.area.luts));
        areas
    }

    fn count_instances<'a>(&'a self, top: &str, name: &str, counts: &mut BTreeMap<&'a str, usize>) {
        // The part's primitives are modules too, but only the core's start with its name.
        let found = self.modules.get_key_value(name);
        if let Some((name, module)) = found.filter(|_| name.starts_with(top)) {
            *counts.entry(name).or_default() += 1;
            for cell in module.cells.values() {
                self.count_instances(top, &cell.kind, counts);
            }
        }
    }

    /// The Verilog's name for the register in `cell`, which the tools have renamed.
    pub fn register_name(&self, cell: &str) -> Option<&str> {
        self.modules.values().find_map(|module| {
            let ports = &module.cells.get(cell)?.connections;
            let output = ports.get("Q").or(ports.get("O"))?.first()?;
            let mut nets = module.netnames.iter();
            let (name, _) = nets.find(|(_, net)| net.bits.contains(output))?;
            Some(name.as_str())
        })
    }
}

impl Area {
    /// The area of `times` copies of these cells.
    fn of<'a>(
        family: Family,
        cells: impl IntoIterator<Item = (&'a String, &'a Cell)>,
        times: usize,
    ) -> Self {
        let description = family.description();
        let (names, cells): (Vec<_>, Vec<_>) = cells.into_iter().unzip();
        let [mut luts, mut ff, mut bram, mut dsp] = [(description.more_luts)(&cells), 0, 0, 0];
        for (name, cell) in names.into_iter().zip(cells) {
            match (description.takes)(name, cell) {
                Some(Takes::Luts(count)) => luts += count,
                Some(Takes::FlipFlop) => ff += 1,
                Some(Takes::LogicCell { lut, ff: held }) => {
                    luts += usize::from(lut);
                    ff += usize::from(held);
                }
                Some(Takes::Brams(count)) => bram += count,
                Some(Takes::Dsp) => dsp += 1,
                Some(Takes::Nothing) | None => {}
            }
        }
        Self {
            luts: times * luts,
            lut_inputs: family.lut_inputs(),
            lut4: times * luts,
            ff: times * ff,
            bram: times * bram,
            dsp: times * dsp,
        }
    }
}

impl Cell {
    pub fn kind(&self) -> &str {
        &self.kind
    }

    /// The nets on a port, if it has any.
    pub fn port(&self, name: &str) -> Option<&Vec<Value>> {
        self.connections.get(name).filter(|nets| !nets.is_empty())
    }

    pub fn flag(&self, parameter: &str) -> bool {
        let bits = self.parameters.get(parameter).and_then(Value::as_str);
        bits.is_some_and(|bits| bits.ends_with('1'))
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    fn cell(kind: &str, connections: Value) -> Value {
        json!({"type": kind, "parameters": {}, "connections": connections})
    }

    #[test]
    fn carries_and_lut_ram_count_as_luts_in_every_instance() {
        let netlist = json!({"modules": {
            "top": {"netnames": {}, "cells": {
                "a": cell("top_adder", json!({})),
                "b": cell("top_adder", json!({})),
                "ram": cell("TRELLIS_DPR16X4", json!({})),
                "sum": cell("CCU2C", json!({})),
            }},
            "top_adder": {"netnames": {}, "cells": {
                "lut": cell("SB_LUT4", json!({"I1": [2], "I2": [3]})),
                "shared": cell("SB_CARRY", json!({"I0": [2], "I1": [3]})),
                "lone": cell("SB_CARRY", json!({"I0": [4], "I1": ["0"]})),
                "ff": cell("SB_DFFE", json!({})),
            }},
            "SB_LUT4": {"netnames": {}, "cells": {}},
        }});
        let netlist: Netlist = serde_json::from_value(netlist).unwrap();
        let largest = |family| {
            let ModuleArea {
                module,
                instances,
                area,
            } = netlist.area_by_module(family, "top").remove(0);
            (module, instances, area.luts, area.ff)
        };
        assert_eq!(largest(Family::Ecp5), ("top".into(), 1, 8, 0));
        assert_eq!(largest(Family::Ice40), ("top_adder".into(), 2, 4, 2));
    }

    #[test]
    fn a_cell_that_the_family_does_not_know_is_named() {
        let cells = json!({"a": cell("RAM64M", json!({})), "b": cell("URAM288", json!({}))});
        let netlist = json!({"modules": {"top": {"netnames": {}, "cells": cells}}});
        let netlist: Netlist = serde_json::from_value(netlist).unwrap();
        assert_eq!(netlist.area(Family::Xilinx7, |_| true).luts, 4);
        assert_eq!(netlist.unknown_kinds(Family::Xilinx7), ["URAM288"]);
    }
}
