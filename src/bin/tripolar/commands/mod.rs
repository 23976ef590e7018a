//! The subcommands, a file each.

mod completions;
mod cosim;
mod decode;
mod design;
mod encode;
mod explore;
mod fer;
mod generate;
mod load;
mod merge;
mod plot;
mod rates;
mod reproduce;
mod synth;
mod uart;

use crate::failure::Outcome;

#[derive(clap::Subcommand)]
pub enum Command {
    Explore(explore::Args),
    Design(design::Args),
    Generate(generate::Args),
    Cosim(cosim::Args),
    Fer(fer::Args),
    Encode(encode::Args),
    Decode(decode::Args),
    Synth(synth::Args),
    Load(load::Args),
    Uart(uart::Args),
    Plot(plot::Args),
    Merge(merge::Args),
    Rates(rates::Args),
    Reproduce(reproduce::Args),
    Completions(completions::Args),
}

impl Command {
    pub fn run(self) -> Outcome {
        match self {
            Self::Explore(args) => explore::run(args),
            Self::Design(args) => design::run(args),
            Self::Generate(args) => generate::run(args),
            Self::Cosim(args) => cosim::run(args),
            Self::Fer(args) => fer::run(args),
            Self::Encode(args) => encode::run(args),
            Self::Decode(args) => decode::run(args),
            Self::Synth(args) => synth::run(args),
            Self::Load(args) => load::run(args),
            Self::Uart(args) => uart::run(args),
            Self::Plot(args) => plot::run(args),
            Self::Merge(args) => merge::run(args),
            Self::Rates(args) => rates::run(args),
            Self::Reproduce(args) => reproduce::run(args),
            Self::Completions(args) => completions::run(args),
        }
    }
}
