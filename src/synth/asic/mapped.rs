//! What Yosys mapped a circuit to, from its JSON. Its text changes from one version to the next.

use std::collections::BTreeMap;

use serde::Deserialize;

use super::scan::Library;
use crate::synth::workspace::Workspace;
use crate::{Error, Result};

/// The standard cells of one flat module.
#[derive(Default)]
pub struct Mapped {
    /// The kinds of cell that it uses.
    pub names: Vec<String>,
    pub cells: usize,
    pub flip_flops: usize,
    pub area: f64,
    /// Of all its clock pins, in the library's unit.
    pub clock_capacitance: f64,
}

#[derive(Deserialize)]
struct Modules<M> {
    modules: BTreeMap<String, M>,
}

impl Mapped {
    /// Reads the output of `stat -json`. Its areas are the library's, as Yosys 0.23 gives none.
    pub fn read(workspace: &Workspace, file: &str, library: &Library) -> Result<Self> {
        #[derive(Deserialize)]
        struct Statistics {
            num_cells_by_type: BTreeMap<String, usize>,
        }
        let path = workspace.dir().join(file).display().to_string();
        // Yosys 0.23 leaves a comma after the last module, which this reader takes.
        let statistics = tripolar_model::text::parse_json(&workspace.read(file)?);
        let statistics: Modules<Statistics> =
            statistics.map_err(|error| Error::failed(error.in_file(&path)))?;
        let modules = statistics.modules.into_values();
        let mut mapped = Self::default();
        for (name, count) in modules.flat_map(|module| module.num_cells_by_type) {
            let Some(cell) = library.cells.get(&name) else {
                let cause = format!("{path}: Yosys left {name}, which is no cell of the library");
                return Err(Error::failed(cause));
            };
            let no_area = || Error::input(format!("the Liberty file gives no area for {name}"));
            mapped.area += count as f64 * cell.area.ok_or_else(no_area)?;
            mapped.clock_capacitance += count as f64 * cell.clock_capacitance;
            mapped.flip_flops += count * usize::from(cell.is_flip_flop);
            mapped.cells += count;
            mapped.names.push(name);
        }
        match mapped.area > 0.0 {
            true => Ok(mapped),
            false => Err(Error::failed(format!("{path}: Yosys reported no cells"))),
        }
    }
}

/// The bits of all the RAMs in a JSON netlist of nothing else.
pub fn memory_bits(workspace: &Workspace, file: &str) -> Result<u64> {
    #[derive(Deserialize)]
    struct Module {
        cells: BTreeMap<String, Memory>,
    }
    #[derive(Deserialize)]
    struct Memory {
        parameters: Shape,
    }
    /// In binary.
    #[derive(Deserialize)]
    #[serde(rename_all = "UPPERCASE")]
    struct Shape {
        width: String,
        size: String,
    }
    let netlist: Modules<Module> = workspace.read_json(file)?;
    let memories = netlist.modules.values().flat_map(|m| m.cells.values());
    let number = |binary| u64::from_str_radix(binary, 2).ok();
    let bits = memories.map(|m| Some(number(&m.parameters.width)? * number(&m.parameters.size)?));
    let bits: Option<u64> = bits.sum();
    bits.ok_or_else(|| Error::failed(format!("cannot understand the sizes in {file}")))
}
