//! Formal proofs on the emitted Verilog. Each is also shown to fail on broken variants.
//!
//! | File | Proves | Scope |
//! |---|---|---|
//! | `ternary.sv` | The ternary check and variable nodes follow the paper's tables | Every input |
//! | `nodes.sv` | The wider nodes equal integer arithmetic that saturates | Every input, between every pair of widths |
//! | `scaler.sv` | A soft input's scaler divides, rounds and clips | Every 8-bit sample and every step |
//! | `sorter.sv` | The sorter keeps the best L | L = 4 with 1, 2 and 4 lanes, and with a pruned list; 5-bit keys, from any state |
//! | `handshake.sv` | The AXI4-Stream rules for holding a beat, and for reset | By induction, on small cores: unrolled, both kinds of ensemble, Fast-SSC, an adaptive list, and lists that are folded, pruned or have two frames in flight |
//! | `framing.sv` | One frame out for each frame in, `tlast`, the short flag, and a reply in bounded time | The same cores but the adaptive list, for a bounded number of clocks from any power-up state |

mod cells;
mod prover;

use prover::{Method, Proof};
use tripolar_hdl::{Arch, Core, CoreOptions};
use tripolar_model::{DesignSpec, Metric, Prune};

/// A core named `core` for a (16, 2) code, with two beats to a frame on each port.
fn core(arch: Arch, change: impl FnOnce(&mut DesignSpec, &mut CoreOptions)) -> Core {
    let mut spec = DesignSpec::new(16, 2);
    (spec.cost_bits, spec.metric_bits) = (Some(3), Some(4));
    let mut options = CoreOptions::default();
    (options.name, options.arch) = ("core".to_owned(), arch);
    if arch == Arch::List {
        (spec.list_size, options.fold, options.in_flight) = (2, Some(8), Some(1));
    }
    change(&mut spec, &mut options);
    (options.in_symbols, options.out_bits) = (Some(spec.n / 2), Some(1));
    // A design made for one path takes no simulation to estimate what pruning costs.
    let list = std::mem::replace(&mut spec.list_size, 1);
    Core::build(
        &spec.build().unwrap().with_list_size(list).unwrap(),
        &options,
    )
    .unwrap()
}

/// Ensembles of two tries for an (8, 2) code, with exact timing and adaptive.
fn ensemble_cores() -> [Core; 2] {
    [false, true].map(|adaptive| {
        core(Arch::Unrolled, |spec, options| {
            *spec = DesignSpec::ensemble(8, 2, 2);
            (spec.adaptive, spec.block, options.logic_depth) = (adaptive, 8, Some(64));
        })
    })
}

/// A Fast-SSC core with a row of nodes and two frames in flight, and one before a list.
fn ssc_cores() -> [Core; 2] {
    let alone = core(Arch::Ssc, |spec, options| {
        (spec.metric, spec.block, spec.cost_bits) = (Metric::Plain, 8, None);
        (options.fold, options.logic_depth) = (Some(8), Some(64));
    });
    let mut spec = DesignSpec::new(8, 2);
    (spec.list_size, spec.adaptive, spec.target_fer) = (2, true, Some(0.1));
    (spec.cost_bits, spec.metric_bits, spec.block) = (Some(3), Some(4), 2);
    let mut options = alone.info().options();
    (options.in_flight, options.ssc_in_flight) = (Some(1), Some(1));
    options.in_symbols = Some(4);
    [
        alone,
        Core::build(&spec.build().unwrap(), &options).unwrap(),
    ]
}

/// List cores with a stored stage, with two frames in flight, and with pruning.
fn list_cores() -> [Core; 3] {
    [
        core(Arch::List, |_, _| {}),
        core(Arch::List, |spec, options| {
            (spec.n, options.in_flight) = (8, Some(2))
        }),
        core(Arch::List, |spec, _| {
            (spec.n, spec.prune) = (8, Some(Prune::Nats(2.0)))
        }),
    ]
}

fn at_the_ports(core: &Core, properties: &'static str, method: Method) -> Proof {
    let defines = vec![
        ("IN_BITS", 2 * core.info().in_symbols),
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

/// A pass of `paths` paths through a sorter for 4, of varying lists if they `vary`.
fn sorter(paths: usize, lanes: usize, vary: bool) -> Proof {
    let core = core(Arch::List, |spec, options| {
        (spec.list_size, options.lanes) = (4, Some(lanes));
        spec.prune = vary.then_some(Prune::Nats(2.0));
    });
    let mut defines = vec![("LIST", 4), ("PATHS", paths), ("LANES", lanes), ("KEY", 5)];
    defines.extend(vary.then_some(("VARIES", 1)));
    Proof {
        verilog: core.verilog(""),
        properties: include_str!("sorter.sv"),
        defines,
        method: Method::Bounded(2 * paths / lanes + 7),
    }
}

#[test]
fn the_sorter_keeps_the_best_children() {
    let never_merges = ("beaten0 = merge &", "beaten0 = 1'b0 &");
    sorter(4, 1, false).check(&[
        never_merges,
        ("if (restart) fresh_reg", "if (1'b1) fresh_reg"),
    ]);
    sorter(4, 2, false).check(&[never_merges]);
    sorter(4, 4, false).check(&[never_merges]);
    sorter(4, 1, true).check(&[never_merges]);
    for paths in [1, 2] {
        sorter(paths, 1, true).check(&[("if (coming)", "if (1'b0)")]);
    }
}

#[test]
fn an_output_beat_stays_until_it_is_taken() {
    let proof =
        |core: &Core| at_the_ports(core, include_str!("handshake.sv"), Method::Induction(3));
    let no_reset = ("if (rst) full_reg", "if (1'b0) full_reg");
    for core in list_cores().into_iter().chain(ssc_cores()) {
        proof(&core).check(&[("flow = !full_reg", "flow = 1'b1"), no_reset]);
    }
    for core in ensemble_cores()
        .into_iter()
        .chain([core(Arch::Unrolled, |_, _| {})])
    {
        proof(&core).check(&[("(tready & last_beat)", "last_beat"), no_reset]);
    }
}

#[test]
fn each_frame_in_gives_one_frame_out() {
    for core in list_cores()
        .into_iter()
        .chain([core(Arch::Unrolled, |_, _| {})])
        .chain(ensemble_cores())
        // An adaptive list's bound is too many clocks for the prover.
        .chain(ssc_cores().into_iter().take(1))
    {
        let clocks = core.info().latency_cycles + 10;
        let proof = at_the_ports(
            &core,
            include_str!("framing.sv"),
            Method::BoundedGates(clocks),
        );
        proof.check(&[
            ("short_reg <= padding_reg", "short_reg <= 1'b0"),
            ("if (rst) padding_reg", "if (1'b0) padding_reg"),
            ("tvalid = full_reg", "tvalid = 1'b0"),
        ]);
    }
}
