//! Covers the gates with LUTs.
//!
//! A cut of a gate is a set of nodes from which one LUT could work it out. Each gate keeps the few
//! cuts of least area flow: the LUTs behind it, with a shared one split among its readers.

use super::graph::{Bit, Graph};

const MOST_INPUTS: usize = 6;
const CUTS_KEPT: usize = 4;

#[derive(Clone, Copy, Default, PartialEq)]
struct Cut {
    /// Ascending.
    nodes: [usize; MOST_INPUTS],
    size: usize,
}

impl Cut {
    fn nodes(&self) -> &[usize] {
        &self.nodes[..self.size]
    }

    fn with(mut self, more: &[usize], lut_inputs: usize) -> Option<Self> {
        for node in more {
            if !self.nodes().contains(node) {
                *self.nodes[..lut_inputs].get_mut(self.size)? = *node;
                self.size += 1;
            }
        }
        self.nodes[..self.size].sort_unstable();
        Some(self)
    }
}

/// The LUTs that give `outputs`, and the inputs of the live hard cells.
pub fn luts(graph: &Graph, live: &[bool], outputs: &[Bit], lut_inputs: usize) -> usize {
    let nodes = || graph.nodes.iter().enumerate().filter(|&(id, _)| live[id]);
    let cells = nodes().filter(|(_, node)| !node.is_gate());
    let mut roots: Vec<Bit> = cells.flat_map(|(_, node)| node.inputs.clone()).collect();
    roots.extend(outputs);
    roots.retain(|bit| !bit.is_constant());
    roots.sort_unstable();
    roots.dedup();

    let gates = || nodes().filter(|(_, node)| node.is_gate());
    let mut readers = vec![0.0_f32; live.len()];
    for bit in gates().flat_map(|(_, node)| &node.inputs).chain(&roots) {
        readers[bit.node()] += 1.0;
    }
    let mut flows = vec![0.0_f32; live.len()];
    let mut cuts = vec![Vec::<Cut>::new(); live.len()];
    for (id, gate) in gates() {
        let mut own = vec![Cut::default()];
        for input in gate.inputs.iter().map(|bit| bit.node()) {
            let widen = |cut: Cut| {
                let through = cuts[input]
                    .iter()
                    .map(move |more| cut.with(more.nodes(), lut_inputs));
                through.chain([cut.with(&[input], lut_inputs)]).flatten()
            };
            own = own.into_iter().flat_map(widen).collect();
        }
        let flow = |cut: &Cut| cut.nodes().iter().map(|&node| flows[node]).sum::<f32>();
        own.sort_by_cached_key(|cut| (flow(cut).abs().to_bits(), cut.size, cut.nodes));
        own.dedup();
        own.truncate(CUTS_KEPT);
        flows[id] = (1.0 + flow(&own[0])) / readers[id];
        cuts[id] = own;
    }

    // A hard cell's output takes a LUT only to be inverted.
    let is_inverter = |bit: &&Bit| bit.is_inverted() && !graph.nodes[bit.node()].is_gate();
    let mut count = roots.iter().filter(is_inverter).count();
    let mut pending: Vec<usize> = roots.iter().map(|bit| bit.node()).collect();
    while let Some(id) = pending.pop() {
        if let Some(best) = std::mem::take(&mut cuts[id]).first() {
            count += 1;
            pending.extend(best.nodes());
        }
    }
    count
}
