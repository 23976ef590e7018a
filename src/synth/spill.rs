//! Moves a design's smallest memories into logic when the part has too few RAM blocks.
//!
//! A block is 16 bits wide on an iCE40, so a wide memory of a few words takes several, nearly empty.

use super::Family;
use super::netlist::{Memory, Netlist};

/// The most logic cells to spend. Past that the design would overflow in cells instead.
const BUDGET: usize = 2500;

/// About how many logic cells a memory takes: a flip-flop and most of a LUT for each bit of a RAM,
/// and a LUT for ten bits of a ROM.
fn cells(memory: &Memory) -> usize {
    match memory.is_written {
        true => memory.bits * 17 / 10,
        false => memory.bits / 10,
    }
}

/// The `memories` that free `excess` of the blocks that they take in `mapped`, at the least cost for
/// each block. There are none if that cannot be done within the budget.
pub fn choose(
    memories: Vec<Memory>,
    mapped: &Netlist,
    family: Family,
    excess: usize,
) -> Vec<Memory> {
    let blocks = |memory: &Memory| {
        let prefix = format!("{}.", memory.name);
        mapped.area(family, |cell| cell.starts_with(&prefix)).bram
    };
    let counted = memories.into_iter().map(|memory| (blocks(&memory), memory));
    let mut counted: Vec<_> = counted.filter(|(blocks, _)| *blocks > 0).collect();
    let (mut chosen, mut missing) = (Vec::new(), excess);
    while missing > 0 {
        // Blocks beyond those that are missing are worth nothing.
        counted.sort_by_key(|(blocks, memory)| {
            std::cmp::Reverse(cells(memory) / missing.min(*blocks))
        });
        let Some((blocks, memory)) = counted.pop() else {
            return Vec::new();
        };
        missing = missing.saturating_sub(blocks);
        chosen.push(memory);
    }
    if chosen.iter().map(cells).sum::<usize>() > BUDGET {
        chosen.clear();
    }
    chosen
}

/// The Yosys commands that keep `memories` out of RAM blocks.
pub fn commands(memories: &[Memory]) -> String {
    let command = |memory: &Memory| {
        let plain = |c: char| {
            if c.is_ascii_alphanumeric() || "_.".contains(c) {
                c
            } else {
                '?'
            }
        };
        let pattern: String = memory.name.chars().map(plain).collect();
        format!("setattr -set ram_style \"logic\" c:{pattern}\n")
    };
    memories.iter().map(command).collect()
}

/// A memory's place in the design. Yosys makes up the end of a ROM's name.
pub fn label(memory: &Memory) -> String {
    let name = memory.name.trim_start_matches("$flatten").replace('\\', "");
    name.split(".$").next().unwrap_or_default().to_owned()
}
