//! Estimates of a Python function that takes a block of points at a time.

use std::ops::ControlFlow;
use std::sync::Arc;

use leapstream::internal::with_long_blocks;
use leapstream::simulation::Simulation;
use numpy::{PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;

use crate::callback::FirstError;
use crate::fill::Specification;
use crate::stream::Stream;
use crate::to_python;

#[derive(FromPyObject)]
pub struct Plan {
    dimensions: usize,
    points: u64,
    scramblings: Option<usize>,
    target_error: Option<f64>,
}

/// An output's count, mean, variance and standard error, and whether all its values were equal.
type Output = (u64, f64, f64, f64, bool);

/// Gives each output's estimate, and the covariances of their means. `integrand` maps flat points to flat values.
#[pyfunction]
pub fn estimate(
    stream: &Stream,
    distribution: Specification,
    plan: Plan,
    outputs: usize,
    integrand: Bound<'_, PyAny>,
    progress: Py<PyAny>,
) -> PyResult<(Vec<Output>, Vec<Vec<f64>>)> {
    let (py, integrand, failure) = (integrand.py(), integrand.unbind(), Arc::new(FirstError::default()));
    // The function holds the GIL, so other threads would only wait for it.
    let (inner, distribution) = (stream.copy(py)?.with_max_threads(1), distribution.0);
    let (Plan { dimensions, points, scramblings, target_error }, watched) = (plan, failure.clone());
    let run = || {
        let mut simulation = with_long_blocks(Simulation::new(inner, distribution, dimensions, points)?);
        if let Some(scramblings) = scramblings {
            simulation = simulation.with_scramblings(scramblings)?;
        }
        if let Some(error) = target_error {
            simulation = simulation.with_target_error(error)?;
        }
        let report = move |done, total| {
            let reported = watched.unless_failed(|py| progress.call1(py, (done, total)));
            reported.map_or(ControlFlow::Break(()), |_| ControlFlow::Continue(()))
        };
        simulation.with_progress(report).estimate_blocks(outputs, |samples: &[f64], values| {
            failure.unless_failed(|py| {
                let found = integrand.bind(py).call1((PyArray1::from_slice(py, samples),))?;
                values.copy_from_slice(found.extract::<PyReadonlyArray1<'_, f64>>()?.as_slice()?);
                Ok(())
            });
        })
    };
    let estimates = failure.or(py.detach(run).map_err(to_python))?;
    let own = estimates.outputs().iter();
    let row = |first| (0..outputs).map(|second| estimates.covariance_of_means(first, second)).collect();
    Ok((
        own.map(|own| (own.count, own.mean, own.variance, own.standard_error, own.all_values_equal))
            .collect(),
        (0..outputs).map(row).collect(),
    ))
}
