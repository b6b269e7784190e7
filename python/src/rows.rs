//! Distributions whose samples are rows.

use leapstream::multivariate::{
    Dirichlet, Multinomial, Multivariate, MultivariateHypergeometric, MultivariateNormal,
};
use leapstream::{Error, Sample, Uniform};
use numpy::ndarray::ArrayView2;
use numpy::{
    PyArray1, PyArrayMethods, PyReadonlyArray1, PyReadonlyArrayDyn, PyReadwriteArrayDyn, PyUntypedArray,
    PyUntypedArrayMethods, ToPyArray,
};
use pyo3::exceptions::PyMemoryError;
use pyo3::prelude::*;
use pyo3::types::{PyFloat, PyInt, PyList};

use crate::stream::Stream;
use crate::to_python;
use crate::transaction::released;

fn fill_rows<T: Sample>(
    py: Python<'_>,
    stream: &Stream,
    distribution: &impl Multivariate<T>,
    out: &mut [T],
) -> PyResult<()> {
    let width = distribution.dimensions();
    in_rows(py, stream, (out.len() / width, width), &mut |inner, rows| {
        inner.fill_rows(distribution, &mut out[rows.start * width..rows.end * width])
    })
}

type Step<'a> =
    dyn FnMut(&mut leapstream::Stream, std::ops::Range<usize>) -> leapstream::Result<()> + Send + 'a;

fn in_rows(py: Python<'_>, stream: &Stream, shape: (usize, usize), step: &mut Step<'_>) -> PyResult<()> {
    stream.transact(py, |call| call.in_steps(shape, step).and_then(|()| call.warn_if_overrun()))
}

/// If correlations had to change for the matrix to be a covariance, `judge` first gets the largest change, and can raise.
#[pyfunction]
pub fn fill_multivariate_normal(
    stream: &Stream,
    mean: PyReadonlyArray1<'_, f64>,
    covariance: PyReadonlyArrayDyn<'_, f64>,
    judge: &Bound<'_, PyAny>,
    mut out: PyReadwriteArrayDyn<'_, f64>,
) -> PyResult<()> {
    let (py, mean, covariance) = (judge.py(), mean.as_slice()?, covariance.as_slice()?);
    let (distribution, change) =
        released(py, covariance.len(), || MultivariateNormal::nearby(mean, covariance))?;
    if change > 0.0 {
        judge.call1((change,))?;
    }
    fill_rows(py, stream, &distribution, out.as_slice_mut()?)
}

#[pyfunction]
pub fn fill_dirichlet(
    py: Python<'_>,
    stream: &Stream,
    alpha: PyReadonlyArray1<'_, f64>,
    mut out: PyReadwriteArrayDyn<'_, f64>,
) -> PyResult<()> {
    fill_rows(py, stream, &Dirichlet::new(alpha.as_slice()?).map_err(to_python)?, out.as_slice_mut()?)
}

#[pyfunction]
pub fn fill_multivariate_hypergeometric(
    py: Python<'_>,
    stream: &Stream,
    items: PyReadonlyArray1<'_, i64>,
    draws: u64,
    mut out: PyReadwriteArrayDyn<'_, i64>,
) -> PyResult<()> {
    // A negative count reads as one that is too large.
    let urn =
        MultivariateHypergeometric::new(bytemuck::cast_slice(items.as_slice()?), draws).map_err(to_python)?;
    fill_rows(py, stream, &urn, bytemuck::cast_slice_mut(out.as_slice_mut()?))
}

/// `trials` and the rows of `chances` are both one for all rows of `out`, or both one for each. Rounding can have moved
/// the sum of a row's chances this far from 1.
#[pyfunction]
pub fn fill_multinomial(
    py: Python<'_>,
    stream: &Stream,
    trials: PyReadonlyArray1<'_, i64>,
    chances: PyReadonlyArrayDyn<'_, f64>,
    rounding: f64,
    mut out: PyReadwriteArrayDyn<'_, i64>,
) -> PyResult<()> {
    let (trials, chances) = (trials.as_slice()?, chances.as_slice()?);
    let (width, out) = (chances.len() / trials.len().max(1), bytemuck::cast_slice_mut(out.as_slice_mut()?));
    let mut weights = Vec::new();
    weights.try_reserve_exact(width).map_err(|error| PyMemoryError::new_err(error.to_string()))?;
    let mut of_row = |row: usize| {
        weights.clear();
        weights.extend_from_slice(&chances[row * width..][..width]);
        give_last_the_rest(&mut weights, rounding)?;
        // A negative count reads as one that is too large.
        Multinomial::new(trials[row] as u64, &weights)
    };
    if trials.len() == 1 {
        return fill_rows(py, stream, &of_row(0).map_err(to_python)?, out);
    }
    in_rows(py, stream, (trials.len(), width), &mut |inner, mut rows| {
        rows.try_for_each(|row| inner.fill_rows(&of_row(row)?, &mut out[row * width..][..width]))
    })
}

