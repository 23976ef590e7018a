use proptest::prelude::*;
use rand::Rng;
use tripolar_model::fast::{Algorithm, Backend, Batch, Decoder};
use tripolar_model::{BitOrder, Construction, Design, Metric, SetWarning};

use crate::{assert_fails, bits, db, design, random_bits, rng, seeded, spec};

fn constructed(n: usize, k: usize, construction: Construction) -> Design {
    design(n, k, |s| s.construction = construction)
}

/// The rate-1/2 code of Neu, Coşkun and Liva, from the authors' published examples: a hex digit
/// for every four bits, 1 for frozen.
#[test]
fn density_evolution_gives_the_papers_frozen_set() {
    let paper = "fffffffffffefee8fffefee8fe808000fffefc80e8808000e880800080000000";
    let digits = paper
        .chars()
        .map(|c| format!("{:04b}", c.to_digit(16).unwrap()));
    let is_info: Vec<bool> = bits(&digits.collect::<String>())
        .iter()
        .map(|frozen| !frozen)
        .collect();
    assert_eq!(
        design(256, 128, |s| s.design_ebn0 = Some(db(4.5))).info_mask(),
        is_info
    );
}

#[test]
fn reed_muller_takes_the_heavy_rows_or_names_the_nearest_dimensions() {
    let code = constructed(256, 37, Construction::ReedMuller);
    assert!(code.info_set().iter().all(|i| i.count_ones() >= 6));
    let rm = |k, crc: Option<&str>| {
        spec(256, k, |s| {
            s.construction = Construction::ReedMuller;
            s.crc = crc.map(|name| name.parse().unwrap());
        })
        .build()
    };
    assert_fails(rm(40, None), "try k 37 or 93");
    assert_fails(rm(37, Some("crc6")), "try k 31 or 87");
    assert!(
        rm(1, Some("crc11"))
            .unwrap_err()
            .to_string()
            .ends_with("try k 26")
    );
    assert_eq!(rm(31, Some("crc6")).unwrap().info_set(), code.info_set());
}

/// TS 38.212's sequence starts 0, 1, 2, 4, 8, 16, 32, 3, 5, 64, 9, 6, 17, 10, 18, 128, 12.
#[test]
fn the_5g_sequence_is_the_standards() {
    let is_info = constructed(1024, 1007, Construction::FiveG).info_mask();
    let frozen: Vec<usize> = (0..1024).filter(|&i| !is_info[i]).collect();
    assert_eq!(
        frozen,
        [0, 1, 2, 3, 4, 5, 6, 8, 9, 10, 12, 16, 17, 18, 32, 64, 128]
    );
    assert_eq!(
        constructed(16, 8, Construction::FiveG).info_set(),
        [6, 7, 10, 11, 12, 13, 14, 15]
    );
    assert!(
        constructed(1024, 1024, Construction::FiveG)
            .info_set()
            .iter()
            .copied()
            .eq(0..1024)
    );
}

/// Setting a bit of the index makes a channel better, however weak or strong it is.
#[test]
fn constructions_respect_the_partial_order_at_extreme_rates_and_noise() {
    for construction in [
        Construction::DensityEvolution,
        Construction::GaussianApproximation,
    ] {
        for (k, ebn0) in [
            (1, 30.0),
            (5, -10.0),
            (512, 3.0),
            (1000, -10.0),
            (30, 30.0),
            (1023, 30.0),
        ] {
            let code = design(1024, k, |s| {
                s.construction = construction.clone();
                s.design_ebn0 = Some(db(ebn0));
            });
            let is_info = code.info_mask();
            for &i in code.info_set() {
                assert!(
                    (0..10).all(|j| is_info[i | 1 << j]),
                    "{construction:?} {k} {ebn0}: {i}"
                );
            }
        }
    }
}

/// The 5G sequence was tuned for unquantized decoders near this point, by other means.
#[test]
fn the_gaussian_approximation_nearly_agrees_with_5g() {
    let ga = design(1024, 512, |s| {
        s.construction = Construction::GaussianApproximation;
        s.design_ebn0 = Some(db(2.5));
    });
    let standard = constructed(1024, 512, Construction::FiveG).info_mask();
    assert!(ga.info_set().iter().filter(|&&i| !standard[i]).count() <= 8);
}

/// Three rows of weight 8 limit the (128, 64) code of density evolution. These frames are not the
/// search's own, and the gap asked for is over four standard deviations.
#[test]
fn the_list_search_finds_a_better_code_for_a_long_list() {
    let errors = |construction| {
        let code = design(128, 64, |s| {
            (s.construction, s.list_size) = (construction, 32)
        });
        let mut decoder = Decoder::new(&code, Algorithm::BitAccurate, Backend::fastest());
        let (channel, mut batch) = (code.channel(db(3.75)), Batch::new(&code));
        let batches = (1..=255).map(|seed| {
            batch.draw_symbols(&channel, rng(seed).random());
            decoder
                .judge(&batch, 0..Batch::FRAMES)
                .iter()
                .filter(|v| v.selected)
                .count()
        });
        batches.sum::<usize>()
    };
    let (searched, evolved) = (
        errors(Construction::ListSearch),
        errors(Construction::DensityEvolution),
    );
    assert!(5 * searched < 3 * evolved, "{searched} against {evolved}");
}

