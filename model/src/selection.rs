//! The choice of a decoder's output.

use crate::keywords;

/// How the output is picked from the final list. A path that passes the CRC always comes first,
/// and the earlier path in the list wins a tie.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default)]
pub enum Selection {
    /// The lowest path metric.
    PathMetric,
    /// In-list ML: the codeword nearest to the channel output.
    #[default]
    Ml,
}

keywords!(Selection { PathMetric => "pm", Ml => "ml" });
