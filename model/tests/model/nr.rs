//! The chains of 5G NR.

use proptest::prelude::*;
use rand::Rng;
use tripolar_model::fast::{Algorithm, Backend, Batch, Decoder};
use tripolar_model::nr::{Code, Kind};
use tripolar_model::{
    BitOrder, Construction, Design, DesignSpec, MatchingMode, Metric, decode_levels,
    decode_with_rnti, polar_transform,
};

use super::*;

fn nr_design(kind: Kind, k: usize, e: usize, change: impl FnOnce(&mut DesignSpec)) -> Design {
    let mut spec = DesignSpec::nr(Code::new(kind, k, e).unwrap());
    change(&mut spec);
    spec.build().unwrap()
}

fn symbols(frame: &[bool], size: i8) -> Vec<i8> {
    let symbol = |&bit: &bool| if bit { -size } else { size };
    frame.iter().map(symbol).collect()
}

/// Codes of every kind, with their sizes crowded at the small end, where the rules are.
fn any_code() -> impl Strategy<Value = Code> {
    let sizes = prop_oneof![
        (Just(Kind::Dci), 1..=140usize, 36..600usize),
        (Just(Kind::Dci), 1..16usize, 36..1800usize),
        (Just(Kind::Uci), 12..20usize, 21..300usize),
        (Just(Kind::Uci), 20..80usize, 31..300usize),
        (Just(Kind::Uci), 355..370usize, 1080..1100usize),
        (Just(Kind::Bch), Just(32), Just(864)),
    ];
    sizes.prop_filter_map("too short", |(kind, k, e)| Code::new(kind, k, e).ok())
}

#[test]
fn frames_equal_those_of_other_encoders() {
    let from_hex = |hex: &str, count: usize| {
        let digits = hex.chars().map(|digit| digit.to_digit(16).unwrap());
        bits(
            &digits
                .map(|digit| format!("{digit:04b}"))
                .collect::<String>()[..count],
        )
    };
    let lines = include_str!("nr_cases.txt").lines();
    let cases: Vec<_> = lines.filter(|line| line.starts_with(['d', 'u'])).collect();
    assert_eq!(cases.len(), 15);
    for case in cases {
        let words: Vec<_> = case.split(' ').collect();
        let [k, e, rnti] = [1, 2, 3].map(|column| words[column].parse::<usize>().unwrap());
        let design = nr_design(words[0].parse().unwrap(), k, e, |_| {});
        let (payload, frame) = (from_hex(words[4], k), from_hex(words[5], e));
        assert_eq!(
            design.encode_with_rnti(&payload, rnti as u16).unwrap(),
            frame,
            "{case}"
        );
        let decoded = decode_with_rnti(&design, &symbols(&frame, 1), rnti as u16).unwrap();
        assert_eq!(
            (decoded.payload, decoded.crc_failed),
            (payload, false),
            "{case}"
        );
    }
}

#[test]
fn the_mother_code_and_its_matching_change_at_the_standards_limits() {
    use MatchingMode::{Puncture, Repeat, Shorten};
    for (kind, k, e, expected) in [
        (Kind::Bch, 32, 864, (512, Repeat, 1)),
        // Up to 9/8 of a power of two, and below a rate of 9/16, bits are repeated.
        (Kind::Uci, 20, 144, (128, Repeat, 1)),
        (Kind::Uci, 20, 145, (256, Puncture, 1)),
        (Kind::Uci, 69, 144, (128, Repeat, 1)),
        (Kind::Uci, 70, 144, (256, Shorten, 1)),
        // Puncturing goes up to a rate of 7/16.
        (Kind::Uci, 24, 80, (128, Puncture, 1)),
        (Kind::Uci, 24, 79, (128, Shorten, 1)),
        // The mother code's rate is not far below 1/8.
        (Kind::Uci, 21, 2000, (256, Repeat, 1)),
        (Kind::Uci, 22, 2000, (512, Repeat, 1)),
        (Kind::Dci, 140, 1728, (512, Repeat, 1)),
        (Kind::Uci, 359, 1088, (1024, Repeat, 1)),
        (Kind::Uci, 360, 1087, (1024, Repeat, 1)),
        (Kind::Uci, 360, 1088, (512, Repeat, 2)),
        (Kind::Uci, 1013, 1087, (1024, Shorten, 2)),
    ] {
        let matching = nr_design(kind, k, e, |_| {}).rate_matching();
        assert_eq!(
            (matching.n, matching.mode, matching.segments),
            expected,
            "{k}, {e}"
        );
    }
}

