//! The one class of the native module.

use std::path::PathBuf;

use pyo3::buffer::PyBuffer;
use pyo3::prelude::*;
use pyo3::types::{PyByteArray, PyDict};
use serde_json::json;
use tripolar::model;
use tripolar::sim::files::write_atomic;

use crate::errors::exception;
use crate::interrupt::abandonable;
use crate::keywords::Keywords;
use crate::{folder, frames, rates, spec};

type Bytes<'py> = Bound<'py, PyByteArray>;

#[pyclass(frozen, module = "tripolar._native")]
pub struct Design(model::Design);

#[pymethods]
impl Design {
    #[staticmethod]
    fn build(py: Python, keywords: Bound<PyDict>) -> PyResult<(Self, Vec<String>)> {
        let (spec, mut warnings) = spec::read(&Keywords(keywords))?;
        let design = abandonable(py, move || spec.build())?.map_err(exception)?;
        warnings.extend(design.set_warning().map(|warning| warning.to_string()));
        Ok((Self(design), warnings))
    }

    #[staticmethod]
    fn load(path: PathBuf) -> PyResult<Self> {
        let design = tripolar::folder::load_design(&path);
        design.map(Self).map_err(exception)
    }

    #[staticmethod]
    fn from_json(text: &str) -> PyResult<Self> {
        model::Design::from_json(text).map(Self).map_err(exception)
    }

    fn resized(&self, keywords: Bound<PyDict>) -> PyResult<Self> {
        let code = spec::nr_code(&Keywords(keywords))?;
        self.0.resized(code).map(Self).map_err(exception)
    }

    fn to_json(&self) -> String {
        self.0.to_json()
    }

    fn save(&self, path: PathBuf) -> PyResult<()> {
        let written = write_atomic(&path, self.0.to_json());
        Ok(written.map_err(std::io::Error::other)?)
    }

    /// What the package gives as attributes, in JSON.
    fn facts(&self) -> String {
        let design = &self.0;
        let stages = (1..=design.n().ilog2() as usize).map(|depth| design.levels().at(depth));
        let facts = json!({
            "n": design.n(),
            "k": design.k(),
            "frame_len": design.frame_len(),
            "list_size": design.list_size(),
            "ensemble": design.ensemble().map(|ensemble| ensemble.tries),
            "adaptive": design.stop_rule().is_some(),
            "levels": Vec::from_iter([design.symbol_levels()].into_iter().chain(stages)),
            "info_set": design.info_set(),
            "step_llr": design.step_llr(),
            "takes_rnti": design.takes_rnti(),
            "any_size": design.any_size(),
        });
        facts.to_string()
    }

    fn encode<'py>(&self, py: Python<'py>, payloads: &[u8], rntis: &[u8]) -> PyResult<Bytes<'py>> {
        let rntis = frames::rntis(rntis);
        PyByteArray::new_with(py, rntis.len() * self.0.frame_len(), |bits| {
            py.detach(|| frames::encode(&self.0, payloads, &rntis, bits))
        })
    }

    fn decode<'py>(
        &self,
        py: Python<'py>,
        values: PyBuffer<u8>,
        numpy_type: &str,
        rntis: &[u8],
        keywords: Bound<PyDict>,
    ) -> PyResult<(Bytes<'py>, Bytes<'py>, Option<String>)> {
        let given = Keywords(keywords);
        let reading = frames::Reading::new(&given)?;
        let array = (frames::memory(&values)?, numpy_type);
        let rntis = frames::accepted(rntis, &given)?;
        let (mut verdicts, mut warning) = (vec![[0; 4]; rntis.len()], None);
        let payloads = PyByteArray::new_with(py, rntis.len() * self.0.k(), |payloads| {
            let decode =
                || frames::decode(&self.0, array, &rntis, &reading, payloads, &mut verdicts);
            py.detach(decode).map(|found| warning = found)
        })?;
        Ok((
            payloads,
            PyByteArray::new(py, verdicts.as_flattened()),
            warning,
        ))
    }

    fn error_rate(&self, py: Python, keywords: Bound<PyDict>) -> PyResult<rates::Measured> {
        rates::measure(py, &self.0, &Keywords(keywords))
    }

    fn load_words(
        &self,
        py: Python,
        path: PathBuf,
        keywords: Bound<PyDict>,
    ) -> PyResult<Vec<(u32, u32)>> {
        folder::load_words(py, &self.0, &path, &Keywords(keywords))
    }

    #[staticmethod]
    fn generate(
        py: Python,
        designs: Vec<PyRef<Self>>,
        path: PathBuf,
        keywords: Bound<PyDict>,
    ) -> PyResult<()> {
        let designs = Vec::from_iter(designs.iter().map(|design| design.0.clone()));
        folder::generate(py, &designs, &path, &Keywords(keywords))
    }
}
