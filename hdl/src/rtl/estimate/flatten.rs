//! Turns a module and its instances into one graph of bits.

use std::collections::HashMap;

use super::graph::{Bit, Graph, Kind};
use super::memory::Memory;
use super::resources::{Cells, Chain};
use crate::rtl::expr::{Expr, Node, Operator};
use crate::rtl::memory::{BLOCK_ROM_BITS, RomRow};
use crate::rtl::module::{Description, Direction, Driver, Instance, Module};

/// How many choices before a register are searched for one that keeps its value.
const ENABLE_DEPTH: usize = 3;

pub struct Flat {
    pub graph: Graph,
    pub outputs: Vec<Bit>,
    /// The memories that have [`Kind::Column`]s.
    pub memories: Vec<Memory>,
}

/// One instance of a module.
struct Scope<'a> {
    module: &'a Description,
    parent: Option<(usize, &'a Instance)>,
    children: Vec<usize>,
    nets: Vec<Option<Vec<Bit>>>,
}

struct Flattener<'a> {
    cells: &'a Cells,
    graph: Graph,
    memories: Vec<Memory>,
    scopes: Vec<Scope<'a>>,
    /// The registers and RAMs whose inputs are still open, each by its scope and net.
    open: Vec<(usize, usize)>,
    /// For each choice between a constant and a value: the value, and when the constant is taken.
    /// A flip-flop's reset can make such a choice.
    resets: HashMap<Bit, (Bit, Bit)>,
}

pub fn flatten(module: &Module, cells: &Cells) -> Flat {
    let mut flattener = Flattener {
        cells,
        graph: Graph::new(),
        memories: Vec::new(),
        scopes: Vec::new(),
        open: Vec::new(),
        resets: HashMap::new(),
    };
    let top = flattener.add_scope(&module.0, None);
    let ports = module.0.ports.iter();
    let outputs = ports.filter(|(port, _)| port.direction == Direction::Output);
    let outputs = outputs.flat_map(|&(_, net)| flattener.net(top, net).to_vec());
    let outputs = outputs.collect();
    while let Some((scope, net)) = flattener.open.pop() {
        flattener.close(scope, net);
    }
    Flat {
        graph: flattener.graph,
        outputs,
        memories: flattener.memories,
    }
}

