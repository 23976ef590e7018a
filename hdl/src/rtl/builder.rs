//! Describes one module, statement by statement.

use std::collections::HashSet;
use std::ops::Index;
use std::sync::Arc;

use super::expr::{Expr, Node, cat};
use super::keywords::is_keyword;
use super::module::{Description, Direction, Driver, Instance, Item, Module, Net, Port, Update};
use super::usage::used_bits;

/// A module under construction. Whatever no output depends on is left out of the result.
pub struct Builder {
    module: Description,
    names: HashSet<String>,
}

/// The write side of a RAM.
#[derive(Clone, Debug)]
pub struct WritePort {
    /// Writes at this clock edge.
    pub enable: Expr,
    /// Where.
    pub address: Expr,
    /// What.
    pub data: Expr,
}

/// The read side of a RAM.
#[derive(Clone, Debug)]
pub struct ReadPort {
    /// Reads at this clock edge; otherwise the last word stays.
    pub enable: Expr,
    /// Where.
    pub address: Expr,
}

/// One word of a ROM.
#[derive(Clone, Debug)]
pub struct RomRow {
    /// Constants, the first in the low bits. They stay apart in the Verilog.
    pub fields: Vec<Expr>,
    /// A comment for the end of the line.
    pub note: String,
}

/// An instance's outputs, indexed by port name.
pub struct Outputs(pub(super) Vec<(String, Expr)>);

impl Outputs {
    /// The output `port`, if there is one.
    pub fn get(&self, port: &str) -> Option<&Expr> {
        let found = self.0.iter().find(|(name, _)| name == port);
        found.map(|(_, value)| value)
    }

    /// All of them, as connections to inputs of the same names.
    pub fn all(&self) -> Vec<(&str, &Expr)> {
        self.0
            .iter()
            .map(|(name, value)| (&**name, value))
            .collect()
    }

    /// These outputs, as connections to inputs of the same names.
    pub fn by_name<'a>(&'a self, ports: &[&'a str]) -> Vec<(&'a str, &'a Expr)> {
        ports.iter().map(|&port| (port, &self[port])).collect()
    }
}

impl Index<&str> for Outputs {
    type Output = Expr;

    fn index(&self, port: &str) -> &Expr {
        (self.get(port)).unwrap_or_else(|| panic!("no output named {port}"))
    }
}

impl Builder {
    /// Starts a module. `role` ends its name in the Verilog, and `doc` is the comment above it.
    pub fn new(role: impl Into<String>, doc: impl Into<String>) -> Self {
        let module = Description {
            role: role.into(),
            doc: doc.into(),
            ports: Vec::new(),
            nets: Vec::new(),
            instances: Vec::new(),
            items: Vec::new(),
            used: Vec::new(),
            clocked: false,
            attributes: Vec::new(),
        };
        Self {
            module,
            names: HashSet::from(["clk", "unused"].map(str::to_owned)),
        }
    }

    /// An input port.
    ///
    /// A module that holds state has `clk` without asking. Asking gives a value that is good only
    /// for the `clk` of an instance.
    pub fn input(&mut self, name: &str, width: usize, doc: &str) -> Expr {
        if (name, width) == ("clk", 1) {
            return Expr::net(self.add_net(name, 1, Driver::Open { register: false }), 1);
        }
        let id = self.port(name, Direction::Input, width, doc, Driver::Input);
        Expr::net(id, width)
    }

    /// An output port that carries `value`.
    pub fn output(&mut self, name: &str, value: impl Into<Expr>, doc: &str) {
        let value = value.into();
        let id = self.port(
            name,
            Direction::Output,
            value.width(),
            doc,
            Driver::Wire(value),
        );
        self.module.items.push(Item::Define(id));
    }

    /// Input ports like these of `inner`, to pass on to it.
    pub(crate) fn inputs_like(&mut self, inner: &Module, names: &[&str]) -> Outputs {
        let input = |&name: &&str| {
            let Port { width, doc, .. } = inner.port(name);
            (name.to_owned(), self.input(name, *width, doc))
        };
        Outputs(names.iter().map(input).collect())
    }

    /// Output ports that pass on these `outputs` of an instance of `inner`.
    pub(crate) fn outputs_like(&mut self, inner: &Module, outputs: &Outputs, names: &[&str]) {
        for name in names {
            self.output(name, &outputs[name], &inner.port(name).doc);
        }
    }

    /// An output port that takes its place in the list now, and its value from [`drive`](Self::drive).
    pub fn forward_output(&mut self, name: &str, width: usize, doc: &str) -> Expr {
        let id = self.port(
            name,
            Direction::Output,
            width,
            doc,
            Driver::Open { register: false },
        );
        Expr::net(id, width)
    }

    /// Starts a paragraph of the Verilog with a comment.
    pub fn comment(&mut self, text: impl Into<String>) {
        self.module.items.push(Item::Comment(text.into()));
    }

    /// Marks what follows, up to the next mark or comment, as a stage of a pipeline.
    pub fn stage(&mut self, number: usize) {
        self.module.items.push(Item::Stage(number));
    }

