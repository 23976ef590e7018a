//! The files that users bring: frames, sets and reference curves.

#[path = "../common/mod.rs"]
mod common;

mod any_size;
mod frames;
mod levels;
mod nr;
mod references;
mod sets;
mod values;

use common::Sandbox;

/// A sandbox that holds `d.json`.
fn designed(flags: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.run(&format!("design {flags} -o d.json")).success();
    sandbox
}

fn line(bits: &[bool]) -> String {
    bits.iter()
        .map(|&bit| if bit { '1' } else { '0' })
        .collect()
}

/// An `.npy` file of doubles.
fn npy(shape: &str, fortran_order: &str, values: &[f64]) -> Vec<u8> {
    let header =
        format!("{{'descr': '<f8', 'fortran_order': {fortran_order}, 'shape': {shape}, }}\n");
    let mut file = b"\x93NUMPY\x01\x00".to_vec();
    file.extend((header.len() as u16).to_le_bytes());
    file.extend(header.bytes());
    file.extend(values.iter().flat_map(|value| value.to_le_bytes()));
    file
}
