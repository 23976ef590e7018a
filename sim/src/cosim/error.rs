//! Why a simulation could not run.

use std::io;

use tripolar_model::InvalidValue;

use crate::files::WriteError;
use crate::tool::ToolError;

/// A simulation that could not run to its end. A core that runs and answers wrongly gives a
/// [`Report`](super::Report) instead.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum CosimError {
    /// A simulator or the C++ compiler is missing or failed.
    #[error(transparent)]
    Tool(#[from] ToolError),
    /// The waveform could not be written.
    #[error(transparent)]
    Write(#[from] WriteError),
    /// The core's options do not suit the design.
    #[error(transparent)]
    Core(#[from] tripolar_hdl::CoreError),
    /// A source or working file could not be used.
    #[error("cannot {action}: {cause}")]
    Io {
        /// What was being done.
        action: String,
        /// What the operating system said.
        cause: io::Error,
    },
    /// A frame that does not fit the core's input.
    #[error("{0}")]
    Frame(String),
    /// The caller asked for something that this simulator cannot do.
    #[error("{0}")]
    Request(String),
    /// The simulator stopped, or the core broke a rule of its ports.
    #[error("{0}")]
    Stopped(String),
}

/// For `map_err`: says what was being done.
pub(super) fn cannot(action: impl Into<String>) -> impl FnOnce(io::Error) -> CosimError {
    |cause| CosimError::Io {
        action: action.into(),
        cause,
    }
}

impl From<InvalidValue> for CosimError {
    fn from(error: InvalidValue) -> Self {
        Self::Request(error.to_string())
    }
}
