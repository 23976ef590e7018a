//! Designs a CRC-aided list decoder, sends random frames through the quantized Gaussian channel,
//! and counts the errors: `cargo run -p tripolar-model --example round_trip`.

use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use tripolar_model::{DesignSpec, EbN0, decode};

const FRAMES: usize = 1000;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut spec = DesignSpec::new(128, 58);
    spec.list_size = 8;
    spec.crc = Some("crc6".parse()?);
    let design = spec.build()?;
    println!("designed for {} dB", design.design_ebn0());

    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    for db in [2.0, 3.0, 4.0] {
        let channel = design.channel(EbN0::from_db(db)?);
        let (mut wrong, mut flagged) = (0, 0);
        for _ in 0..FRAMES {
            let payload: Vec<bool> = (0..design.k()).map(|_| rng.random()).collect();
            let symbols = channel.transmit(&design.encode(&payload)?, &mut rng);
            let decoded = decode(&design, &symbols)?;
            wrong += usize::from(decoded.payload != payload);
            flagged += usize::from(decoded.crc_failed);
        }
        println!("{db} dB: {wrong} of {FRAMES} frames wrong, {flagged} flagged by the CRC");
    }
    Ok(())
}
