//! Chooses the information set.

mod nr;
mod reliability;
mod shape;
pub(crate) mod symmetric;

pub use nr::SEQUENCE as NR_SEQUENCE;
use reliability::best_first;
pub(crate) use reliability::{best_sc_bound, list_orders};
pub use shape::SetWarning;
pub(crate) use shape::violations;

use std::str::FromStr;

use crate::channel::Channel;
use crate::evolution::{self, GaussianLlr};
use crate::keyword::find_keyword;
use crate::{InvalidValue, invalid, require};

/// How the information set is chosen.
#[derive(Debug, Clone, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Construction {
    /// `de`: the bits that ternary density evolution finds most reliable, as in the paper.
    #[default]
    DensityEvolution,
    /// `ga`: the best bits for an unquantized decoder, by the Gaussian approximation.
    GaussianApproximation,
    /// `rm`: a Reed-Muller code. The information set's size must be one of their dimensions.
    ReedMuller,
    /// `5g`: the mother code of 3GPP TS 38.212, with no rate matching or interleaving.
    FiveG,
    /// `list`: the best of a few sets near density evolution's, found by simulating the decoder
    /// with its list size, metric and CRC. It takes some seconds.
    ListSearch,
    /// `symmetric`: a code with many automorphisms, for an [ensemble](crate::Ensemble). It is the
    /// best of a few in a simulation of that ensemble, which takes some seconds.
    Symmetric,
    /// Every bit index, most reliable first. Indices from n up are skipped.
    Reliability(Vec<usize>),
    /// The information set itself, in any order.
    InfoSet(Vec<usize>),
}

impl Construction {
    /// The constructions that a word alone names.
    pub const NAMED: &'static [Self] = &[
        Self::DensityEvolution,
        Self::GaussianApproximation,
        Self::ReedMuller,
        Self::FiveG,
        Self::ListSearch,
        Self::Symmetric,
    ];

    /// The construction of a design that names none: `symmetric` for an `ensemble`, else `de`.
    pub fn default_for(ensemble: Option<usize>) -> Self {
        ensemble.map_or(Self::DensityEvolution, |_| Self::Symmetric)
    }

    /// The word for this construction in flags and files.
    pub fn name(&self) -> &'static str {
        match self {
            Self::DensityEvolution => "de",
            Self::GaussianApproximation => "ga",
            Self::ReedMuller => "rm",
            Self::FiveG => "5g",
            Self::ListSearch => "list",
            Self::Symmetric => "symmetric",
            Self::Reliability(_) => "reliability",
            Self::InfoSet(_) => "given",
        }
    }

    /// The information set, ascending, for `k` payload bits and `crc_bits` more.
    pub(crate) fn info_set(
        &self,
        n: usize,
        k: usize,
        crc_bits: usize,
        channel: &Channel,
    ) -> Result<Vec<usize>, InvalidValue> {
        let size = k + crc_bits;
        let mut set = match self {
            // The flow improves on this set where it searches.
            Self::DensityEvolution | Self::ListSearch | Self::Symmetric => {
                best_first(&reliability::of_messages(channel, n))
            }
            Self::GaussianApproximation => best_first(&evolution::leaves(
                GaussianLlr::with_mean(channel.llr_mean()),
                n,
                |_, llr| llr.ln_mean,
            )),
            Self::ReedMuller => reed_muller(n, k, crc_bits)?,
            Self::FiveG => {
                require!(
                    n <= nr::SEQUENCE.len(),
                    construction,
                    " 5g has no code longer than 1024; for ",
                    n,
                    " {n} use de or ga"
                );
                below(n, nr::SEQUENCE.iter().rev().map(|&i| i.into()))
            }
            Self::Reliability(order) => {
                let order = below(n, order.iter().copied());
                check_indices("the reliability order", &order, n, n)?;
                order
            }
            Self::InfoSet(set) => {
                check_indices("the information set", set, n, size)?;
                set.clone()
            }
        };
        set.truncate(size);
        set.sort_unstable();
        Ok(set)
    }
}

impl FromStr for Construction {
    type Err = InvalidValue;

    fn from_str(word: &str) -> Result<Self, InvalidValue> {
        let names: Vec<_> = Self::NAMED.iter().map(Self::name).collect();
        find_keyword(word, &names).map(|place| Self::NAMED[place].clone())
    }
}

fn below(n: usize, indices: impl Iterator<Item = usize>) -> Vec<usize> {
    indices.filter(|&i| i < n).collect()
}

fn check_indices(
    what: &str,
    indices: &[usize],
    n: usize,
    count: usize,
) -> Result<(), InvalidValue> {
    let (last, found) = (n - 1, indices.len());
    let mut seen = vec![false; n];
    for &index in indices {
        require!(
            index < n,
            "{what} holds {index}; indices run from 0 to {last}"
        );
        require!(!seen[index], "{what} holds {index} twice");
        seen[index] = true;
    }
    require!(
        found == count,
        "{what} holds {found} indices below {n}, but needs {count}"
    );
    Ok(())
}

/// The bits by falling row weight, if `k + crc_bits` of them make a Reed-Muller code.
fn reed_muller(n: usize, k: usize, crc_bits: usize) -> Result<Vec<usize>, InvalidValue> {
    let dimension = |weight| (0..n).filter(|i| i.count_ones() >= weight).count();
    let dimensions = (0..=n.ilog2()).rev().map(dimension);
    let payloads: Vec<usize> = dimensions
        .filter(|&d| d > crc_bits)
        .map(|d| d - crc_bits)
        .collect();
    if let Err(next) = payloads.binary_search(&k) {
        let nearest = payloads.iter().take(next + 1).skip(next.saturating_sub(1));
        let nearest: Vec<String> = nearest.map(usize::to_string).collect();
        let crc = match crc_bits {
            0 => String::new(),
            _ => format!(" plus {crc_bits} CRC bits"),
        };
        let nearest = nearest.join(" or ");
        return Err(invalid!(
            k,
            " {k}{crc} is not a Reed-Muller dimension for ",
            n,
            " {n}; try ",
            k,
            " {nearest}"
        ));
    }
    let weights: Vec<f64> = (0..n).map(|i| i.count_ones().into()).collect();
    Ok(best_first(&weights))
}
