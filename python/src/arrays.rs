//! Functions of arrays that have the same bits on every machine, as NumPy's do not.

use leapstream::internal::{exp_of_all, log_of_all, normal_quantile_of_all};
use leapstream::multivariate::BrownianPath;
use numpy::{PyReadonlyArray1, PyReadonlyArrayDyn, PyReadwriteArray1, PyReadwriteArrayDyn};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::transaction::released;

/// Writes the named function of each value to an array of the same size.
#[pyfunction]
pub fn apply(
    py: Python<'_>,
    name: &str,
    values: PyReadonlyArrayDyn<'_, f64>,
    mut out: PyReadwriteArrayDyn<'_, f64>,
) -> PyResult<()> {
    // A part is still in the L1 cache when the function gets to it.
    const PART: usize = 1 << 11;
    let function = match name {
        "exp" => exp_of_all,
        "log" => log_of_all,
        "normal_quantile" => normal_quantile_of_all,
        _ => return Err(PyValueError::new_err(format!("there is no function {name}"))),
    };
    let (values, out) = (values.as_slice()?, out.as_slice_mut()?);
    released(py, out.len(), || {
        for (part, given) in out.chunks_mut(PART).zip(values.chunks(PART)) {
            part.copy_from_slice(given);
            function(part);
        }
        Ok(())
    })
}

/// Turns rows of standard normals into Brownian paths.
#[pyfunction]
pub fn bridge(
    py: Python<'_>,
    times: PyReadonlyArray1<'_, f64>,
    normals: PyReadonlyArrayDyn<'_, f64>,
    mut out: PyReadwriteArrayDyn<'_, f64>,
) -> PyResult<()> {
    let (times, normals, out) = (times.as_slice()?, normals.as_slice()?, out.as_slice_mut()?);
    released(py, out.len(), || BrownianPath::new(times)?.transform(normals, out))
}

/// Raises each base to its exponent in place. With `less_one`, bases and results are both held less 1. Unlike NumPy's
/// `power`, it has the same bits on every machine.
#[pyfunction]
pub fn raise_to(
    mut bases: PyReadwriteArray1<'_, f64>,
    exponents: PyReadonlyArray1<'_, f64>,
    less_one: bool,
) -> PyResult<()> {
    for (base, &exponent) in bases.as_slice_mut()?.iter_mut().zip(exponents.as_slice()?) {
        *base =
            if less_one { libm::expm1(libm::log1p(*base) * exponent) } else { libm::pow(*base, exponent) };
    }
    Ok(())
}
