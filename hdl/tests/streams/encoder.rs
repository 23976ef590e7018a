//! The encoder, for every kind of design and for several at once.

use rand::seq::{IndexedRandom, index};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use tripolar_hdl::{Core, CoreInfo, CoreOptions, Encoder};
use tripolar_model::nr::{Code, Kind};
use tripolar_model::{BitOrder, Construction, Design, DesignSpec, EbN0, Metric};

use crate::bench::{Bench, Frame};

fn built(mut spec: DesignSpec) -> Design {
    (spec.list_size, spec.metric) = (1, Metric::Node);
    spec.design_ebn0 = Some(EbN0::from_db(3.0).unwrap());
    spec.build().unwrap()
}

fn nr(kind: Kind, k: usize, e: usize) -> Option<Design> {
    Some(built(DesignSpec::nr(Code::new(kind, k, e).ok()?)))
}

fn random_design(rng: &mut impl Rng) -> Design {
    if rng.random_bool(0.4) {
        let kind = *[Kind::Dci, Kind::Uci].choose(rng).unwrap();
        let k = *[rng.random_range(1..20), rng.random_range(12..100)]
            .choose(rng)
            .unwrap();
        return nr(kind, k, rng.random_range(k..600)).unwrap_or_else(|| random_design(rng));
    }
    let n = 8 << rng.random_range(0..5);
    let crc = rng.random_bool(0.5).then(|| "crc6".parse().unwrap());
    let crc_bits = 6 * usize::from(crc.is_some());
    let mut spec = DesignSpec::new(n, rng.random_range(1..=n - crc_bits));
    (spec.crc, spec.systematic) = (crc, rng.random());
    spec.bit_order = *BitOrder::ALL.choose(rng).unwrap();
    if rng.random() {
        let set = index::sample(rng, n, spec.k + crc_bits);
        spec.construction = Construction::InfoSet(set.into_vec());
    }
    built(spec)
}

/// The settings of a decoder with beats of random widths.
fn random_beats(rng: &mut impl Rng) -> CoreInfo {
    let mut options = CoreOptions::default();
    options.in_symbols = Some(1 << rng.random_range(0..=5));
    options.out_bits = Some(rng.random_range(1..=20));
    options.byte_align = rng.random();
    let core = Core::build(&built(DesignSpec::new(32, 2)), &options).unwrap();
    core.info().clone()
}

/// Sends two frames of each tid in random order, some of them short.
fn check(designs: &[Design], rng: &mut impl Rng) {
    let encoder = Encoder::new(designs, &random_beats(rng)).unwrap();
    let info = encoder.info();
    let (mut frames, mut expected) = (Vec::new(), Vec::new());
    for slot in index::sample(rng, 2 << info.tid_bits, 2 << info.tid_bits) {
        let (tid, rnti) = (slot / 2, rng.random::<u16>());
        let (design, known) = (designs.get(tid).unwrap_or(&designs[0]), tid < designs.len());
        let mut values: Vec<i32> = (0..design.k()).map(|_| rng.random_range(0..2)).collect();
        if rng.random_bool(0.3) {
            values.truncate(info.in_bits * rng.random_range(1..=design.k().div_ceil(info.in_bits)));
        }
        let short = values.len() < design.k();
        let mut frame = Frame::new(&values, 1, info.in_bits);
        (frame.tid, frame.user, frame.marked) = (tid, rnti.into(), short || rng.random());
        frames.push(frame);

        let payload: Vec<bool> = (0..design.k())
            .map(|i| known && values.get(i) == Some(&1))
            .collect();
        let mut bits = design
            .encode_with_rnti(&payload, rnti * u16::from(known))
            .unwrap();
        bits.resize(bits.len().next_multiple_of(info.out_bits), false);
        expected.push((bits, vec![short, !known], tid));
    }

    let stalls = *[0.0, 0.5].choose(rng).unwrap();
    let replies = Bench::new(encoder.module(), rng).stream(&frames, info.out_bits, stalls, rng);
    let codes: Vec<_> = designs
        .iter()
        .map(|d| (d.nr(), d.n(), d.k(), d.systematic()))
        .collect();
    for (i, (reply, expected)) in replies.iter().zip(expected).enumerate() {
        let label = format!("frame {i} of {codes:?} {info:?}");
        let timing = info.timing.get(reply.tid).unwrap_or(&info.timing[0]);
        assert_eq!(
            (reply.bits.clone(), reply.flags.clone(), reply.tid),
            expected,
            "{label}"
        );
        if let Some(next) = replies.get(i + 1).filter(|_| stalls == 0.0) {
            let measured = [reply.first_out, next.first_in].map(|clock| clock - reply.first_in);
            assert_eq!(
                measured,
                [timing.latency_cycles, timing.frame_interval_cycles],
                "{label}"
            );
        }
    }
}

#[test]
fn random_encoders_match_the_model() {
    let rng = &mut Xoshiro256PlusPlus::seed_from_u64(1);
    for round in 0..100 {
        let count = [1, 1, 2, 3, 1][round % 5];
        let designs: Vec<Design> = (0..count).map(|_| random_design(rng)).collect();
        check(&designs, rng);
    }
}

#[test]
fn the_broadcast_channel_and_two_segments_match_the_model() {
    let rng = &mut Xoshiro256PlusPlus::seed_from_u64(2);
    let designs = [
        (Kind::Uci, 361, 1089),
        (Kind::Uci, 1014, 2400),
        (Kind::Bch, 32, 864),
        (Kind::Uci, 12, 3000),
        (Kind::Dci, 140, 1728),
    ];
    let designs = designs.map(|(kind, k, e)| nr(kind, k, e).unwrap());
    for _ in 0..3 {
        check(&designs, rng);
        check(&designs[..1], rng);
    }
}
