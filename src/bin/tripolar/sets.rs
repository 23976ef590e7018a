//! Takes the information set from a user's file.

use std::path::Path;

use tripolar_model::text::{self, SetKind};
use tripolar_model::{Construction, Crc, DesignSpec, InputError};

use crate::output;

/// What a file holds.
#[derive(Debug, Clone, Copy)]
pub enum Source {
    Reliability,
    Set(SetKind),
}

/// Sets the construction of `spec` from the file, and its payload size if the user gave no `k`.
pub fn apply(
    spec: &mut DesignSpec,
    source: Source,
    path: &Path,
    k: Option<usize>,
) -> Result<(), InputError> {
    let named = |error: InputError| error.in_file(path.display());
    let crc_bits = spec.crc.map_or(0, Crc::width);
    let size = k.map(|k| k + crc_bits);
    spec.construction = match source {
        Source::Reliability => {
            Construction::Reliability(output::noted(text::read_reliability(path, spec.n, size)?))
        }
        Source::Set(kind) => {
            let set = output::noted(text::read_info_set(path, kind, spec.n, size)?);
            if set.len() <= crc_bits {
                return Err(named(InputError::new(format!(
                    "its {} information bits leave no payload beside {crc_bits} CRC bits",
                    set.len()
                ))));
            }
            spec.k = set.len() - crc_bits;
            Construction::InfoSet(set)
        }
    };
    Ok(())
}
