//! From the design keywords to the library's choices.

use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use tripolar::model::text::SetKind;
use tripolar::model::{ChoiceKind, Construction, Crc, DesignSpec, nr};
use tripolar::sets::{self, Source};

use crate::errors::exception;
use crate::keywords::Keywords;

const FILES: [(&str, Source); 3] = [
    ("reliability_file", Source::Reliability),
    ("frozen_file", Source::Set(SetKind::Frozen)),
    ("info_file", Source::Set(SetKind::Info)),
];

/// The choices, and the warnings that reading them gave.
pub fn read(given: &Keywords) -> PyResult<(DesignSpec, Vec<String>)> {
    let sources = ["nr", "construction", "info_set"];
    given.at_most_one(&[sources, FILES.map(|(key, _)| key)].concat())?;
    let mut spec = match given.text("nr")? {
        Some(word) => nr_spec(given, &word)?,
        None => plain_code(given)?,
    };
    for choice in DesignSpec::CHOICES {
        let name = choice.name;
        let text = match choice.kind {
            ChoiceKind::Switch => Some(given.switch(name)?.to_string()),
            ChoiceKind::Whole => given.whole::<u32>(name)?.map(|number| number.to_string()),
            ChoiceKind::Real => given.real(name)?.map(|number| number.to_string()),
            ChoiceKind::Word(_) | ChoiceKind::Text => given.text(name)?,
        };
        let set = text.map(|text| (choice.set)(&mut spec, &text)).transpose();
        set.map_err(|cause| PyValueError::new_err(format!("{name}: {cause}")))?;
    }
    spec.validate().map_err(exception)?;

    let crc = given.text("crc")?;
    let mut warnings = Vec::from_iter(crc.as_deref().and_then(Crc::notation_warning));
    for (key, source) in FILES {
        if let Some(path) = given.path(key)? {
            let notes = sets::apply(&mut spec, source, &path, given.whole("k")?);
            warnings.extend(notes.map_err(exception)?.iter().map(ToString::to_string));
        }
    }
    Ok((spec, warnings))
}

fn nr_spec(given: &Keywords, word: &str) -> PyResult<DesignSpec> {
    given.at_most_one(&["nr", "n"])?;
    given.at_most_one(&["nr", "crc"])?;
    match (word.parse::<nr::Sizes>(), word.parse::<nr::Kind>()) {
        (Ok(sizes), _) if given.has("k")? || given.has("e")? => {
            Err(PyValueError::new_err(format!(
                "the decoder of nr='{sizes}' has no one size; leave out k and e, and give them to resized()"
            )))
        }
        (Ok(sizes), _) => Ok(DesignSpec::any_size(sizes)),
        (_, Ok(_)) => nr_code(given).map(DesignSpec::nr),
        (_, Err(cause)) => Err(PyValueError::new_err(format!("nr: {cause}, any, downlink"))),
    }
}

/// The code that `nr`, `k` and `e` name.
pub fn nr_code(given: &Keywords) -> PyResult<nr::Code> {
    let kind = given.word("nr")?;
    let kind = kind.ok_or_else(|| PyTypeError::new_err("nr must be 'bch', 'dci' or 'uci'"))?;
    let implied = (kind == nr::Kind::Bch).then_some(nr::Code::BCH);
    let k = given.whole("k")?.or(implied.map(nr::Code::k));
    let e = given.whole("e")?.or(implied.map(nr::Code::e));
    let (k, e) = k.zip(e).ok_or_else(|| {
        PyTypeError::new_err("an nr code needs k and e, its payload bits and its coded bits")
    })?;
    nr::Code::new(kind, k, e).map_err(exception)
}

fn plain_code(given: &Keywords) -> PyResult<DesignSpec> {
    if given.has("e")? {
        return Err(PyValueError::new_err(
            "e is the length of a 5G NR code; add nr, or give n alone",
        ));
    }
    let crc: Option<Crc> = given.word("crc")?;
    let mut set = given.indices("info_set")?;
    set.iter_mut().for_each(|set| set.sort_unstable());
    let implied = match &set {
        Some(set) => Some(set.len().saturating_sub(crc.map_or(0, Crc::width))),
        // The file will give the true size.
        None => (given.has("frozen_file")? || given.has("info_file")?).then_some(1),
    };
    let sizes = given.whole("n")?.zip(given.whole("k")?.or(implied));
    let (n, k) = sizes.ok_or_else(|| {
        PyTypeError::new_err("a design needs n and k, its block length and its payload bits")
    })?;
    let mut spec = DesignSpec::new(n, k);
    spec.crc = crc;
    let named = given.word("construction")?;
    spec.construction = set
        .map(Construction::InfoSet)
        .or(named)
        .unwrap_or(Construction::default_for(given.whole("ensemble")?));
    Ok(spec)
}
