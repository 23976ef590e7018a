//! The core's cycle counts, worked out from its program and the depth of its pipeline.

use super::program::{Kind, Pass, Program};
use super::shape::Shape;

/// The stage at which a pass's last beat tells the sequencer that the pass is over.
#[derive(Clone, Copy)]
pub struct Retirement {
    pub fold: usize,
    pub select: usize,
    /// Where the list's length varies, the list must then still leave the sorter.
    pub sort: usize,
}

/// The clocks from a pass's retirement to the first beat of the one that waits for it.
pub fn restart_clocks(shape: &Shape) -> usize {
    3 + usize::from(shape.varies())
}

/// One period of the sequencer, in clocks from the one in which it admits a frame.
pub struct Period {
    /// When the next period can be admitted.
    pub length: usize,
    /// When the oldest frame's output pass starts.
    pub emit: usize,
}

/// How long the lists are.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Load {
    /// Nothing is pruned. No input takes longer.
    Heaviest,
    /// All but one path is. No input takes less.
    Lightest,
}

impl Period {
    pub fn new(shape: &Shape, program: &Program, retirement: Retirement, load: Load) -> Self {
        let groups = groups(shape, program, load);
        let (spacing, varies) = (restart_clocks(shape) - 1, shape.varies());
        // A shorter list can be held up longer behind the one before it, by less than this.
        let slack = if varies && load == Load::Heaviest {
            spacing
        } else {
            0
        };
        let mut ready = vec![0; shape.in_flight];
        let (mut earliest, mut last_beat, mut emit) = (2 + spacing, 0, 0);
        let mut drained = 0_usize;
        for round in 0..program.rounds {
            for phase in (0..shape.in_flight).rev() {
                let index = phase * program.rounds + round;
                let (pass, groups) = (&program.passes[index], groups[index]);
                let mut start = earliest.max(last_beat).max(ready[phase] + spacing - 1);
                if varies && pass.sorts() {
                    start = start.max((drained + 1).saturating_sub(groups));
                }
                last_beat = start + (groups << pass.level) + slack;
                earliest = start + spacing;
                let stage = match pass.kind {
                    Kind::Idle => continue,
                    Kind::Emit => {
                        emit = start;
                        continue;
                    }
                    Kind::Select => retirement.select,
                    Kind::Left | Kind::Right { .. } => retirement.fold,
                    _ if varies => {
                        drained = last_beat + groups;
                        retirement.sort + groups - 1
                    }
                    _ => retirement.sort,
                };
                ready[phase] = last_beat + stage + 1;
            }
        }
        Self {
            length: ready.into_iter().fold(last_beat + 1, usize::max) + 1,
            emit,
        }
    }
}

/// The groups of paths that each pass streams.
fn groups(shape: &Shape, program: &Program, load: Load) -> Vec<usize> {
    let mut paths = 1;
    let count = |pass: &Pass| {
        let before = paths;
        if pass.fork_size().is_some() && (load == Load::Heaviest || !shape.varies()) {
            paths = shape.list.min(2 * paths);
        }
        match pass.kind {
            Kind::Emit => 1,
            _ if shape.varies() => before,
            _ if before > 1 || pass.sorts() => shape.groups(),
            _ => 1,
        }
    };
    program.passes.iter().map(count).collect()
}
