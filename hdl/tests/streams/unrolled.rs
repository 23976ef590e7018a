//! The unrolled core and its ensembles.

use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use tripolar_hdl::{Arch, CoreOptions};
use tripolar_model::{Design, DesignSpec, EbN0, Levels};

use crate::ensembles::random_ensemble;
use crate::widths::{Load, check, check_under_load, random_spec};

#[test]
fn random_unrolled_cores_match_the_model_at_every_width() {
    let rng = &mut Xoshiro256PlusPlus::seed_from_u64(1);
    let mut specs: Vec<DesignSpec> = (0..300).map(|_| random_spec(rng)).collect();
    // Few random codes have a parity step this wide.
    specs.extend([3, 15].map(|levels| {
        let mut spec = DesignSpec::new(32, 31);
        (spec.levels, spec.block) = (Levels::new(&[levels]).unwrap(), 32);
        spec
    }));
    let designs: Vec<Design> = (specs.iter())
        .map(|spec| check(spec.build().unwrap(), Arch::Unrolled, rng))
        .collect();
    for kind in [
        (2, false),
        (4, false),
        (4, true),
        (8, false),
        (8, true),
        (16, false),
        (16, true),
        (32, true),
    ] {
        for ternary in [true, false] {
            let of_width = (designs.iter()).filter(|d| d.levels().is_ternary() == ternary);
            let mut steps = of_width.flat_map(Design::steps);
            assert!(
                steps.any(|step| (step.size, step.parity) == kind),
                "{kind:?}"
            );
        }
    }
}

#[test]
fn a_long_soft_code_matches_the_model() {
    let mut spec = DesignSpec::new(512, 256);
    (spec.list_size, spec.block) = (1, 8);
    spec.levels = Levels::new(&[15, 63]).unwrap();
    spec.design_ebn0 = Some(EbN0::from_db(3.0).unwrap());
    check(
        spec.build().unwrap(),
        Arch::Unrolled,
        &mut Xoshiro256PlusPlus::seed_from_u64(2),
    );
}

#[test]
fn random_ensembles_match_the_model_at_every_width() {
    let rng = &mut Xoshiro256PlusPlus::seed_from_u64(3);
    for _ in 0..150 {
        check(
            random_ensemble(8 << rng.random_range(0..4), 12, rng),
            Arch::Unrolled,
            rng,
        );
    }
}

/// Runs of noise fill the ring, easy frames pile up behind hard ones, and a slow sink fills the buffer.
#[test]
fn an_adaptive_core_keeps_the_order_and_its_bounds_under_any_load() {
    let rng = &mut Xoshiro256PlusPlus::seed_from_u64(4);
    for case in 0..24 {
        let mut designs = std::iter::repeat_with(|| random_ensemble(16, 20, rng));
        let design = designs.find(|design| design.stop_rule().is_some()).unwrap();
        let mut options = CoreOptions::default();
        options.arch = Arch::Unrolled;
        (options.in_symbols, options.out_bits) = (Some(16 >> (case % 3)), Some(16 >> (case % 4)));
        check_under_load(&design, &options, Load::of_case(case, 600), rng);
    }
}
