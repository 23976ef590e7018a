//! Rows of flip-flops that a LUT can hold as a shift register.

use super::graph::{Bit, Graph, Kind};

/// Yosys leaves shorter rows as they are.
const SHORTEST: usize = 3;

/// The length of each row: flip-flops with one enable and no reset, each but the last read only by the next.
pub fn rows(graph: &Graph, live: &[bool], outputs: &[Bit]) -> Vec<usize> {
    let nodes = || (0..live.len()).filter(|&id| live[id]);
    let mut readers = vec![0; live.len()];
    for bit in nodes()
        .flat_map(|id| &graph.nodes[id].inputs)
        .chain(outputs)
    {
        readers[bit.node()] += 1;
    }
    let plain = |id: usize| match (graph.nodes[id].kind, &graph.nodes[id].inputs[..]) {
        (Kind::Register, &[enable, Bit::ZERO, value]) => Some((enable, value)),
        _ => None,
    };
    let before = |&id: &usize| {
        let (enable, value) = plain(id)?;
        let is_wired = !value.is_inverted() && readers[value.node()] == 1;
        (is_wired && plain(value.node())?.0 == enable).then_some(value.node())
    };
    let mut is_last = live.to_vec();
    for id in nodes().filter_map(|id| before(&id)) {
        is_last[id] = false;
    }
    let length = |last| std::iter::successors(Some(last), before).count();
    let lengths = nodes().filter(|&id| is_last[id]).map(length);
    lengths.filter(|&length| length >= SHORTEST).collect()
}
