//! Seeded random designs, options and frames.

use rand::seq::{IndexedRandom, index};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use tripolar_hdl::{Arch, CoreOptions};
use tripolar_model::{BitOrder, Construction, Design, DesignSpec, EbN0, Metric, Selection, Trit};

pub struct Case {
    pub design: Design,
    pub options: CoreOptions,
    pub frames: Vec<Vec<Trit>>,
    /// What to print when the case fails.
    pub label: String,
}

impl Case {
    pub fn new(spec: &DesignSpec, options: CoreOptions, seed: u64) -> Self {
        let label = format!("seed {seed}: {spec:?} {options:?}");
        let design = spec
            .build()
            .unwrap_or_else(|error| panic!("{label}: {error}"));
        let frames = frames(&design, &mut Xoshiro256PlusPlus::seed_from_u64(seed));
        Self {
            design,
            options,
            frames,
            label,
        }
    }

    /// A code of up to 64 bits, with every choice drawn at random and the extremes favoured.
    pub fn random(arch: Arch, seed: u64) -> Self {
        let rng = &mut Xoshiro256PlusPlus::seed_from_u64(seed);
        let mut power_up_to = |most: usize| 1 << rng.random_range(0..=most.ilog2());
        let n = 8 * power_up_to(8);
        let list = if arch == Arch::List {
            power_up_to(16)
        } else {
            1
        };
        let (lanes, in_symbols) = (power_up_to(list), power_up_to(n));
        let crc = ["x+1", "x^3+x+1", "crc6"]
            .choose(rng)
            .filter(|_| rng.random_bool(0.3));
        let crc = crc.map(|name| name.parse::<tripolar_model::Crc>().unwrap());
        let crc_bits = crc.map_or(0, |crc| crc.width());
        let any = rng.random_range(1..=n - crc_bits);
        let k = *[1, n - crc_bits, any, any, any].choose(rng).unwrap();

        let mut spec = DesignSpec::new(n, k);
        spec.list_size = list;
        spec.crc = crc;
        spec.metric = *[Metric::Plain, Metric::Epmu, Metric::Node, Metric::Node]
            .choose(rng)
            .unwrap();
        spec.selection = *[Selection::Ml, Selection::PathMetric].choose(rng).unwrap();
        spec.bit_order = *[BitOrder::Natural, BitOrder::Reversed].choose(rng).unwrap();
        spec.design_ebn0 = Some(EbN0::from_db(rng.random_range(0.0..6.0)).unwrap());
        if rng.random_bool(0.4) {
            spec.construction =
                Construction::InfoSet(index::sample(rng, n, k + crc_bits).into_vec());
        }
        if rng.random_bool(0.3) {
            // Narrow enough to saturate all the time.
            spec.cost_bits = (spec.metric != Metric::Plain).then_some(3);
            spec.metric_bits = Some(rng.random_range(3..=5));
        }
        let mut options = CoreOptions::default();
        options.arch = arch;
        options.lanes = Some(lanes);
        options.in_symbols = Some(in_symbols);
        options.out_bits = Some(rng.random_range(1..=k + 3));
        options.logic_depth = [1, 2, 3, 9, 64]
            .choose(rng)
            .copied()
            .filter(|_| rng.random());
        Self::new(&spec, options, seed)
    }
}

/// Noisy codewords, then frames that are all erased, all −1 and random.
fn frames(design: &Design, rng: &mut impl Rng) -> Vec<Vec<Trit>> {
    let noisy = |db: f64| {
        let payload: Vec<bool> = (0..design.k()).map(|_| rng.random()).collect();
        design
            .channel(EbN0::from_db(db).unwrap())
            .transmit(&design.encode(&payload).unwrap(), rng)
    };
    let mut frames: Vec<Vec<Trit>> = [0.0, 2.0, 4.0].map(noisy).into();
    frames.extend([Trit::Erased, Trit::Minus].map(|trit| vec![trit; design.n()]));
    frames.push(
        (0..design.n())
            .map(|_| Trit::from_sign(rng.random_range(-1..=1)))
            .collect(),
    );
    frames
}
