//! The front end alone, against the positions that the model sends.

use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use tripolar_model::nr::{Code, Kind};
use tripolar_model::{BitOrder, DesignSpec, EbN0};

use super::*;
use crate::datapath::table::{Table, columns_of_rows};
use crate::list::tables::directory::front_row;
use crate::rtl::{Bundle, Module, Simulator, bits_for};
use crate::stream::{OutputStream, Tags, input_clocks};
use crate::{CoreOptions, STEP_FRACTION_BITS};

const PIECE: usize = 4;
const RECORD: [&str; 4] = ["code", "rnti", "unknown", "second"];

/// A segment's messages, which are certain, and the values of [`RECORD`].
type Segment = (Vec<i64>, Vec<bool>, [u64; 4]);

fn module(designs: &[Design], settings: &Settings) -> Module {
    let most = |size: fn(&Design) -> usize| designs.iter().map(size).max().unwrap();
    let sizes = Sizes {
        n: most(Design::n),
        root_bits: most(|design| bits_for(design.levels_at(0) / 2)),
        piece: PIECE,
        in_symbols: settings.in_symbols,
    };
    let mut m = Builder::new("top", "");
    let ports = Ports::declare(&mut m, &designs[0], settings);
    let tags = Tags::declare(&mut m, bits_for(designs.len() - 1), true);
    let around = Surroundings {
        ports: &ports,
        stream: ports.input_stream(&tags),
        defined: Expr::ones(designs.len()).resize(1 << tags.tid.width()),
        space: m.input("space", 1, ""),
        state: Sizing::from_fn(|_| Expr::zeros(0)),
    };
    let notes = vec![String::new(); designs.len()];
    let rows: Vec<_> = designs
        .iter()
        .map(|design| front_row(design, sizes))
        .collect();
    let table = Table::new("codes", "", &notes, columns_of_rows(&rows));
    let read = |m: &mut Builder, row: &Expr| table.read(m, "codes", row).bundle();
    let front = connect(&mut m, sizes, settings, around, read);
    m.outputs(&front);
    ports.drive_output(&mut m, &OutputStream::from_fn(|_| false.into()));
    m.drive(&tags.reply_tid, &tags.tid);
    m.finish()
}

fn segments(design: &Design, levels: &[i64], [code, rnti, unknown]: [u64; 3]) -> Vec<Segment> {
    let (matching, largest) = (design.rate_matching(), design.levels_at(0) as i64 / 2);
    let segment = |index: usize| {
        let mut sums = vec![0; matching.n];
        let own = levels
            .iter()
            .skip(index * matching.e)
            .filter(|_| unknown == 0);
        own.zip(matching.positions())
            .for_each(|(level, place)| sums[place] += level);
        let certain = matching.certain();
        let message = |(sum, &certain): (i64, &bool)| match certain {
            true => largest,
            false => sum.clamp(-largest, largest),
        };
        let messages = sums.into_iter().zip(&certain).map(message).collect();
        (messages, certain, [code, rnti, unknown, index as u64])
    };
    (0..if unknown == 1 { 1 } else { matching.segments })
        .map(segment)
        .collect()
}

struct Bench(Simulator);

impl Bench {
    fn set(&mut self, port: &str, value: u64) {
        if let Some(signal) = self.0.signal(port) {
            self.0.set(signal, &[value]);
        }
    }

    fn get(&mut self, port: &str) -> u64 {
        self.0
            .signal(port)
            .map_or(0, |signal| self.0.get(signal)[0])
    }

    /// Adds the piece that is going out, if one is, to `segment`.
    fn collect(&mut self, segment: &mut Segment) {
        let [sign, planes, certain] = ["sign", "magnitude", "certain"].map(|port| self.get(port));
        for i in (0..PIECE).filter(|_| self.get("valid") == 1) {
            let magnitude: u64 = (0..5)
                .map(|bit| (planes >> (bit * PIECE + i) & 1) << bit)
                .sum();
            segment
                .0
                .push(magnitude as i64 * (1 - 2 * (sign >> i & 1) as i64));
            segment.1.push(certain >> i & 1 == 1);
        }
    }
}

