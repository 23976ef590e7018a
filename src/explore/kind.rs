//! The kinds of core that a search weighs.

use tripolar_hdl::Arch;
use tripolar_model::keywords;

/// An architecture, and whether it gives a frame a second chance.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// The list core, whose list may be of 1.
    List,
    /// Fast-SSC, with a list core behind it.
    AdaptiveList,
    /// Fast-SSC.
    Ssc,
    /// SC, unrolled.
    Unrolled,
    /// An ensemble that makes all its tries.
    Ensemble,
    /// One that stops once it is sure.
    AdaptiveEnsemble,
}

keywords!(Kind {
    List => "list",
    AdaptiveList => "adaptive-list",
    Ssc => "ssc",
    Unrolled => "unrolled",
    Ensemble => "ensemble",
    AdaptiveEnsemble => "adaptive-ensemble",
});

impl Kind {
    pub(super) fn arch(self) -> Arch {
        match self {
            Self::List | Self::AdaptiveList => Arch::List,
            Self::Ssc => Arch::Ssc,
            Self::Unrolled | Self::Ensemble | Self::AdaptiveEnsemble => Arch::Unrolled,
        }
    }

    pub(super) fn is_adaptive(self) -> bool {
        matches!(self, Self::AdaptiveList | Self::AdaptiveEnsemble)
    }
}
