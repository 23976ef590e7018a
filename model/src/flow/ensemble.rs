//! Chooses a symmetric code and an ensemble's map, by simulating the ensemble.
//!
//! Neither follows from density evolution. Two symmetric codes of one size can differ fifty times
//! in error rate, and the better is often not the one that SC decodes best.
//!
//! So up to three codes are simulated for each number of top bits, and then up to eight maps on the
//! winner.

use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;

use super::tournament::Tournament;
use super::{DesignSpec, Flow, blocks};
use crate::automorphism::{Automorphism, symmetric_bits};
use crate::code::info_mask;
use crate::construction::Construction;
use crate::construction::symmetric::{self, SymmetricSet};
use crate::design::{Design, Ensemble};
use crate::nr::Placement;
use crate::{InvalidValue, invalid};

/// The tries that rate a symmetric code for a design that has no ensemble itself.
const USUAL_TRIES: usize = 16;
/// The random maps among which those with the most distinct tries are sought.
const DRAWS: usize = 200;
/// The maps that are simulated, of each kind.
const RIVALS: usize = 4;
/// A code whose maps give fewer distinct tries than this is of no use to a larger ensemble. It is
/// what the smallest useful group, of three bits, gives.
const FEWEST_TRIES: usize = 7;
/// An ensemble on a code that was not made for it must make at most this share of SC's errors.
const USEFUL_SHARE: f64 = 0.8;

/// The symmetric set on which the ensemble makes the fewest errors.
pub(super) fn symmetric_set(flow: &Flow) -> SymmetricSet {
    let spec = DesignSpec {
        list_size: 1,
        ..flow.spec.clone()
    };
    let (flow, tries) = (
        Flow {
            spec: &spec,
            ..*flow
        },
        spec.ensemble.unwrap_or(USUAL_TRIES),
    );
    let mut sets = symmetric::candidates(&flow.channel, spec.n, spec.k + spec.crc_bits());
    let with_any_map = |set: &SymmetricSet| {
        let map = maps(spec.n, set, tries).pop().expect("there is a map");
        flow.ensemble_design(set, tries, map)
    };
    let designs: Vec<Design> = sets.iter().map(with_any_map).collect();
    sets.swap_remove(Tournament::winner(&designs, flow.usual_ebn0))
}

/// The design of an ensemble on `set`, with the map that makes the fewest errors. A set that
/// was not made for an ensemble is refused unless it gains by one.
pub(super) fn design(
    flow: &Flow,
    set: &SymmetricSet,
    tries: usize,
) -> Result<Design, InvalidValue> {
    let is_given = !matches!(
        flow.spec.construction,
        Construction::Symmetric | Construction::ReedMuller
    );
    let maps = maps(flow.spec.n, set, tries);
    let distinct = maps
        .iter()
        .map(|map| map.distinct_tries(tries))
        .fold(1, usize::max);
    if is_given && distinct < tries.min(FEWEST_TRIES) {
        return Err(useless(match distinct {
            1 => "SC makes the same errors on every one that this information set has".to_owned(),
            _ => format!("those of this information set give only {distinct} tries that differ"),
        }));
    }
    let with_map = |map| flow.ensemble_design(set, tries, map);
    let mut designs: Vec<Design> = maps.into_iter().map(with_map).collect();
    let mut tournament = Tournament::new(&designs[0], flow.usual_ebn0);
    let best = tournament.best_of(&designs[1..]).map_or(0, |at| at + 1);
    if is_given {
        let once = flow.ensemble_design(set, 1, Automorphism::identity(flow.spec.n));
        let share = tournament.share_of(&once);
        if share > USEFUL_SHARE {
            let mended = (100.0 * (1.0 - share)).max(0.0);
            return Err(useless(format!(
                "those of this information set mend only {mended:.0}% of SC's errors"
            )));
        }
    }
    Ok(designs.swap_remove(best))
}

fn useless(reason: String) -> InvalidValue {
    invalid!(
        ensemble,
        " tries SC on permutations that keep the code, but {reason}; use ",
        construction,
        " symmetric or rm, or decode this set with ",
        list_size
    )
}

/// Maps of `set` with as many distinct tries as could be found. Those that mix only the highest
/// group of bits come first: they keep neighbours together, which makes a core easier to route.
fn maps(n: usize, set: &SymmetricSet, tries: usize) -> Vec<Automorphism> {
    let groups = symmetric_bits(&info_mask(
        n,
        &[&set.info_set[..], &set.spare_bits].concat(),
    ));
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(0x006d_6170);
    let mut kinds = vec![&groups[..groups.len().min(1)], &groups[..]];
    kinds.dedup();
    let best_of_kind = |groups: &[Vec<usize>]| {
        let draws = (0..DRAWS).map(|_| Automorphism::random(n, groups, &mut rng));
        let mut maps: Vec<_> = draws.collect();
        // A map whose tries would go on to differ has fewer that are nearly alike.
        maps.sort_by_cached_key(|map| std::cmp::Reverse(map.distinct_tries(tries.max(31))));
        maps.dedup();
        maps.truncate(RIVALS);
        maps
    };
    kinds.into_iter().flat_map(best_of_kind).collect()
}

impl Flow<'_> {
    fn ensemble_design(&self, set: &SymmetricSet, tries: usize, map: Automorphism) -> Design {
        let ensemble = Ensemble {
            tries,
            map,
            spare_bits: set.spare_bits.clone(),
        };
        let mut design = self.design(Placement::in_order(set.info_set.clone()), Some(ensemble));
        blocks::take_fewest(&mut design, self.spec.block);
        design
    }
}
