//! A quick guess at what a circuit takes of an FPGA, with no outside tool.
//!
//! It does in a rough way what synthesis does: it flattens the circuit to gates, folds constants,
//! shares equal gates, drops what no output needs, and covers the rest with LUTs.

mod cover;
mod flatten;
mod graph;
mod memory;
mod resources;
mod shift;

use self::graph::Kind;
use self::resources::Chain;
pub use self::resources::{Estimate, Fabric};
use super::module::Module;

impl Module {
    /// Estimates the circuit's size on `fabric`.
    pub fn estimate(&self, fabric: Fabric) -> Estimate {
        let cells = fabric.cells();
        let flat = flatten::flatten(self, cells);
        let live = flat.graph.live(&flat.outputs);
        let mut estimate = Estimate {
            logic: cover::luts(&flat.graph, &live, &flat.outputs, cells.lut_inputs),
            ..Estimate::default()
        };
        let mut widths = vec![0; flat.memories.len()];
        for (node, _) in flat
            .graph
            .nodes
            .iter()
            .zip(&live)
            .filter(|&(_, &live)| live)
        {
            match node.kind {
                Kind::Register => estimate.ff += 1,
                Kind::Carry => {
                    let is_first = node.inputs.last().is_some_and(|carry| carry.is_constant());
                    estimate.carry += match cells.chain {
                        Chain::Adds => 1,
                        Chain::AddsAndSubtracts { ends } => 1 + ends * usize::from(is_first),
                        Chain::BesideLuts => 0,
                    }
                }
                Kind::Column(memory) => widths[memory] += 1,
                _ => {}
            }
        }
        for (&stored, width) in flat.memories.iter().zip(widths) {
            memory::add(&mut estimate, cells, stored, width);
        }
        if let Some(most) = cells.shift_register {
            for length in shift::rows(&flat.graph, &live, &flat.outputs) {
                estimate.memory += length.div_ceil(most);
                estimate.ff -= length;
            }
        }
        estimate
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::rtl::{Builder, Expr, ReadPort, WritePort};

    fn estimate(fabric: Fabric, logic: impl Fn(&mut Builder, Expr, Expr) -> Expr) -> Estimate {
        let mut m = Builder::new("sample", "A sample.");
        let (a, b) = (m.input("a", 8, "One"), m.input("b", 8, "The other"));
        let result = logic(&mut m, a, b);
        m.output("result", result, "The result");
        m.finish().estimate(fabric)
    }

    #[test]
    fn gates_share_luts_and_unused_ones_take_none() {
        let luts =
            |logic: fn(Expr, Expr) -> Expr| estimate(Fabric::Ice40, |_, a, b| logic(a, b)).logic;
        assert_eq!(luts(|a, b| (&a ^ &b) & (&a | &b)), 8);
        // A tree would take 5, but a wide OR is a chain here, and the cover does not rebalance it.
        assert_eq!(luts(|a, b| (&a ^ &b).any()), 7);
        assert_eq!(luts(|a, b| (&a ^ &b).bit(3)), 1);
        assert_eq!(luts(|a, b| (&a & &b) ^ (&b & &a)), 0);
    }

    #[test]
    fn a_xilinx_lut_has_six_inputs_and_can_hold_a_delay_line() {
        let parity = estimate(Fabric::Xilinx7, |_, a, _| a.slice(0, 6).parity());
        assert_eq!(parity.logic, 1);
        let delayed = |m: &mut Builder, a: Expr, _| {
            (0..5).fold(a, |value, stage| {
                let late = m.reg(format!("late{stage}_reg"), 8);
                m.update(&late, value);
                late
            })
        };
        let [xilinx, gowin] = [Fabric::Xilinx7, Fabric::Gowin].map(|on| estimate(on, delayed));
        assert_eq!((xilinx.memory, xilinx.ff), (8, 0));
        assert_eq!((gowin.memory, gowin.ff), (0, 40));
    }

    #[test]
    fn a_register_keeps_its_value_by_its_enable() {
        let holding = |m: &mut Builder, a: Expr, b: Expr| {
            let held = m.reg("held_reg", 8);
            m.update(&held, a.bit(0).select(&b, &held));
            held
        };
        let found = estimate(Fabric::Ice40, holding);
        assert_eq!((found.logic, found.ff), (0, 8));
    }

    #[test]
    fn a_small_ram_takes_a_block_only_where_luts_cannot_hold_it() {
        let ram = |m: &mut Builder, a: Expr, data: Expr| {
            let (enable, address) = (a.bit(7), a.slice(0, 4));
            let read = ReadPort {
                enable: !&enable,
                address: address.clone(),
            };
            let write = WritePort {
                enable,
                address,
                data,
            };
            m.ram("words", write, read)
        };
        let (ice40, ecp5) = (estimate(Fabric::Ice40, ram), estimate(Fabric::Ecp5, ram));
        assert_eq!((ice40.bram, ice40.memory), (1, 0));
        assert_eq!((ecp5.bram, ecp5.memory), (0, 12));
    }
}
