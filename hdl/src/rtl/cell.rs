//! A combinational rust-hdl block, as logic of this layer at widths chosen at run time.

use rust_hdl_core::ast::{Verilog, VerilogBlock};
use rust_hdl_core::atom::{Atom, AtomKind};
use rust_hdl_core::block::Block;
use rust_hdl_core::probe::Probe;

use super::builder::{Builder, Outputs};
use super::expr::{Expr, cat};
use super::lower::Lowering;
use super::module::Module;

/// Makes a [`Cell`](crate::rtl::Cell) of an `#[hdl_gen]` block, with a run-time value for each of
/// its const parameters.
///
/// The parameters take the names and the order that they have in the block's `impl`.
///
/// ```
/// use tripolar_hdl::{cell, cells::Clip};
///
/// let clip = cell!(Clip, IN = 5, OUT = 3).module("clip", "Saturates at 7.");
/// assert!(clip.verilog("clip", "").contains("(|wide[4:3]) ? 3'd7 : wide[2:0]"));
/// ```
#[macro_export]
macro_rules! cell {
    ($block:ident) => {
        $crate::rtl::Cell::new(&$block::default(), &[])
    };
    ($block:ident, $($name:ident = $value:expr),+ $(,)?) => {{
        #[allow(non_camel_case_types, clippy::upper_case_acronyms)]
        enum Place { $($name),+ }
        $crate::rtl::Cell::new(
            &$block::<$({ $crate::rtl::Cell::STAND_IN + Place::$name as usize }),+>::default(),
            &[$((stringify!($name), $value)),+],
        )
    }};
}

/// The syntax tree of an `#[hdl_gen]` block and of the blocks inside it. [`cell!`] makes one.
///
/// rust-hdl fixes a block's widths when it is compiled. So the block is compiled once, with a
/// stand-in for each const parameter, and each stand-in in its tree is read as the run-time value.
#[derive(Clone, Debug)]
pub struct Cell {
    pub(super) top: Scope,
    parameters: Vec<(&'static str, usize)>,
    docs: &'static [(&'static str, &'static str)],
}

/// One block of a cell.
#[derive(Clone, Debug)]
pub(super) struct Scope {
    pub name: String,
    pub statements: VerilogBlock,
    pub signals: Vec<Declared>,
    pub children: Vec<Scope>,
}

#[derive(Clone, Debug)]
pub(super) struct Declared {
    pub name: String,
    pub kind: AtomKind,
    /// As compiled, so perhaps a stand-in.
    pub width: usize,
    /// The value of a `Constant`.
    pub constant: Option<usize>,
}

impl Cell {
    /// The stand-in for a block's first const parameter. The next has the next number, and so on.
    #[doc(hidden)]
    pub const STAND_IN: usize = 1001;

