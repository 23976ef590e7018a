//! Formal proofs on the emitted Verilog. Each is also shown to fail on broken variants.

mod cells;
mod prover;

use prover::{Method, Proof};
use tripolar_hdl::{Arch, Core, CoreOptions};
use tripolar_model::{DesignSpec, Metric};

const IN_SYMBOLS: usize = 4;

/// A core named `core` for an (8, 2) code, with two beats to a frame on each port.
fn core(arch: Arch, list: usize, lanes: usize) -> Core {
    let mut spec = DesignSpec::new(8, 2);
    (spec.list_size, spec.metric) = (list, Metric::Node);
    (spec.cost_bits, spec.metric_bits) = (Some(3), Some(4));
    let mut options = CoreOptions::default();
    options.name = "core".to_owned();
    options.arch = arch;
    options.lanes = Some(lanes);
    options.in_symbols = Some(IN_SYMBOLS);
    options.out_bits = Some(1);
    options.logic_depth = Some(64);
    Core::build(&spec.build().unwrap(), &options).unwrap()
}

fn at_the_ports(core: &Core, properties: &'static str, method: Method) -> Proof {
    let defines = vec![
        ("IN_BITS", 2 * IN_SYMBOLS),
        ("IN_BEATS", 2),
        ("OUT_BITS", 1),
        ("OUT_BEATS", 2),
        ("LATENCY", core.info().latency_cycles),
    ];
    Proof {
        verilog: core.verilog(""),
        properties,
        defines,
        method,
    }
}

fn sorter(list: usize, lanes: usize) -> Proof {
    let core = core(Arch::List, list, lanes);
    let key = core.simulator().signal("pm0_better").unwrap().width();
    Proof {
        verilog: core.verilog(""),
        properties: include_str!("sorter.sv"),
        defines: vec![("LIST", list), ("LANES", lanes), ("KEY", key)],
        method: Method::Bounded(2 * list / lanes + 3),
    }
}

#[test]
fn the_sorter_keeps_the_best_children() {
    let never_merges = ("beaten_0 = merge &", "beaten_0 = 1'b0 &");
    sorter(4, 1).check(&[
        never_merges,
        ("if (!more) fresh_reg", "if (1'b1) fresh_reg"),
    ]);
    sorter(4, 2).check(&[never_merges]);
    sorter(4, 4).check(&[never_merges]);
}

#[test]
fn an_output_beat_stays_until_it_is_taken() {
    for core in [core(Arch::List, 2, 1), core(Arch::Unrolled, 1, 1)] {
        let proof = at_the_ports(&core, include_str!("handshake.sv"), Method::Induction(3));
        proof.check(&[
            ("(tready & last_beat)", "last_beat"),
            ("if (rst) full_reg", "if (1'b0) full_reg"),
        ]);
    }
}

#[test]
fn each_frame_in_gives_one_frame_out() {
    for core in [core(Arch::List, 2, 1), core(Arch::Unrolled, 1, 1)] {
        let info = core.info();
        let clocks = info.latency_cycles + info.frame_interval_cycles + 8;
        let proof = at_the_ports(&core, include_str!("framing.sv"), Method::Bounded(clocks));
        proof.check(&[
            ("short_reg <= padding_reg", "short_reg <= 1'b0"),
            ("if (rst) padding_reg", "if (1'b0) padding_reg"),
        ]);
    }
}
