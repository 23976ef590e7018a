//! Shards, `tripolar merge` and the job-array script.

mod common;
mod runs;

use common::Sandbox;
use predicates::str::contains;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use runs::{number, refused, with_design};

const RUN: &str = "fer d.json --ebn0 1:1:2 --frames 1000";

/// Runs these shards of `count`, and returns their files' names.
fn shards(sandbox: &Sandbox, run: &str, indices: impl Iterator<Item = u32>, count: u32) -> String {
    let run = |index| {
        let flags = format!("--shard {index}/{count} -o s{index}.json --overwrite");
        sandbox.run(&format!("{run} {flags}")).success();
        format!("s{index}.json")
    };
    indices.map(run).collect::<Vec<_>>().join(" ")
}

#[test]
fn shards_of_a_fixed_count_merge_to_the_single_run() {
    let (sandbox, mut rng) = (with_design(), Xoshiro256PlusPlus::seed_from_u64(1));
    for _ in 0..8 {
        let (count, first) = (rng.random_range(1..7), rng.random_range(0..2));
        let run = format!(
            "fer d.json --ebn0 1:1:2 --frames {}",
            rng.random_range(1..1500)
        );
        let files = shards(&sandbox, &run, (first..first + count).rev(), count);
        assert_eq!(sandbox.json(&format!("merge {files}")), sandbox.json(&run));
    }
}

#[test]
fn missing_shards_are_named_and_can_be_added_later() {
    let sandbox = with_design();
    shards(&sandbox, RUN, 1..=3, 3);
    let partial = sandbox.run("merge s1.json s3.json -o sum.json").success();
    partial.stderr(contains("missing: shard 2/3"));
    refused(
        &sandbox,
        "merge s2.json -o sum.json",
        "frames that these shards do not",
    );
    let whole = sandbox.run("merge sum.json s2.json -o sum.json").success();
    whole.stderr("");
    let longer = RUN.replace("1000", "1500");
    assert_eq!(
        sandbox.json(&format!("{longer} -o sum.json")),
        sandbox.json(&longer)
    );
}

#[test]
fn shards_share_an_error_target_and_their_sum_is_not_resumed() {
    let (sandbox, run) = (with_design(), "fer d.json --ebn0 4 --errors 300");
    let files = shards(&sandbox, run, 0..3, 3);
    let sum = sandbox.json(&format!("merge {files} -o sum.json"));
    let errors = number(&sum["points"][0]["errors"]["selected"]);
    assert!((300.0..350.0).contains(&errors), "{errors}");
    refused(&sandbox, &format!("{run} -o sum.json"), "not the whole run");
}

#[test]
fn repeated_shards_and_different_runs_are_refused() {
    let sandbox = with_design();
    (sandbox.run("design --n 32 --k 16 --list 2 --metric epmu -o e.json")).success();
    shards(&sandbox, RUN, 0..=2, 2);
    refused(&sandbox, "merge s1.json s1.json", "repeated shard");
    refused(
        &sandbox,
        "merge s1.json s0.json s2.json",
        "s0.json and s2.json",
    );
    refused(&sandbox, "merge s0.json d.json", "not a results file");
    refused(&sandbox, "merge s0.json s1.json -o d.json", "--overwrite");
    for (run, count, cause) in [
        (
            RUN.replace("d.json", "e.json"),
            2,
            "design (L = 2, not L = 4)",
        ),
        (format!("{RUN} --seed 2"), 2, "--seed"),
        (format!("{RUN} --messages minsum"), 2, "--messages"),
        (format!("{RUN} --fixed-threshold"), 2, "--fixed-threshold"),
        (RUN.replace("1:1:2", "1:2:3"), 2, "--ebn0"),
        (RUN.replace("1000", "999"), 2, "stop rule"),
        (RUN.into(), 3, "number of shards"),
    ] {
        shards(&sandbox, &run, 1..2, count);
        refused(&sandbox, "merge s0.json s1.json -o sum.json", cause);
    }
}

/// `scripts/try-slurm` runs the script under Slurm itself; here it gets Slurm's variables.
#[cfg(unix)]
#[test]
fn the_job_array_script_runs_a_shard_for_each_task() {
    let sandbox = with_design();
    let task = |id: u32, [min, max, count]: [u32; 3]| {
        let mut bash = sandbox.tool("bash", "");
        bash.arg(concat!(
            env!("CARGO_MANIFEST_DIR"),
            "/scripts/fer-array.sbatch"
        ));
        bash.arg("my shards").args(RUN.split(' ').skip(1));
        for (name, value) in [("ID", id), ("MIN", min), ("MAX", max), ("COUNT", count)] {
            bash.env(format!("SLURM_ARRAY_TASK_{name}"), value.to_string());
        }
        bash.env("TRIPOLAR", env!("CARGO_BIN_EXE_tripolar"))
            .assert()
    };
    task(1, [1, 2, 2]).success();
    task(2, [1, 2, 2]).success();
    task(3, [3, 7, 2]).code(2).stderr(contains("set SHARDS"));
    let merge = "merge 'my shards/shard-1-of-2.json' 'my shards/shard-2-of-2.json'";
    assert_eq!(sandbox.json(merge), sandbox.json(RUN));
}
