//! The whole final list, read from inside the core as the last pass streams it.

use tripolar_hdl::{Arch, Core, CoreOptions, Simulator};
use tripolar_model::{Candidate, Design, DesignSpec, Metric, Selection, Trit, decode};

use crate::bench::{bits, number, run};
use crate::cases::Case;

/// What the lanes saw in the last passes of all frames, empty places left out.
#[derive(Debug, Default, PartialEq)]
struct Lists {
    /// The unerased positions where each path's codeword contradicts the channel.
    errors: Vec<Vec<bool>>,
    metrics: Vec<u64>,
    /// What each path is ranked by, and whether it failed the CRC.
    ranks: Vec<(u64, bool)>,
}

impl Lists {
    fn observe(
        &mut self,
        core: &Core,
        design: &Design,
        simulator: &mut Simulator,
        present: &mut Vec<bool>,
    ) {
        if number(simulator, "control_selecting") == 0 {
            return;
        }
        for lane in 0..core.info().lanes {
            if number(simulator, "control_storing") == 1 {
                present.push(number(simulator, &format!("path{lane}_empty")) == 0);
                if present[present.len() - 1] {
                    let (sign, known) = (
                        bits(simulator, &format!("path{lane}_sign")),
                        bits(simulator, "channel_known"),
                    );
                    self.errors.push(
                        sign.iter()
                            .zip(known)
                            .map(|(&sign, known)| sign && known)
                            .collect(),
                    );
                    if design.metric() != Metric::Node {
                        self.metrics
                            .push(number(simulator, &format!("path{lane}_metric")));
                    }
                }
            }
            if number(simulator, "control_inst.offering") == 1 && present.remove(0) {
                let key = format!("pm{lane}_better");
                let flag = 1 << (bits(simulator, &key).len() - 1);
                let key = number(simulator, &key);
                self.ranks.push((key & !flag, key & flag != 0));
            }
        }
    }

    fn expect(&mut self, design: &Design, frame: &[Trit], path: &Candidate) {
        let mut word = vec![false; design.n()];
        design
            .info_set()
            .iter()
            .zip(&path.info_bits)
            .for_each(|(&i, &bit)| word[i] = bit);
        tripolar_model::polar_transform(&mut word);
        let sent = |j: usize| word[design.bit_order().position(j, design.n())];
        self.errors.push(
            frame
                .iter()
                .enumerate()
                .map(|(j, trit)| trit.contradicts(sent(j)))
                .collect(),
        );
        if design.metric() != Metric::Node {
            self.metrics.push(path.metric.into());
        }
        let rank = if design.selection() == Selection::Ml {
            path.distance
        } else {
            path.metric
        };
        self.ranks.push((rank.into(), !path.crc_ok));
    }
}

fn check(
    Case {
        design,
        options,
        frames,
        label,
    }: Case,
) {
    let core = Core::build(&design, &options).unwrap();
    let (mut seen, mut expected, mut present) = (Lists::default(), Lists::default(), Vec::new());
    run(&core, &frames, 7, |simulator| {
        seen.observe(&core, &design, simulator, &mut present)
    });
    for frame in &frames {
        decode(&design, frame)
            .unwrap()
            .list
            .iter()
            .for_each(|path| expected.expect(&design, frame, path));
    }
    assert!(!expected.errors.is_empty());
    assert_eq!(seen, expected, "{label}");
}

#[test]
fn random_cores_end_with_the_models_list_in_its_order() {
    (1000..1200).for_each(|seed| check(Case::random(Arch::List, seed)));
}

#[test]
fn the_papers_code_ends_with_the_models_list_in_its_order() {
    for (metric, lanes) in [
        (Metric::Plain, 1),
        (Metric::Epmu, 2),
        (Metric::Node, 1),
        (Metric::Node, 4),
    ] {
        let mut spec = DesignSpec::new(256, 128);
        (spec.list_size, spec.metric) = (32, metric);
        let mut options = CoreOptions::default();
        options.lanes = Some(lanes);
        check(Case::new(&spec, options, 3));
    }
}
