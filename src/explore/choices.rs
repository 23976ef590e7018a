//! The design choices that the search makes, as a specification and as flags.

use tripolar_model::{Construction, Crc, DesignSpec, Levels, Prune};
use tripolar_sim::montecarlo::{Axis, Noise};

use super::Goal;

#[derive(Clone, Debug)]
pub struct Choices {
    pub levels: Levels,
    pub construction: Construction,
    pub crc: Option<Crc>,
    pub list_size: usize,
    pub block: usize,
    pub prunes: bool,
}

impl Choices {
    /// SC, with every default.
    pub fn new(levels: Levels) -> Self {
        Self {
            levels,
            construction: Construction::default(),
            crc: None,
            list_size: 1,
            block: 1,
            prunes: false,
        }
    }

    /// The error rate that the shortcuts must serve, if they can cost errors.
    fn target_fer(&self, goal: &Goal) -> Option<f64> {
        let is_lossy = self.list_size > 1 && (self.block > 1 || self.prunes);
        is_lossy.then_some(goal.fer.min(0.1))
    }

    /// The design is made for the goal's own channel.
    pub fn spec(&self, goal: &Goal) -> DesignSpec {
        let mut spec = DesignSpec::new(goal.n, goal.k);
        spec.design_ebn0 = goal.noise.ebn0();
        (spec.flip, spec.erase) = (goal.noise.on(Axis::Flip), goal.noise.on(Axis::Erase));
        spec.levels = self.levels;
        spec.construction = self.construction.clone();
        spec.crc = self.crc;
        spec.list_size = self.list_size;
        spec.block = self.block;
        spec.prune = self.prunes.then_some(Prune::Auto);
        spec.target_fer = self.target_fer(goal);
        spec
    }

    /// The design flags that give the same.
    pub fn flags(&self, goal: &Goal) -> String {
        let Self { levels, block, .. } = self;
        let channel = match goal.noise {
            Noise::Crossover(c) => Some(format!("--flip {} --erase {}", c.flip(), c.erase())),
            noise => noise
                .ebn0()
                .map(|ebn0| format!("--design-ebn0 {}", ebn0.db())),
        };
        let flags = [
            Some(format!("--n {} --k {}", goal.n, goal.k)),
            channel,
            (!levels.is_ternary()).then(|| format!("--levels {levels}")),
            (self.construction != Construction::default())
                .then(|| format!("--construction {}", self.construction.name())),
            self.crc.map(|crc| format!("--crc {crc}")),
            (self.list_size > 1).then(|| format!("--list {}", self.list_size)),
            (*block > 1).then(|| format!("--block {block}")),
            self.prunes.then(|| "--prune auto".to_owned()),
            (self.target_fer(goal))
                .filter(|&fer| fer != DesignSpec::DEFAULT_TARGET_FER)
                .map(|fer| format!("--target-fer {fer:e}")),
        ];
        Vec::from_iter(flags.into_iter().flatten()).join(" ")
    }
}
