//! Where a memory goes: to block RAM, LUT RAM or plain logic, whichever Yosys holds the cheapest.

use super::resources::{Cells, Estimate, LutRam};

/// A RAM, or a ROM that asks for blocks.
#[derive(Clone, Copy)]
pub struct Memory {
    pub depth: usize,
    /// It asks for blocks, as a large ROM does.
    pub in_block: bool,
}

/// Adds `memory`, of whose words `width` bits are read.
pub fn add(estimate: &mut Estimate, cells: &Cells, memory: Memory, width: usize) {
    let Memory { depth, in_block } = memory;
    if width == 0 {
        return;
    }
    let needed = |&(words, bits): &(usize, usize)| depth.div_ceil(words) * width.div_ceil(bits);
    let blocks = (cells.block_shapes.iter().map(needed)).fold(usize::MAX, usize::min);
    // To choose among four words takes two LUTs of four inputs, or one of six.
    let of_four = if cells.lut_inputs < 6 { 2 } else { 1 };
    let choosing = |ways: usize| (of_four * (ways - 1)).div_ceil(3) * width + ways - 1;
    let in_luts = |ram: &LutRam| {
        let (banks, count) = (depth.div_ceil(ram.words), needed(&(ram.words, ram.bits)));
        let weight = ram.weight * count + (banks - 1) * width / 2;
        (weight, ram.luts * count + choosing(banks))
    };
    let (weight, luts) = (cells.lut_rams.iter().map(in_luts).min()).unwrap_or((usize::MAX, 0));
    if in_block || blocks * cells.block_weight < weight.min(depth * width) {
        estimate.bram += blocks;
    } else if weight < depth * width {
        estimate.memory += luts;
        estimate.ff += width;
    } else {
        estimate.memory += choosing(depth);
        estimate.ff += (depth + 1) * width;
    }
}
