//! Reads the keys of `design.json` that name a 5G NR code.

use serde::de::DeserializeOwned;

use super::fields::Fields;
use super::{Design, limits};
use crate::code::BitOrder;
use crate::error::InputError;
use crate::nr::{Code, Placement, Sizes};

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

/// The design of every size that `stored` is an instance of, if the file names one. A core has no
/// tables that could follow an edit, so the file must hold what the rules give.
pub(super) fn read_any_size(fields: &Fields, stored: Design) -> Result<Design, InputError> {
    let Some(field) = fields.optional("any_size")? else {
        return Ok(stored);
    };
    let sizes: Sizes = field.read()?;
    let code = (stored.nr)
        .ok_or_else(|| field.error("is for a 5G NR code, but the key \"nr\" is missing"))?;
    let (list_size, block) = (stored.list_size, stored.block());
    field.blame(sizes.check(code))?;
    field.blame(limits::any_size(("list", list_size), ("block", block)))?;
    let design = Design::of_any_size(sizes, code, list_size, block);
    for (key, same) in [
        ("metric", stored.metric == design.metric),
        ("select", stored.selection == design.selection),
        ("levels", stored.levels() == design.levels()),
        ("step_llr", stored.step_llr() == design.step_llr()),
        ("metric_bits", stored.metric_bits() == design.metric_bits()),
        ("weights", stored.tables() == design.tables()),
        ("steps", stored.steps() == design.steps()),
        ("prune_threshold", stored.prune_threshold().is_none()),
        ("flip", stored.crossover().is_none()),
    ] {
        if !same {
            return Err(field.error(format!(
                "fixes \"{key}\", and the file has another value; run `tripolar design` again"
            )));
        }
    }
    Ok(design)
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
