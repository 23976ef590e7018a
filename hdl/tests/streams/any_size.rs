//! The decoder and the encoder of every 5G size, against the model.

use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use tripolar_hdl::{Core, CoreOptions, Encoder};
use tripolar_model::nr::{Code, Kind, Rntis, Sizes};
use tripolar_model::{Design, DesignSpec, EbN0, decode_with_rntis};

use crate::bench::{Bench, Frame, number};

const KINDS: [Kind; 3] = [Kind::Bch, Kind::Dci, Kind::Uci];
const FORBIDDEN: usize = 0b1010;

/// A channel's number, A and E.
type Size = (usize, usize, usize);

/// Each side of the standard's rules that a small frame can show.
#[rustfmt::skip]
const EDGES: [Size; 34] = [
    (0, 32, 864), (0, 33, 864), (0, 32, 863), (3, 40, 108),
    (1, 0, 108), (1, 1, 35), (1, 1, 36), (1, 11, 108), (1, 12, 72), (1, 12, 73), (1, 39, 144), (1, 39, 145),
    (1, 140, 163), (1, 140, 164), (1, 141, 216), (1, 40, 0),
    (2, 11, 64), (2, 12, 20), (2, 12, 21), (2, 12, 207), (2, 12, 208), (2, 19, 28), (2, 19, 215), (2, 20, 30),
    (2, 20, 31), (2, 21, 32), (2, 17, 52), (2, 17, 53), (2, 24, 80), (2, 25, 80), (2, 20, 95), (2, 20, 97),
    (2, 1707, 4000), (1, 40, 8193),
];

/// The same for the longest frames and payloads.
#[rustfmt::skip]
const LARGE: [Size; 9] = [
    (2, 359, 1088), (2, 360, 1087), (2, 360, 1088), (2, 1012, 1023), (2, 1013, 1037), (2, 1706, 1729),
    (2, 1706, 1727), (2, 12, 8192), (2, 400, 16386),
];

fn design(sizes: Sizes, list_size: usize, block: usize) -> Design {
    let mut spec = DesignSpec::any_size(sizes);
    (spec.list_size, spec.block) = (list_size, block);
    spec.build().unwrap()
}

fn resized(design: &Design, (channel, k, e): Size) -> Option<Design> {
    let code = Code::new(*KINDS.get(channel)?, k, e).ok()?;
    design.resized(code).ok()
}

fn random_size(rng: &mut impl Rng) -> Size {
    let [bits, spare] = [[30, 60, 150], [50, 150, 500]].map(|most| *most.choose(rng).unwrap());
    let k = rng.random_range(1..bits);
    let e = k + rng.random_range(20..spare);
    (rng.random_range(1..3), k, e)
}

fn request((channel, k, e): Size, rntis: [u16; 4], is_open: bool) -> u128 {
    let low = channel | k << 2 | e << 13 | usize::from(is_open) << 28;
    let rntis = (rntis.iter().rev()).fold(0, |all, &rnti| all << 16 | u128::from(rnti));
    low as u128 | rntis << 32
}

