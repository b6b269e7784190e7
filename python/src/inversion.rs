//! Samples by inversion, of distributions that the engine refuses for quasi-random points.

use leapstream::internal::normal_quantile_of_all;
use leapstream::{Error, Result};
use numpy::PyReadwriteArray1;
use pyo3::prelude::*;

use crate::each::{Parameter, columns_of};
use crate::families::{Column, Family};
use crate::quantiles::{self, Level};
use crate::transaction::released;

/// As for the engine's quantiles, which keeps the first unscrambled point finite.
const LEAST_UNIFORM: f64 = f64::EPSILON / 4.0;
/// Signals are checked after so many.
const STEP: usize = 1 << 15;

/// Replaces each uniform by its sample.
#[pyfunction]
pub fn invert(
    py: Python<'_>,
    name: &str,
    parameters: Vec<Parameter<'_>>,
    mut uniforms: PyReadwriteArray1<'_, f64>,
) -> PyResult<()> {
    let (family, columns) = (Family::named(name)?, columns_of(&parameters)?);
    for (part, first) in uniforms.as_slice_mut()?.chunks_mut(STEP).zip((0..).step_by(STEP)) {
        released(py, part.len(), || {
            let mut normals: Vec<f64> = part.iter().map(|u| u.max(LEAST_UNIFORM)).collect();
            normal_quantile_of_all(&mut normals);
            (first..).zip(part).zip(normals).try_for_each(|((element, u), z)| {
                sample(family, &columns, element, *u, z).map(|sample| *u = sample)
            })
        })?;
        py.check_signals()?;
    }
    Ok(())
}

fn sample(family: Family, columns: &[Column<'_>], element: usize, u: f64, z: f64) -> Result<f64> {
    let (name, level) = (family.entry.0.name, Level { u: u.max(LEAST_UNIFORM), z });
    let numbers @ [first, last] = [0, columns.len() - 1].map(|at| columns[at].at(element).real());
    if family.is_discrete() {
        family.of_element::<i64>(columns, element)?;
        // A small mean is inverted by the engine.
        let (mean, p) = if name == "poisson" { (first, 0.0) } else { (first * last, last) };
        let own = family.entry.of_uniform(&numbers[..columns.len()], u);
        return Ok(own.unwrap_or_else(|| quantiles::count(mean, first, p, level)));
    }
    let refusal =
        |demand: &str, value: f64| Error::InvalidParameter(format!("{name}: {demand}, but is {value}"));
    match name {
        "gamma" if first < 0.0 => Err(refusal("shape must not be negative", first)),
        "gamma" if last < 0.0 => Err(refusal("scale must not be negative", last)),
        "gamma" => Ok(quantiles::gamma(first.abs(), level) * last),
        _ if first <= 0.0 => Err(refusal("df must be positive", first)),
        "chi-square" => Ok(2.0 * quantiles::gamma(first / 2.0, level)),
        _ => Ok(quantiles::student(first, level)),
    }
}
