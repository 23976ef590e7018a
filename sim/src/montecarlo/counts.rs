//! Counts of error events. They are integers, so that the parts of a run add up exactly.

use std::ops::AddAssign;

use serde::{Deserialize, Serialize};
use tripolar_model::fast::Verdict;
use tripolar_model::keywords;

/// A kind of frame error. A path is wrong if its payload is not the one sent; with a CRC, paths
/// that pass it are picked first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Event {
    /// The decoder's output is wrong.
    #[default]
    Selected,
    /// The best path metric picks a wrong path.
    Pm,
    /// In-list ML picks a wrong path.
    Ml,
    /// Every path in the final list is wrong.
    List,
    /// ML picks a wrong path even with the sent word added to the list. A tie among `t` words is
    /// an error with probability `1 - 1/t`, by a seeded draw.
    MlBound,
}

keywords!(Event { Selected => "selected", Pm => "pm", Ml => "ml", List => "list", MlBound => "ml_bound" });

/// How many frames had each [`Event`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Errors {
    /// See [`Event::Selected`].
    pub selected: u64,
    /// See [`Event::Pm`].
    pub pm: u64,
    /// See [`Event::Ml`].
    pub ml: u64,
    /// See [`Event::List`].
    pub list: u64,
    /// See [`Event::MlBound`].
    pub ml_bound: u64,
    /// Wrong outputs that no CRC failure flagged. Without a CRC that is all of them.
    pub undetected: u64,
}

impl Errors {
    /// The count of `event`.
    pub fn of(&self, event: Event) -> u64 {
        match event {
            Event::Selected => self.selected,
            Event::Pm => self.pm,
            Event::Ml => self.ml,
            Event::List => self.list,
            Event::MlBound => self.ml_bound,
        }
    }
}

/// The result of some frames. For a run in progress it is also all that resuming needs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Counts {
    /// Frames decoded.
    pub frames: u64,
    /// Frames in error.
    pub errors: Errors,
    /// Frames in which no path passed the CRC.
    pub crc_failures: u64,
}

impl Counts {
    fn of(verdicts: &[Verdict]) -> Counts {
        let mut counts = Counts {
            frames: verdicts.len() as u64,
            ..Counts::default()
        };
        for verdict in verdicts {
            let errors = &mut counts.errors;
            errors.selected += u64::from(verdict.selected);
            errors.pm += u64::from(verdict.pm);
            errors.ml += u64::from(verdict.ml);
            errors.list += u64::from(verdict.list);
            errors.ml_bound += u64::from(verdict.ml_bound);
            errors.undetected += u64::from(verdict.selected & !verdict.crc_failed);
            counts.crc_failures += u64::from(verdict.crc_failed);
        }
        counts
    }

    /// The rate of [`Event::Selected`]; 0 without frames.
    pub fn fer(&self) -> f64 {
        self.errors.selected as f64 / self.frames.max(1) as f64
    }

    /// The [95% interval](ci95) of [`fer`](Self::fer).
    pub fn ci95(&self) -> [f64; 2] {
        ci95(self.errors.selected, self.frames)
    }
}

/// Saturates, as saved counts may hold any numbers.
impl AddAssign for Counts {
    fn add_assign(&mut self, more: Counts) {
        let (errors, more_errors) = (&mut self.errors, more.errors);
        for (sum, more) in [
            (&mut self.frames, more.frames),
            (&mut self.crc_failures, more.crc_failures),
            (&mut errors.selected, more_errors.selected),
            (&mut errors.pm, more_errors.pm),
            (&mut errors.ml, more_errors.ml),
            (&mut errors.list, more_errors.list),
            (&mut errors.ml_bound, more_errors.ml_bound),
            (&mut errors.undetected, more_errors.undetected),
        ] {
            *sum = sum.saturating_add(more);
        }
    }
}

/// [`Counts`], with the wrong bits in those frames.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Tally {
    /// The counts of frames.
    pub counts: Counts,
    /// The wrong payload bits in the decoder's outputs.
    pub bit_errors: u64,
}

impl Tally {
    pub(super) fn of(verdicts: &[Verdict]) -> Self {
        Self {
            counts: Counts::of(verdicts),
            bit_errors: verdicts.iter().map(|v| u64::from(v.bit_errors)).sum(),
        }
    }
}

/// Wilson's 95% score interval for the rate of an event seen `errors` times in `frames`.
///
/// With no errors it is from 0 to about `3.84 / frames`, and with no frames from 0 to 1.
pub fn ci95(errors: u64, frames: u64) -> [f64; 2] {
    const Z: f64 = 1.959_963_984_540_054;
    if frames == 0 {
        return [0.0, 1.0];
    }
    let (bad, all) = (errors.min(frames) as f64, frames as f64);
    let centre = bad + Z * Z / 2.0;
    let spread = Z * (bad * (all - bad) / all + Z * Z / 4.0).sqrt();
    let [low, high] = [centre - spread, centre + spread].map(|end| end / (all + Z * Z));
    [
        if errors == 0 { 0.0 } else { low },
        if errors >= frames { 1.0 } else { high },
    ]
}

/// A count with commas between its thousands.
#[doc(hidden)]
pub fn grouped(count: u64) -> String {
    match count {
        ..1000 => count.to_string(),
        _ => format!("{},{:03}", grouped(count / 1000), count % 1000),
    }
}
