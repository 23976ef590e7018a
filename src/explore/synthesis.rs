//! Replaces estimates of area with the real tools' figures.

use tripolar_hdl::CoreOptions;
use tripolar_model::Design;

use super::parallel::Workers;
use super::{Candidate, Goal, Size};
use crate::folder::{Draft, Folder};
use crate::synth::{self, FpgaResources, Options, Resources};
use crate::{Context, Error, Result};

/// Synthesizes each core without routing it, in a folder that is then removed.
pub fn confirm(goal: &Goal, cores: &[Candidate], workers: &Workers) -> Result<Vec<Candidate>> {
    workers.map("Synthesizing", cores, |core, _| {
        let size = synthesize(goal, &core.design, &core.options);
        Ok(Candidate {
            size: size.with_context(|| format!("the core of `{}`", core.flags.join(" ")))?,
            area_is_estimate: false,
            ..core.clone()
        })
    })
}

fn synthesize(goal: &Goal, design: &Design, options: &CoreOptions) -> Result<Size> {
    let place = tempfile::tempdir()?;
    Draft::new(design, options)?.write(place.path())?;
    let options = Options {
        no_route: true,
        may_overflow: true,
        ..Options::default()
    };
    let report = synth::run(&Folder::open(place.path())?, goal.part(), &options, |_| {});
    // An error names the tool's log, so then the folder stays.
    match report.inspect_err(|_| drop(place.keep()))?.resources {
        Resources::Fpga(FpgaResources { area, .. }) => {
            Ok(Size::new(area.luts, area.lut_inputs, area.ff, area.bram))
        }
        Resources::Asic(_) => Err(Error::failed("synthesis gave no count of LUTs")),
    }
}

#[cfg(test)]
mod tests {
    use tripolar_model::{DesignSpec, EbN0};

    use super::*;
    use crate::synth::Target;

    #[test]
    fn a_core_that_is_too_large_still_has_an_area() {
        let mut goal = Goal::new(4096, 8, 0.1, EbN0::from_db(9.0).unwrap().into());
        goal.target = Some(Target::Ice40Up5k);
        let design = DesignSpec::new(goal.n, goal.k).build().unwrap();
        let mut options = CoreOptions::default();
        (options.fold, options.in_flight) = (Some(8), Some(8));
        assert!(synthesize(&goal, &design, &options).unwrap().bram > 30);
    }
}