/// A frame, and the payload and `m_axis_tuser` of its reply.
fn case(
    design: &Design,
    size: Size,
    symbols: usize,
    rng: &mut impl Rng,
) -> (Frame, Vec<bool>, usize) {
    let (rntis, is_open): ([u16; 4], _) = (rng.random(), rng.random_bool(0.3));
    let user = request(size, rntis, is_open);
    let Some(design) = resized(design, size) else {
        let noise = (0..rng.random_range(1..60)).map(|_| rng.random_range(-128..128));
        let frame = Frame::new(&Vec::from_iter(noise), 8, symbols);
        return (Frame { user, ..frame }, vec![false], FORBIDDEN);
    };
    let payload: Vec<bool> = (0..design.k()).map(|_| rng.random()).collect();
    let rnti = rntis.get(rng.random_range(0..5)).copied().unwrap_or(7);
    let db = design.design_ebn0().db() + rng.random_range(-2.0..2.0);
    let channel = design.channel(EbN0::from_db(db).unwrap());
    let mut llrs = channel.transmit_levels(&design.encode_with_rnti(&payload, rnti).unwrap(), rng);
    match rng.random_range(0..10) {
        0 => llrs.fill_with(|| rng.random()),
        1 => llrs.fill_with(|| rng.random_range(-9..=9)),
        2 => llrs.iter_mut().for_each(|llr| *llr /= 8),
        _ => {}
    }
    let beats = llrs.len().div_ceil(symbols);
    let is_short = beats > 1 && rng.random_bool(0.1);
    let sent = match is_short {
        true => symbols * rng.random_range(beats / 2..beats),
        false => llrs.len(),
    };
    llrs[sent..].fill(0);
    let frame = Frame {
        user,
        marked: is_short || rng.random(),
        ..Frame::new(
            &Vec::from_iter(llrs[..sent].iter().map(|&llr| llr.into())),
            8,
            symbols,
        )
    };
    let rntis = if is_open {
        Rntis::Any
    } else {
        Rntis::Among(rntis)
    };
    let decoded = decode_with_rntis(&design, &llrs, rntis).unwrap();
    let flags = number(&[is_short, decoded.crc_failed, decoded.looks_like_noise]);
    let user = flags | usize::from(decoded.rnti.unwrap_or(0)) << 16;
    (frame, decoded.payload, user)
}

/// Sends those `sizes` back to back, and gives each reply's `m_axis_tuser`.
fn decodes(
    design: &Design,
    options: &CoreOptions,
    sizes: &[Size],
    stalls: f64,
    seed: u64,
) -> Vec<usize> {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
    let core = Core::build(design, options).unwrap();
    let (symbols, bits) = (core.info().in_symbols, core.info().out_bits);
    let cases = sizes
        .iter()
        .map(|&size| case(design, size, symbols, &mut rng));
    let (frames, expected): (Vec<_>, Vec<_>) = cases
        .map(|(frame, payload, user)| (frame, (payload, user)))
        .unzip();
    let replies = Bench::new(core.module(), &mut rng).stream(&frames, bits, stalls, &mut rng);
    for ((size, reply), (mut payload, user)) in sizes.iter().zip(&replies).zip(expected) {
        payload.resize(payload.len().next_multiple_of(bits), false);
        let (got, expected) = ((number(&reply.flags), &reply.bits), (user, &payload));
        assert_eq!(got, expected, "{size:?} with seed {seed}");
    }
    replies.iter().map(|reply| number(&reply.flags)).collect()
}

fn options(fold: usize, in_flight: usize, in_symbols: usize, out_bits: usize) -> CoreOptions {
    let mut options = CoreOptions::default();
    (options.fold, options.in_flight) = (Some(fold), Some(in_flight));
    (options.in_symbols, options.out_bits) = (Some(in_symbols), Some(out_bits));
    options
}

fn mixed_sizes(count: usize, seed: u64) -> Vec<Size> {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
    (0..count).map(|_| random_size(&mut rng)).collect()
}

#[test]
fn the_default_core_decodes_each_side_of_every_rule() {
    let (design, sizes) = (
        design(Sizes::Any, 8, 4),
        [&EDGES[..], &mixed_sizes(24, 1)].concat(),
    );
    let users = decodes(&design, &CoreOptions::default(), &sizes, 0.0, 1);
    for flag in 0..4 {
        assert!(
            users.iter().any(|user| user >> flag & 1 == 1),
            "flag {flag}"
        );
    }
    assert!(users.contains(&0) && users.iter().any(|user| user >> 16 > 0));
}

#[test]
fn the_longest_frames_wait_for_room_in_the_tables() {
    let sizes = [&LARGE[..], &LARGE[3..6], &[(1, 40, 108)]].concat();
    decodes(
        &design(Sizes::Any, 2, 4),
        &options(32, 2, 8, 7),
        &sizes,
        0.1,
        2,
    );
}

