//! Distributions whose samples are rows. Each function says whether the engine took the parameters.

use leapstream::multivariate::{Dirichlet, Multinomial, Multivariate, MultivariateNormal};
use leapstream::{Bits, Sample};
use numpy::{PyReadonlyArray1, PyReadonlyArrayDyn, PyReadwriteArrayDyn};
use pyo3::prelude::*;

use crate::stream::{Stream, in_steps, released, warn_of_overrun};

/// The chances of a multinomial may add up to this much more or less than 1, as in NumPy.
const ROUNDING: f64 = 1e-12;

fn fill_rows<T: Sample>(
    py: Python<'_>,
    stream: &Stream,
    distribution: Option<impl Multivariate<T>>,
    out: &mut [T],
) -> PyResult<bool> {
    let Some(distribution) = &distribution else { return Ok(false) };
    let width = distribution.dimensions();
    in_rows(py, stream, (out.len() / width, width), &mut |inner, rows| {
        inner.fill_rows(distribution, &mut out[rows.start * width..rows.end * width])
    })
}

type Step<'a> =
    dyn FnMut(&mut leapstream::Stream, std::ops::Range<usize>) -> leapstream::Result<()> + Send + 'a;

fn in_rows(py: Python<'_>, stream: &Stream, shape: (usize, usize), step: &mut Step<'_>) -> PyResult<bool> {
    stream.transact(py, |inner| {
        in_steps(py, shape, &mut |rows| step(inner, rows))?;
        warn_of_overrun::<u32>(py, inner, &Bits, 0).map(|()| true)
    })
}

#[pyfunction]
pub fn fill_multivariate_normal(
    py: Python<'_>,
    stream: &Stream,
    mean: PyReadonlyArray1<'_, f64>,
    covariance: PyReadonlyArrayDyn<'_, f64>,
    mut out: PyReadwriteArrayDyn<'_, f64>,
) -> PyResult<bool> {
    let (mean, covariance) = (mean.as_slice()?, covariance.as_slice()?);
    let distribution = released(py, covariance.len(), || Ok(MultivariateNormal::new(mean, covariance).ok()))?;
    fill_rows(py, stream, distribution, out.as_slice_mut()?)
}

#[pyfunction]
pub fn fill_dirichlet(
    py: Python<'_>,
    stream: &Stream,
    alpha: PyReadonlyArray1<'_, f64>,
    mut out: PyReadwriteArrayDyn<'_, f64>,
) -> PyResult<bool> {
    fill_rows(py, stream, Dirichlet::new(alpha.as_slice()?).ok(), out.as_slice_mut()?)
}

/// `trials` and the rows of `chances` are both one for all rows of `out`, or both one for each.
#[pyfunction]
pub fn fill_multinomial(
    py: Python<'_>,
    stream: &Stream,
    trials: Vec<i64>,
    chances: PyReadonlyArrayDyn<'_, f64>,
    mut out: PyReadwriteArrayDyn<'_, i64>,
) -> PyResult<bool> {
    let (chances, out) = (chances.as_slice()?, bytemuck::cast_slice_mut::<_, u64>(out.as_slice_mut()?));
    let width = chances.len() / trials.len().max(1);
    let of_row = |row: usize| multinomial(trials[row], &chances[row * width..][..width]);
    if trials.len() == 1 {
        return fill_rows(py, stream, of_row(0), out);
    }
    let Some(distributions) = (0..trials.len()).map(of_row).collect::<Option<Vec<_>>>() else {
        return Ok(false);
    };
    in_rows(py, stream, (trials.len(), width), &mut |inner, mut rows| {
        rows.try_for_each(|row| inner.fill_rows(&distributions[row], &mut out[row * width..][..width]))
    })
}

/// As in NumPy, the last category has whatever chance the others leave.
fn multinomial(trials: i64, chances: &[f64]) -> Option<Multinomial> {
    let (&last, others) = chances.split_last()?;
    let left = 1.0 - compensated_sum(others);
    if left < -ROUNDING || !chances.iter().all(|chance| (0.0..=1.0).contains(chance)) {
        return None;
    }
    let last = if (last - left).abs() <= ROUNDING { last } else { left.max(0.0) };
    Multinomial::new(trials.try_into().ok()?, &[others, &[last]].concat()).ok()
}

/// Kahan's sum, whose error does not grow with the count.
fn compensated_sum(values: &[f64]) -> f64 {
    let add = |(sum, lost): (f64, f64), value: &f64| {
        let next = sum + (value - lost);
        (next, (next - sum) - (value - lost))
    };
    values.iter().fold((0.0, 0.0), add).0
}
