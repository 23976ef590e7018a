//! What `speed.py` holds the bindings against: the library alone, on frames that are in memory.
//!
//! Usage: `library_speed encode|decode DESIGN FILE REPEATS`. The file has a byte for each payload
//! bit, or a little-endian `f64` for each LLR.

use std::error::Error;
use std::hint::black_box;

use tripolar_model::Design;
use tripolar_model::fast::{Algorithm, Backend, Batch, Decoder};

fn main() -> Result<(), Box<dyn Error>> {
    let words: Vec<String> = std::env::args().skip(1).collect();
    let [job, design, file, repeats] = &words[..] else {
        return Err("usage: library_speed encode|decode DESIGN FILE REPEATS".into());
    };
    let (design, bytes) = (Design::load(design)?, std::fs::read(file)?);
    let repeats = 0..repeats.parse::<usize>()?;
    if job == "encode" {
        let bits: Vec<bool> = bytes.iter().map(|&byte| byte != 0).collect();
        for payload in repeats.flat_map(|_| bits.chunks(design.k())) {
            black_box(design.encode(payload)?);
        }
        return Ok(());
    }
    let llrs = bytes.as_chunks().0.iter().map(|&b| f64::from_le_bytes(b));
    let (llrs, channel, n) = (Vec::from_iter(llrs), design.design_channel(), design.n());
    let mut decoder = Decoder::new(&design, Algorithm::BitAccurate, Backend::fastest());
    for batch in repeats.flat_map(|_| llrs.chunks(n * Batch::FRAMES)) {
        let quantize = |frame: &[f64]| frame.iter().map(|&llr| channel.level(llr)).collect();
        let frames: Vec<Vec<i8>> = batch.chunks(n).map(quantize).collect();
        black_box(decoder.decode(&Batch::from_levels(&design, &frames)?, 0..frames.len()));
    }
    Ok(())
}
