//! The decoder of every 5G size: its rules, its RNTIs and its test for noise.

use rand::{Rng, SeedableRng};
use rand_distr::StandardNormal;
use rand_xoshiro::Xoshiro256PlusPlus;
use tripolar_model::fast::{Algorithm, Backend, Batch, Decoder};
use tripolar_model::nr::{Code, Kind, Rntis, Sizes};
use tripolar_model::{Design, DesignSpec, EbN0, decode_with_rntis};

fn sized(kind: Kind, k: usize, e: usize) -> Design {
    let any = DesignSpec::any_size(Sizes::Any).build().unwrap();
    any.resized(Code::new(kind, k, e).unwrap()).unwrap()
}

/// A random payload, and its frame with no noise.
fn clean(design: &Design, rnti: u16, size: i8, rng: &mut impl Rng) -> (Vec<bool>, Vec<i8>) {
    let payload: Vec<bool> = (0..design.k()).map(|_| rng.random()).collect();
    let bits = design.encode_with_rnti(&payload, rnti).unwrap();
    let symbols = bits.iter().map(|&bit| if bit { -size } else { size });
    (payload, symbols.collect())
}

#[test]
fn one_decoding_checks_four_rntis_or_any_and_says_which_fits() {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    let own_size = DesignSpec::nr(Code::new(Kind::Dci, 9, 108).unwrap()).build();
    for design in [sized(Kind::Dci, 40, 216), own_size.unwrap()] {
        let (payload, symbols) = clean(&design, 0x4601, 30, &mut rng);
        let decoded = |rntis| decode_with_rntis(&design, &symbols, rntis).unwrap();
        for rntis in [Rntis::Among([1, 2, 0x4601, 3]), Rntis::Any] {
            assert_eq!(
                (decoded(rntis).rnti, &decoded(rntis).payload),
                (Some(0x4601), &payload)
            );
        }
        let others = decoded(Rntis::among(&[0x1234, 0xFFFF]).unwrap());
        assert_eq!((others.rnti, others.crc_failed), (None, true));
    }
    assert!(Rntis::among(&[]).is_err() && Rntis::among(&[1; 5]).is_err());
}

/// The sizes are those with the weakest checks. Of 1,000 frames, 1% is 10; the CRC alone passes 25 to
/// 120, and the flag lets through 4 at most on average.
#[test]
fn under_a_hundredth_of_noise_passes_unflagged_at_any_scale() {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(2);
    for (design, rntis) in [
        (sized(Kind::Uci, 12, 24), 0.into()),
        (sized(Kind::Uci, 19, 60), 0.into()),
        (sized(Kind::Dci, 12, 40), Rntis::Any),
    ] {
        for (eighths, is_binary) in [(6.0, false), (40.0, false), (18.0, true)] {
            let (mut passed, mut unflagged) = (0, 0);
            for _ in 0..1000 {
                let symbol = |_| {
                    let noise: f64 = rng.sample(StandardNormal);
                    (eighths * if is_binary { noise.signum() } else { noise }).round() as i8
                };
                let symbols = Vec::from_iter((0..design.frame_len()).map(symbol));
                let decoded = decode_with_rntis(&design, &symbols, rntis).unwrap();
                passed += usize::from(!decoded.crc_failed);
                unflagged += usize::from(!decoded.crc_failed && !decoded.looks_like_noise);
            }
            assert!(passed > 15 && unflagged < 10, "{unflagged} of {passed}");
        }
    }
}

#[test]
fn a_clean_frame_does_not_look_like_noise_however_small_its_symbols() {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(3);
    for (kind, k, e) in [
        (Kind::Uci, 12, 21),
        (Kind::Dci, 140, 164),
        (Kind::Uci, 361, 1089),
    ] {
        let design = sized(kind, k, e);
        for size in [2, 127] {
            let (payload, symbols) = clean(&design, 5, size, &mut rng);
            let decoded = decode_with_rntis(&design, &symbols, Rntis::Any).unwrap();
            assert!(decoded.payload == payload && !decoded.crc_failed && !decoded.looks_like_noise);
        }
    }
}

