//! The core's cycle counts, worked out from its program and the depth of its pipeline.

use super::catalog::{Catalog, Code, Subject};
use super::program::{Kind, Pass, Program};
use super::shape::Shape;
use super::{frames, front, readout, reorder};
use crate::options::Settings;

/// Clocks from the last `ending` of a frame to its admission by an idle core.
const ADMISSION_CLOCKS: usize = 3;

/// The stage at which each kind of pass has its effect.
#[derive(Clone, Copy)]
pub struct Depths {
    /// A word of the winner's codeword goes to the readout.
    pub emit: usize,
    /// For these three, the pass's last beat tells the sequencer that the pass is over.
    pub fold: usize,
    pub select: usize,
    /// Where the list's length varies, the list must then still leave the sorter.
    pub sort: usize,
}

/// The clocks from a pass's retirement to the first beat of the one that waits for it.
pub fn restart_clocks(shape: &Shape) -> usize {
    3 + usize::from(shape.varies())
}

pub struct Timetable {
    pub latency: usize,
    pub interval: usize,
    /// What the sequencer must stretch a period to; 0 if none is that short.
    pub shortest_period: usize,
    /// The clocks for which the readout holds a reply back, so that a core which has answered every
    /// frame is idle by the time that it can have another.
    pub hold: usize,
}

impl Timetable {
    pub fn new(catalog: &Catalog, settings: &Settings, depths: Depths) -> Self {
        match catalog.shape.has_front {
            true => Self::bound(catalog, settings, depths),
            false => Self::of_one_code(&catalog.codes[0], settings, depths),
        }
    }

    /// Exact without pruning. A period is never shorter than either port needs for a frame, so
    /// neither disturbs the timetable.
    fn of_one_code(
        Code {
            design,
            shape,
            program,
        }: &Code,
        settings: &Settings,
        depths: Depths,
    ) -> Self {
        let [heaviest, lightest] =
            [Load::Heaviest, Load::Lightest].map(|load| Period::new(shape, program, depths, load));
        let stride = reorder::stride(shape, settings.in_symbols);
        let reordering = stride.map_or(0, |stride| reorder::reorder_clocks(shape, stride));
        let receiving = shape.n / settings.in_symbols + reordering + ADMISSION_CLOCKS + 1;
        let output = readout::timing(shape, design.k(), design.systematic());
        let mut to_first_beat = 1 + depths.emit + output.latency;
        // The other contexts' last passes of the period follow the output pass.
        let next_frame = to_first_beat + output.sending + receiving - 1;
        let late = (heaviest.length - heaviest.emit).saturating_sub(next_frame);
        let hold = if shape.varies() { 0 } else { late };
        to_first_beat += hold;
        let shortest = receiving.max(to_first_beat + output.sending + restart_clocks(shape) - 1);
        let earlier_periods = (shape.in_flight - 1) * heaviest.length.max(shortest);
        Self {
            latency: reordering
                + ADMISSION_CLOCKS
                + earlier_periods
                + heaviest.emit
                + to_first_beat
                + late
                - hold,
            hold,
            interval: heaviest.length + shortest.saturating_sub(lightest.length),
            shortest_period: if shortest > lightest.length {
                shortest
            } else {
                0
            },
        }
    }

    /// Bounds for any mix of codes. They count on no overlap, of passes or of the ports' work.
    fn bound(catalog: &Catalog, settings: &Settings, depths: Depths) -> Self {
        let shape = &catalog.shape;
        let deepest = depths
            .fold
            .max(depths.select)
            .max(depths.sort + shape.groups());
        // A turn that another frame skips takes two clocks.
        let wait = deepest + 2 * restart_clocks(shape) + 2 * (shape.in_flight - 1);
        let share = |code: &Code, phase: usize| {
            let (program, groups) = (
                &code.program,
                groups(&code.shape, &code.program, Load::Heaviest),
            );
            let passes = program
                .passes
                .iter()
                .zip(groups)
                .skip(phase * program.rounds);
            passes
                .take(program.rounds)
                .map(|(pass, groups)| (groups << pass.level) + wait)
                .sum()
        };
        let phase = |phase| {
            catalog
                .codes
                .iter()
                .map(|code| share(code, phase))
                .fold(0, usize::max)
        };
        let mut period: usize = (0..shape.in_flight).map(phase).sum();
        let fronts = catalog
            .codes
            .iter()
            .map(|code| front::timing(code.design, settings));
        let mut front = fronts.fold(0, |most, front| most.max(front.latency + front.interval));
        let mut k = catalog
            .codes
            .iter()
            .map(|code| code.design.k())
            .fold(0, usize::max);
        if let Some(space) = &catalog.space {
            // Each level is read twice to be stored and once to be scored, and the root once more.
            let words = (3 * shape.folds + 3) << shape.folds;
            period = space.rows(Subject::Program) * (shape.groups() + wait)
                + shape.in_flight * words * shape.groups();
            front = 2 * (space.longest_frame(shape) + 2 * shape.n + settings.in_symbols + 32);
            k = space.rows(Subject::Positions);
        }
        let output = readout::timing(shape, k, false);
        let output = 1 + depths.emit + output.latency + output.sending + restart_clocks(shape);
        // A second segment takes a period, and may just miss another.
        let periods = shape.in_flight + 2 * usize::from(catalog.has_segments());
        let period = period + 2 * restart_clocks(shape);
        let waits = periods - 1 + usize::from(shape.in_flight > 1);
        let latency = front
            + ADMISSION_CLOCKS
            + frames::lookup_clocks(shape)
            + (waits + 1) * period
            + (waits + 1) * output;
        Self {
            latency,
            interval: latency,
            hold: 0,
            shortest_period: 0,
        }
    }
}

/// One period of the sequencer, in clocks from the one in which it admits a frame.
struct Period {
    /// When the next period can be admitted.
    length: usize,
    /// When the oldest frame's output pass starts.
    emit: usize,
}

/// How long the lists are.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Load {
    /// Nothing is pruned. No input takes longer.
    Heaviest,
    /// All but one path is. No input takes less.
    Lightest,
}

impl Period {
    fn new(shape: &Shape, program: &Program, depths: Depths, load: Load) -> Self {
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
                    Kind::Select => depths.select,
                    Kind::Left | Kind::Right { .. } => depths.fold,
                    _ if varies => {
                        drained = last_beat + groups;
                        depths.sort + groups - 1
                    }
                    _ => depths.sort,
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
