//! A search's result, for a terminal.

use std::fmt::{self, Display};

use tripolar_sim::montecarlo::grouped;

use super::{Candidate, Exploration};
use crate::report::Table;

impl Display for Exploration {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut cores: Vec<&Candidate> = self.candidates.iter().collect();
        if let Some(nearest) = &self.nearest {
            writeln!(f, "This core came nearest, but {}.\n", nearest.shortfall)?;
            cores.push(&nearest.core);
        }
        let (mark, source) = match cores.iter().any(|core| core.area_is_estimate) {
            true => ("~", "Areas are estimates"),
            false => ("", "Areas are from synthesis"),
        };
        let heading = [
            "",
            "Levels",
            "List",
            "FER",
            "LUT4",
            "RAM",
            "Cycles a frame",
            "Coded Mb/s",
        ];
        let mut table = Table::new(heading, 0..2);
        for (number, core) in (1..).zip(&cores) {
            table.push([
                format!("{number}"),
                core.levels.clone(),
                core.list.to_string(),
                match core.fer > 0.0 {
                    true => format!("{:.1e}", core.fer),
                    false => format!("<{:.1e}", core.ci95[1]),
                },
                format!("{mark}{}", grouped(core.size.lut4 as u64)),
                format!("{mark}{}", core.size.bram),
                grouped(core.mean_interval_cycles.round() as u64),
                format!("{:.1}", core.mean_coded_mbps),
            ]);
        }
        let (table, target, clock) = (table.text(), self.target, self.clock_mhz);
        writeln!(
            f,
            "{table}\n\n{source}, for {target}. Cycles are means, and Mb/s assume {clock} MHz."
        )?;
        for (number, core) in (1..).zip(&cores) {
            write!(
                f,
                "\n{number:<2} tripolar generate {} -o out",
                core.flags.join(" ")
            )?;
        }
        Ok(())
    }
}
