//! The native half of the Python package: a thin layer over the crate's public API.

mod battery;
mod call;
mod capsule;
mod cursor;
mod each;
mod families;
mod fill;
mod orders;
mod rows;
mod scaled;
mod stream;
mod transaction;

use pyo3::exceptions::{PyMemoryError, PyOSError, PyRuntimeError, PyValueError};
use pyo3::prelude::*;

fn to_python(error: leapstream::Error) -> PyErr {
    match error {
        leapstream::Error::Gpu(message) => PyRuntimeError::new_err(message),
        leapstream::Error::Entropy(message) => PyOSError::new_err(message),
        other if other.is_out_of_memory() => PyMemoryError::new_err(other.to_string()),
        other => PyValueError::new_err(other.to_string()),
    }
}

fn bad_json(error: serde_json::Error) -> PyErr {
    PyValueError::new_err(leapstream::internal::printable(&error.to_string()))
}

#[pymodule]
mod _native {
    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::{
        battery::Battery,
        call::draw,
        capsule::attach,
        each::{fill_each, mark_refused, raise_to, stand_in},
        families::catalogue,
        fill::{fill, fill_region, skip},
        orders::{choose, choose_weighted, fill_categories, shuffle},
        rows::{fill_dirichlet, fill_multinomial, fill_multivariate_normal},
        stream::{Stream, describe},
    };

    #[pymodule_init]
    fn init(module: &Bound<'_, PyModule>) -> PyResult<()> {
        leapstream::internal::threads::use_own(None);
        module.add("__version__", env!("CARGO_PKG_VERSION"))
    }
}