impl<'a> Flattener<'a> {
    fn add_scope(
        &mut self,
        module: &'a Description,
        parent: Option<(usize, &'a Instance)>,
    ) -> usize {
        let scope = self.scopes.len();
        self.scopes.push(Scope {
            module,
            parent,
            children: Vec::new(),
            nets: vec![None; module.nets.len()],
        });
        for instance in &module.instances {
            let child = self.add_scope(&instance.module.0, Some((scope, instance)));
            self.scopes[scope].children.push(child);
        }
        scope
    }

    fn net(&mut self, scope: usize, id: usize) -> &[Bit] {
        if self.scopes[scope].nets[id].is_none() {
            self.scopes[scope].nets[id] = Some(self.drive(scope, id));
        }
        self.scopes[scope].nets[id].as_deref().unwrap_or_default()
    }

    fn drive(&mut self, scope: usize, id: usize) -> Vec<Bit> {
        let Scope { module, parent, .. } = self.scopes[scope];
        let net = &module.nets[id];
        let kind = match (&net.driver, parent) {
            (Driver::Wire(value), _) => return self.bits(scope, value),
            (&Driver::Instance { index, net }, _) => {
                return self.net(self.scopes[scope].children[index], net).to_vec();
            }
            (Driver::Input, Some((outer, instance))) => {
                let port = instance.ports().find(|&(_, net, _)| net == id);
                return self.bits(outer, port.expect("an input is a port").2);
            }
            (Driver::Rom { address, rows }, _) => {
                let address = self.bits(scope, address);
                return self.rom(&address, rows, net.width);
            }
            (Driver::Input | Driver::Open { .. }, _) => Kind::Source,
            (Driver::Register(_), _) => Kind::Register,
            (
                Driver::Ram {
                    write, in_block, ..
                },
                _,
            ) => self.add_memory(1 << write.address.width(), *in_block),
        };
        self.open.push((scope, id));
        (0..net.width).map(|_| self.graph.open(kind)).collect()
    }

    fn add_memory(&mut self, depth: usize, in_block: bool) -> Kind {
        self.memories.push(Memory { depth, in_block });
        Kind::Column(self.memories.len() - 1)
    }

    fn close(&mut self, scope: usize, id: usize) {
        let module = self.scopes[scope].module;
        let (data, controls) = match &module.nets[id].driver {
            Driver::Register(update) => (&update.next, vec![&update.enable, &update.reset]),
            Driver::Ram { write, read, .. } => (
                &write.data,
                vec![&write.enable, &write.address, &read.enable, &read.address],
            ),
            _ => return,
        };
        let controls = controls.into_iter().flat_map(|e| self.bits(scope, e));
        let controls: Vec<Bit> = controls.collect();
        let is_register = matches!(module.nets[id].driver, Driver::Register(_));
        let cells = self.net(scope, id).to_vec();
        for (cell, bit) in cells.into_iter().zip(self.bits(scope, data)) {
            let mut inputs = controls.clone();
            let mut value = bit;
            if is_register && let [enable, reset] = &mut inputs[..] {
                let (next, clears) = self.resets.get(&bit).copied().unwrap_or((bit, Bit::ZERO));
                let loads;
                (value, loads) = self.graph.loading(cell, next, ENABLE_DEPTH);
                *enable = self.graph.and(*enable, loads);
                *reset = self.graph.or(*reset, clears);
            }
            inputs.push(value);
            self.graph.nodes[cell.node()].inputs = inputs;
        }
    }

    fn rom(&mut self, address: &[Bit], rows: &[RomRow], width: usize) -> Vec<Bit> {
        let word = |row: &RomRow| row.fields.iter().flat_map(|e| self.bits(0, e)).collect();
        let words: Vec<Vec<Bit>> = rows.iter().map(word).collect();
        let depth = 1 << address.len();
        if rows.len() * width >= BLOCK_ROM_BITS {
            let kind = self.add_memory(rows.len(), true);
            let cells: Vec<Bit> = (0..width).map(|_| self.graph.open(kind)).collect();
            for cell in &cells {
                self.graph.nodes[cell.node()].inputs = address.to_vec();
            }
            return cells;
        }
        let column = |place: usize| {
            let mut choices: Vec<Bit> = words.iter().map(|word| word[place]).collect();
            choices.resize(depth, Bit::ZERO);
            for &test in address {
                let choose = |pair: &[Bit]| self.graph.select(test, pair[1], pair[0]);
                choices = choices.chunks(2).map(choose).collect();
            }
            choices[0]
        };
        (0..width).map(column).collect()
    }

    fn bits(&mut self, scope: usize, expr: &Expr) -> Vec<Bit> {
        match expr.node() {
            &Node::Net { id, low } => self.net(scope, id)[low..low + expr.width()].to_vec(),
            Node::Constant(bits) => bits.iter().copied().map(Bit::constant).collect(),
            Node::Concat(parts) => parts.iter().flat_map(|e| self.bits(scope, e)).collect(),
            Node::Fill(bit) => self.bits(scope, bit).repeat(expr.width()),
            Node::Not(value) => self.bits(scope, value).into_iter().map(|b| !b).collect(),
            Node::Any(value) | Node::Parity(value) => {
                let is_any = matches!(expr.node(), Node::Any(_));
                let bits = self.bits(scope, value);
                vec![self.reduce(&bits, if is_any { Graph::or } else { Graph::xor })]
            }
            Node::Select { test, yes, no } => {
                let test = self.bits(scope, test)[0];
                let pairs = self.bits(scope, yes).into_iter().zip(self.bits(scope, no));
                pairs.map(|(yes, no)| self.select(test, yes, no)).collect()
            }
            Node::Binary(operator, a, b) => {
                let (a, b) = (self.bits(scope, a), self.bits(scope, b));
                self.binary(*operator, &a, &b)
            }
        }
    }

    fn select(&mut self, test: Bit, yes: Bit, no: Bit) -> Bit {
        let chosen = self.graph.select(test, yes, no);
        let reset = match (yes.is_constant(), no.is_constant()) {
            (true, false) => Some((no, test)),
            (false, true) => Some((yes, !test)),
            _ => None,
        };
        if let Some(reset) = reset.filter(|_| self.graph.nodes[chosen.node()].is_gate()) {
            self.resets.insert(chosen, reset);
        }
        chosen
    }

    fn binary(&mut self, operator: Operator, a: &[Bit], b: &[Bit]) -> Vec<Bit> {
        let mut bitwise = |gate: fn(&mut Graph, Bit, Bit) -> Bit| -> Vec<Bit> {
            let pairs = a.iter().zip(b);
            pairs.map(|(&a, &b)| gate(&mut self.graph, a, b)).collect()
        };
        match operator {
            Operator::And => bitwise(Graph::and),
            Operator::Or => bitwise(Graph::or),
            Operator::Xor => bitwise(Graph::xor),
            Operator::Equal => {
                let differences = bitwise(Graph::xor);
                vec![!self.reduce(&differences, Graph::or)]
            }
            Operator::Add => self.add(a, b, false).0,
            Operator::Subtract => self.add(a, b, true).0,
            Operator::Less => vec![!self.add(a, b, true).1],
        }
    }

    fn reduce(&mut self, bits: &[Bit], gate: fn(&mut Graph, Bit, Bit) -> Bit) -> Bit {
        let join = |so_far, &bit| gate(&mut self.graph, so_far, bit);
        bits.iter().fold(Bit::ZERO, join)
    }

    /// The sum or difference, and the carry out. Yosys keeps the narrow ones off the carry chain.
    fn add(&mut self, a: &[Bit], b: &[Bit], subtracts: bool) -> (Vec<Bit>, Bit) {
        let is_chain = a.len() >= self.cells.shortest_chain;
        let (mut sum, mut carry) = (Vec::new(), Bit::constant(subtracts));
        for (&a, &b) in a.iter().zip(b) {
            let addend = if subtracts { !b } else { b };
            if is_chain {
                let inputs = match self.cells.chain {
                    Chain::Adds => vec![a, addend, carry],
                    Chain::AddsAndSubtracts { .. } => vec![a, b, carry],
                    Chain::BesideLuts => vec![a, self.graph.xor(a, addend), carry],
                };
                carry = self.graph.shared(Kind::Carry, inputs);
                sum.push(carry);
            } else {
                let differs = self.graph.xor(a, addend);
                sum.push(self.graph.xor(differs, carry));
                carry = self.graph.select(differs, carry, a);
            }
        }
        (sum, carry)
    }
}