#[test]
fn forbidden_sizes_name_their_rule() {
    for (kind, k, e, rule) in [
        (Kind::Bch, 24, 864, "32 bits (TS 38.212, 7.1.1)"),
        (Kind::Bch, 32, 432, "864 bits (TS 38.212, 7.1.5)"),
        (Kind::Dci, 0, 108, "1 to 140 bits"),
        (Kind::Dci, 141, 864, "(TS 38.212, 5.3.1.1)"),
        (Kind::Dci, 1, 35, "use 36 or more"),
        (Kind::Dci, 85, 108, "use 109 or more"),
        (Kind::Uci, 11, 108, "small block code"),
        (Kind::Uci, 12, 20, "use 21 or more"),
        (Kind::Uci, 1013, 1035, "use 1036 or more"),
        (Kind::Uci, 1707, 4000, "at most 1706 bits"),
        (Kind::Uci, usize::MAX, 4000, "at most 1706 bits"),
        (Kind::Uci, 20, 8193, "at most 8192 coded bits"),
        (Kind::Uci, 400, usize::MAX, "use 16385 or less"),
    ] {
        assert_fails(Code::new(kind, k, e), rule);
    }
    let changes: [fn(&mut DesignSpec); 5] = [
        |spec| spec.n = 256,
        |spec| spec.crc = None,
        |spec| spec.construction = Construction::DensityEvolution,
        |spec| spec.bit_order = BitOrder::Reversed,
        |spec| spec.systematic = true,
    ];
    for change in changes {
        let mut spec = DesignSpec::nr(Code::BCH);
        change(&mut spec);
        assert_fails(spec.build(), "is fixed by TS 38.212");
    }
}

#[test]
fn repeated_symbols_add_before_they_are_clipped() {
    let root = |levels: &str, e| {
        let change = |spec: &mut DesignSpec| spec.levels = levels.parse().unwrap();
        nr_design(Kind::Uci, 12, e, change)
            .tree_levels()
            .to_string()
    };
    assert_eq!(
        [256, 257, 600].map(|e| root("7,31", e)),
        ["7,31", "15,31", "31"]
    );
    assert_eq!([root("3", 600), root("15,7", 600)], ["3", "15,7"]);

    // A sum that was clipped on the way would end at -1.
    let design = nr_design(Kind::Uci, 12, 5 * 256, |_| {});
    let payload = random_bits(12, &mut rng(1));
    let (mut frame, mut seen) = (symbols(&design.encode(&payload).unwrap(), 1), [0; 256]);
    for (symbol, position) in frame.iter_mut().zip(design.rate_matching().positions()) {
        *symbol *= [1, 1, 1, -1, -1][seen[position]];
        seen[position] += 1;
    }
    let decoded = decode_levels(&design, &frame).unwrap();
    assert_eq!((decoded.payload, decoded.list[0].distance), (payload, 0));
}

