//! Builds the paper's rate-1/2 decoder with more and more lanes, and prints what each takes.
//!
//! Run it with `cargo run -p tripolar-hdl --example lanes`.

use tripolar_hdl::{Core, CoreOptions};
use tripolar_model::DesignSpec;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut spec = DesignSpec::new(256, 128);
    spec.list_size = 32;
    let design = spec.build()?;

    println!("lanes  clocks a frame  lines of Verilog");
    for lanes in [1, 2, 4, 8] {
        let mut options = CoreOptions::default();
        options.lanes = Some(lanes);
        let core = Core::build(&design, &options)?;
        let lines = core.verilog("").lines().count();
        println!(
            "{lanes:5}  {:14}  {lines:16}",
            core.info().frame_interval_cycles
        );
    }
    Ok(())
}
