//! The core's cycle counts, worked out from its program and the depth of its pipeline.

use tripolar_model::nr::Kind;

use super::period::{Depths, Load, Period, Turn, restart_clocks};
use crate::list::io::{frames, front, readout};
use crate::list::tables::catalog::Catalog;
use crate::list::tables::code::Code;
use crate::list::tables::contents::TableId;
use crate::nr;
use crate::settings::Settings;

/// Clocks from the last `ending` of a frame to its admission by an idle core.
pub const ADMISSION_CLOCKS: usize = 3;
/// The most ways to give codes to the frames in flight that are timed one by one.
const MOST_MIXES: usize = 1296;
/// Rounds up the clocks of [`front::timing`] that do not grow with the code. Its latency and its
/// interval each have at most 8 and two closings of a segment, which take 8 each at 63 levels.
const FRONT_OVERHEAD_CLOCKS: usize = 32;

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
        let [heaviest, lightest] = [Load::Heaviest, Load::Lightest]
            .map(|load| Period::new(shape, &Turn::of_program(shape, program, depths, load), load));
        let reordering = shape.words().clocks(settings.in_symbols);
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

    /// Bounds for any mix of codes. They count on no overlap of the ports' work with the passes.
    fn bound(catalog: &Catalog, settings: &Settings, depths: Depths) -> Self {
        let shape = &catalog.shape;
        let mut period = mixed_period(catalog, depths);
        let fronts = catalog
            .codes
            .iter()
            .map(|code| front::timing(code.design, settings, catalog.has_segments()));
        let mut front = fronts.fold(0, |most, front| most.max(front.latency + front.interval));
        let mut k = catalog
            .codes
            .iter()
            .map(|code| code.design.k())
            .fold(0, usize::max);
        if let Some(open) = Open::of(catalog) {
            // Each level is read twice to be stored and once to be scored, and the root once more.
            let words = (3 * shape.stored_levels + 3) << shape.stored_levels;
            let rows = open.passes.next_multiple_of(shape.in_flight);
            let turns = vec![Turn::slowest(shape, depths); rows];
            let passes = Period::new(shape, &turns, Load::Heaviest).length;
            period = period.max(passes + shape.in_flight * words * shape.groups());
            // The latency and the interval each cover a frame coming in, and two banks draining.
            let symbols = open.symbols + settings.in_symbols;
            front = 2 * (symbols + 2 * shape.n + FRONT_OVERHEAD_CLOCKS + open.planning);
            k = open.payload;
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

/// The most that any code has, in a core that takes codes other than its own.
struct Open {
    passes: usize,
    symbols: usize,
    payload: usize,
    /// The clocks in which a segment's tables are made.
    planning: usize,
}

impl Open {
    fn of(catalog: &Catalog) -> Option<Self> {
        let shape = &catalog.shape;
        if let Some((rings, sizes)) = catalog.rings.as_ref().zip(shape.any_size) {
            let segments = 1 + usize::from(sizes.include(Kind::Uci));
            return Some(Self {
                // The first period may have a few more than its share.
                passes: rings.most_passes + shape.in_flight * shape.in_flight,
                symbols: segments * (nr::LONGEST_SEGMENT + 1),
                payload: nr::longest_payload(sizes),
                planning: nr::SIZING_CLOCKS + nr::layout_clocks(sizes) + rings.most_passes,
            });
        }
        catalog.space.as_ref().map(|space| Self {
            passes: space.rows(TableId::Program),
            symbols: space.longest_frame(shape),
            payload: space.rows(TableId::Positions),
            planning: 0,
        })
    }
}

/// The longest period, whichever code each frame in flight has.
pub fn mixed_period(catalog: &Catalog, depths: Depths) -> usize {
    let shape = &catalog.shape;
    let rounds = catalog.codes.iter().map(|code| code.program.rounds);
    let rounds = rounds.fold(0, usize::max);
    // A turn that a shorter code skips takes no longer than an empty one.
    let padded = |code: &Code| {
        let turns = Turn::of_program(&code.shape, &code.program, depths, Load::Heaviest);
        let skipped = vec![Turn::default(); rounds - code.program.rounds];
        let shares = turns.chunks(code.program.rounds);
        Vec::from_iter(shares.flat_map(|share| [share, &skipped].concat()))
    };
    let mut programs: Vec<Vec<Turn>> = catalog.codes.iter().map(padded).collect();
    let mixes = |programs: &[_]| programs.len().saturating_pow(shape.in_flight as u32);
    // Where there are too many to try, two programs give way to one that is as slow as either.
    while mixes(&programs) > MOST_MIXES {
        let last = programs.pop().expect("there are several");
        let other = programs.last_mut().expect("there are several");
        (other.iter_mut().zip(last)).for_each(|(turn, own)| *turn = turn.or(own, shape));
    }
    let length = |mix: usize| {
        let share = |phase: usize| {
            let program = mix / programs.len().pow(phase as u32) % programs.len();
            &programs[program][phase * rounds..][..rounds]
        };
        let turns = Vec::from_iter((0..shape.in_flight).map(share)).concat();
        Period::new(shape, &turns, Load::Heaviest).length
    };
    (0..mixes(&programs)).map(length).fold(0, usize::max)
}