/// The genie's decisions, simulated, against density evolution over positions that differ.
#[test]
fn density_evolution_follows_punctured_repeated_and_certain_positions() {
    use tripolar_model::algebra::{Level, Llr};
    fn leaves(inputs: &[Level]) -> Vec<Level> {
        let (a, b) = inputs.split_at(inputs.len() / 2);
        if a.is_empty() {
            return b.to_vec();
        }
        let child = |node: fn(&Level, &Level) -> Level| {
            leaves(&a.iter().zip(b).map(|(a, b)| node(a, b)).collect::<Vec<_>>())
        };
        [child(Level::check), child(Level::variable)].concat()
    }
    const FRAMES: usize = 4000;
    for (k, e) in [(12, 45), (30, 45), (12, 70)] {
        let design = nr_design(Kind::Uci, k, e, |spec| {
            spec.levels = "3,7,7,15".parse().unwrap();
            spec.design_ebn0 = Some(db(2.0));
        });
        let (matching, root, mut rng) = (design.rate_matching(), design.tree_levels(), rng(2));
        let mut means = vec![0.0; design.n()];
        for _ in 0..FRAMES {
            let mut sums = vec![0; design.n()];
            let frame = design
                .design_channel()
                .transmit_levels(&vec![false; e], &mut rng);
            frame
                .iter()
                .zip(matching.positions())
                .for_each(|(symbol, at)| sums[at] += symbol);
            let input = |(&sum, certain)| match certain {
                true => Level::certain(root),
                false => Level::new(sum, root),
            };
            let inputs: Vec<_> = sums.iter().zip(matching.certain()).map(input).collect();
            for (mean, leaf) in means.iter_mut().zip(leaves(&inputs)) {
                *mean += f64::from(leaf.value()) / FRAMES as f64;
            }
        }
        for (mean, bit) in means.into_iter().zip(design.bit_distributions()) {
            let moment = |power| {
                let term = |m: i8| bit.probability(m) * f64::from(m).powi(power);
                bit.messages().map(term).sum::<f64>()
            };
            let variance = (moment(2) - moment(1).powi(2)).max(0.0);
            // Five standard deviations, and room for one rare frame.
            assert_near(
                mean,
                moment(1),
                5.0 * (variance / FRAMES as f64).sqrt() + 0.002,
            );
        }
    }
}

#[test]
fn an_edited_file_must_keep_the_standards_code() {
    let json = nr_design(Kind::Uci, 12, 36, |spec| spec.block = 2).to_json();
    for (from, to, error) in [
        ("\"e\": 36", "\"e\": 20", "e 20 is too short for k 12"),
        ("\"e\": 36", "\"e\": 64", "n is not what TS 38.212 has"),
        (
            "\"e\": 36",
            "\"e\": 28",
            "info_set is not what TS 38.212 has",
        ),
        ("crc6", "crc11", "crc is not what"),
        ("natural", "reversed", "bit_order is not what"),
        (
            "\"e\": 36",
            "\"e\": 36, \"systematic\": true",
            "systematic is not what",
        ),
        ("\"nr\": \"uci\",", "", "the key \"nr\" is missing"),
        ("\"uci\"", "\"sci\"", "not one of bch, dci, uci"),
        ("\"format\": 2", "\"format\": 1", "nr is a key of format 2"),
    ] {
        assert_fails(Design::from_json(&json.replace(from, to)), error);
    }
}

/// A CRC of c bits passes one of L wrong paths with the probability 1 − (1 − 2^−c)^L. The count
/// must lie within four standard deviations of that.
#[test]
fn noise_passes_the_crc_as_often_as_theory_says() {
    const BATCHES: usize = 800;
    let design = nr_design(Kind::Uci, 32, 108, |spec| {
        (spec.list_size, spec.levels) = (8, "15,63".parse().unwrap());
    });
    assert_eq!(design.crc(), "crc11".parse().ok());
    let mut decoder = Decoder::new(&design, Algorithm::BitAccurate, Backend::fastest());
    let (mut rng, mut passes) = (rng(4), 0);
    for _ in 0..BATCHES {
        // Signs that are uniform and independent carry no codeword.
        let mut noise = || {
            (0..108)
                .map(|_| rng.random_range(-3..=3) + rng.random_range(-4..=4))
                .collect()
        };
        let frames: Vec<_> = (0..Batch::FRAMES).map(|_| noise()).collect();
        let verdicts = decoder.judge(
            &Batch::from_levels(&design, &frames).unwrap(),
            0..Batch::FRAMES,
        );
        passes += verdicts
            .iter()
            .filter(|verdict| !verdict.crc_failed)
            .count();
    }
    let expected = (BATCHES * Batch::FRAMES) as f64 * (1.0 - (1.0 - 0.5f64.powi(11)).powi(8));
    assert_near(passes as f64, expected, 4.0 * expected.sqrt());
}

