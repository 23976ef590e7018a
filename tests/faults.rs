//! Every check of `cosim`, and the folder's test bench, fails on a core that breaks its rule.

mod common;

use common::Sandbox;
use predicates::str::contains;

/// Two output beats, the second with three bits of padding.
const CORE: &str = "--n 16 --k 5 --out-bits 4 --name dut";

/// Goes around the real core. A fault replaces one of the assignments.
const WRAPPER: &str = "
module dut (
    input clk, rst, input [7:0] s_axis_tdata, input s_axis_tvalid, s_axis_tlast, m_axis_tready,
    output s_axis_tready, m_axis_tvalid, m_axis_tlast, output [3:0] m_axis_tdata, output [1:0] m_axis_tuser
);
    wire ready, valid, last;
    wire [6:0] beat;
    wire [3:0] data;
    wire [1:0] user;
    assign {last, user, data} = valid ? beat : 7'd0;
    reg refused, was_reset;
    always @(posedge clk) refused <= m_axis_tvalid && !m_axis_tready;
    always @(posedge clk) was_reset <= rst;
    wire [7:0] symbols = s_axis_tdata;
    wire open = 1;
    wire taken = m_axis_tready;
    assign s_axis_tready = ready && open;
    assign m_axis_tvalid = valid;
    assign m_axis_tlast = last;
    assign m_axis_tdata = data;
    assign m_axis_tuser = user;
    real_core core (
        .clk(clk), .rst(rst), .s_axis_tdata(symbols), .s_axis_tvalid(s_axis_tvalid && open),
        .s_axis_tready(ready), .s_axis_tlast(s_axis_tlast), .m_axis_tdata(beat[3:0]), .m_axis_tvalid(valid),
        .m_axis_tready(taken), .m_axis_tlast(beat[6]), .m_axis_tuser(beat[5:4])
    );
endmodule
";

/// A wrapped core, in which `fault` gives one signal another value.
fn faulty(fault: &str) -> Sandbox {
    let sandbox = Sandbox::with_core(CORE);
    sandbox.replace("out/dut.v", "module dut ", "module real_core ");
    let (signal, value) = fault.split_once(" = ").unwrap();
    let (before, after) = WRAPPER.split_once(&format!(" {signal} = ")).unwrap();
    let (_, after) = after.split_once(';').unwrap();
    let core = sandbox.read("out/dut.v");
    sandbox.write(
        "out/dut.v",
        format!("{core}{before} {signal} = {value};{after}"),
    );
    sandbox
}

#[test]
fn cosim_names_each_broken_rule() {
    let cosim = "cosim out --simulator icarus --frames 40";
    faulty("taken = m_axis_tready").run(cosim).success();
    for (fault, cause) in [
        ("m_axis_tdata = data ^ last", "the reply differs"),
        ("m_axis_tuser = user & 2", "the reply differs"),
        ("m_axis_tuser = user | 2", "the reply differs"),
        (
            "symbols = s_axis_tdata | (s_axis_tdata & 8'haa) >> 1",
            "the reply differs",
        ),
        ("m_axis_tdata = data | last << 3", "not padded with zeros"),
        ("m_axis_tlast = 0", "has no m_axis_tlast"),
        ("m_axis_tlast = 1", "came before the last beat"),
        (
            "m_axis_tdata = data ^ (refused && !m_axis_tready)",
            "changed before it was taken",
        ),
        (
            "m_axis_tvalid = valid && !(refused && !m_axis_tready)",
            "fell before",
        ),
        (
            "m_axis_tvalid = valid && m_axis_tready",
            "hangs: m_axis_tvalid",
        ),
        ("open = 0", "hangs: s_axis_tready"),
        ("m_axis_tvalid = !was_reset", "no frame to answer"),
        ("s_axis_tready = ready || was_reset", "high after reset"),
        ("m_axis_tdata = data ^ 4'b0x00", "m_axis_tdata is X"),
        ("m_axis_tuser = 2'bz0", "m_axis_tuser is X"),
        ("s_axis_tready = ready ? 1'b1 : 1'bx", "s_axis_tready is X"),
        (
            "m_axis_tlast = last; initial #999 $finish",
            "ended the simulation early",
        ),
    ] {
        let failed = faulty(fault).run(cosim).append_context("fault", fault);
        failed.code(1).stderr(contains(cause));
    }
}

#[test]
fn verilog_that_prints_or_stops_spoils_no_result() {
    let cosim = "cosim out --simulator verilator";
    let noisy = faulty("taken = m_axis_tready; always @(posedge clk) if (rst) $display(\"hello\")");
    assert_eq!(noisy.json(cosim)["passed"], true);
    let stopping = faulty("taken = m_axis_tready; always @(posedge clk) if (!rst && valid) $stop");
    stopping
        .run(cosim)
        .code(1)
        .stderr(contains("ended the simulation early"));
    faulty("taken = (")
        .run(cosim)
        .code(1)
        .stderr(contains("syntax error"));
}

#[test]
fn verilator_powers_up_with_noise() {
    let unreset = "m_axis_tuser = user ^ |kept; reg [31:0] kept; always @(posedge clk) kept <= {kept, kept[31]}";
    let failed = faulty(unreset).run("cosim out --simulator verilator");
    failed.code(1).stderr(contains("the reply differs"));
}

#[test]
fn the_test_bench_fails_on_a_faulty_core() {
    for (fault, status, verdict) in [
        ("taken = m_axis_tready", 0, "PASS"),
        ("m_axis_tdata = data ^ last", 1, "FAIL: frame 0, beat 1"),
        ("m_axis_tdata = 4'bx", 1, "FAIL: frame 0, beat 0"),
        ("m_axis_tuser = user & 2", 1, "FAIL: frame 1, beat 1"),
        ("m_axis_tlast = 0", 1, "FAIL: frame 0, beat 1"),
        ("m_axis_tvalid = 0", 1, "has not come out"),
    ] {
        let sandbox = faulty(fault);
        sandbox
            .tool("iverilog", "-g2005 -o tb.vvp out/dut_tb.v out/dut.v")
            .assert()
            .success();
        sandbox
            .tool("vvp", "tb.vvp")
            .assert()
            .code(status)
            .stdout(contains(verdict));
    }
}
