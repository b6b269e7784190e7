//! Shuffles and choices.

use leapstream::internal::shuffle_rows;
use leapstream::{Bits, Categorical, Uniform};
use numpy::{
    PyArray1, PyArrayDyn, PyArrayMethods, PyReadonlyArray1, PyReadwriteArrayDyn, PyUntypedArray,
    PyUntypedArrayMethods,
};
use pyo3::prelude::*;

use crate::fill::fill_slice;
use crate::stream::Stream;
use crate::transaction::{BRIEF, released};

/// Shuffles each run along the last axis of a C-ordered array, whose items are any 8 plain bytes.
#[pyfunction]
pub fn shuffle(stream: &Stream, items: &Bound<'_, PyUntypedArray>) -> PyResult<()> {
    let (py, run) = (items.py(), items.shape().last().map_or(1, |&length| length.max(1)));
    // Making a view takes as long as a short shuffle does.
    if let Ok(reals) = items.cast::<PyArrayDyn<f64>>() {
        return shuffle_runs(
            py,
            stream,
            bytemuck::cast_slice_mut(reals.try_readwrite()?.as_slice_mut()?),
            run,
        );
    }
    let words = match items.cast::<PyArrayDyn<i64>>() {
        Ok(words) => words.clone(),
        Err(_) => items.call_method1("view", (numpy::dtype::<i64>(py),))?.cast_into()?,
    };
    shuffle_runs(py, stream, words.try_readwrite()?.as_slice_mut()?, run)
}

fn shuffle_runs(py: Python<'_>, stream: &Stream, items: &mut [i64], run: usize) -> PyResult<()> {
    let (count, swaps) = (items.len(), items.len() / run * (run - 1));
    let if_all_is_well = |inner: &mut leapstream::Stream| {
        inner.overrun::<u64>(Bits, swaps as u128) == Ok(None) && shuffle_rows(inner, items, run).is_ok()
    };
    if count <= BRIEF && !stream.uses_gpu && stream.briefly(py, if_all_is_well)? {
        return Ok(());
    }
    stream.transact(py, |call| {
        if swaps > 0 {
            call.warn_of_overrun::<u64>(&Bits, swaps as u128)?;
        }
        call.step(count, |inner| shuffle_rows(inner, items, run))
    })
}

/// Fills with indices of the weights, with replacement.
#[pyfunction]
pub fn fill_categories(
    py: Python<'_>,
    stream: &Stream,
    weights: PyReadonlyArray1<'_, f64>,
    mut out: PyReadwriteArrayDyn<'_, i64>,
) -> PyResult<()> {
    let weights = weights.as_slice()?;
    let categories = released(py, weights.len(), || Categorical::new(weights))?;
    fill_slice(py, stream, &categories, out.as_slice_mut()?)
}

#[pyfunction]
pub fn choose<'py>(
    py: Python<'py>,
    stream: &Stream,
    population: usize,
    count: usize,
) -> PyResult<Bound<'py, PyArray1<i64>>> {
    let chosen = stream.transact(py, |call| {
        call.warn_of_overrun::<u64>(&Bits, count as u128)?;
        call.step(count, |inner| inner.choose(population, count))
    })?;
    Ok(indices(py, chosen))
}

#[pyfunction]
pub fn choose_weighted<'py>(
    py: Python<'py>,
    stream: &Stream,
    weights: PyReadonlyArray1<'_, f64>,
    count: usize,
) -> PyResult<Bound<'py, PyArray1<i64>>> {
    let weights = weights.as_slice()?;
    let chosen = stream.transact(py, |call| {
        call.warn_of_overrun::<f64>(&Uniform::standard(), weights.len() as u128)?;
        call.step(weights.len(), |inner| inner.choose_weighted(weights, count))
    })?;
    Ok(indices(py, chosen))
}

fn indices(py: Python<'_>, chosen: Vec<usize>) -> Bound<'_, PyArray1<i64>> {
    PyArray1::from_vec(py, chosen.into_iter().map(|index| index as i64).collect())
}
