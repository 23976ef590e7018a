//! `PolarDecoder` around cores that have the optional ports. `examples/nested.rs` decodes a frame.

use std::process::Command;

use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use rust_hdl_core::prelude::*;
use tripolar_hdl::{Core, CoreOptions, PolarDecoder};
use tripolar_model::nr::{Code, Kind};
use tripolar_model::{DesignSpec, EbN0};

type Decoder = PolarDecoder<40, 8>;

/// A loadable core of two codes, which takes samples and an RNTI.
fn core(k: usize) -> Core {
    let dci = DesignSpec::nr(Code::new(Kind::Dci, k, 64).unwrap());
    let designs = [DesignSpec::new(32, k), dci].map(|mut spec| {
        (spec.list_size, spec.levels) = (1, "7".parse().unwrap());
        spec.design_ebn0 = EbN0::from_db(3.0).ok();
        spec.build().unwrap()
    });
    let mut options = CoreOptions::default();
    (options.soft_bits, options.loadable) = (Some(10), true);
    Core::build_many(&designs, &options).unwrap()
}

#[test]
fn the_block_follows_its_core_clock_by_clock() {
    let (core, rng) = (core(12), &mut Xoshiro256PlusPlus::seed_from_u64(1));
    let (mut block, mut twin) = (Decoder::new(&core).unwrap(), core.simulator());
    let (mut second_code, mut answers) = (0, 0);
    for clock in 0..4000 {
        macro_rules! drive {
            ($($port:ident = $value:expr),+) => {$(
                let value = $value;
                block.$port.next = value.into();
                twin.set(twin.signal(stringify!($port)).unwrap(), &[u64::from(value)]);
            )+};
        }
        let mut bits = |width: u32| rng.random_range(0..1u64 << width);
        drive!(
            rst = clock == 0,
            step = 1000u64,
            s_axis_tdata = bits(40),
            s_axis_tid = bits(1)
        );
        drive!(
            s_axis_tuser = bits(16),
            s_axis_tvalid = bits(2) > 0,
            m_axis_tready = bits(2) > 0
        );
        drive!(s_axil_arvalid = bits(1) > 0, s_axil_rready = true);
        for level in [false, true] {
            block.clk.next = level.into();
            assert!(simulate(&mut block, 10));
        }
        twin.tick();
        let mut expected = |port: &str| twin.get(twin.signal(port).unwrap())[0];
        assert_eq!(block.m_axis_tdata.val(), expected("m_axis_tdata"));
        assert_eq!(block.m_axis_tid.val(), expected("m_axis_tid"));
        assert_eq!(block.m_axis_tuser.val(), expected("m_axis_tuser"));
        assert_eq!(block.s_axil_rdata.val(), expected("s_axil_rdata"));
        second_code += usize::from(block.m_axis_tvalid.val() && block.m_axis_tid.val() == 1);
        answers += usize::from(block.s_axil_rvalid.val());
    }
    assert!(second_code > 0 && answers > 0);
}

#[derive(LogicBlock)]
struct Pair {
    decoders: [Decoder; 2],
}

impl Logic for Pair {
    fn update(&mut self) {}
}

#[test]
fn different_cores_of_one_name_elaborate_together() {
    let decoders = [12, 13].map(|k| Decoder::new(&core(k)).unwrap());
    let verilog = generate_verilog_unchecked(&Pair { decoders });
    assert!(verilog.contains("assign m_axis_tid[7:1] = 7'd0;"));
    let modules = verilog.lines().filter(|line| line.starts_with("`define"));
    assert_eq!(modules.collect::<std::collections::HashSet<_>>().len(), 2);

    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("top.v"), verilog).unwrap();
    let mut icarus = Command::new("iverilog");
    let output = icarus
        .args(["-g2005", "top.v"])
        .current_dir(&folder)
        .output();
    let output = output.expect("iverilog runs; scripts/setup-tools installs it");
    assert_eq!(String::from_utf8_lossy(&output.stderr), "");
    assert!(output.status.success());
}

#[test]
fn wrong_widths_are_refused_with_the_right_ones() {
    let error = PolarDecoder::<8, 8>::new(&core(12)).err().unwrap();
    assert!(
        error.to_string().ends_with("use PolarDecoder::<40, 8>"),
        "{error}"
    );
}