/// A few new rows, if the arguments are plain ones. Otherwise it gives nothing, and leaves the stream alone.
#[pyfunction]
pub fn plain_multinomial<'py>(
    stream: &Stream,
    trials: &Bound<'py, PyAny>,
    chances: &Bound<'py, PyAny>,
    size: &Bound<'py, PyAny>,
    rounding: f64,
) -> PyResult<Option<Bound<'py, PyAny>>> {
    const MOST_NUMBERS: usize = 1 << 10;
    let whole = |number: &Bound<'py, PyAny>| number.cast_exact::<PyInt>().ok()?.extract::<u64>().ok();
    let weights = match chances.cast_exact::<PyList>() {
        Ok(list) => list.iter().map(|chance| Some(chance.cast_exact::<PyFloat>().ok()?.value())).collect(),
        Err(_) => chances.cast_exact::<PyUntypedArray>().ok().and_then(|array| {
            array.cast::<PyArray1<f64>>().ok().filter(|array| array.len() <= MOST_NUMBERS)?.to_vec().ok()
        }),
    };
    let (py, rows) = (size.py(), if size.is_none() { Some(1) } else { whole(size) });
    let (Some(trials), Some(mut weights), Some(rows)) = (whole(trials), weights, rows) else {
        return Ok(None);
    };
    let (width, rows) = (weights.len(), rows as usize);
    if width == 0 || rows.saturating_mul(width) > MOST_NUMBERS {
        return Ok(None);
    }
    let law = give_last_the_rest(&mut weights, rounding).and_then(|()| Multinomial::new(trials, &weights));
    let (law, mut counts) = (law.map_err(to_python)?, vec![0u64; rows * width]);
    let uniforms = 2 * counts.len() as u128;
    let if_all_is_well = |inner: &mut leapstream::Stream| {
        inner.overrun::<f64>(Uniform::standard(), uniforms) == Ok(None)
            && inner.fill_rows(&law, &mut counts).is_ok()
    };
    if stream.uses_gpu || !stream.briefly(py, if_all_is_well)? {
        return Ok(None);
    }
    let counts: &[i64] = bytemuck::cast_slice(&counts);
    if size.is_none() {
        return Ok(Some(PyArray1::from_slice(py, counts).into_any()));
    }
    let table = ArrayView2::from_shape((rows, width), counts).expect("it has whole rows");
    Ok(Some(table.to_pyarray(py).into_any()))
}

/// As in NumPy, the last category has whatever chance the others leave. But it keeps its own where that differs only by
/// rounding, so that a chance of 0 is never drawn. The messages are NumPy's, since its users match them.
fn give_last_the_rest(chances: &mut [f64], rounding: f64) -> leapstream::Result<()> {
    if !chances.iter().all(|chance| (0.0..=1.0 + rounding).contains(chance)) {
        return Err(Error::InvalidParameter("pvals < 0, pvals > 1 or pvals contains NaNs".into()));
    }
    let Some((last, others)) = chances.split_last_mut() else { return Ok(()) };
    let left = 1.0 - compensated_sum(others);
    if left < -rounding {
        return Err(Error::InvalidParameter("sum(pvals[:-1]) > 1.0".into()));
    }
    if (*last - left).abs() > rounding {
        *last = left.max(0.0);
    }
    Ok(())
}

/// Kahan's sum, whose error does not grow with the count.
fn compensated_sum(values: &[f64]) -> f64 {
    let add = |(sum, lost): (f64, f64), value: &f64| {
        let next = sum + (value - lost);
        (next, (next - sum) - (value - lost))
    };
    values.iter().fold((0.0, 0.0), add).0
}
