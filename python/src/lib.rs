//! The native half of the Python package: a thin layer over the crate's public API.

mod arrays;
mod battery;
mod call;
mod callback;
mod cursor;
mod each;
mod estimate;
mod families;
mod fill;
mod foreign;
mod inversion;
mod items;
mod jitted;
mod orders;
mod quantiles;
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
        arrays::{apply, bridge, raise_to},
        battery::{Battery, Figure},
        each::{fill_each, mark_refused, stand_in},
        estimate::estimate,
        families::catalogue,
        fill::{Table, fill, fill_region, skip},
        foreign::{aligned::empty, capsule::attach, numba::addresses_for_numba},
        inversion::invert,
        items::{fill_items, fill_items_each, key_of_items},
        jitted::item_layout,
        orders::{choose, choose_weighted, fill_categories, shuffle},
        rows::{
            fill_dirichlet, fill_multinomial, fill_multivariate_hypergeometric, fill_multivariate_normal,
            plain_multinomial,
        },
        stream::{Stream, describe},
    };

    #[pymodule_init]
    fn init(module: &Bound<'_, PyModule>) -> PyResult<()> {
        leapstream::internal::threads::use_own(None);
        module.add("__version__", env!("CARGO_PKG_VERSION"))
    }
}
