//! List cores for 5G, for several codes, and for codes that are loaded at run time.

use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use tripolar_hdl::{Arch, Core, CoreOptions};
use tripolar_model::nr::{Code, Kind};
use tripolar_model::{BitOrder, Design, DesignSpec, EbN0, Metric, Prune, decode_with_rnti};

use crate::bench::{Bench, Frame};

/// What the designs of one core have in common.
pub struct Family {
    pub list: usize,
    pub metric: Metric,
    pub levels: &'static str,
}

impl Family {
    pub fn random(rng: &mut impl Rng) -> Self {
        let metric = *[Metric::Plain, Metric::Node, Metric::Node, Metric::Node]
            .choose(rng)
            .unwrap();
        let levels = ["3", "3,7", "7,15", "15,63"]
            .choose(rng)
            .filter(|_| metric == Metric::Node);
        Self {
            list: 1 << rng.random_range(0..=3),
            metric,
            levels: levels.unwrap_or(&"3"),
        }
    }

    pub fn build(&self, mut spec: DesignSpec) -> Design {
        (spec.metric, spec.levels) = (self.metric, self.levels.parse().unwrap());
        spec.design_ebn0 = Some(EbN0::from_db(3.0).unwrap());
        // A design made for one path has every block, and takes no simulation.
        spec.list_size = 1;
        spec.build().unwrap().with_list_size(self.list).unwrap()
    }

    pub fn draw(&self, nr: bool, rng: &mut impl Rng) -> Design {
        let mut spec = if nr {
            DesignSpec::nr(nr_code(rng))
        } else {
            plain_code(rng)
        };
        spec.prune = rng
            .random_bool(0.4)
            .then(|| Prune::Nats(rng.random_range(3.0..12.0)));
        if self.metric == Metric::Node {
            spec.block = 1 << rng.random_range(0..=3);
        }
        self.build(spec)
    }
}

/// A small code: punctured, shortened or repeated, with parity-check bits or without.
fn nr_code(rng: &mut impl Rng) -> Code {
    loop {
        let kind = *[Kind::Dci, Kind::Uci, Kind::Uci].choose(rng).unwrap();
        if let Ok(code) = Code::new(kind, rng.random_range(1..36), rng.random_range(21..170)) {
            return code;
        }
    }
}

fn plain_code(rng: &mut impl Rng) -> DesignSpec {
    let n = 16 << rng.random_range(0..=3);
    let mut spec = DesignSpec::new(n, rng.random_range(1..n - 6));
    spec.crc = rng.random_bool(0.5).then(|| "crc6".parse().unwrap());
    spec.systematic = rng.random_bool(0.3);
    spec.bit_order = *[BitOrder::Natural, BitOrder::Reversed].choose(rng).unwrap();
    spec
}

/// A frame, and the bits and flags of its reply.
struct Exchange {
    frame: Frame,
    bits: Vec<bool>,
    flags: [bool; 2],
}

/// A noisy frame of `design`, which is cut short now and then.
fn exchange(core: &Core, design: &Design, tid: usize, rng: &mut impl Rng) -> Exchange {
    let (info, rnti) = (core.info(), rng.random());
    let payload: Vec<bool> = (0..design.k()).map(|_| rng.random()).collect();
    let channel = design.channel(EbN0::from_db(rng.random_range(0.0..7.0)).unwrap());
    let mut levels =
        channel.transmit_levels(&design.encode_with_rnti(&payload, rnti).unwrap(), rng);
    let beats = levels.len().div_ceil(info.in_symbols);
    let sent = if rng.random_bool(0.2) {
        rng.random_range(1..=beats)
    } else {
        beats
    };
    levels.truncate(sent * info.in_symbols);
    let values: Vec<i32> = levels.iter().map(|&level| level.into()).collect();
    let width = (design.symbol_levels() + 1).ilog2() as usize;
    let mut frame = Frame::new(&values, width, info.in_symbols);
    (frame.tid, frame.user, frame.marked) = (tid, rnti.into(), sent < beats || rng.random());
    levels.resize(design.frame_len(), 0);
    let decoded = decode_with_rnti(design, &levels, rnti).unwrap();
    let mut bits = decoded.payload;
    bits.resize(design.k().next_multiple_of(info.out_bits), false);
    Exchange {
        frame,
        bits,
        flags: [sent < beats, decoded.crc_failed],
    }
}