#[test]
fn every_shape_of_core_decodes_random_sizes_with_stalls() {
    for (seed, (sizes, list, block, options)) in (3..).zip([
        (Sizes::Any, 2, 1, options(8, 1, 1, 1)),
        (Sizes::Any, 4, 2, options(16, 4, 32, 64)),
        (Sizes::Downlink, 2, 1, options(16, 1, 2, 8)),
    ]) {
        let design = design(sizes, list, block);
        decodes(&design, &options, &mixed_sizes(30, seed), 0.3, seed);
    }
}

#[test]
fn the_encoder_gives_the_codeword_of_every_size_within_its_bound() {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(9);
    for (all, stalls, options) in [
        (Sizes::Any, 0.0, CoreOptions::default()),
        (Sizes::Downlink, 0.3, options(32, 1, 1, 3)),
    ] {
        let design = design(all, 2, 1);
        let core = Core::build(&design, &options).unwrap();
        let encoder = Encoder::new(std::slice::from_ref(&design), core.info()).unwrap();
        let (in_bits, out_bits) = (encoder.info().in_bits, encoder.info().out_bits);
        let sizes = [&EDGES[..], &LARGE, &mixed_sizes(20, 9)].concat();
        let (mut frames, mut expected) = (Vec::new(), Vec::new());
        for &size in &sizes {
            let (design, rntis): (_, [u16; 4]) = (resized(&design, size), rng.random());
            let k = design.as_ref().map_or(rng.random_range(1..30), Design::k);
            let mut payload: Vec<bool> = (0..k).map(|_| rng.random()).collect();
            let is_short = k > in_bits && rng.random_bool(0.2);
            let sent = if is_short { in_bits } else { k };
            payload[sent..].fill(false);
            let bits = Vec::from_iter(payload[..sent].iter().map(|&bit| bit.into()));
            frames.push(Frame {
                user: request(size, rntis, rng.random()),
                marked: is_short || design.is_none() || rng.random(),
                ..Frame::new(&bits, 1, in_bits)
            });
            expected.push(design.map_or((vec![false], FORBIDDEN), |design| {
                (
                    design.encode_with_rnti(&payload, rntis[0]).unwrap(),
                    is_short.into(),
                )
            }));
        }
        let replies =
            Bench::new(encoder.module(), &mut rng).stream(&frames, out_bits, stalls, &mut rng);
        for ((size, reply), (mut codeword, user)) in sizes.iter().zip(&replies).zip(expected) {
            codeword.resize(codeword.len().next_multiple_of(out_bits), false);
            assert_eq!(
                (number(&reply.flags), &reply.bits),
                (user, &codeword),
                "{size:?}"
            );
        }
        let bound = encoder.info().timing[0];
        for pair in replies.windows(2).filter(|_| stalls == 0.0) {
            assert!(pair[0].first_out - pair[0].first_in <= bound.latency_cycles);
            assert!(pair[1].first_in - pair[0].first_in <= bound.frame_interval_cycles);
        }
    }
}

#[test]
fn options_that_such_a_core_cannot_have_are_refused() {
    let design = design(Sizes::Any, 2, 1);
    let refusal = |change: fn(&mut CoreOptions)| {
        let mut options = CoreOptions::default();
        change(&mut options);
        Core::build(&design, &options).unwrap_err().to_string()
    };
    assert!(refusal(|options| options.loadable = true).contains("works out its codes itself"));
    assert!(refusal(|options| options.soft_bits = Some(6)).contains("LLRs of 8 bits"));
    assert!(refusal(|options| options.fold = Some(64)).contains("8 to 32"));
    assert!(refusal(|options| options.in_flight = Some(8)).contains("1 to 4"));
    let both = [design.clone(), design];
    let error = Core::build_many(&both, &CoreOptions::default()).unwrap_err();
    assert!(error.to_string().contains("a core to itself"));
}
