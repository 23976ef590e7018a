//! The AXI4-Stream ports of a core, and the blocks behind them.

mod input;
mod output;

use tripolar_model::Design;

use crate::options::Settings;
use crate::rtl::{Builder, Expr, Outputs};

/// The top module's inputs, and its outputs as wires to be driven.
pub struct Ports {
    pub rst: Expr,
    threshold: Expr,
    s_tdata: Expr,
    s_tvalid: Expr,
    s_tready: Expr,
    s_tlast: Expr,
    m_tready: Expr,
    /// Each named for the port that it drives, less `m_axis_`.
    m_outputs: Vec<(&'static str, Expr)>,
}

impl Ports {
    pub fn declare(m: &mut Builder, design: &Design, settings: &Settings) -> Self {
        let (n, symbols, bits) = (design.n(), settings.in_symbols, settings.out_bits);
        let symbol = match settings.soft_bits {
            Some(width) => {
                format!("signed {width}-bit samples, the first in the low bits; positive favours 0")
            }
            None => "symbols, the first in the low bits: 01 is +1, 11 is -1, 00 and 10 are erased"
                .to_owned(),
        };
        let rst = m.input(
            "rst",
            1,
            "Synchronous reset, active high; one clock is enough",
        );
        let threshold_doc = "A sample of smaller magnitude is erased, and so is 0; unsigned";
        let threshold = m.input("threshold", settings.soft_bits.unwrap_or(0), threshold_doc);
        let s_tdata = m.input(
            "s_axis_tdata",
            symbols * settings.symbol_bits(),
            &format!("{symbols} {symbol}"),
        );
        let s_tvalid = m.input("s_axis_tvalid", 1, "A beat is on offer");
        let s_tready = m.forward_output("s_axis_tready", 1, "The core takes it");
        let s_tlast = m.input(
            "s_axis_tlast",
            1,
            &format!("Ends a frame before its {n} symbols, erasing the rest; may be tied low"),
        );
        let data_doc = format!("{bits} payload bits, the first in bit 0; zeros pad the last beat");
        let mut m_outputs = vec![
            ("tdata", m.forward_output("m_axis_tdata", bits, &data_doc)),
            (
                "tvalid",
                m.forward_output("m_axis_tvalid", 1, "A beat is on offer"),
            ),
        ];
        let m_tready = m.input("m_axis_tready", 1, "The receiver takes it");
        let user_doc = "With tlast: bit 0, the frame was short; bit 1, no path passed the CRC";
        m_outputs.push((
            "tlast",
            m.forward_output("m_axis_tlast", 1, "The frame's last beat"),
        ));
        m_outputs.push(("tuser", m.forward_output("m_axis_tuser", 2, user_doc)));
        Self {
            rst,
            threshold,
            s_tdata,
            s_tvalid,
            s_tready,
            s_tlast,
            m_tready,
            m_outputs,
        }
    }

    /// Instantiates the block that gathers input beats into words of `word` symbols while there is `room`.
    pub fn receive(
        &self,
        m: &mut Builder,
        n: usize,
        word: usize,
        settings: &Settings,
        room: &Expr,
    ) -> Outputs {
        let inputs = [
            ("rst", &self.rst),
            ("threshold", &self.threshold),
            ("tdata", &self.s_tdata),
            ("tvalid", &self.s_tvalid),
            ("tlast", &self.s_tlast),
            ("room", room),
        ];
        let outputs = m.instance("receiver", &input::receiver(n, word, settings), &inputs);
        m.drive(&self.s_tready, &outputs["tready"]);
        outputs
    }

    /// Instantiates the block that sends `payload` and `flags` in beats, and gives its ready signal.
    pub fn send(
        &self,
        m: &mut Builder,
        settings: &Settings,
        valid: &Expr,
        payload: &Expr,
        flags: &Expr,
    ) -> Expr {
        let inputs = [
            ("rst", &self.rst),
            ("valid", valid),
            ("payload", payload),
            ("flags", flags),
            ("tready", &self.m_tready),
        ];
        let outputs = m.instance(
            "sender",
            &output::sender(payload.width(), settings.out_bits),
            &inputs,
        );
        for (name, port) in &self.m_outputs {
            m.drive(port, &outputs[name]);
        }
        outputs["ready"].clone()
    }
}