/// Sends a frame for each of `tids`. One that has no design in `codes` is to be flagged.
pub fn check(
    bench: &mut Bench,
    core: &Core,
    codes: &[Design],
    tids: &[usize],
    (stalls, seed): (f64, u64),
) {
    let (info, rng) = (core.info(), &mut Xoshiro256PlusPlus::seed_from_u64(seed));
    let draw = |&tid: &usize| {
        let mut exchange = exchange(core, codes.get(tid).unwrap_or(&codes[0]), tid, rng);
        exchange.frame.marked |= tid >= codes.len();
        exchange
    };
    let exchanges: Vec<Exchange> = tids.iter().map(draw).collect();
    let (frames, expected): (Vec<_>, Vec<_>) = exchanges
        .into_iter()
        .map(|e| (e.frame, (e.bits, e.flags)))
        .unzip();
    let replies = bench.stream(&frames, info.out_bits, stalls, rng);
    for (i, (reply, (bits, flags))) in replies.iter().zip(expected).enumerate() {
        let label = format!("frame {i} of seed {seed}: {info:?}");
        assert_eq!(
            (reply.tid, reply.bits.len()),
            (tids[i], bits.len()),
            "{label}"
        );
        match tids[i] < codes.len() {
            true => assert_eq!(
                (&reply.bits, &reply.flags[..]),
                (&bits, &flags[..]),
                "{label}"
            ),
            false => assert_eq!(reply.flags, [flags[0], true], "{label}"),
        }
    }
    if stalls == 0.0 {
        assert!(replies[0].first_out - replies[0].last_in <= info.latency_cycles);
        let gaps = replies
            .windows(2)
            .map(|pair| pair[1].first_out - pair[0].first_out);
        assert!(gaps.fold(0, usize::max) <= info.frame_interval_cycles);
    }
}

pub fn random_options(list: usize, rng: &mut impl Rng) -> CoreOptions {
    let mut options = CoreOptions::default();
    options.fold = Some(8 << rng.random_range(0..=1));
    options.in_flight = Some(1 << rng.random_range(0..=2));
    options.lanes = Some(if rng.random_bool(0.2) { list.min(2) } else { 1 });
    options.in_symbols = Some(1 << rng.random_range(0..=3));
    options.out_bits = Some(rng.random_range(1..=20));
    options
}

#[test]
fn random_mixes_of_codes_match_the_model() {
    for seed in 0..48 {
        let rng = &mut Xoshiro256PlusPlus::seed_from_u64(seed);
        let (family, count) = (Family::random(rng), rng.random_range(1..=3_usize));
        let draw = |_| family.draw(count == 1 || rng.random(), rng);
        let codes: Vec<Design> = (0..count).map(draw).collect();
        let core = Core::build_many(&codes, &random_options(family.list, rng)).unwrap();
        let tids: Vec<usize> = (0..7)
            .map(|_| rng.random_range(0..count.next_power_of_two()))
            .collect();
        let stalls = *[0.0, 0.3, 0.9].choose(rng).unwrap();
        check(
            &mut Bench::new(core.module(), rng),
            &core,
            &codes,
            &tids,
            (stalls, seed),
        );
    }
}

#[test]
fn the_standards_corners_match_the_model() {
    let corners = [
        (Kind::Uci, 12, 21),
        (Kind::Uci, 361, 1089),
        (Kind::Dci, 140, 164),
        (Kind::Uci, 12, 2000),
    ];
    let family = Family {
        list: 2,
        metric: Metric::Node,
        levels: "7,31",
    };
    let design = |(kind, k, e)| family.build(DesignSpec::nr(Code::new(kind, k, e).unwrap()));
    let codes = corners.map(design);
    assert_eq!(codes[1].rate_matching().segments, 2);
    let rng = &mut Xoshiro256PlusPlus::seed_from_u64(1);
    let core = Core::build_many(&codes, &CoreOptions::default()).unwrap();
    check(
        &mut Bench::new(core.module(), rng),
        &core,
        &codes,
        &[1, 0, 1, 1, 2, 3, 0],
        (0.2, 1),
    );
}

