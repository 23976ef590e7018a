//! Replaces estimates of area with the real tools' figures.

use super::parallel::Workers;
use super::{Candidate, Goal, Size};
use crate::folder::{Draft, Folder};
use crate::synth::{self, Options, Resources};
use crate::{Context, Error, Result};

/// Synthesizes each core without routing it, in a folder that is then removed.
pub fn confirm(goal: &Goal, cores: &[Candidate], workers: &Workers) -> Result<Vec<Candidate>> {
    workers.map("Synthesizing", cores, |core| {
        let size = synthesize(goal, core);
        Ok(Candidate {
            size: size.with_context(|| format!("the core of `{}`", core.flags.join(" ")))?,
            area_is_estimate: false,
            ..core.clone()
        })
    })
}

fn synthesize(goal: &Goal, core: &Candidate) -> Result<Size> {
    let place = tempfile::tempdir()?;
    Draft::new(&core.design, &core.options)?.write(place.path())?;
    let options = Options {
        no_route: true,
        may_overflow: true,
        ..Options::default()
    };
    let report = synth::run(&Folder::open(place.path())?, goal.part(), &options, |_| {});
    // An error names the tool's log, so then the folder stays.
    match report.inspect_err(|_| drop(place.keep()))?.resources {
        Resources::Fpga(used) => Ok(Size {
            lut4: used.area.lut4,
            ff: used.area.ff,
            bram: used.area.bram,
        }),
        Resources::Asic(_) => Err(Error::failed("synthesis gave no count of LUTs")),
    }
}
