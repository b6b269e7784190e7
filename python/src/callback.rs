//! Calls back into Python from the engine, which cannot pass on an exception.

use std::sync::OnceLock;

use pyo3::prelude::*;

/// The first exception of some calls.
#[derive(Default)]
pub struct FirstError(OnceLock<PyErr>);

impl FirstError {
    /// Makes a call, unless one has failed.
    pub fn unless_failed<R>(&self, call: impl FnOnce(Python<'_>) -> PyResult<R>) -> Option<R> {
        if self.0.get().is_some() {
            return None;
        }
        Python::attach(call).map_err(|error| self.0.set(error)).ok()
    }

    /// The exception, if there was one, in place of what the engine made of it.
    pub fn or<R>(&self, result: PyResult<R>) -> PyResult<R> {
        self.0.get().map_or(result, |error| Err(Python::attach(|py| error.clone_ref(py))))
    }
}
