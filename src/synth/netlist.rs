//! Counts resources in the JSON netlists that Yosys and nextpnr write.

use std::collections::{BTreeMap, HashMap, HashSet};

use serde::{Deserialize, Serialize};
use serde_json::Value;

/// What a circuit takes of an FPGA.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Area {
    /// LUT sites in use: as logic, in a carry chain or as RAM.
    pub lut4: usize,
    /// Flip-flops.
    pub ff: usize,
    /// Block RAMs.
    pub bram: usize,
    /// Multiplier blocks.
    pub dsp: usize,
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
    cells: HashMap<String, Cell>,
    netnames: BTreeMap<String, Net>,
}

#[derive(Deserialize)]
struct Cell {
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
    pub fn area(&self, filter: impl Fn(&str) -> bool) -> Area {
        let mut area = Area::default();
        let cells = self.modules.values().flat_map(|module| &module.cells);
        for (name, cell) in cells.filter(|(name, _)| filter(name)) {
            area.add(name, cell, 1);
        }
        area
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
        let cells = self.modules.values().flat_map(|module| &module.cells);
        let mut memories: Vec<Memory> = cells.filter_map(memory).collect();
        memories.sort_by(|a, b| a.name.cmp(&b.name));
        memories
    }

    /// The area of `top` and of each module under it, the largest first.
    pub fn area_by_module(&self, top: &str) -> Vec<ModuleArea> {
        let mut instances = BTreeMap::new();
        self.count_instances(top, top, &mut instances);
        let mut areas: Vec<_> = instances
            .into_iter()
            .map(|(name, instances)| ModuleArea {
                module: name.to_owned(),
                instances,
                area: self.modules[name].area(instances),
            })
            .collect();
        areas.sort_by_key(|module| std::cmp::Reverse(module.area.lut4));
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

impl Module {
    fn area(&self, instances: usize) -> Area {
        let mut area = Area::default();
        for (name, cell) in &self.cells {
            area.add(name, cell, instances);
        }
        // An iCE40 carry shares the site of a LUT that has the same two inputs, or takes its own.
        let inputs = |kind: &'static str, ports: [&'static str; 2]| {
            let cells = self.cells.values().filter(move |cell| cell.kind == kind);
            cells.map(move |cell| ports.map(|port| cell.connections.get(port)))
        };
        let luts: HashSet<_> = inputs("SB_LUT4", ["I1", "I2"]).collect();
        let lone_carries = inputs("SB_CARRY", ["I0", "I1"]).filter(|pair| !luts.contains(pair));
        area.lut4 += instances * lone_carries.count();
        area
    }
}

impl Area {
    fn add(&mut self, name: &str, cell: &Cell, times: usize) {
        match cell.kind.as_str() {
            "ICESTORM_LC" => {
                // nextpnr names a logic cell so when its LUT only leads to the flip-flop.
                let ff_alone = name.ends_with("_DFFLC") && !cell.flag("CARRY_ENABLE");
                self.lut4 += times * usize::from(!ff_alone);
                self.ff += times * usize::from(cell.flag("DFF_ENABLE"));
            }
            "TRELLIS_COMB" | "LUT4" | "SB_LUT4" => self.lut4 += times,
            "CCU2C" => self.lut4 += 2 * times,
            // Four sites hold the bits, and two more are the write port.
            "TRELLIS_DPR16X4" => self.lut4 += 6 * times,
            "TRELLIS_FF" => self.ff += times,
            "ICESTORM_RAM" | "DP16KD" | "PDPW16KD" => self.bram += times,
            "ICESTORM_DSP" | "SB_MAC16" | "MULT18X18D" => self.dsp += times,
            kind if kind.starts_with("SB_DFF") => self.ff += times,
            kind if kind.starts_with("SB_RAM40") => self.bram += times,
            _ => {}
        }
    }
}

impl Cell {
    fn flag(&self, parameter: &str) -> bool {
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
        let areas = netlist.area_by_module("top");
        let rows: Vec<_> = (areas.iter())
            .map(|row| (&*row.module, row.instances, row.area.lut4, row.area.ff))
            .collect();
        assert_eq!(rows, [("top", 1, 8, 0), ("top_adder", 2, 4, 2)]);
    }
}
