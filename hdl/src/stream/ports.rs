//! The ports of a top module.

use tripolar_model::Design;

use super::input;
use super::output::{self, OutputStream};
use super::quantizer::{self, Scale};
use super::unpacker::InputStream;
use crate::nr::{REPLY_BITS, REQUEST_BITS};
use crate::rtl::{Builder, Bundle, Expr, Outputs};
use crate::settings::Settings;

/// Vivado's block designer finds the streams by their names. These give it their clock, and the
/// polarity of the reset, which it would take to be active low.
fn add_vivado_attributes(m: &mut Builder, has_registers: bool) {
    let buses = match has_registers {
        true => "ASSOCIATED_BUSIF s_axis:m_axis:s_axil, ASSOCIATED_RESET rst",
        false => "ASSOCIATED_BUSIF s_axis:m_axis, ASSOCIATED_RESET rst",
    };
    for (port, kind, parameter) in [
        ("clk", "xilinx.com:signal:clock:1.0 clk CLK", buses),
        (
            "rst",
            "xilinx.com:signal:reset:1.0 rst RST",
            "POLARITY ACTIVE_HIGH",
        ),
    ] {
        m.attribute(port, "X_INTERFACE_INFO", kind);
        m.attribute(port, "X_INTERFACE_PARAMETER", parameter);
    }
}

/// The width of a `tdata` port that carries `bits`, and what its comment must add.
fn tdata_port(bits: usize, byte_align: bool) -> (usize, String) {
    match bits.next_multiple_of(8) {
        whole if whole == bits => (bits, String::new()),
        whole if byte_align => (whole, format!("; the top {} bits pad it", whole - bits)),
        _ => (bits, "; not whole bytes".to_owned()),
    }
}

/// What a top module's streams carry.
pub struct Streams {
    pub in_bits: usize,
    pub in_doc: String,
    pub last_doc: String,
    pub out_bits: usize,
    pub out_doc: String,
    pub user_bits: usize,
    pub user_doc: &'static str,
    /// The widths of `threshold` and `step`.
    pub quantizer_bits: (usize, usize),
    pub byte_align: bool,
    /// Whether an AXI4-Lite port shares their clock.
    pub has_registers: bool,
}

/// The ports that go with a frame's first beat. One that a core has no use for has no bits.
pub struct Tags {
    pub tid: Expr,
    pub rnti: Expr,
    /// `m_axis_tid`, to be driven.
    pub reply_tid: Expr,
}

impl Tags {
    pub fn declare(m: &mut Builder, tid_bits: usize, takes_rnti: bool) -> Self {
        let rnti_doc = "With a frame's first beat: the RNTI, which only a dci code reads";
        Self {
            tid: m.input(
                "s_axis_tid",
                tid_bits,
                "With a frame's first beat: its code",
            ),
            rnti: m.input("s_axis_tuser", 16 * usize::from(takes_rnti), rnti_doc),
            reply_tid: m.forward_output("m_axis_tid", tid_bits, "The frame's s_axis_tid"),
        }
    }

    /// Those of a core that takes its size with each frame. `rnti` is then the whole request.
    pub fn with_size(m: &mut Builder) -> Self {
        let doc = "With a frame's first beat: 1:0 bch, dci or uci; 12:2 A; 27:13 E; 28 any RNTI; 95:32 four RNTIs";
        Self {
            tid: Expr::zeros(0),
            rnti: m.input("s_axis_tuser", REQUEST_BITS, doc),
            reply_tid: m.forward_output("m_axis_tid", 0, ""),
        }
    }
}

/// The top module's inputs, and its outputs as wires to be driven.
pub struct Ports {
    pub rst: Expr,
    pub scale: Scale,
    s_tdata: Expr,
    s_tvalid: Expr,
    s_tready: Expr,
    s_tlast: Expr,
    pub m_tready: Expr,
    m_outputs: OutputStream,
}

