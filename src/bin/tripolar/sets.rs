//! Takes the information set from a user's file.

use std::path::Path;

use tripolar_model::text::{self, SetKind};
use tripolar_model::{Construction, Crc, DesignSpec, InputError};

/// The largest list of indices: room for a reliability order of length 2^19.
const MAX_BYTES: u64 = 4 << 20;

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
    let contents = text::read(path, MAX_BYTES)?;
    let named = |error: InputError| error.in_file(path.display());
    let crc_bits = spec.crc.map_or(0, Crc::width);
    spec.construction = match source {
        Source::Reliability => {
            Construction::Reliability(text::parse_reliability(&contents, spec.n).map_err(named)?)
        }
        Source::Set(kind) => {
            let size = k.map(|k| k + crc_bits);
            let set = text::parse_info_set(&contents, kind, spec.n, size).map_err(named)?;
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