#[test]
fn the_fast_decoder_gives_the_reference_list_where_metrics_saturate_too() {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(4);
    for (kind, k, e) in [
        (Kind::Uci, 13, 700),
        (Kind::Dci, 5, 50),
        (Kind::Uci, 200, 600),
    ] {
        let design = sized(kind, k, e);
        let mut drawn = Batch::new(&design);
        drawn.draw_symbols(&design.design_channel(), rng.random());
        let noise = Vec::from_iter((0..e).map(|_| rng.random()));
        let frames = [drawn.levels(0).unwrap(), drawn.levels(1).unwrap(), noise];
        let batch = Batch::from_levels(&design, &frames).unwrap();
        let mut decoder = Decoder::new(&design, Algorithm::BitAccurate, Backend::fastest());
        for (fast, frame) in decoder.decode(&batch, 0..3).iter().zip(&frames) {
            let reference = decode_with_rntis(&design, frame, 0.into()).unwrap();
            let fast_list = (fast.list.iter()).map(|path| (&path.info_bits, path.distance as u32));
            let list = (reference.list.iter()).map(|path| (&path.info_bits, path.distance));
            assert!(fast_list.eq(list) && fast.crc_failed == reference.crc_failed);
        }
    }
}

/// Floating-point min-sum reaches 1e-3 at 2.99 dB (robmaunder/polar-3gpp-matlab). At 0.15 dB more,
/// 64,000 frames may thus have 64 errors, and half as many are expected.
#[test]
fn a_published_working_point_is_met_within_the_allowed_loss() {
    let design = sized(Kind::Uci, 64, 216);
    let channel = design.channel(EbN0::from_db(2.99 + 0.15).unwrap());
    let mut decoder = Decoder::new(&design, Algorithm::BitAccurate, Backend::fastest());
    let (mut batch, mut seeds) = (Batch::new(&design), Xoshiro256PlusPlus::seed_from_u64(5));
    let mut errors = 0;
    for _ in 0..64_000 / Batch::FRAMES {
        batch.draw_symbols(&channel, seeds.random());
        let verdicts = decoder.judge(&batch, 0..Batch::FRAMES);
        errors += verdicts.iter().filter(|verdict| verdict.selected).count();
    }
    assert!((10..64).contains(&errors), "{errors}");
}

#[test]
fn its_file_reads_back_and_refuses_an_edit_that_no_core_could_follow() {
    let design = sized(Kind::Uci, 15, 100);
    let json = design.to_json();
    assert!(json.contains("\"format\": 3") && Design::from_json(&json).unwrap() == design);
    for (old, new, cause) in [
        (
            "\"metric_bits\": 11",
            "\"metric_bits\": 10",
            "fixes \"metric_bits\"",
        ),
        ("\"list\": 8", "\"list\": 1", "use 2 or more"),
        ("\"any\"", "\"downlink\"", "takes no 5G NR UCI"),
    ] {
        let error = Design::from_json(&json.replace(old, new)).unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
    }
}

#[test]
fn only_the_list_and_the_blocks_can_be_chosen() {
    let refusal = |change: fn(&mut DesignSpec)| {
        let mut spec = DesignSpec::any_size(Sizes::Downlink);
        change(&mut spec);
        spec.build().unwrap_err().to_string()
    };
    assert!(refusal(|spec| spec.metric_bits = Some(9)).contains("is fixed"));
    assert!(refusal(|spec| spec.block = 8).contains("1 to 4"));
    assert!(refusal(|spec| spec.list_size = 1).contains("2 or more"));
    let one_size = DesignSpec::nr(Code::BCH).build().unwrap();
    assert!(one_size.resized(Code::BCH).is_err());
}
