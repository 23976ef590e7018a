//! Agreement with published results, and the subcommands `rates` and `reproduce`.

mod common;
mod runs;

use common::Sandbox;
use predicates::str::contains;
use runs::{number, points, refused};

/// Checks that each event's rate is within `tolerance`, as a ratio, of the published one.
#[track_caller]
fn assert_rates(design: &str, run: &str, published: &[(&str, f64)], tolerance: f64) {
    let sandbox = Sandbox::new();
    sandbox.run(&format!("design {design} -o d.json")).success();
    let point = &sandbox.json(&format!("fer d.json --seed 1 {run}"))["points"][0];
    for (event, rate) in published {
        let ratio = number(&point["errors"][event]) / number(&point["frames"]) / rate;
        let within = (1.0 / tolerance..=tolerance).contains(&ratio);
        assert!(within, "{event}: {ratio} times the published rate");
    }
}

// The rates are from the counts of J. Neu, M. C. Coşkun and G. Liva (arXiv:1910.01176;
// jneu-research/Polar.jl-ternaryquantization-examples). Each tolerance is about 0.1 dB along the
// published curve, and at least three standard deviations of the run.
const POLAR: &str = "--n 256 --k 128 --list 32 --design-ebn0 4.5";
const REED_MULLER: &str = "--n 256 --k 37 --list 128 --construction rm --design-ebn0 3.5";

#[test]
fn the_rate_half_code_has_the_papers_error_rates() {
    let (plain, epmu) = (
        format!("{POLAR} --metric plain"),
        format!("{POLAR} --metric epmu"),
    );
    let published = [("list", 5.48e-2), ("ml", 5.49e-2), ("pm", 8.85e-2)];
    assert_rates(&plain, "--ebn0 3 --frames 2e4", &published, 1.22);
    assert_rates(&epmu, "--ebn0 3 --frames 3e4", &[("ml", 3.95e-2)], 1.27);
    let published = [("pm", 0.131), ("ml_bound", 0.125)];
    assert_rates(
        &plain,
        "--ebn0 2 --frames 4e3 --messages minsum",
        &published,
        1.2,
    );
}

#[test]
fn the_reed_muller_code_has_the_papers_error_rates() {
    let plain = format!("{REED_MULLER} --metric plain");
    let published = [("list", 0.113), ("pm", 0.136)];
    assert_rates(&plain, "--ebn0 3 --frames 1e4", &published, 1.15);
    let epmu = format!("{REED_MULLER} --metric epmu");
    assert_rates(&epmu, "--ebn0 3 --frames 2e4", &[("ml", 2.58e-2)], 1.21);
}

/// AFF3CT's reference curve (aff3ct/error_rate_references), within 0.05 dB.
#[test]
fn unquantized_sc_on_the_5g_code_has_aff3cts_error_rate() {
    let run = "--ebn0 1.8 --frames 1e4 --messages minsum --channel awgn";
    let design = "--n 1024 --k 512 --construction 5g --metric plain";
    assert_rates(design, run, &[("selected", 0.179)], 1.16);
}

/// The same curve's bit error rate, which is of a systematic code, within 0.05 dB.
#[test]
fn the_systematic_5g_code_has_aff3cts_bit_error_rate() {
    let sandbox = Sandbox::new();
    let design = "design --n 1024 --k 512 --construction 5g --metric plain --systematic -o d.json";
    sandbox.run(design).success();
    let results = sandbox.json("fer d.json --ebn0 2 --frames 1e4 --messages minsum --channel awgn");
    let ratio = number(&results["points"][0]["ber"]) / 8.15e-3;
    assert!(
        (1.0 / 1.2..=1.2).contains(&ratio),
        "{ratio} times the published rate"
    );
}

#[test]
fn each_quantization_costs_rate_and_the_limit_is_shannons() {
    let sandbox = Sandbox::new();
    let table = sandbox.json("rates --esn0 -30,-2.823,5 -o rates.svg");
    for point in points(&table) {
        let rates = ["ternary_decoder", "ternary_channel", "unquantized"];
        assert!(
            rates
                .map(|key| number(&point[key]))
                .is_sorted_by(|a, b| a < b)
        );
    }
    let ebn0 = |index: usize| number(&table["points"][index]["unquantized_ebn0_db"]);
    assert!(
        (ebn0(0) + 1.59).abs() < 0.01,
        "the limit as the rate goes to 0"
    );
    assert!((ebn0(1) - 0.187).abs() < 0.002, "the limit at rate 1/2");
    assert_eq!(sandbox.read("rates.svg").matches("\nternary SC").count(), 2);
    let csv = sandbox.run("rates --esn0 0 --csv").success();
    csv.stdout(contains("\n0,7.2145"));
    refused(&sandbox, "rates --esn0 200", "Es/N0 of 200");
}

#[test]
fn reproduce_writes_its_figures_and_reads_its_table_from_the_runs() {
    let (sandbox, line) = (Sandbox::new(), "reproduce --max-frames 2000 -o paper");
    sandbox.write("paper/summary.md", "mine");
    refused(&sandbox, line, "summary.md is not from");
    sandbox.run(&format!("{line} --overwrite")).success();
    for figure in ["rate-capacity", "rate-ebn0", "fer-256-128", "fer-rm-256-37"] {
        assert!(sandbox.path(&format!("paper/{figure}.png")).is_file());
        assert!(
            sandbox
                .read(&format!("paper/{figure}.svg"))
                .contains("\nternary ")
        );
    }
    assert!(sandbox.read("paper/fer-rm-256-37.svg").contains("node"));

    // Saved SC curves that fall a decade for each half dB, and are at 1e-3 at a known Eb/N0.
    for (decoder, crossing) in [("plain", 6.0), ("minsum", 4.0), ("minsum-awgn", 3.25)] {
        let file = format!("paper/runs/256-128-L1-{decoder}.json");
        let mut points = points(&sandbox.read_json(&file)).to_vec();
        for point in &mut points {
            let errors = 1e6 * 100f64.powf(crossing - number(&point["ebn0_db"]));
            point["frames"] = 1_000_000_000.into();
            point["errors"]["selected"] = (errors.min(1e9) as u64).into();
        }
        sandbox.set_key(&file, "points", points);
    }
    let gains = &sandbox.json(line)["gains"];
    for (row, ours, paper, differs) in [(0, 0.75, 0.8, false), (1, 2.0, 1.2, true)] {
        assert!((number(&gains[row]["ours_db"]) - ours).abs() < 1e-3);
        assert_eq!(gains[row]["paper_db"], paper);
        assert_eq!(gains[row]["differs"], differs);
    }
    assert!(sandbox.read("paper/summary.md").contains("DIFFERS, +0.80"));
    refused(&sandbox, &format!("{line} --seed 2"), "another --seed");
}