impl Ports {
    /// The ports of a decoder.
    pub fn declare(m: &mut Builder, design: &Design, settings: &Settings) -> Self {
        let (symbols, bits) = (settings.in_symbols, settings.out_bits);
        let (length, user_doc) = match settings.tid_bits {
            _ if settings.any_size.is_some() => (
                "its E symbols".to_owned(),
                "With tlast: bit 0 short, 1 failed, 2 looks like noise, 3 forbidden size; 31:16 the RNTI that fits",
            ),
            0 if design.crc().is_some() => (
                format!("its {} symbols", design.frame_len()),
                "With tlast: bit 0, the frame was short; bit 1, it failed the CRC or was empty",
            ),
            0 => (
                format!("its {} symbols", design.frame_len()),
                "With tlast: bit 0, the frame was short; bit 1, no path passed the CRC",
            ),
            _ => (
                "its code's length".to_owned(),
                "With tlast: bit 0, the frame was short; bit 1, it failed the CRC, was empty or has no code",
            ),
        };
        let symbol = match settings.soft_bits {
            Some(width) => {
                format!("signed {width}-bit samples, the first in the low bits; positive favours 0")
            }
            None if settings.any_size.is_some() => {
                "signed 8-bit LLRs in eighths of a nat, the first in the low bits; positive favours 0".to_owned()
            }
            None if settings.channel_bits > 1 => format!(
                "signed {}-bit symbols, the first in the low bits; positive favours 0",
                settings.symbol_bits()
            ),
            None => "symbols, the first in the low bits: 01 is +1, 11 is -1, 00 and 10 are erased"
                .to_owned(),
        };
        let streams = Streams {
            in_bits: symbols * settings.symbol_bits(),
            in_doc: format!("{symbols} {symbol}"),
            last_doc: match settings.any_size {
                Some(_) => format!(
                    "Ends a frame before {length}, erasing the rest, or one of a forbidden size"
                ),
                None => format!("Ends a frame before {length}, erasing the rest; may be tied low"),
            },
            out_bits: bits,
            out_doc: format!("{bits} payload bits, the first in bit 0; zeros pad the last beat"),
            user_bits: settings.any_size.map_or(2, |_| REPLY_BITS),
            user_doc,
            quantizer_bits: quantizer::port_bits(settings),
            byte_align: settings.byte_align,
            has_registers: settings.loadable,
        };
        Self::with(m, &streams)
    }

    pub fn with(m: &mut Builder, streams: &Streams) -> Self {
        let rst = m.input(
            "rst",
            1,
            "Synchronous reset, active high; one clock is enough",
        );
        add_vivado_attributes(m, streams.has_registers);
        let threshold_doc = "A sample of smaller magnitude is erased, and so is 0; unsigned";
        let step_doc = "The sample that makes one level, in sixteenths; unsigned";
        let (threshold_bits, step_bits) = streams.quantizer_bits;
        let threshold = m.input("threshold", threshold_bits, threshold_doc);
        let step = m.input("step", step_bits, step_doc);
        let (width, remark) = tdata_port(streams.in_bits, streams.byte_align);
        let s_tdata = m.input("s_axis_tdata", width, &(streams.in_doc.clone() + &remark));
        let s_tdata = s_tdata.resize(streams.in_bits);
        let s_tvalid = m.input("s_axis_tvalid", 1, "A beat is on offer");
        let s_tready = m.forward_output("s_axis_tready", 1, "The core takes it");
        let s_tlast = m.input("s_axis_tlast", 1, &streams.last_doc);
        let (width, remark) = tdata_port(streams.out_bits, streams.byte_align);
        let data_doc = streams.out_doc.clone() + &remark;
        let tdata = m.forward_output("m_axis_tdata", width, &data_doc);
        let tvalid = m.forward_output("m_axis_tvalid", 1, "A beat is on offer");
        let m_tready = m.input("m_axis_tready", 1, "The receiver takes it");
        let m_outputs = OutputStream {
            tdata,
            tvalid,
            tlast: m.forward_output("m_axis_tlast", 1, "The frame's last beat"),
            tuser: m.forward_output("m_axis_tuser", streams.user_bits, streams.user_doc),
        };
        Self {
            rst,
            scale: Scale { threshold, step },
            s_tdata,
            s_tvalid,
            s_tready,
            s_tlast,
            m_tready,
            m_outputs,
        }
    }

    pub fn input_stream(&self, tags: &Tags) -> InputStream {
        InputStream {
            tdata: self.s_tdata.clone(),
            tvalid: self.s_tvalid.clone(),
            tlast: self.s_tlast.clone(),
            tid: tags.tid.clone(),
            tuser: tags.rnti.clone(),
        }
    }

    pub fn drive_ready(&self, m: &mut Builder, ready: &Expr) {
        m.drive(&self.s_tready, ready);
    }

    /// Instantiates the block that gathers input beats into words of `word` symbols while there is `room`.
    ///
    /// Its outputs are those of [`Received`](input::Received).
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
            ("threshold", &self.scale.threshold),
            ("step", &self.scale.step),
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
        self.drive_output(m, &outputs.bundle());
        outputs["ready"].clone()
    }

    pub fn drive_output(&self, m: &mut Builder, stream: &OutputStream) {
        for ((_, port), (_, value)) in self.m_outputs.fields().into_iter().zip(stream.fields()) {
            m.drive(port, value.resize(port.width()));
        }
    }
}
