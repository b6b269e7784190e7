//! Fills of NumPy arrays from one distribution.

use std::ops::Range;

use leapstream::{AnyDistribution, DType, Distribution, Sample, with_sample_type};
use numpy::{PyArrayDescr, PyArrayDescrMethods, PyReadwriteArrayDyn, PyUntypedArray, PyUntypedArrayMethods};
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
    let mut if_all_is_well = |inner: &mut leapstream::Stream| {
        inner.overrun(distribution, count as u128) == Ok(None) && inner.fill(distribution, out).is_ok()
    };
    if count <= BRIEF && !stream.uses_gpu && stream.briefly(py, &mut if_all_is_well)? {
        return Ok(());
    }
    stream.transact(py, |call| {
        if count > 0 {
            call.warn_of_overrun(distribution, count as u128)?;
        }
        call.in_steps((count, 1), &mut |inner, elements| inner.fill(distribution, &mut out[elements]))
    })
}

fn parse(distribution: &str) -> PyResult<AnyDistribution> {
    distribution.parse().map_err(to_python)
}

/// Fills a contiguous array in the order of its memory, from a distribution in the command line's form.
#[pyfunction]
pub fn fill(stream: &Stream, distribution: &str, out: &Bound<'_, PyUntypedArray>) -> PyResult<()> {
    let distribution = parse(distribution)?;
    with_sample_type!(sample_type_of(out)?, T => {
        fill_slice(out.py(), stream, &distribution, out.extract::<PyReadwriteArrayDyn<'_, T>>()?.as_slice_mut()?)
    })
}

/// Fills one block of an array of this shape. The stream does not move.
#[pyfunction]
pub fn fill_region(
    stream: &Stream,
    distribution: &str,
    shape: Vec<u64>,
    bounds: Vec<(u64, u64)>,
    out: &Bound<'_, PyUntypedArray>,
) -> PyResult<()> {
    let (py, distribution) = (out.py(), parse(distribution)?);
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
pub fn skip(py: Python<'_>, stream: &Stream, distribution: &str, dtype: &str, samples: u128) -> PyResult<()> {
    let (distribution, dtype) = (parse(distribution)?, dtype.parse::<DType>().map_err(to_python)?);
    stream.transact(py, |call| {
        with_sample_type!(dtype, T => {
            if samples > 0 {
                call.warn_of_overrun::<T>(&distribution, samples)?;
            }
            call.step(usize::MAX, |inner| inner.skip::<T>(&distribution, samples))
        })
    })
}