    /// Reads `block`, whose const parameters are stand-ins for these names and values.
    #[doc(hidden)]
    pub fn new(block: &dyn Block, parameters: &[(&'static str, usize)]) -> Self {
        let mut reader = Reader(Vec::new());
        block.accept("cell", &mut reader);
        Self {
            top: reader.0.pop().expect("a block has a scope"),
            parameters: parameters.to_vec(),
            docs: &[],
        }
    }

    /// Gives ports, by name, their comments in the Verilog.
    #[must_use]
    pub fn with_docs(self, docs: &'static [(&'static str, &'static str)]) -> Self {
        Self { docs, ..self }
    }

    /// Adds the cell's logic to `m`, with every input connected. Its signals are wires `name_signal`.
    pub fn apply(&self, m: &mut Builder, name: &str, inputs: &[(&str, &Expr)]) -> Outputs {
        let outputs = Lowering::run(self, m, &format!("{name}_"), inputs, None);
        let named = |(port, value)| {
            let wire = m.wire(format!("{name}_{port}"), value);
            (port, wire)
        };
        Outputs(outputs.into_iter().map(named).collect())
    }

    /// The cell as a module of its own, with the block's ports.
    pub fn module(&self, role: &str, doc: &str) -> Module {
        let mut m = Builder::new(role, doc);
        let ports = self.declare_inputs(&mut m, |_| 1);
        let inputs: Vec<_> = ports.iter().map(|(name, port)| (*name, port)).collect();
        for (port, value) in Lowering::run(self, &mut m, "", &inputs, None) {
            m.output(&port, value, self.doc(&port));
        }
        m.finish()
    }

    /// A module of `count` cells side by side, which all read the inputs that are `shared`.
    ///
    /// Every other port is bit planes: bit j of cell i is at j × `count` + i. A cell of single bits
    /// and no parameters is written once, on whole planes. Any other is instantiated.
    pub fn row(&self, role: &str, doc: &str, count: usize, shared: &[&str]) -> Module {
        let is_lifted = self.parameters.is_empty() && self.top.is_bitwise();
        let layout = match is_lifted {
            true => format!("Bit i of a port belongs to cell i of {count}."),
            false => format!("Bit j of cell i of {count} is bit {count} j + i of a port."),
        };
        let mut m = Builder::new(format!("{role}_x{count}"), format!("{doc}\n{layout}"));
        let ports = self.declare_inputs(&mut m, |port| match shared.contains(&port) {
            true => 1,
            false => count,
        });
        let outputs = if is_lifted {
            let inputs: Vec<_> = ports.iter().map(|(name, port)| (*name, port)).collect();
            Lowering::run(self, &mut m, "", &inputs, Some(count))
        } else {
            let module = self.module(role, doc);
            let place = |i: usize| {
                let inputs = ports.iter().map(|&(name, ref port)| {
                    let step = if shared.contains(&name) { 1 } else { count };
                    let bits = (i % step..port.width()).step_by(step);
                    (name.to_owned(), port.gather(bits))
                });
                m.instance_with(format!("cell{i}"), &module, inputs)
            };
            let cells: Vec<Outputs> = (0..count).map(place).collect();
            let planes = |(name, first): &(String, Expr)| {
                let plane = |j| cat(cells.iter().map(|cell| cell[name].bit(j)));
                (name.clone(), cat((0..first.width()).map(plane)))
            };
            cells[0].0.iter().map(planes).collect()
        };
        for (port, value) in outputs {
            m.output(&port, value, self.doc(&port));
        }
        m.finish()
    }

    fn declare_inputs(&self, m: &mut Builder, copies: impl Fn(&str) -> usize) -> Vec<(&str, Expr)> {
        (self.top.signals_of(AtomKind::InputParameter))
            .map(|Declared { name, width, .. }| {
                let width = self.actual(*width) * copies(name);
                (&**name, m.input(name, width, self.doc(name)))
            })
            .collect()
    }

    fn doc(&self, port: &str) -> &str {
        let found = self.docs.iter().find(|(name, _)| *name == port);
        found.map_or("", |(_, doc)| doc)
    }

    /// The width or bound that `compiled` stands for.
    pub(super) fn actual(&self, compiled: usize) -> usize {
        let place = compiled.checked_sub(Self::STAND_IN);
        place.map_or(compiled, |place| self.parameters[place].1)
    }

    /// The value of the const parameter `name`.
    pub(super) fn parameter(&self, name: &str) -> Option<usize> {
        let found = self.parameters.iter().find(|(other, _)| *other == name);
        found.map(|&(_, value)| value)
    }
}

impl Scope {
    fn is_bitwise(&self) -> bool {
        self.signals.iter().all(|signal| signal.width == 1)
            && self.children.iter().all(Scope::is_bitwise)
    }

    pub fn signals_of(&self, kind: AtomKind) -> impl Iterator<Item = &Declared> {
        self.signals.iter().filter(move |other| other.kind == kind)
    }

    /// A signal of this block, or `child$port`.
    pub fn signal(&self, path: &str) -> Option<&Declared> {
        match path.split_once('$') {
            Some((child, port)) => self.child(child)?.signal(port),
            None => self.signals.iter().find(|signal| signal.name == path),
        }
    }

    pub fn child(&self, name: &str) -> Option<&Scope> {
        self.children.iter().find(|child| child.name == name)
    }
}

/// The scopes that a walk of the block is inside, the outermost first.
struct Reader(Vec<Scope>);

impl Probe for Reader {
    fn visit_start_scope(&mut self, name: &str, block: &dyn Block) {
        let Verilog::Combinatorial(statements) = block.hdl() else {
            panic!("{name} is not an #[hdl_gen] block");
        };
        self.0.push(Scope {
            name: name.to_owned(),
            statements,
            signals: Vec::new(),
            children: Vec::new(),
        });
    }

    fn visit_atom(&mut self, name: &str, atom: &dyn Atom) {
        let scope = self.0.last_mut().expect("a signal is in a block");
        scope.signals.push(Declared {
            name: name.to_owned(),
            kind: atom.kind(),
            width: atom.bits(),
            constant: (atom.kind() == AtomKind::Constant).then(|| atom.verilog().as_usize()),
        });
    }

    fn visit_end_scope(&mut self, _: &str, _: &dyn Block) {
        if let [.., parent, child] = &mut self.0[..] {
            parent.children.push(child.clone());
            self.0.pop();
        }
    }
}
