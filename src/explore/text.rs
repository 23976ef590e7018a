//! A search's result, for a terminal.

use std::fmt::{self, Display};

use tripolar_sim::montecarlo::grouped;

use super::{Candidate, Exploration, area};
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
            "Core",
            "Levels",
            "FER",
            &format!("LUT{}", self.lut_inputs),
            "RAM",
            "Cycles a frame",
            "Coded Mb/s",
            "Latency, µs",
        ];
        let mut table = Table::new(heading, 0..3);
        for (number, core) in (1..).zip(&cores) {
            table.push([
                format!("{number}"),
                core.title(),
                core.levels.clone(),
                match core.fer > 0.0 {
                    true => format!("{:.1e}", core.fer),
                    false => format!("<{:.1e}", core.ci95[1]),
                },
                format!("{mark}{}", grouped(core.size.luts as u64)),
                format!("{mark}{}", core.size.bram),
                figure(core.mean_interval_cycles),
                figure(core.mean_coded_mbps),
                figure(core.latency_us),
            ]);
        }
        let (table, target, clock) = (table.text(), self.target, self.clock_mhz);
        writeln!(
            f,
            "{table}\n\n{source}, for {target}. Cycles and Mb/s are means, and the latency is the worst.\nTimes assume {clock} MHz."
        )?;
        if area::usual_clock(target).is_none() {
            writeln!(
                f,
                "No clock has been measured on this part, so check it in Vivado."
            )?;
        }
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

/// Three digits, or a whole number that has more.
fn figure(value: f64) -> String {
    match value {
        ..10.0 => format!("{value:.2}"),
        10.0..100.0 => format!("{value:.1}"),
        _ => grouped(value.round() as u64),
    }
}
