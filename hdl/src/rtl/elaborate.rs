//! Flattens a module hierarchy into a [`Program`], with its logic in order of dependence.

use std::collections::HashSet;

use super::expr::{Expr, Node, Operator, cat};
use super::module::{Description, Driver, Module, Update};
use super::program::{Access, Action, Memory, Program, Scope, Slot, Step, low_ones};

pub(super) fn elaborate(top: &Module) -> Program {
    let mut flat = Flattener::default();
    flat.add_scope(&top.0, "", None);
    for scope in 0..flat.instances.len() {
        let module = flat.instances[scope].module;
        for (id, net) in module.nets.iter().enumerate() {
            if module.is_live(id) || (module.is_port(id) && net.width > 0) {
                let slot = flat.net(scope, id);
                flat.program.scopes[scope]
                    .nets
                    .push((net.name.clone(), slot));
                flat.add_state(scope, id, slot);
            }
        }
    }
    flat.program
}

#[derive(Default)]
struct Flattener<'a> {
    program: Program,
    instances: Vec<Placed<'a>>,
    /// The words whose value can change with a top-level input.
    follows_input: HashSet<usize>,
}

struct Placed<'a> {
    module: &'a Description,
    /// The parent's scope, and this instance's index there.
    parent: Option<(usize, usize)>,
    /// The scope of each live instance.
    children: Vec<Option<usize>>,
    slots: Vec<Progress>,
}

#[derive(Clone, Copy)]
enum Progress {
    Unvisited,
    Visiting,
    Done(Slot),
}

fn pack(bits: &[bool]) -> impl Iterator<Item = u64> {
    bits.chunks(64)
        .map(|word| word.iter().rev().fold(0, |n, &bit| n << 1 | u64::from(bit)))
}

impl<'a> Flattener<'a> {
    fn add_scope(
        &mut self,
        module: &'a Description,
        name: &str,
        parent: Option<(usize, usize)>,
    ) -> usize {
        let scope = self.instances.len();
        let slots = vec![Progress::Unvisited; module.nets.len()];
        self.instances.push(Placed {
            module,
            parent,
            children: Vec::new(),
            slots,
        });
        self.program.scopes.push(Scope {
            name: name.to_owned(),
            ..Scope::default()
        });
        for (index, instance) in module.instances.iter().enumerate() {
            let child = (module.is_instance_live(index))
                .then(|| self.add_scope(&instance.module.0, &instance.name, Some((scope, index))));
            self.instances[scope].children.push(child);
            self.program.scopes[scope].children.extend(child);
        }
        scope
    }

    fn allocate(&mut self, width: usize) -> Slot {
        let slot = Slot {
            at: self.program.words.len(),
            width,
        };
        self.program.words.resize(slot.words().end, 0);
        slot
    }

    /// Where net `id` of `scope` lies, once the steps that compute it are in the program.
    fn net(&mut self, scope: usize, id: usize) -> Slot {
        let Placed { module, parent, .. } = self.instances[scope];
        let net = &module.nets[id];
        match std::mem::replace(&mut self.instances[scope].slots[id], Progress::Visiting) {
            Progress::Unvisited => {}
            Progress::Visiting => {
                panic!("a combinational loop through {}.{}", module.role, net.name)
            }
            Progress::Done(slot) => return self.finish_net(scope, id, slot),
        }
        let slot = match (&net.driver, parent) {
            (Driver::Wire(value), _) => self.value(scope, value),
            (&Driver::Instance { index, net }, _) => {
                let child = self.instances[scope].children[index];
                self.net(child.expect("an instance with a live output is live"), net)
            }
            (Driver::Input, Some((outer, index))) => {
                let mut ports = self.instances[outer].module.instances[index].ports();
                let (.., connection) = ports.find(|port| port.1 == id).expect("an input is a port");
                self.value(outer, connection)
            }
            (driver, _) => {
                let slot = self.allocate(net.width);
                if matches!(driver, Driver::Input) {
                    self.follows_input.extend(slot.words());
                }
                slot
            }
        };
        self.finish_net(scope, id, slot)
    }

    fn finish_net(&mut self, scope: usize, id: usize, slot: Slot) -> Slot {
        self.instances[scope].slots[id] = Progress::Done(slot);
        slot
    }

