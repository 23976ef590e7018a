//! Chooses what stands between a core and a board's pins.

use tripolar_hdl::board::{MIN_CLOCKS_PER_BIT, scan_top, uart_top};
use tripolar_hdl::rtl::Module;
use tripolar_model::require;

use crate::Result;
use crate::folder::Folder;

/// How far a serial line's true bit rate may be from the one asked for.
const BAUD_TOLERANCE: f64 = 0.02;

/// The top level of an FPGA design.
pub struct Top {
    pub name: String,
    /// Every port bit but `clk`, the inputs first.
    pub ports: Vec<String>,
    pub wrapper: Option<WrapperSource>,
}

pub struct WrapperSource {
    pub kind: &'static str,
    pub verilog: String,
}

impl Top {
    /// The core itself if `pins` are enough for it, and otherwise the scan wrapper.
    pub fn on_pins(folder: &Folder, pins: usize) -> Self {
        let bare = Self::bare(folder);
        match bare.ports.len() > pins {
            true => Self::wrapped(folder, "scan", &scan_top(folder.module())),
            false => bare,
        }
    }

    /// The core itself.
    pub fn bare(folder: &Folder) -> Self {
        Self {
            name: folder.dut().name().to_owned(),
            ports: port_bits(folder.module()),
            wrapper: None,
        }
    }

    /// The core behind a serial port.
    pub fn uart(folder: &Folder, clock_mhz: f64, baud: u32) -> Result<Self> {
        require!(
            folder.dut().encoder().is_none(),
            uart,
            " is for the decoder, not the ",
            encoder
        );
        folder.check_link()?;
        let exact = clock_mhz * 1e6 / f64::from(baud);
        let clocks = exact.round();
        require!(
            clocks >= MIN_CLOCKS_PER_BIT as f64 && (exact / clocks - 1.0).abs() <= BAUD_TOLERANCE,
            "the board's {clock_mhz} MHz clock cannot make ",
            baud,
            " {baud}; try 115200 or 1000000"
        );
        let top = uart_top(folder.module(), &folder.link(), clocks as usize);
        Ok(Self::wrapped(folder, "uart", &top))
    }

    fn wrapped(folder: &Folder, kind: &'static str, top: &Module) -> Self {
        let core_name = folder.dut().name();
        let name = format!("{core_name}__board");
        let header = format!("A top level for {core_name}, written by `tripolar synth`.");
        let verilog = top.verilog_around(&name, &header, &[(folder.module(), core_name)]);
        Self {
            name,
            ports: port_bits(top),
            wrapper: Some(WrapperSource { kind, verilog }),
        }
    }
}

fn port_bits(module: &Module) -> Vec<String> {
    let mut ports = module.ports();
    ports.retain(|port| port.name != "clk");
    ports.sort_by_key(|port| port.direction as u8);
    let bits = ports.iter().flat_map(|port| {
        (0..port.width).map(move |i| match port.width {
            1 => port.name.clone(),
            _ => format!("{}[{i}]", port.name),
        })
    });
    bits.collect()
}
