//! What a user chooses about a run of the tools.

use std::ops::RangeInclusive;
use std::path::PathBuf;

use tripolar_model::{InvalidValue, invalid, require};

use super::Target;
use crate::{Error, Result};

/// The choices of a synthesis. Start from `Options::default()` and set its fields.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// The clock constraint. The default is the board's oscillator, or 100 for an ASIC.
    pub clock_mhz: Option<f64>,
    /// FPGA: the placer's seed. The default is 1.
    pub seed: Option<u32>,
    /// FPGA: stop once the area is known, with no timing and no bitstream.
    pub no_route: bool,
    /// FPGA: also find the area of each module, from a second run of Yosys.
    pub by_module: bool,
    /// FPGA: put the core behind the board's serial port.
    pub uart: bool,
    /// FPGA: that port's bit rate. The default is 115200.
    pub baud: Option<u32>,
    /// ASIC: the standard cells, as a Liberty file.
    pub liberty: Option<PathBuf>,
    /// ASIC: cells to leave out, as names in which `*` and `?` are wildcards.
    pub dont_use: Vec<String>,
    /// ASIC: the toggles a clock that the power estimate assumes of each net. The default is 0.2.
    pub activity: Option<f64>,
    /// FPGA: give the area even of a design that does not fit.
    pub(crate) may_overflow: bool,
}

impl Options {
    /// Refuses a value out of range, and an option that `target` would ignore.
    pub(super) fn check(&self, target: Target) -> Result {
        check_range("clock_mhz", self.clock_mhz, 0.1..=10_000.0)?;
        check_range("seed", self.seed.map(f64::from), 0.0..=i32::MAX.into())?;
        check_range("activity", self.activity, 0.0..=1.0)?;
        let fpga_only = [
            ("seed", self.seed.is_some()),
            ("no_route", self.no_route),
            ("by_module", self.by_module),
            ("uart", self.uart),
        ];
        let asic_only = [
            ("liberty", self.liberty.is_some()),
            ("dont_use", !self.dont_use.is_empty()),
            ("activity", self.activity.is_some()),
        ];
        match target.board() {
            Some(_) => only_for(&asic_only, invalid!(target, " asic"))?,
            None => only_for(&fpga_only, invalid!("FPGA targets"))?,
        }
        if target.board().is_some_and(|board| board.device().is_none()) {
            let routed_only = [("seed", self.seed.is_some()), ("uart", self.uart)];
            only_for(
                &routed_only,
                invalid!("targets with a bitstream, and {target} has none"),
            )?;
        }
        let baud = ("baud", self.baud.is_some() && !self.uart);
        only_for(&[baud], invalid!(uart))
    }
}

fn only_for(given: &[(&str, bool)], home: InvalidValue) -> Result {
    match given.iter().find(|(_, given)| *given) {
        Some(&(name, _)) => Err(Error::from(invalid!((name), " is only for ")).then(home)),
        None => Ok(()),
    }
}

fn check_range(name: &str, value: Option<f64>, range: RangeInclusive<f64>) -> Result {
    if let Some(value) = value {
        let (least, most) = (range.start(), range.end());
        require!(
            range.contains(&value),
            (name),
            " {value} is out of range; give a number from {least} to {most}"
        );
    }
    Ok(())
}