    /// Puts the Verilog attribute `name = "value"` on a port, which may be `clk`.
    pub(crate) fn attribute(&mut self, port: &str, name: &'static str, value: &'static str) {
        let attribute = format!("{name} = \"{value}\"");
        self.module.attributes.push((port.to_owned(), attribute));
    }

    /// Names a value. A constant stays a constant.
    pub fn wire(&mut self, name: impl AsRef<str>, value: impl Into<Expr>) -> Expr {
        let value = value.into();
        if value.as_constant().is_some() {
            return value;
        }
        let wire = self.forward(name, value.width());
        self.drive(&wire, value);
        wire
    }

    /// A wire that is read before [`drive`](Self::drive) gives it a value.
    pub fn forward(&mut self, name: impl AsRef<str>, width: usize) -> Expr {
        self.declare(name.as_ref(), width, Driver::Open { register: false })
    }

    /// Gives a [`forward`](Self::forward) wire its value.
    pub fn drive(&mut self, wire: &Expr, value: impl Into<Expr>) {
        let value = value.into();
        self.define(wire, value.width(), Driver::Wire(value));
    }

    /// A register, to be given its next value by [`update`](Self::update). It powers up at random.
    pub fn reg(&mut self, name: impl AsRef<str>, width: usize) -> Expr {
        self.declare(name.as_ref(), width, Driver::Open { register: true })
    }

    /// Gives a register its next value. The result adds an enable or a reset.
    pub fn update(&mut self, register: &Expr, next: impl Into<Expr>) -> &mut Update {
        let next = next.into();
        let width = next.width();
        let update = Update {
            next,
            enable: true.into(),
            reset: false.into(),
            reset_value: Expr::zeros(width),
        };
        let id = self.define(register, width, Driver::Register(update));
        match &mut self.module.nets[id].driver {
            Driver::Register(update) => update,
            _ => unreachable!("it was just defined"),
        }
    }

    /// `value`, one clock later. A constant stays a constant.
    pub fn pipe(&mut self, name: impl AsRef<str>, value: impl Into<Expr>) -> Expr {
        self.latch(name, value, true)
    }

    /// `value`, as it was at the last clock edge with `enable` set. A constant stays a constant.
    pub fn latch(
        &mut self,
        name: impl AsRef<str>,
        value: impl Into<Expr>,
        enable: impl Into<Expr>,
    ) -> Expr {
        let value = value.into();
        if value.as_constant().is_some() {
            return value;
        }
        let register = self.reg(name, value.width());
        self.update(&register, value).when(enable);
        register
    }

    /// The bit `value`, one clock later, and clear after a reset.
    pub fn strobe(&mut self, name: impl AsRef<str>, value: impl Into<Expr>, reset: &Expr) -> Expr {
        let register = self.reg(name, 1);
        self.update(&register, value).reset(reset, 0);
        register
    }

    /// `value`, `clocks` later, through registers `name_d1`, `name_d2` and so on.
    pub fn delay(&mut self, name: &str, value: impl Into<Expr>, clocks: usize) -> Expr {
        (1..=clocks).fold(value.into(), |value, i| {
            self.pipe(format!("{name}_d{i}"), value)
        })
    }

    /// A RAM with a word for every address. The word read arrives a clock later.
    ///
    /// Reading the word that is being written gives an undefined result, as block RAM does. The
    /// simulator returns the complement of the old word then, so that relying on it fails a test.
    pub fn ram(&mut self, name: &str, write: WritePort, read: ReadPort) -> Expr {
        assert_eq!(
            write.address.width(),
            read.address.width(),
            "the addresses of {name}"
        );
        let data_name = format!("{name}_data");
        if read.address.width() == 0 {
            let word = self.latch(name, write.data, write.enable);
            return self.latch(data_name, word, read.enable);
        }
        self.claim(name);
        let data = self.reg(data_name, write.data.width());
        self.define(&data, data.width(), Driver::Ram { write, read });
        data
    }

    /// A ROM whose word arrives a clock later, as one value for each field. Words past the end are zero.
    pub fn rom(&mut self, name: &str, address: &Expr, rows: Vec<RomRow>) -> Vec<Expr> {
        let widths = |row: &RomRow| row.fields.iter().map(Expr::width).collect::<Vec<_>>();
        let layout = widths(&rows[0]);
        assert!(
            rows.iter().all(|row| widths(row) == layout),
            "the rows of {name} differ"
        );
        assert!(
            rows.len() <= 1 << address.width(),
            "{name} has too many rows"
        );
        if rows.len() == 1 {
            return rows[0].fields.clone();
        }
        let mut word = self.reg(name, cat(&rows[0].fields).width());
        self.define(
            &word,
            word.width(),
            Driver::Rom {
                address: address.clone(),
                rows,
            },
        );
        let next_field = |width| {
            let field;
            (field, word) = word.split(width);
            field
        };
        layout.into_iter().map(next_field).collect()
    }

