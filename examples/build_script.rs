//! Writes a core's folder and synthesizes it, as a `build.rs` would. A crate that does so needs
//!
//! ```toml
//! [build-dependencies]
//! tripolar = { path = "../tripolar", default-features = false }
//! ```
//!
//! Try it with `OUT_DIR=/tmp cargo run --example build_script`. It needs Yosys and nextpnr-ice40.

use std::env;
use std::error::Error;
use std::path::PathBuf;

use tripolar::folder::Folder;
use tripolar::hdl::CoreOptions;
use tripolar::model::DesignSpec;
use tripolar::synth::{self, Target};

fn main() -> Result<(), Box<dyn Error>> {
    let out = PathBuf::from(env::var_os("OUT_DIR").ok_or("set OUT_DIR to a folder")?);

    let mut spec = DesignSpec::new(16, 8);
    spec.list_size = 2;
    let mut options = CoreOptions::default();
    options.name = "decoder".into();
    let folder = Folder::generate(out.join("decoder"), &spec.build()?, &options)?;

    let report = synth::run(
        &folder,
        Target::Ice40Hx8k,
        &synth::Options::default(),
        |step| {
            eprintln!("{} with {}", step.title, step.program);
        },
    )?;
    eprintln!("{report}");

    let bitstream = report.bitstream.ok_or("the run wrote no bitstream")?;
    println!("cargo::rustc-env=DECODER_BITSTREAM={bitstream}");
    println!("cargo::rerun-if-changed=build.rs");
    Ok(())
}
