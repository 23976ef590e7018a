//! The core of every 5G size, from `generate` to each simulator.

mod common;

use common::Sandbox;
use predicates::str::contains;
use serde_json::json;
use tripolar_hdl::{Core, CoreOptions, PolarDecoder};
use tripolar_model::DesignSpec;
use tripolar_model::nr::Sizes;

const SMALL: &str = "--list 2 --fold 8 --in-flight 1 --name dut";

/// Goes around the real core, and flips some bits of each `tuser`.
const WRAPPER: &str = "
module dut (
    input clk, rst, s_axis_tvalid, s_axis_tlast, m_axis_tready,
    input [31:0] s_axis_tdata, input [95:0] s_axis_tuser,
    output s_axis_tready, m_axis_tvalid, m_axis_tlast,
    output [7:0] m_axis_tdata, output [31:0] m_axis_tuser
);
    wire [31:0] user;
    assign m_axis_tuser = user ^ 32'h@OUT@;
    real_core core (
        .clk(clk), .rst(rst), .s_axis_tdata(s_axis_tdata), .s_axis_tvalid(s_axis_tvalid),
        .s_axis_tready(s_axis_tready), .s_axis_tlast(s_axis_tlast),
        .s_axis_tuser(s_axis_tuser ^ 96'h@IN@), .m_axis_tdata(m_axis_tdata),
        .m_axis_tvalid(m_axis_tvalid), .m_axis_tready(m_axis_tready), .m_axis_tlast(m_axis_tlast),
        .m_axis_tuser(user)
    );
endmodule
";

#[test]
fn a_core_of_every_size_follows_the_model_under_verilator() {
    let sandbox = Sandbox::new();
    let made = sandbox.json(&format!("generate --nr any {SMALL} --encoder -o out"));
    assert_eq!(made["checked_frames"], 12);
    let mean = &made["mean_intervals"][1];
    assert_eq!(mean["size"], json!({"nr": "dci", "k": 40, "e": 108}));
    assert!(mean["cycles"].as_f64() < made["frame_interval_cycles"].as_f64());
    assert!(
        sandbox
            .read("out/datasheet.md")
            .contains("| 95:32 | Four RNTIs")
    );

    let report = sandbox.json("cosim out --simulator verilator --frames 100");
    assert_eq!(
        (&report["passed"], &report["encoder"]["frames"]),
        (&json!(true), &json!(100))
    );
    let fer = "fer out --nr uci --k 14 --e 40 --ebn0 2 --frames 128 --simulator verilator";
    let point = &sandbox.json(fer)["points"][0];
    assert_eq!(point["hardware"]["mismatches"], 0);
    assert_eq!(point["hardware"]["errors"], point["errors"]["selected"]);
    assert_ne!(point["hardware"]["errors"], 0);

    let load = sandbox.run("load out out/design.json --tid 0");
    load.code(2).stderr(contains("nothing to load"));
    for line in ["uart out --port none", "synth out --target ecp5-25f --uart"] {
        sandbox.run(line).code(2).stderr(contains("serial link"));
    }
}

#[test]
fn a_downlink_core_has_no_x_and_passes_its_test_benches() {
    let sandbox = Sandbox::with_core(&format!("--nr downlink {SMALL} --encoder"));
    let [native, icarus] = ["native", "icarus"]
        .map(|simulator| sandbox.json(&format!("cosim out --frames 3 --simulator {simulator}")));
    assert_eq!(native["signature"], icarus["signature"]);
    for top in ["dut", "dut_encoder"] {
        let compile = format!("-g2005 -o tb.vvp out/{top}_tb.v out/{top}.v");
        sandbox.tool("iverilog", &compile).assert().success();
        let bench = sandbox.tool("vvp", "tb.vvp").assert();
        bench.success().stdout(contains("PASS"));
    }
}

#[test]
fn cosim_holds_a_core_to_all_of_tuser() {
    let sandbox = Sandbox::with_core(&format!("--nr downlink {SMALL}"));
    let core = sandbox
        .read("out/dut.v")
        .replacen("module dut ", "module real_core ", 1);
    let wrap = |input: u128, output: u32| {
        let wrapper = WRAPPER.replace("@IN@", &format!("{input:x}"));
        sandbox.write(
            "out/dut.v",
            core.clone() + &wrapper.replace("@OUT@", &format!("{output:x}")),
        );
    };
    // A DCI for the last of its RNTIs, and as small as any.
    sandbox.write("payload.txt", "1");
    let sent = sandbox.json("encode out payload.txt --nr dci --k 1 --e 36 --rnti 4");
    let bits = sent["frames"][0]["codeword"].as_str().unwrap().chars();
    let frame = json!({
        "format": 3, "seed": 1, "index": 0, "tlast": true, "threshold": null,
        "header": {"kind": 1, "k": 1, "e": 36, "any_rnti": false, "rntis": [1, 2, 3, 4]},
        "symbols": Vec::from_iter(bits.map(|bit| if bit == '0' { 40 } else { -40 })),
    });
    sandbox.write("frame.json", frame.to_string());
    for (input, output, cause) in [
        (
            1 << 95,
            0,
            "core:  1 with tuser 10\n  model: 1 with tuser 00 and RNTI 0x0004",
        ),
        (0, 1 << 31 | 4, "core:  1 with tuser 100 and RNTI 0x8004"),
        (0, 1 << 9, "m_axis_tuser has a bit set that has no meaning"),
    ] {
        wrap(input, output);
        let failed = sandbox.run("cosim out --simulator icarus --replay frame.json");
        failed.code(1).stderr(contains(cause));
    }
    sandbox
        .run("cosim out --simulator icarus --frames 1")
        .code(1);
    let saved = sandbox.read_json("out/mismatch-seed1-frame0.json");
    assert_eq!(
        (&saved["format"], &saved["header"]["kind"]),
        (&json!(3), &json!(1))
    );

    sandbox.replace("frame.json", "\"e\":36", "\"e\":40000");
    let misfit = sandbox.run("cosim out --simulator icarus --replay frame.json");
    misfit
        .code(2)
        .stderr(contains("e = 40000, and s_axis_tuser has 15 bits"));
}

#[test]
fn a_rust_hdl_block_refuses_the_wide_ports() {
    let design = DesignSpec::any_size(Sizes::Downlink).build().unwrap();
    let core = Core::build(&design, &CoreOptions::default()).unwrap();
    let refusal = PolarDecoder::<32, 8>::new(&core).err().unwrap();
    assert!(refusal.to_string().contains("every 5G size"), "{refusal}");
}
