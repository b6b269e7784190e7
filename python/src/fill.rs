//! Fills of NumPy arrays from one distribution.

use std::ops::Range;

use leapstream::internal::{any_tabulated, fill_if_sound};
use leapstream::{AnyDistribution, DType, Distribution, Sample, Tabulated, with_sample_type};
use numpy::{
    PyArrayDescr, PyArrayDescrMethods, PyReadonlyArray1, PyReadwriteArrayDyn, PyUntypedArray,
    PyUntypedArrayMethods,
};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;

use crate::stream::Stream;
use crate::to_python;
use crate::transaction::{BRIEF, released};

/// The engine's name for one of NumPy's types, if it fills it.
pub fn sample_type(dtype: &Bound<'_, PyArrayDescr>) -> Option<DType> {
    let known = match (dtype.kind(), dtype.itemsize()) {
        (b'f', 8) => DType::F64,
        (b'f', 4) => DType::F32,
        (b'i', 8) => DType::I64,
        (b'i', 4) => DType::I32,
        (b'u', 8) => DType::U64,
        (b'u', 4) => DType::U32,
        _ => return None,
    };
    (dtype.is_native_byteorder() != Some(false)).then_some(known)
}

pub fn sample_type_of(array: &Bound<'_, PyUntypedArray>) -> PyResult<DType> {
    sample_type(&array.dtype()).ok_or_else(|| PyTypeError::new_err(format!("cannot fill {}", array.dtype())))
}

/// Fills a slice. An error, an interrupt or a raised warning leaves the stream where it was.
pub fn fill_slice<T: Sample>(
    py: Python<'_>,
    stream: &Stream,
    distribution: &dyn Distribution<T>,
    out: &mut [T],
) -> PyResult<()> {
    let count = out.len();
    if count <= BRIEF
        && !stream.uses_gpu
        && stream.briefly(py, |inner| fill_if_sound(inner, distribution, out))?
    {
        return Ok(());
    }
    stream.transact(py, |call| {
        if count > 0 {
            call.warn_of_overrun(distribution, count as u128)?;
        }
        call.in_steps((count, 1), &mut |inner, elements| inner.fill(distribution, &mut out[elements]))
    })
}

/// A tabulated law.
#[pyclass(frozen, module = "leapstream._native")]
pub struct Table(AnyDistribution);

#[pymethods]
impl Table {
    /// From data, or from values and their chances, or from edges and their weights.
    #[new]
    fn new(py: Python<'_>, kind: &str, lists: Vec<PyReadonlyArray1<'_, f64>>) -> PyResult<Self> {
        let (first, last) = (lists[0].as_slice()?, lists[lists.len() - 1].as_slice()?);
        let law = released(py, first.len(), || match kind {
            "data" => Tabulated::from_data(first),
            "cdf" => Tabulated::from_cdf(first, last),
            _ => Tabulated::from_histogram(first, last),
        });
        law.map(any_tabulated).map(Self)
    }
}

/// A distribution with one set of parameters: text in the command line's form, or a `leapstream.Tabulated`.
pub struct Specification(pub AnyDistribution);

impl FromPyObject<'_, '_> for Specification {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        Ok(Self(match object.extract::<&str>() {
            Ok(text) => text.parse().map_err(to_python)?,
            Err(_) => object.getattr("_table")?.cast::<Table>()?.get().0.clone(),
        }))
    }
}

/// Fills a contiguous array in the order of its memory.
#[pyfunction]
pub fn fill(stream: &Stream, distribution: Specification, out: &Bound<'_, PyUntypedArray>) -> PyResult<()> {
    let distribution = distribution.0;
    with_sample_type!(sample_type_of(out)?, T => {
        fill_slice(out.py(), stream, &distribution, out.extract::<PyReadwriteArrayDyn<'_, T>>()?.as_slice_mut()?)
    })
}

/// Fills one block of an array of this shape. The stream does not move.
#[pyfunction]
pub fn fill_region(
    stream: &Stream,
    distribution: Specification,
    shape: Vec<u64>,
    bounds: Vec<(u64, u64)>,
    out: &Bound<'_, PyUntypedArray>,
) -> PyResult<()> {
    let (py, distribution) = (out.py(), distribution.0);
    let (inner, region): (_, Vec<Range<u64>>) =
        (stream.copy(py)?, bounds.into_iter().map(|(start, end)| start..end).collect());
    with_sample_type!(sample_type_of(out)?, T => {
        let mut array = out.extract::<PyReadwriteArrayDyn<'_, T>>()?;
        let samples = array.as_slice_mut()?;
        released(py, usize::MAX, || inner.fill_region(&distribution, &shape, &region, samples))
    })
}

/// Moves past samples that will be made elsewhere, and gives the warnings that making them would.
#[pyfunction]
pub fn skip(
    py: Python<'_>,
    stream: &Stream,
    distribution: Specification,
    dtype: &str,
    samples: u128,
) -> PyResult<()> {
    let (distribution, dtype) = (distribution.0, dtype.parse::<DType>().map_err(to_python)?);
    stream.transact(py, |call| {
        with_sample_type!(dtype, T => {
            if samples > 0 {
                call.warn_of_overrun::<T>(&distribution, samples)?;
            }
            call.step(usize::MAX, |inner| inner.skip::<T>(&distribution, samples))
        })
    })
}
