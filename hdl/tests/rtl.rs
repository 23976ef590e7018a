//! The built-in simulator and the emitted Verilog agree on random circuits, under Icarus.

use std::fs;
use std::process::Command;

use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use tripolar_hdl::rtl::{Builder, Expr, Module, ReadPort, RomRow, Simulator, WritePort, cat};

const WIDTH: usize = 130;
const CLOCKS: usize = 24;

/// A random expression of `width` bits over `nets`.
fn expression(
    m: &mut Builder,
    rng: &mut impl Rng,
    nets: &[Expr],
    width: usize,
    depth: usize,
) -> Expr {
    let (kind, other, part) = (
        rng.random_range(0..14),
        rng.random_range(1..=WIDTH),
        rng.random_range(0..=width),
    );
    if depth == 0 || kind == 0 {
        return match rng.random_range(0..8) {
            0 => Expr::from_bits((0..width).map(|_| rng.random())),
            1 => Expr::from(rng.random::<bool>()).fill(width),
            _ => nets
                .choose(rng)
                .unwrap()
                .slice(rng.random_range(0..=WIDTH - width), width),
        };
    }
    let name = format!("named_{}", rng.random::<u32>());
    let mut next = |width| expression(m, rng, nets, width, depth - 1);
    match kind {
        1 => !next(width),
        2 => next(width) & next(width),
        3 => next(width) | next(width),
        4 => next(width) ^ next(width),
        5 if width <= 64 => next(width).add(next(width)),
        6 if width <= 64 => next(width).subtract(next(width)),
        7 => next(1).select(next(width), next(width)),
        8 => next(other % 3 + 1).equals(next(other % 3 + 1)).fill(width),
        9 => next(other.min(64))
            .less_than(next(other.min(64)))
            .resize(width),
        10 => next(other).parity().fill(width),
        11 => (next(other) & next(other) & next(other)).any().fill(width),
        12 => {
            let whole = next(WIDTH);
            m.wire(name, whole).slice(other.min(WIDTH - width), width)
        }
        _ => cat([next(part), next(width - part)]),
    }
}

/// Output `y` shows random logic on input `x`, on registers and memories, and on `inner`.
fn random_module(rng: &mut impl Rng, inner: Option<&Module>) -> Module {
    let mut m = Builder::new("random", "");
    let (rst, x) = (m.input("rst", 1, ""), m.input("x", WIDTH, ""));
    let state = m.reg("state", WIDTH);
    let mut nets = vec![x.clone(), state.clone()];
    if let Some(inner) = inner {
        nets.push(m.instance("inner", inner, &[("rst", &rst), ("x", &!&x)])["y"].clone());
    }
    let row = |_| RomRow {
        fields: vec![Expr::from_bits((0..WIDTH).map(|_| rng.random()))],
        note: String::new(),
    };
    nets.extend(m.rom("rom", &x.slice(0, 2), (0..3).map(row).collect()));
    // The address alternates, so reset fills the RAM and no read meets a write.
    let write = WritePort {
        enable: &rst | x.bit(3),
        address: x.bit(4),
        data: x.clone(),
    };
    nets.push(m.ram(
        "ram",
        write,
        ReadPort {
            enable: &rst | x.bit(5),
            address: !x.bit(4),
        },
    ));

    let [next, enable] = [WIDTH, 1].map(|width| expression(&mut m, rng, &nets, width, 3));
    m.update(&state, next).when(enable).reset(rst, 5);
    let parts = [1, 1, 7, 57, 64].map(|width| expression(&mut m, rng, &nets, width, 4));
    let wide = expression(&mut m, rng, &nets, WIDTH, 4);
    m.output("y", cat(parts) ^ wide, "");
    m.finish()
}

fn hex(words: &[u64]) -> String {
    format!("{:x}{:016x}{:016x}", words[2], words[1], words[0])
}

#[test]
fn random_circuits_run_alike_in_both() {
    let rng = &mut Xoshiro256PlusPlus::seed_from_u64(1);
    for round in 0..40 {
        let inner = random_module(rng, None);
        let module = random_module(rng, Some(&inner));
        let mut simulator = Simulator::new(&module);
        let [rst, x, y] = ["rst", "x", "y"].map(|name| simulator.signal(name).unwrap());
        let mut bench = format!(
            "module bench; reg clk = 0, rst; reg [{0}:0] x; wire [{0}:0] y;\n",
            WIDTH - 1
        );
        bench += "dut dut (.clk(clk), .rst(rst), .x(x), .y(y));\ninitial begin\n";
        let mut expected = String::new();
        for clock in 0..CLOCKS {
            let reset = u64::from(clock < 4);
            let input = [
                rng.random::<u64>() & !16 | (clock as u64 % 2) << 4,
                rng.random(),
                rng.random_range(0..4),
            ];
            simulator.set(rst, &[reset]);
            simulator.set(x, &input);
            bench += &format!(
                "rst = {reset}; x = {WIDTH}'h{}; #1 if (!rst) $display(\"%h\", y); clk = 1; #1 clk = 0;\n",
                hex(&input)
            );
            if reset == 0 {
                expected += &(hex(simulator.get(y)) + "\n");
            }
            simulator.tick();
        }

        let dir = tempfile::tempdir().unwrap();
        fs::write(
            dir.path().join("a.v"),
            module.verilog("dut", "") + &bench + "end endmodule\n",
        )
        .unwrap();
        let output = Command::new("sh")
            .args(["-c", "iverilog -g2005 a.v && vvp -n a.out"])
            .current_dir(&dir)
            .output()
            .unwrap();
        assert!(
            output.status.success(),
            "{}",
            String::from_utf8_lossy(&output.stderr)
        );
        assert_eq!(
            String::from_utf8_lossy(&output.stdout),
            expected,
            "round {round}"
        );
    }
}

#[test]
fn a_header_stays_a_comment() {
    let mut m = Builder::new("empty", "");
    m.output("y", true, "");
    let header =
        "a\nmodule evil;\r`define X \\\nverilator lint_off\n synopsys translate_off\u{2028}é";
    let verilog = m.finish().verilog("dut", header);
    let expected = "// a\n// module evil;?`define X \\ .\n// : verilator lint_off\n// :  synopsys translate_off??\n\n";
    assert!(verilog.starts_with(expected), "{verilog}");
}

#[test]
fn logic_that_no_output_reads_is_left_out() {
    let mut m = Builder::new("sparse", "");
    let x = m.input("x", 4, "");
    m.pipe("dead_reg", &x);
    m.output("y", x.bit(1), "");
    let verilog = m.finish().verilog("dut", "");
    assert!(
        !verilog.contains("dead_reg") && !verilog.contains("clk"),
        "{verilog}"
    );
    assert!(
        verilog.contains("wire unused = &{1'b0, x[3:2], x[0]};"),
        "{verilog}"
    );
}

#[test]
fn a_failed_waveform_write_is_an_error() {
    let mut simulator = Simulator::new(&random_module(
        &mut Xoshiro256PlusPlus::seed_from_u64(2),
        None,
    ));
    simulator.record_vcd(std::io::Cursor::new([0; 16]));
    simulator.tick();
    assert!(simulator.finish_vcd().is_err());
}

#[test]
#[should_panic(expected = "a combinational loop through ring.a")]
fn a_combinational_loop_is_refused() {
    let mut m = Builder::new("ring", "");
    let a = m.forward("a", 1);
    m.drive(&a, !&a);
    m.output("y", a, "");
    Simulator::new(&m.finish());
}
