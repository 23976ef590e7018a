//! Modules as Verilog-2005 text.
//!
//! Each module opens with a comment that says what it computes, with its equation where it has one, and
//! with its ports. Then come these parts, of which a module that is no pipeline has only the first, its
//! logic and the last:
//!
//! | Part | Holds |
//! |---|---|
//! | `localparam`s | The width and depth of each RAM, widths such as `KEY_BITS`, and constants such as `LAST_PASS` |
//! | `Delayed copies` | The declarations of the registers that only delay a signal: `x_d3` is `x`, 3 clocks later |
//! | `Stage 0`, `Stage 1` and so on | The logic, in order. An instance that spans several stages stands at its first. |
//! | `Outputs` | The output ports that only rename a signal |
//! | `Delays` | The shifts of those registers, and the delay lines in RAM |
//! | `unused` | The bits that nothing reads, which tells a linter that this is meant |
//!
//! The `localparam`s are for the reader. Ports and slices have plain numbers, so generate the core
//! again to change a size.
//!
//! An expression that would pass about three lines is cut into wires: `x_15to8` is those bits of `x`,
//! and `x_part1` is any other part of it.
//!
//! A ROM of 768 bits or more has `rom_style = "block"` twice: on its register, where Xilinx's template
//! has it, and on its `case`, where Yosys reads it.
//!
//! `hdl/tests/readable.rs` holds the cores to this layout.

mod body;
mod delays;
mod names;
mod order;
mod parts;
mod statements;
mod text;

use std::collections::HashMap;
use std::sync::Arc;

use self::names::{Names, range};
use self::text::{comment, line_comment};
use super::module::{Description, Direction, Instance, Module};

impl Module {
    /// A stand-alone Verilog file that opens with the comment `header`.
    ///
    /// This module is called `name`, and those inside it `name__role`: the double underscore keeps
    /// them apart from the modules of a file called `name_other`. Equal modules are written once.
    pub fn verilog(&self, name: &str, header: &str) -> String {
        self.verilog_around(name, header, &[])
    }

    /// As [`verilog`](Self::verilog), less the modules that other files define, under these names.
    #[doc(hidden)]
    pub fn verilog_around(&self, name: &str, header: &str, others: &[(&Module, &str)]) -> String {
        let named = |(module, name): &(&Module, &str)| (Arc::as_ptr(&module.0), name.to_string());
        let mut library = Library {
            prefix: name,
            names: others.iter().map(named).collect(),
            written: Vec::new(),
        };
        let (body, names) = library.body(&self.0);
        let mut text = comment(0, header) + if header.is_empty() { "" } else { "\n" };
        text += &waivers(&names, name);
        text += "`default_nettype none\n\n";
        text += &format!("{}module {name} {body}", comment(0, &self.0.doc));
        for module in library.written.iter().rev() {
            text += &format!(
                "\n{}module {} {}",
                comment(0, module.doc),
                module.name,
                module.body
            );
        }
        text + "\n`default_nettype wire\n// verilator lint_restore\n"
    }
}

/// Turns off the warnings that depend on the files around this one, or on the name that it was given.
fn waivers(top: &Names, name: &str) -> String {
    let mut text = "// verilator lint_save\n".to_owned();
    text += "// Nothing here has a delay, so any timescale will do, or none.\n";
    text += "// verilator lint_off TIMESCALEMOD\n";
    if top.has(name) {
        text += "// The top module has the name of one of its signals.\n";
        text += "// verilator lint_off VARHIDDEN\n";
    }
    text
}

/// The modules below the top.
struct Library<'a> {
    prefix: &'a str,
    names: HashMap<*const Description, String>,
    written: Vec<Written<'a>>,
}

struct Written<'a> {
    role: &'a str,
    doc: &'a str,
    name: String,
    body: String,
}

impl<'a> Library<'a> {
    /// Writes `module` unless its equal is there, and gives its name.
    ///
    /// A second module of one role is told apart by the instance that first needs it.
    fn name(&mut self, instance: &'a Instance) -> String {
        let module = &instance.module;
        if let Some(name) = self.names.get(&Arc::as_ptr(&module.0)) {
            return name.clone();
        }
        let Description { role, doc, .. } = &*module.0;
        let (body, _) = self.body(&module.0);
        let mut variants = self.written.iter().filter(|other| other.role == role);
        let name = match variants.find(|other| other.body == body) {
            Some(equal) => equal.name.clone(),
            None => {
                let plain = format!("{}__{role}", self.prefix);
                let user = instance.name.trim_end_matches("_inst");
                let special = format!("{plain}_for_{user}");
                let numbered = (2..).map(|number| format!("{special}_{number}"));
                let name = ([plain, special.clone()].into_iter().chain(numbered))
                    .find(|name| self.written.iter().all(|other| other.name != *name))
                    .expect("the numbers do not end");
                self.written.push(Written {
                    role,
                    doc,
                    name: name.clone(),
                    body,
                });
                name
            }
        };
        self.names.insert(Arc::as_ptr(&module.0), name.clone());
        name
    }

    /// Everything after a module's name, and the names in that.
    fn body(&mut self, module: &'a Description) -> (String, Names<'a>) {
        let (inside, names) = body::body(module, &mut |instance| self.name(instance));
        let text = format!("(\n{});\n{inside}\nendmodule\n", port_list(module));
        (text, names)
    }
}

fn port_list(module: &Description) -> String {
    let ports = module.all_ports();
    let ranges = ports
        .iter()
        .map(|port| range(port.width).len())
        .max()
        .unwrap_or(0);
    let names = ports
        .iter()
        .map(|port| port.name.len() + 1)
        .max()
        .unwrap_or(0);
    let lines = ports.iter().enumerate().map(|(i, port)| {
        let direction = if port.direction == Direction::Input {
            "input "
        } else {
            "output"
        };
        let name = port.name.clone() + if i + 1 < ports.len() { "," } else { "" };
        let attributes = module.attributes.iter().filter(|(on, _)| *on == port.name);
        let above: String = attributes
            .map(|(_, attribute)| format!("    (* {attribute} *)\n"))
            .collect();
        let doc = match &*port.doc {
            "" => String::new(),
            doc => line_comment(doc),
        };
        let range = range(port.width);
        let line = format!("    {direction} wire {range:ranges$}{name:names$} {doc}");
        format!("{above}{}\n", line.trim_end())
    });
    lines.collect()
}