#[test]
fn a_set_in_another_convention_is_told_apart() {
    let warning =
        |set: Vec<usize>| constructed(256, set.len(), Construction::InfoSet(set)).set_warning();
    for construction in [
        Construction::DensityEvolution,
        Construction::GaussianApproximation,
        Construction::FiveG,
    ] {
        for k in [20, 128, 200] {
            let code = constructed(256, k, construction.clone());
            let changed = |f: fn(usize) -> usize| code.info_set().iter().map(|&i| f(i)).collect();
            let frozen = (0..256).filter(|i| !code.info_set().contains(i)).collect();
            assert_eq!(code.set_warning(), None);
            assert_eq!(warning(frozen), Some(SetWarning::Inverted));
            assert_eq!(warning(changed(|i| 255 - i)), Some(SetWarning::Inverted));
            let reversed = changed(|i| BitOrder::Reversed.position(i, 256));
            assert_eq!(
                warning(reversed),
                Some(SetWarning::BitReversed),
                "{construction:?} {k}"
            );
        }
    }
    assert_eq!(
        constructed(256, 37, Construction::ReedMuller).set_warning(),
        None
    );
}

#[test]
fn bad_choices_are_refused_with_what_would_work() {
    assert_fails(
        spec(100, 50, |_| ()).build(),
        "n 100 is not a power of two; try 64 or 128",
    );
    assert_fails(spec(8, 0, |_| ()).build(), "holds 1 to 8");
    assert_fails(
        spec(8, 3, |s| s.crc = "crc6".parse().ok()).build(),
        "1 to 2 payload bits beside",
    );
    assert_fails(
        spec(8, 1, |s| s.crc = "crc11".parse().ok()).build(),
        "leaves no payload",
    );
    assert_fails(spec(8, 4, |s| s.list_size = 3).build(), "try 2 or 4");
    assert_fails(
        spec(8, 4, |s| s.design_ebn0 = Some(db(31.0))).build(),
        "-10 to 30",
    );
    assert_fails(spec(8, 4, |s| s.metric_bits = Some(16)).build(), "2 to 15");
    assert_fails(
        spec(8, 4, |s| s.cost_step = Some(f64::NAN)).build(),
        "above 0",
    );
    assert_fails(
        spec(8, 4, |s| (s.cost_bits, s.metric_bits) = (Some(6), Some(5))).build(),
        "wider",
    );
    assert_fails(
        spec(8, 4, |s| (s.metric, s.cost_bits) = (Metric::Plain, Some(4))).build(),
        "leave out",
    );
    let given =
        |set: &[usize]| spec(8, 2, |s| s.construction = Construction::InfoSet(set.into())).build();
    assert_fails(given(&[7, 7]), "7 twice");
    assert_fails(given(&[7, 8]), "0 to 7");
    assert_fails(given(&[7]), "needs 2");
    assert_fails(
        design(8, 4, |_| ()).encode(&[true]),
        "takes 4 values a frame, not 1",
    );
}

proptest! {
    #![proptest_config(seeded(40))]

    /// Entry (i, j) of F^⊗m is 1 where the digits of j lie within those of i.
    #[test]
    fn the_encoder_is_the_generator_matrix(m in 3..9u32, reversed: bool, seed: u64) {
        let (n, k) = (1usize << m, 1 + seed as usize % (1 << m));
        let order = if reversed { BitOrder::Reversed } else { BitOrder::Natural };
        let code = design(n, k, |s| s.bit_order = order);
        let payload = random_bits(k, &mut rng(seed));
        let entry = |position: usize| {
            let j = if reversed { position.reverse_bits() >> (usize::BITS - m) } else { position };
            let rows = code.info_set().iter().zip(&payload);
            rows.filter(|&(&i, &bit)| bit && i & j == j).count() % 2 == 1
        };
        prop_assert_eq!(code.encode(&payload).unwrap(), (0..n).map(entry).collect::<Vec<_>>());
    }
}

#[test]
fn a_stray_index_gets_a_warning() {
    let warning = |n, set: Vec<usize>| {
        design(n, set.len(), |s| {
            s.construction = Construction::InfoSet(set)
        })
        .set_warning()
    };
    let text = warning(8, vec![0, 3, 5, 6, 7]).unwrap().to_string();
    assert!(
        text.contains("bit 0 carries information, yet bit 4"),
        "{text}"
    );
    assert!(warning(16, vec![4, 7, 9, 10, 12, 13, 14, 15]).is_some());
    let designed = design(1024, 512, |s| s.construction = Construction::FiveG);
    assert_eq!(warning(1024, designed.info_set().to_vec()), None);
    assert!(warning(1024, [designed.info_set(), &[512]].concat()).is_some());
}

#[test]
fn the_longest_code_has_4096_bits() {
    let longest = design(4096, 2048, |_| {});
    assert_eq!(Design::from_json(&longest.to_json()).unwrap(), longest);
    assert_fails(spec(8192, 1, |_| {}).build(), "from 8 to 4096");
    let five_g = spec(2048, 1024, |s| s.construction = Construction::FiveG);
    assert_fails(five_g.build(), "no code longer than 1024");
}
