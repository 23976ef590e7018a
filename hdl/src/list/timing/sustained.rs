//! The clocks that a frame takes in a long run, in a core with a front end.
//!
//! The front end, the engine and the readout each work on another frame, so the slowest sets the pace.

use super::period::{Depths, Load, Period, Turn, restart_clocks};
use super::timetable::{ADMISSION_CLOCKS, mixed_period};
use crate::list::io::{frames, front, readout};
use crate::list::shape::Shape;
use crate::list::tables::catalog::Catalog;
use crate::list::tables::code::Code;
use crate::settings::Settings;

/// Both are empty for a core with no front end, whose interval says as much, and for one with no codes
/// of its own.
#[derive(Default)]
pub struct Sustained {
    /// A bound for any mix of the core's own codes.
    pub any_mix: Option<usize>,
    /// With several codes, for a run of each alone. Exact without pruning, as `any_mix` is for one.
    pub by_code: Vec<usize>,
}

/// What each part of the core takes for one code.
struct Stages {
    front: front::Timing,
    period: Period,
    /// For each segment, from its output pass to the earliest next one.
    readout: Vec<usize>,
}

impl Stages {
    fn new(catalog: &Catalog, code: &Code, settings: &Settings, depths: Depths) -> Self {
        let shape = &catalog.shape;
        let turns = Turn::of_program(&code.shape, &code.program, depths, Load::Heaviest);
        let busy = readout::busy_clocks(shape, code.design).into_iter();
        Self {
            front: front::timing(code.design, settings, catalog.has_segments()),
            period: Period::new(shape, &turns, Load::Heaviest),
            readout: (busy.map(|busy| depths.emit + busy + restart_clocks(shape))).collect(),
        }
    }

    fn interval(&self, shape: &Shape) -> usize {
        let Period { length, emit } = self.period;
        let pace = length.max(store_clocks(shape, self.front.draining, length, emit));
        let behind_the_store = self.readout.iter().map(|&readout| readout.max(pace));
        self.front.interval.max(behind_the_store.sum())
    }
}

/// The clocks that a segment takes, if the store's places set the pace. A place is held from the start
/// of its `draining` until its output pass, `emit` clocks into its last period.
fn store_clocks(shape: &Shape, draining: usize, period: usize, emit: usize) -> usize {
    // With others in flight, it may just miss a period.
    let periods = shape.in_flight - usize::from(shape.in_flight == 1);
    let waiting = draining + ADMISSION_CLOCKS + frames::lookup_clocks(shape);
    (waiting + periods * period + emit).div_ceil(2 * shape.in_flight)
}

impl Sustained {
    pub fn new(catalog: &Catalog, settings: &Settings, depths: Depths) -> Self {
        let shape = &catalog.shape;
        if !shape.has_front || shape.any_size.is_some() {
            return Self::default();
        }
        let stages = |code| Stages::new(catalog, code, settings, depths);
        let codes: Vec<Stages> = catalog.codes.iter().map(stages).collect();
        if let [only] = &codes[..] {
            return Self {
                any_mix: Some(only.interval(shape)),
                by_code: Vec::new(),
            };
        }
        // No segment of a mix is slower than one that takes the longest of any code at every stage.
        let most = |clocks: fn(&Stages) -> usize| codes.iter().map(clocks).fold(0, usize::max);
        let period = mixed_period(catalog, depths);
        let readout = most(|code| code.readout.iter().copied().fold(0, usize::max));
        let between_outputs = match shape.in_flight {
            1 => {
                let after = most(|code| code.period.length - code.period.emit);
                readout.max(after + most(|code| code.period.emit))
            }
            // A short code's output pass comes early in its period, and all wait with it for the readout.
            _ => period + readout,
        };
        let segment = between_outputs
            .max(most(|code| code.front.segment))
            .max(store_clocks(
                shape,
                most(|code| code.front.draining),
                period,
                period,
            ));
        Self {
            any_mix: Some(segment * most(|code| code.readout.len())),
            by_code: codes.iter().map(|code| code.interval(shape)).collect(),
        }
    }
}