    /// An instance `name_inst` of `module`, with every input connected. Its outputs are wires `name_port`.
    ///
    /// `clk` and any input of no bits may be left out.
    pub fn instance(
        &mut self,
        name: impl AsRef<str>,
        module: &Module,
        inputs: &[(&str, &Expr)],
    ) -> Outputs {
        let (name, index) = (name.as_ref(), self.module.instances.len());
        let mut outputs = Vec::new();
        let mut connections = Vec::new();
        for (port, net) in &module.0.ports {
            let connection = if port.direction == Direction::Output {
                let driver = Driver::Instance { index, net: *net };
                let wire = self.declare(&format!("{name}_{}", port.name), port.width, driver);
                outputs.push((port.name.clone(), wire.clone()));
                wire
            } else {
                match inputs.iter().find(|(input, _)| *input == port.name) {
                    Some(&(_, value)) => value.clone(),
                    None if port.width == 0 => Expr::zeros(0),
                    None => panic!("{name}.{} is not connected", port.name),
                }
            };
            assert_eq!(
                connection.width(),
                port.width,
                "the width of {name}.{}",
                port.name
            );
            connections.push(connection);
        }
        for (i, &(input, value)) in inputs.iter().enumerate() {
            let is_wanted = match *value.node() {
                Node::Net { id, .. } if input == "clk" => self.module.nets[id].name == "clk",
                _ => module.has_input(input),
            };
            let is_repeated = inputs[..i].iter().any(|(earlier, _)| *earlier == input);
            assert!(
                is_wanted && !is_repeated,
                "{name} has a stray input, {input}"
            );
        }
        let name = format!("{name}_inst");
        self.claim(&name);
        self.module.instances.push(Instance {
            name,
            module: module.clone(),
            connections,
        });
        self.module.items.push(Item::Instance(index));
        Outputs(outputs)
    }

    /// As [`instance`](Self::instance), for connections that are worked out as a list.
    pub fn instance_with(
        &mut self,
        name: impl AsRef<str>,
        module: &Module,
        inputs: impl IntoIterator<Item = (String, Expr)>,
    ) -> Outputs {
        let inputs: Vec<_> = inputs.into_iter().collect();
        let inputs: Vec<_> = inputs.iter().map(|(port, e)| (&**port, e)).collect();
        self.instance(name, module, &inputs)
    }

    /// The finished module.
    pub fn finish(self) -> Module {
        let mut module = self.module;
        module.used = used_bits(&module);
        let holds_state = |net: &Net| match net.driver {
            Driver::Register(_) | Driver::Ram { .. } | Driver::Rom { .. } => true,
            Driver::Instance { index, .. } => module.instances[index].module.0.clocked,
            _ => false,
        };
        let clocked = (module.nets.iter().enumerate())
            .any(|(id, net)| module.is_live(id) && holds_state(net));
        Module(Arc::new(Description { clocked, ..module }))
    }

    /// `name`, with a number after it if it is taken.
    pub(super) fn free_name(&self, name: &str) -> String {
        let numbered = (2..).map(|number| format!("{name}_{number}"));
        let mut names = std::iter::once(name.to_owned()).chain(numbered);
        let free = names.find(|name| !self.names.contains(name) && !is_keyword(name));
        free.expect("the numbers do not end")
    }

    fn claim(&mut self, name: &str) {
        assert!(!is_keyword(name), "{name} is a keyword");
        assert!(
            self.names.insert(name.to_owned()),
            "{}.{name} is declared twice",
            self.module.role
        );
    }

    fn add_net(&mut self, name: &str, width: usize, driver: Driver) -> usize {
        self.module.nets.push(Net {
            name: name.to_owned(),
            width,
            driver,
        });
        self.module.nets.len() - 1
    }

    fn port(
        &mut self,
        name: &str,
        direction: Direction,
        width: usize,
        doc: &str,
        driver: Driver,
    ) -> usize {
        self.claim(name);
        let id = self.add_net(name, width, driver);
        let port = Port {
            name: name.to_owned(),
            direction,
            width,
            doc: doc.to_owned(),
        };
        self.module.ports.push((port, id));
        id
    }

    fn declare(&mut self, name: &str, width: usize, driver: Driver) -> Expr {
        self.claim(name);
        let id = self.add_net(name, width, driver);
        self.module.items.push(Item::Declare(id));
        Expr::net(id, width)
    }

    fn define(&mut self, target: &Expr, width: usize, driver: Driver) -> usize {
        let id = match *target.node() {
            Node::Net { id, .. } => id,
            _ if width == 0 && target.width() == 0 => return self.add_net("", 0, driver),
            _ => panic!("only a wire or a register can be driven"),
        };
        let net = &mut self.module.nets[id];
        let is_register = !matches!(driver, Driver::Wire(_));
        assert!(
            matches!(net.driver, Driver::Open { register } if register == is_register),
            "{} is driven twice, or as the wrong kind",
            net.name
        );
        assert_eq!(
            [target.width(), width],
            [net.width; 2],
            "the width of {}",
            net.name
        );
        net.driver = driver;
        self.module.items.push(Item::Define(id));
        id
    }
}
