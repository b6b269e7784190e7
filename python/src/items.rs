//! The draws of many items at once.

use leapstream::internal::{self, fill_items_after};
use leapstream::with_sample_type;
use numpy::{PyReadonlyArray1, PyReadwriteArray1, PyUntypedArray};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::each::{Parameter, columns_of};
use crate::families::Family;
use crate::fill::{Specification, sample_type_of};
use crate::stream::Stream;
use crate::to_python;
use crate::transaction::released;

/// The items' numbers, their step, and how many draws of this kind each has made.
type Place<'py> = (PyReadonlyArray1<'py, u64>, u32, u64);

/// Fills an equal row of `out` for each item.
#[pyfunction]
pub fn fill_items<'py>(
    stream: &Stream,
    distribution: Specification,
    place: Place<'py>,
    out: &Bound<'py, PyUntypedArray>,
) -> PyResult<()> {
    let (inner, place) = (stream.copy(out.py())?, (place.0.as_slice()?, place.1, place.2));
    with_sample_type!(sample_type_of(out)?, T => {
        let mut array = out.extract::<PyReadwriteArray1<'_, T>>()?;
        let samples = array.as_slice_mut()?;
        released(out.py(), samples.len(), || fill_items_after(&inner, &distribution.0, place, samples))
    })
}

/// The same with parameters for each item.
#[pyfunction]
pub fn fill_items_each<'py>(
    stream: &Stream,
    name: &str,
    parameters: Vec<Parameter<'py>>,
    place: Place<'py>,
    out: &Bound<'py, PyUntypedArray>,
) -> PyResult<()> {
    let (inner, place) = (stream.copy(out.py())?, (place.0.as_slice()?, place.1, place.2));
    let (family, columns) = (Family::named(name)?, columns_of(&parameters)?);
    let parts = family.parts(&columns, 0..place.0.len());
    let parts = parts.ok_or_else(|| PyValueError::new_err("bounds for each item must be below 2**63 - 1"))?;
    let dtype = sample_type_of(out)?;
    let each = family.entry.each(&parts, dtype).map_err(to_python)?;
    with_sample_type!(dtype, T => {
        let mut array = out.extract::<PyReadwriteArray1<'_, T>>()?;
        let samples = array.as_slice_mut()?;
        released(out.py(), samples.len(), || fill_items_after(&inner, each, place, samples))
    })
}

/// What all the stream's items share: a key, and 1 for `ars5`.
#[pyfunction]
pub fn key_of_items(py: Python<'_>, stream: &Stream) -> PyResult<[u64; 2]> {
    internal::key_of_items(&stream.copy(py)?).map_err(to_python)
}
