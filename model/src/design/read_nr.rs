//! Reads the keys of `design.json` that name a 5G NR code.

use serde::de::DeserializeOwned;

use super::fields::Fields;
use crate::code::BitOrder;
use crate::error::InputError;
use crate::nr::{Code, Placement};

/// The code that `nr`, `k` and `e` name, if the rest of the file has the standard's values for it.
pub(super) fn read_nr(fields: &Fields) -> Result<Option<Code>, InputError> {
    let Some(kind) = fields.optional("nr")? else {
        return match fields.optional("e")? {
            Some(e) => Err(e.error("is the length of a 5G NR code, but the key \"nr\" is missing")),
            None => Ok(None),
        };
    };
    let (k, e) = (fields.get("k")?.read()?, fields.get("e")?.read()?);
    let code = kind.blame(Code::new(kind.read()?, k, e))?;
    require_standard(fields, "n", code.n(), code)?;
    require_standard(fields, "crc", code.crc(), code)?;
    require_standard(fields, "bit_order", BitOrder::Natural, code)?;
    require_standard(fields, "info_set", Placement::of(code).info_set(), code)?;
    if fields.optional("systematic")?.is_some() {
        require_standard(fields, "systematic", false, code)?;
    }
    Ok(Some(code))
}

fn require_standard<T: DeserializeOwned + PartialEq>(
    fields: &Fields,
    key: &str,
    standard: T,
    code: Code,
) -> Result<(), InputError> {
    let field = fields.get(key)?;
    if field.read::<T>()? == standard {
        return Ok(());
    }
    Err(field.error(format!(
        "is not what TS 38.212 has for the {code} code; run `tripolar design` to change the code"
    )))
}
