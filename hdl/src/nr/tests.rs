//! The sizer alone, against the model, over many more sizes than a whole core has time for.

use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use tripolar_model::DesignSpec;
use tripolar_model::nr::{Code, Kind, Sizes};

use super::sizer::{SIZING_CLOCKS, SizerInputs, sizer};
use crate::matching::Parameters;
use crate::rtl::{Builder, Bundle, Simulator};

/// A and E, with E at or beside a value at which some rule turns.
fn near_a_rule(kind: Kind, rng: &mut impl Rng) -> (usize, usize) {
    let most = *[24, 150, 400, 1720].choose(rng).unwrap();
    let a = rng.random_range(0..if kind == Kind::Uci { most } else { 145 });
    let (k, n) = (
        a + *[6, 11, 24].choose(rng).unwrap(),
        32 << rng.random_range(0..6),
    );
    let anywhere = rng.random_range(2..1 << 14);
    let turns = [
        k,
        k + 3,
        k + 190,
        16 * k / 9,
        16 * k / 7,
        n,
        9 * n / 8,
        3 * n / 4,
        1088,
        8192,
        anywhere,
    ];
    let e = turns.choose(rng).unwrap() * rng.random_range(1..=2);
    (a, e + rng.random_range(0..4) - 2)
}

#[test]
fn the_sizer_refuses_and_matches_rates_as_the_model_does() {
    let mut m = Builder::new("top", "");
    let inputs = m.inputs(&SizerInputs {
        rst: 1,
        start: 1,
        channel: 2,
        payload_bits: 11,
        coded_bits: 15,
    });
    let size = sizer(&mut m, Sizes::Any, &inputs);
    m.outputs(&size);
    let mut circuit = Simulator::new(&m.finish());
    let set = |circuit: &mut Simulator, port: &str, value: usize| {
        circuit.set(circuit.signal(port).unwrap(), &[value as u64]);
    };
    let get = |circuit: &mut Simulator, port: &str| {
        (circuit.signal(port)).map_or(0, |signal| circuit.get(signal)[0] as usize)
    };
    set(&mut circuit, "rst", 1);
    circuit.tick();
    set(&mut circuit, "rst", 0);

    let any = DesignSpec::any_size(Sizes::Any).build().unwrap();
    let (mut rng, mut allowed) = (Xoshiro256PlusPlus::seed_from_u64(1), 0);
    for _ in 0..5000 {
        let (channel, kind) = *[(1, Kind::Dci), (2, Kind::Uci), (2, Kind::Uci)]
            .choose(&mut rng)
            .unwrap();
        let (a, e) = near_a_rule(kind, &mut rng);
        for (port, value) in [
            ("channel", channel),
            ("payload_bits", a),
            ("coded_bits", e),
            ("start", 1),
        ] {
            set(&mut circuit, port, value);
        }
        let is_sized = (0..SIZING_CLOCKS).any(|_| {
            circuit.tick();
            set(&mut circuit, "start", 0);
            get(&mut circuit, "sized") == 1
        });
        let code = Code::new(kind, a, e);
        assert!(
            is_sized && get(&mut circuit, "forbidden") == usize::from(code.is_err()),
            "{kind} {a} {e}"
        );
        let Ok(code) = code else { continue };
        let mut expected = Parameters::new(&any.resized(code).unwrap(), Sizes::Any.longest());
        // Without a triangle nothing reads this.
        expected.filled = e >> expected.split;
        for (field, &value) in expected.fields() {
            assert_eq!(
                get(&mut circuit, field.name),
                value,
                "{} of {code}",
                field.name
            );
        }
        assert_eq!(get(&mut circuit, "last_index") + 1, code.n(), "{code}");
        allowed += 1;
    }
    assert!(allowed > 2500, "{allowed}");
}