    /// Adds what happens to net `id` at a clock edge.
    fn add_state(&mut self, scope: usize, id: usize, slot: Slot) {
        let driver = &self.instances[scope].module.nets[id].driver;
        if !matches!(
            driver,
            Driver::Register(_) | Driver::Ram { .. } | Driver::Rom { .. }
        ) {
            return;
        }
        let (held, next) = (Expr::net(id, slot.width), self.allocate(slot.width));
        self.program.registers.push((slot, next));
        let (contents, write, enable, address) = match driver {
            Driver::Ram { write, read } => {
                let [enable, address, data] =
                    [&write.enable, &write.address, &write.data].map(|e| self.value(scope, e));
                (
                    Vec::new(),
                    Some(Access {
                        enable,
                        address,
                        data,
                    }),
                    read.enable.clone(),
                    &read.address,
                )
            }
            Driver::Rom { address, rows } => {
                let words = |fields| {
                    pack(cat(fields).as_constant().expect("a ROM holds constants"))
                        .collect::<Vec<_>>()
                };
                (
                    rows.iter().flat_map(|row| words(&row.fields)).collect(),
                    None,
                    true.into(),
                    address,
                )
            }
            Driver::Register(Update {
                next: value,
                enable,
                reset,
                reset_value,
            }) => {
                return self.store(
                    scope,
                    &reset.select(reset_value, enable.select(value, held)),
                    next,
                    0,
                );
            }
            _ => unreachable!("only state gets here"),
        };
        self.store(scope, &held, next, 0);
        let read = Access {
            enable: self.value(scope, &enable),
            address: self.value(scope, address),
            data: next,
        };
        let mut memory = Memory {
            contents,
            write,
            read,
        };
        memory
            .contents
            .resize(slot.words().len() << address.width(), 0);
        self.program.memories.push(memory);
    }

    fn emit(&mut self, action: Action, target: usize, [a, b]: [usize; 2], mask: u64) {
        let test = if let Action::Select { test } = action {
            test as usize
        } else {
            a
        };
        let step = Step {
            action,
            target: target as u32,
            a: a as u32,
            b: b as u32,
            mask,
        };
        if [a, b, test]
            .iter()
            .any(|word| self.follows_input.contains(word))
        {
            self.follows_input.insert(target);
            self.program.after_input.push(step);
        } else {
            self.program.after_edge.push(step);
        }
    }

    /// Copies `expr` into `target`, from bit `offset` up.
    fn store(&mut self, scope: usize, expr: &Expr, target: Slot, offset: usize) {
        let (source, low) = match expr.node() {
            &Node::Net { id, low } => (self.net(scope, id), low),
            _ => (self.value(scope, expr), 0),
        };
        let mut done = 0;
        while done < expr.width() {
            let (from, to) = (low + done, offset + done);
            let length = (expr.width() - done).min(64 - from % 64).min(64 - to % 64);
            let action = Action::Insert {
                rotation: (to.wrapping_sub(from) % 64) as u8,
            };
            self.emit(
                action,
                target.at + to / 64,
                [source.at + from / 64; 2],
                low_ones(length) << (to % 64),
            );
            done += length;
        }
    }

    /// Where `expr` lies, once the steps that compute it are in the program.
    fn value(&mut self, scope: usize, expr: &Expr) -> Slot {
        let action = match expr.node() {
            &Node::Net { id, .. } if self.net(scope, id).width == expr.width() => {
                return self.net(scope, id);
            }
            Node::Net { .. } => return self.joined(scope, std::slice::from_ref(expr)),
            Node::Concat(parts) => return self.joined(scope, parts),
            Node::Constant(bits) => {
                let at = self.program.words.len();
                self.program.words.extend(pack(bits));
                return Slot {
                    at,
                    width: bits.len(),
                };
            }
            Node::Any(vector) => return self.reduced(scope, vector, Action::Or, Action::Any),
            Node::Parity(vector) => {
                return self.reduced(scope, vector, Action::Xor, Action::Parity);
            }
            Node::Fill(_) => Action::Fill,
            Node::Not(_) => Action::Not,
            Node::Select { test, .. } => Action::Select {
                test: self.value(scope, test).at as u32,
            },
            Node::Binary(op, ..) => match op {
                Operator::And => Action::And,
                Operator::Or => Action::Or,
                Operator::Xor => Action::Xor,
                Operator::Add => Action::Add,
                Operator::Subtract => Action::Subtract,
                Operator::Equal => Action::Equal,
                Operator::Less => Action::Less,
            },
        };
        let operands = expr.operands();
        let last_two = &operands[operands.len().saturating_sub(2)..];
        let slots: Vec<Slot> = last_two.iter().map(|e| self.value(scope, e)).collect();
        let target = self.allocate(expr.width());
        for (i, word) in target.words().enumerate() {
            // The one word of a fill's bit serves every word of the result.
            let source = |slot: Slot| slot.at + i.min(slot.words().len() - 1);
            self.emit(
                action,
                word,
                [slots[0], slots[slots.len() - 1]].map(source),
                target.mask(i),
            );
        }
        target
    }

    fn joined(&mut self, scope: usize, parts: &[Expr]) -> Slot {
        let target = self.allocate(parts.iter().map(Expr::width).sum());
        let mut offset = 0;
        for part in parts {
            self.store(scope, part, target, offset);
            offset += part.width();
        }
        target
    }

    /// Folds the words of `vector` with `between`, and the result to a bit with `last`.
    fn reduced(&mut self, scope: usize, vector: &Expr, between: Action, last: Action) -> Slot {
        let words = self.value(scope, vector).words();
        let folded = words.reduce(|a, b| {
            let target = self.allocate(64).at;
            self.emit(between, target, [a, b], u64::MAX);
            target
        });
        let target = self.allocate(1);
        self.emit(
            last,
            target.at,
            [folded.expect("an empty vector is a constant"); 2],
            1,
        );
        target
    }
}
