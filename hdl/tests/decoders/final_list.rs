//! The whole final list, read from inside the core as the selection streams it.

use tripolar_hdl::{Arch, Core, CoreOptions, Simulator};
use tripolar_model::{Candidate, DesignSpec, Metric, Selection, decode_levels};

use crate::bench::{number, run};
use crate::cases::Case;

const SELECTOR: &str = "engine_inst.selector_inst";

/// What each path is ranked by, and whether it failed the CRC, for the paths at the selector now.
fn observe(core: &Core, simulator: &mut Simulator) -> Vec<(u64, bool)> {
    // A port that would carry a constant is left out.
    let mut port = |name: &str, constant: u64| {
        let path = format!("{SELECTOR}.{name}");
        (simulator.signal(&path)).map_or(constant, |_| number(simulator, &path))
    };
    if ["valid", "last_word", "selecting"].map(|name| port(name, 1)) != [1; 3] {
        return Vec::new();
    }
    let lanes = core.info().lanes;
    let path = |lane: usize| {
        let prefix = if lanes > 1 {
            format!("lane{lane}_")
        } else {
            String::new()
        };
        let [rank, failed, empty] =
            ["rank", "failed", "empty"].map(|name| port(&(prefix.clone() + name), 0));
        (empty == 0).then_some((rank, failed == 1))
    };
    (0..lanes).filter_map(path).collect()
}

/// Compares the lists, if the core has a selection. Tells whether it has.
fn check(mut case: Case) -> bool {
    // With one frame in flight, no context runs empty.
    case.options.in_flight = Some(1);
    let Case {
        design,
        options,
        frames,
        label,
    } = case;
    let core = Core::build(&design, &options).unwrap();
    if core
        .simulator()
        .signal(&format!("{SELECTOR}.winner"))
        .is_none()
    {
        return false;
    }
    let mut seen = Vec::new();
    // The selector sees no reset, so it starts from zeros here, not from noise.
    run(&core, &frames, None, |simulator| {
        seen.extend(observe(&core, simulator))
    });
    let rank = |path: Candidate| match design.selection() {
        Selection::Ml => (path.distance.into(), !path.crc_ok),
        Selection::PathMetric => (path.metric.into(), !path.crc_ok),
    };
    let lists = frames
        .iter()
        .flat_map(|frame| decode_levels(&design, frame).unwrap().list);
    assert_eq!(seen, lists.map(rank).collect::<Vec<_>>(), "{label}");
    true
}

#[test]
fn random_cores_end_with_the_models_list_in_its_order() {
    let checked = (1000..1250).filter(|&seed| check(Case::random(Arch::List, seed)));
    assert!(checked.count() > 100);
}

#[test]
fn the_papers_code_ends_with_the_models_list_in_its_order() {
    for (metric, lanes) in [
        (Metric::Plain, 1),
        (Metric::Epmu, 2),
        (Metric::Node, 1),
        (Metric::Node, 4),
    ] {
        let mut spec = DesignSpec::new(256, 122);
        (spec.list_size, spec.metric) = (32, metric);
        spec.crc = Some("crc6".parse().unwrap());
        let mut options = CoreOptions::default();
        options.lanes = Some(lanes);
        assert!(check(Case::new(&spec, options, 3)));
    }
}
