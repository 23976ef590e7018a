//! Top levels that put a core on a board.
//!
//! Each takes a core's top module and returns a module that holds it as [`CORE_INSTANCE`].

mod host;
mod link;
mod scan;
mod serial;
mod uart;

pub use host::{Host, HostError};
pub use link::{DEFAULT_BAUD, Link, Reply, Tag};
pub use scan::scan_top;
pub use uart::{MIN_CLOCKS_PER_BIT, uart_top};

use crate::rtl::{Builder, Direction, Expr, Module, Outputs, Port};

/// The name of the core's instance in a top level.
pub const CORE_INSTANCE: &str = "core_inst";

/// Ties low any input that is not among `inputs`.
fn instantiate(m: &mut Builder, core: &Module, inputs: &[(&str, &Expr)]) -> Outputs {
    let mut idle = data_ports(core, Direction::Input);
    idle.retain(|port| inputs.iter().all(|(name, _)| *name != port.name));
    let idle = idle
        .into_iter()
        .map(|port| (port.name, Expr::zeros(port.width)));
    let given = inputs
        .iter()
        .map(|&(name, value)| (name.to_owned(), value.clone()));
    m.instance_with("core", core, given.chain(idle))
}

/// The core's ports that go one way, less its clock and reset.
fn data_ports(core: &Module, direction: Direction) -> Vec<Port> {
    let mut ports = core.ports();
    ports.retain(|port| port.direction == direction && !["clk", "rst"].contains(&&*port.name));
    ports
}
