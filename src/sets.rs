//! Takes the information set from a user's file.

use std::path::Path;

use tripolar_model::text::{self, Note, SetKind};
use tripolar_model::{Construction, Crc, DesignSpec, InputError};

/// What a file holds.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub enum Source {
    /// All the bits, in order of reliability.
    Reliability,
    /// The frozen bits, or the information bits.
    Set(SetKind),
}

/// Sets the construction of `spec` from the file, and its payload size if the user gave no `k`.
/// Gives the notes that the user should see.
pub fn apply(
    spec: &mut DesignSpec,
    source: Source,
    path: &Path,
    k: Option<usize>,
) -> Result<Vec<Note>, InputError> {
    let named = |error: InputError| error.in_file(path.display());
    let crc_bits = spec.crc.map_or(0, Crc::width);
    let size = k.map(|k| k + crc_bits);
    match source {
        Source::Reliability => {
            let order = text::read_reliability(path, spec.n, size)?;
            spec.construction = Construction::Reliability(order.value);
            Ok(order.notes)
        }
        Source::Set(kind) => {
            let set = text::read_info_set(path, kind, spec.n, size)?;
            let bits = set.value.len();
            if bits <= crc_bits {
                return Err(named(InputError::new(format!(
                    "its {bits} information bits leave no payload beside {crc_bits} CRC bits"
                ))));
            }
            spec.k = bits - crc_bits;
            spec.construction = Construction::InfoSet(set.value);
            Ok(set.notes)
        }
    }
}