#[test]
fn a_code_is_loaded_while_frames_of_another_are_decoded() {
    let mut loaded = 0;
    for seed in 0..16 {
        let rng = &mut Xoshiro256PlusPlus::seed_from_u64(seed);
        let (family, nr) = (Family::random(rng), seed % 2 == 0);
        let mut codes = vec![family.draw(nr, rng), family.draw(nr, rng)];
        let mut options = random_options(family.list, rng);
        options.loadable = true;
        let core = Core::build_many(&codes, &options).unwrap();
        let bench = &mut Bench::new(core.module(), rng);
        check(bench, &core, &codes, &[0, 1], (0.0, seed));
        for tid in [1, 0] {
            let fitting = |_| {
                let design = family.draw(nr && rng.random(), rng);
                Some((core.load_words(&design, tid).ok()?, design))
            };
            let Some((words, design)) = (0..12).find_map(fitting) else {
                continue;
            };
            bench.writes.extend(words);
            check(bench, &core, &codes, &[1 - tid; 3], (0.3, seed));
            assert!(bench.finish_writes().iter().all(|&response| response == 0));
            codes[tid] = design;
            check(bench, &core, &codes, &[tid, 1 - tid, tid], (0.0, seed));
            loaded += 1;
        }
    }
    assert!(loaded >= 20, "only {loaded} designs fitted");
}

pub fn small(change: impl FnOnce(&mut DesignSpec)) -> Design {
    let mut spec = DesignSpec::new(32, 12);
    spec.list_size = 2;
    change(&mut spec);
    spec.build().unwrap()
}

#[test]
fn the_bound_for_several_codes_is_near_the_longest_one_s_latency() {
    let codes = [small(|_| {}), small(|spec| (spec.n, spec.k) = (256, 128))];
    let mut options = CoreOptions::default();
    (options.fold, options.in_flight) = (Some(16), Some(4));
    let [alone, both] = [&codes[1..], &codes].map(|codes| {
        let core = Core::build_many(codes, &options).unwrap();
        core.info().latency_cycles
    });
    assert!((alone..2 * alone).contains(&both), "{both} against {alone}");
}

pub fn loadable(codes: &[Design]) -> Core {
    let mut options = CoreOptions::default();
    (options.loadable, options.fold) = (true, Some(8));
    Core::build_many(codes, &options).unwrap()
}

#[test]
fn designs_that_cannot_share_a_core_are_refused_with_the_reason() {
    let refusal = |other: Design, options: &CoreOptions| {
        Core::build_many(&[small(|_| {}), other], options)
            .unwrap_err()
            .to_string()
    };
    let mut options = CoreOptions::default();
    assert!(refusal(small(|spec| spec.list_size = 4), &options).contains("list size, 2 against 4"));
    assert!(refusal(small(|spec| spec.metric = Metric::Epmu), &options).contains("metric"));
    let wider = small(|spec| spec.levels = "3,7".parse().unwrap());
    assert!(refusal(wider, &options).contains("3 against 7"));
    options.arch = Arch::Unrolled;
    assert!(refusal(small(|_| {}), &options).contains("one fixed code"));

    let core = loadable(&[small(|_| {})]);
    let misfit = |design: Design| core.load_words(&design, 1).unwrap_err().to_string();
    assert!(misfit(small(|spec| spec.n = 64)).contains("64 bits in a codeword"));
    assert!(misfit(small(|spec| spec.k = 31)).contains("room for"));
    assert!(misfit(small(|spec| spec.crc = "crc6".parse().ok())).contains("CRC"));
    assert!(core.load_words(&small(|_| {}), 2).is_err());
}
