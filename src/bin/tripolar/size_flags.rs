//! The flags that name a size of 5G NR, for a design that takes one with each frame.

use tripolar_model::{Design, nr};

use crate::failure::{Failure, OrUsage, Outcome};
use crate::flags::{keyword, whole};

#[derive(clap::Args)]
#[command(about = None, long_about = None, next_help_heading = "The size, for a design of --nr any")]
pub struct SizeFlags {
    /// The channel; bch implies --k 32 --e 864
    #[arg(long, value_name = "KIND", ignore_case = true, value_parser = keyword::<nr::Kind>())]
    nr: Option<nr::Kind>,
    /// Payload bits
    #[arg(long, value_name = "A", allow_negative_numbers = true, value_parser = whole::<usize>)]
    k: Option<usize>,
    /// Coded bits
    #[arg(long, value_name = "E", allow_negative_numbers = true, value_parser = whole::<usize>)]
    e: Option<usize>,
}

impl SizeFlags {
    /// What the decoder of `design` does with that size, or `design` itself if it has only one.
    pub fn apply(&self, design: Design) -> Outcome<Design> {
        let is_given = self.nr.is_some() || self.k.or(self.e).is_some();
        match (design.any_size(), self.nr) {
            (Some(_), Some(kind)) => design.resized(code(kind, self.k, self.e)?).or_usage(),
            (Some(sizes), None) => Err(Failure::usage(format!(
                "a design of --nr {sizes} needs the frames' size, such as --nr dci --k 40 --e 216"
            ))),
            (None, _) if is_given => Err(Failure::usage(format!(
                "this design has one size, ({}, {}); leave out --nr, --k and --e, which are for a \
                 design of --nr any",
                design.frame_len(),
                design.k()
            ))),
            (None, _) => Ok(design),
        }
    }
}

/// The code that `--nr`, `--k` and `--e` name.
pub fn code(kind: nr::Kind, k: Option<usize>, e: Option<usize>) -> Outcome<nr::Code> {
    let implied = (kind == nr::Kind::Bch).then_some(nr::Code::BCH);
    let missing =
        |flag| Failure::usage(format!("{flag} is missing; try --nr {kind} --k 40 --e 216"));
    let k = k.or(implied.map(nr::Code::k));
    let k = k.ok_or_else(|| missing("--k, the number of payload bits,"))?;
    let e = e.or(implied.map(nr::Code::e));
    let e = e.ok_or_else(|| missing("--e, the number of coded bits,"))?;
    nr::Code::new(kind, k, e).or_usage()
}
