//! The design choices that the search makes, as a specification and as flags.

use tripolar_model::{Construction, Crc, DesignSpec, Levels, Metric, Prune};
use tripolar_sim::montecarlo::{Axis, Noise};

use super::{Goal, Kind};

/// The blocks that suit each core of one path.
const SSC_BLOCK: usize = 32;
const UNROLLED_BLOCK: usize = 64;

#[derive(Clone, Debug)]
pub struct Choices {
    pub kind: Kind,
    pub levels: Levels,
    pub construction: Construction,
    pub crc: Option<Crc>,
    pub metric: Metric,
    pub list_size: usize,
    pub tries: Option<usize>,
    pub block: usize,
    pub prunes: bool,
}

impl Choices {
    /// SC on the list core, with every default.
    pub fn new(levels: Levels) -> Self {
        Self {
            kind: Kind::List,
            levels,
            construction: Construction::default(),
            crc: None,
            metric: Metric::default(),
            list_size: 1,
            tries: None,
            block: 1,
            prunes: false,
        }
    }

    /// The same code on a Fast-SSC core.
    pub fn ssc(&self) -> Self {
        Self {
            kind: Kind::Ssc,
            block: SSC_BLOCK,
            ..self.unrolled(Metric::Plain)
        }
    }

    /// The same code on an unrolled core.
    pub fn unrolled(&self, metric: Metric) -> Self {
        Self {
            kind: Kind::Unrolled,
            construction: self.construction.clone(),
            metric,
            block: UNROLLED_BLOCK,
            ..Self::new(self.levels)
        }
    }

    /// The same list, of 2 at least, behind Fast-SSC.
    pub fn adaptive_list(&self) -> Self {
        Self {
            kind: Kind::AdaptiveList,
            list_size: self.list_size.max(2),
            ..self.clone()
        }
    }

    /// An ensemble of either `kind`. The smaller min-sum pipeline takes more tries than it is worth
    /// on three levels alone.
    pub fn ensemble(kind: Kind, levels: Levels, tries: usize) -> Self {
        let metric = match levels.is_ternary() {
            true => Metric::Node,
            false => Metric::Plain,
        };
        Self {
            kind,
            construction: Construction::Symmetric,
            tries: Some(tries),
            ..Self::new(levels).unrolled(metric)
        }
    }

    /// The error rate that the shortcuts must serve, if they can cost errors.
    fn target_fer(&self, goal: &Goal) -> Option<f64> {
        let is_lossy = self.list_size > 1 && (self.block > 1 || self.prunes);
        (is_lossy || self.kind.is_adaptive()).then_some(goal.fer.min(0.1))
    }

    /// The design is made for the goal's own channel.
    pub fn spec(&self, goal: &Goal) -> DesignSpec {
        let mut spec = DesignSpec::new(goal.n, goal.k);
        spec.design_ebn0 = goal.noise.ebn0();
        (spec.flip, spec.erase) = (goal.noise.on(Axis::Flip), goal.noise.on(Axis::Erase));
        spec.levels = self.levels;
        spec.construction = self.construction.clone();
        spec.crc = self.crc;
        spec.metric = self.metric;
        spec.list_size = self.list_size;
        spec.ensemble = self.tries;
        spec.adaptive = self.kind.is_adaptive();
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
            (self.construction != Construction::default_for(self.tries))
                .then(|| format!("--construction {}", self.construction.name())),
            self.crc.map(|crc| format!("--crc {crc}")),
            (self.metric != Metric::default()).then(|| format!("--metric {}", self.metric)),
            (self.list_size > 1).then(|| format!("--list {}", self.list_size)),
            self.tries.map(|tries| format!("--ensemble {tries}")),
            (*block > 1).then(|| format!("--block {block}")),
            self.prunes.then(|| "--prune auto".to_owned()),
            self.kind.is_adaptive().then(|| "--adaptive".to_owned()),
            (self.target_fer(goal))
                .filter(|&fer| fer != DesignSpec::DEFAULT_TARGET_FER)
                .map(|fer| format!("--target-fer {fer:e}")),
        ];
        Vec::from_iter(flags.into_iter().flatten()).join(" ")
    }
}