/// Sends frames of these tids. Without `stalls`, checks the timing of all but the first.
fn check(designs: &[Design], tids: &[usize], stalls: f64, rng: &mut impl Rng) {
    let mut options = CoreOptions::default();
    let largest = designs[0].symbol_levels() as i64 / 2;
    options.in_symbols = Some(1 << rng.random_range(0..=3));
    options.soft_bits = rng.random_bool(0.3).then_some(7);
    let mut settings = Settings::new(designs, &options).unwrap();
    settings.channel_bits = bits_for(largest as usize);
    let (symbols, width) = (settings.in_symbols, settings.symbol_bits());

    // A beat is its data, tlast, tid, RNTI, and whether it is its frame's last.
    let (mut beats, mut expected, mut shorts) = (Vec::new(), Vec::new(), Vec::new());
    for &tid in tids {
        let (design, rnti) = (
            designs.get(tid).unwrap_or(&designs[0]),
            rng.random::<u16>().into(),
        );
        let least = *[-largest, -largest, largest].choose(rng).unwrap();
        let mut levels: Vec<i64> = (0..design.frame_len())
            .map(|_| rng.random_range(least..=largest))
            .collect();
        if rng.random_bool(stalls) {
            levels.truncate(symbols * rng.random_range(1..=levels.len().div_ceil(symbols)));
        }
        let (short, count) = (
            levels.len() < design.frame_len(),
            levels.len().div_ceil(symbols),
        );
        let marked = short || tid >= designs.len() || rng.random();
        for (i, beat) in levels.chunks(symbols).enumerate() {
            let data = (beat.iter().rev()).fold(1, |data, &level| {
                (data << width) | (level as u64 % (1 << width))
            });
            let tags = if i == 0 {
                [tid as u64, rnti]
            } else {
                rng.random()
            };
            beats.push((data, marked && i + 1 == count, tags, i + 1 == count));
        }
        expected.extend(segments(
            design,
            &levels,
            [tid as u64, rnti, u64::from(tid >= designs.len())],
        ));
        shorts.push((expected.len() - 1, short));
    }

    let mut bench = Bench(Simulator::new(&module(designs, &settings)));
    bench.0.randomize(rng.random());
    bench.set("step", 1 << STEP_FRACTION_BITS);
    bench.set("rst", 1);
    bench.0.tick();
    bench.set("rst", 0);
    let (mut beats, mut segment) = (beats.into_iter().peekable(), Segment::default());
    let (mut loaded, mut got, mut ending) = (Vec::new(), Vec::new(), false);
    for clock in 0..20_000 * tids.len() {
        let offer = beats.peek().copied().filter(|_| !rng.random_bool(stalls));
        let (data, tlast, [tid, rnti], is_last) = offer.unwrap_or_else(|| rng.random());
        let inputs = [
            ("tdata", data),
            ("tlast", tlast.into()),
            ("tid", tid),
            ("tuser", rnti),
            ("tvalid", offer.is_some().into()),
        ];
        inputs
            .into_iter()
            .for_each(|(port, value)| bench.set(&format!("s_axis_{port}"), value));
        bench.set("space", (!rng.random_bool(stalls)).into());
        if offer.is_some() && bench.get("s_axis_tready") == 1 {
            beats.next();
            loaded.extend(is_last.then_some(clock));
        }
        bench.collect(&mut segment);
        if std::mem::replace(&mut ending, bench.get("ending") == 1) {
            segment.2 = RECORD.map(|port| bench.get(port));
            got.push((
                std::mem::take(&mut segment),
                bench.get("short") == 1,
                clock - 1,
            ));
        }
        if got.len() == expected.len() {
            break;
        }
        bench.0.tick();
    }

    let codes: Vec<_> = designs.iter().map(|d| (d.nr(), d.n())).collect();
    let label = format!("{codes:?} {options:?}");
    assert_eq!(got.len(), expected.len(), "{label}");
    for (i, expected) in expected.iter().enumerate() {
        assert_eq!(&got[i].0, expected, "segment {i} of {label}");
    }
    assert!(
        shorts.iter().all(|&(last, short)| got[last].1 == short),
        "{label}"
    );
    if stalls == 0.0 {
        let has_segments = designs.iter().any(|d| d.rate_matching().segments > 1);
        let stated = timing(&designs[tids[0]], &settings, has_segments);
        let ends: Vec<usize> = shorts.iter().map(|&(last, _)| got[last].2).collect();
        assert_eq!(
            ends[0] - loaded[0],
            stated.latency + input_clocks(&settings),
            "{label}"
        );
        assert!(
            ends.windows(2)
                .all(|pair| pair[1] - pair[0] == stated.interval),
            "{label}"
        );
    }
}

fn built(mut spec: DesignSpec, levels: &str) -> Design {
    (spec.list_size, spec.levels) = (1, levels.parse().unwrap());
    spec.design_ebn0 = Some(EbN0::from_db(3.0).unwrap());
    spec.build().unwrap()
}

fn random_design(levels: &str, rng: &mut impl Rng) -> Design {
    if rng.random_bool(0.2) {
        let mut spec = DesignSpec::new(8 << rng.random_range(0..5), 4);
        spec.bit_order = *BitOrder::ALL.choose(rng).unwrap();
        return built(spec, levels);
    }
    let kind = *[Kind::Dci, Kind::Uci].choose(rng).unwrap();
    match Code::new(kind, rng.random_range(1..70), rng.random_range(20..700)) {
        Ok(code) => built(DesignSpec::nr(code), levels),
        Err(_) => random_design(levels, rng),
    }
}

fn check_all(designs: &[Design], rng: &mut impl Rng) {
    let tids = designs.len().next_power_of_two();
    let mixed: Vec<usize> = (0..2 * tids + 1)
        .map(|_| rng.random_range(0..tids))
        .collect();
    check(designs, &mixed, 0.3, rng);
    check(designs, &[0; 3], 0.0, rng);
}

#[test]
fn random_codes_are_recovered_in_the_stated_time() {
    let rng = &mut Xoshiro256PlusPlus::seed_from_u64(1);
    for round in 0..48 {
        let levels = ["3", "3,15", "15,63", "7,3"][round % 4];
        let designs: Vec<Design> = (0..1 + round % 3)
            .map(|_| random_design(levels, rng))
            .collect();
        check_all(&designs, rng);
    }
}

#[test]
fn two_segments_and_the_most_repetition_are_recovered() {
    let rng = &mut Xoshiro256PlusPlus::seed_from_u64(2);
    let uplink = |(k, e)| built(DesignSpec::nr(Code::new(Kind::Uci, k, e).unwrap()), "7,31");
    let mut designs = [(361, 1089), (400, 2500), (12, 8192)].map(uplink);
    for _ in 0..designs.len() {
        check_all(&designs, rng);
        designs.rotate_left(1);
    }
}