/// The syndrome of `u`, having checked that each forced bit is as the table dictates.
fn syndrome(design: &Design, u: &[bool]) -> Option<u32> {
    let check = design.parity_check();
    (0..u.len()).try_fold(0, |syndrome: u32, index| {
        let dictated = check.forced.iter().find(|forced| forced.0 == index);
        let holds = dictated.is_none_or(|&(_, row)| u[index] == ((syndrome >> row) & 1 == 1));
        holds.then_some(syndrome ^ (check.columns[index] * u32::from(u[index])))
    })
}

/// The bits u of a segment's frame, if every position was sent or is shortened.
fn bits_of(design: &Design, frame: &[bool]) -> Vec<bool> {
    let mut word = vec![false; design.n()];
    frame
        .iter()
        .zip(design.rate_matching().positions())
        .for_each(|(&bit, at)| word[at] = bit);
    polar_transform(&mut word);
    word
}

#[test]
fn the_parity_check_table_serves_plain_and_systematic_codes() {
    for (systematic, crc) in [
        (false, "crc11"),
        (true, "crc11"),
        (true, "32:0x04c11db7"),
        (true, ""),
    ] {
        let design = design(64, 20, |spec| {
            (spec.systematic, spec.crc) = (systematic, crc.parse().ok());
            spec.bit_order = BitOrder::Reversed;
        });
        assert_eq!(design.payload_positions(), [&design.info_set()[..20]]);
        let mut u = bits_of(
            &design,
            &design.encode(&random_bits(20, &mut rng(3))).unwrap(),
        );
        assert_eq!(syndrome(&design, &u), Some(0));
        u[63] ^= true;
        assert_eq!(syndrome(&design, &u) == Some(0), crc.is_empty());
    }
}

proptest! {
    #![proptest_config(seeded(48))]

    #[test]
    fn any_code_survives_its_file_and_a_clean_channel(
        code in any_code(),
        (levels, metric, block) in prop::sample::select(vec![
            ("3", Metric::Plain, 1),
            ("3", Metric::Node, 8),
            ("3,7", Metric::Node, 1),
            ("7,15", Metric::Node, 4),
        ]),
        (seed, rnti) in (any::<u64>(), 1..=u16::MAX),
    ) {
        let design = nr_design(code.kind(), code.k(), code.e(), |spec| {
            (spec.levels, spec.metric, spec.block) = (levels.parse().unwrap(), metric, block);
        });
        let design = design.with_list_size(2).unwrap();
        prop_assert_eq!(&Design::from_json(&design.to_json()).unwrap(), &design);
        let payload = random_bits(code.k(), &mut rng(seed));
        let frame = symbols(&design.encode_with_rnti(&payload, rnti).unwrap(), 3);
        let decoded = decode_with_rnti(&design, &frame, rnti).unwrap();
        prop_assert_eq!((decoded.payload, decoded.crc_failed), (payload, false));
        prop_assert_eq!(decode_levels(&design, &frame).unwrap().crc_failed, design.takes_rnti());
    }

    #[test]
    fn the_tables_agree_with_the_chain(code in any_code(), seed: u64, rnti: u16) {
        let (design, mut rng) = (nr_design(code.kind(), code.k(), code.e(), |_| {}), rng(seed));
        let (matching, check) = (design.rate_matching(), design.parity_check());
        let forced = design.steps().iter().filter(|step| step.forced);
        prop_assert!(forced.map(|step| step.start).eq(check.forced.iter().map(|bit| bit.0)));
        prop_assume!(matching.mode != MatchingMode::Puncture);
        let payload = random_bits(code.k(), &mut rng);
        let (frame, mut read) = (design.encode_with_rnti(&payload, rnti).unwrap(), Vec::new());
        for (segment, positions) in frame.chunks(matching.e).zip(design.payload_positions()) {
            let mut u = bits_of(&design, segment);
            read.extend(positions.iter().map(|&index| u[index]));
            prop_assert_eq!(syndrome(&design, &u), Some(check.target_for(rnti)));
            u[design.info_set()[rng.random_range(0..design.info_set().len())]] ^= true;
            prop_assert_ne!(syndrome(&design, &u), Some(check.target_for(rnti)));
        }
        prop_assert_eq!(read, payload);
    }
}
