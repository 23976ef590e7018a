//! The design flow's choice of blocks and pruning, against simulation on other frames.

use tripolar_model::fast::Algorithm;
use tripolar_model::{Construction, DesignSpec, Prune};

use crate::{assert_near, assert_share, db, design, error_rate, verdicts};

/// With one step and a list of two, the sent word is missing from the list just when the step
/// misses it.
#[test]
fn the_estimate_for_a_block_is_its_chance_to_miss() {
    for (k, levels) in [(2, "3"), (4, "7"), (8, "3")] {
        let design = design(16, k, |s| {
            s.construction = Construction::InfoSet((16 - k..16).collect());
            (s.list_size, s.block, s.target_fer) = (2, 8, Some(0.01));
            s.levels = levels.parse().unwrap();
        });
        let floor = design.error_floor().unwrap();
        let verdicts = verdicts(
            &design,
            &design.channel(floor.ebn0),
            Algorithm::BitAccurate,
            3000,
        );
        let missed = verdicts.iter().filter(|verdict| verdict.list).count();
        assert_eq!(design.steps().len(), 1);
        assert_share(missed, verdicts.len(), floor.blocks);
    }
}

/// Each rate rests on about 1,300 errors, on paired frames.
#[test]
fn shortcuts_save_half_the_steps_for_under_a_twentieth_of_a_db() {
    for (n, k, levels) in [(128, 80, "3"), (128, 58, "15,31"), (128, 96, "3,7")] {
        let code = |s: &mut DesignSpec| {
            (s.list_size, s.levels, s.crc) = (8, levels.parse().unwrap(), "crc6".parse().ok());
        };
        let whole = design(n, k, code);
        let short = design(n, k, |s| {
            code(s);
            (s.block, s.prune, s.target_fer) = (8, Some(Prune::Auto), Some(1e-2));
        });
        assert!(
            2 * short.steps().len() <= whole.steps().len(),
            "{levels}: {}",
            short.steps().len()
        );
        let floor = short.error_floor().unwrap();
        let reached = error_rate(&whole, &whole.channel(floor.ebn0), 1000);
        assert_near(reached, 1e-2, 3e-3);
        let cleaner = short.channel(db(floor.ebn0.db() + 0.05));
        assert!(error_rate(&short, &cleaner, 1000) < reached, "{levels}");
    }
}

/// The estimate rests on fewer frames, so it may be off by a third.
#[test]
fn the_estimate_for_a_tight_threshold_is_what_it_loses() {
    let code = |s: &mut DesignSpec| {
        (s.list_size, s.levels, s.crc) = (8, "15,31".parse().unwrap(), "crc6".parse().ok());
    };
    let pruned = design(128, 58, |s| {
        code(s);
        (s.prune, s.target_fer) = (Some(Prune::Nats(4.0)), Some(1e-2));
    });
    let floor = pruned.error_floor().unwrap();
    let channel = pruned.channel(floor.ebn0);
    let lost =
        error_rate(&pruned, &channel, 500) - error_rate(&design(128, 58, code), &channel, 500);
    assert_near(floor.total() / lost, 1.0, 0.33);
    assert!(floor.loss_db > 0.1);
}

#[test]
fn a_lower_target_takes_a_wider_margin() {
    let [loose, strict] = [1e-1, 1e-6].map(|target| {
        design(64, 26, |s| {
            (s.list_size, s.levels, s.crc) = (4, "15,31".parse().unwrap(), "crc6".parse().ok());
            (s.block, s.prune, s.target_fer) = (8, Some(Prune::Auto), Some(target));
        })
    });
    assert!(loose.prune_nats() < strict.prune_nats());
    assert!(strict.error_floor().unwrap().total() < 0.5e-6);
}
