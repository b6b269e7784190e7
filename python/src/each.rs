//! Fills in which each element has its own parameters.

use leapstream::{Error, with_sample_type};
use numpy::{
    Element, PyArrayDyn, PyArrayMethods, PyReadonlyArray1, PyReadonlyArrayDyn, PyReadwriteArray1,
    PyUntypedArray, PyUntypedArrayMethods,
};
use pyo3::prelude::*;

use crate::families::{Column, Drawn, Number};
use crate::fill::sample_type_of;
use crate::stream::Stream;

/// One value, or a C-ordered array with one for each element.
#[derive(FromPyObject)]
pub enum Parameter<'py> {
    Reals(PyReadonlyArrayDyn<'py, f64>),
    Signed(PyReadonlyArrayDyn<'py, i64>),
    Unsigned(PyReadonlyArrayDyn<'py, u64>),
    Whole(i64),
    Real(f64),
}

impl<'py> Parameter<'py> {
    /// The value, if it needs no conversion to be an `i64` or `f64` parameter. `number` is its value as a number.
    pub fn plain(value: &Bound<'py, PyAny>, number: Option<Number>, is_whole: bool) -> Option<Self> {
        fn array<'py, P: Element>(value: &Bound<'py, PyAny>) -> Option<PyReadonlyArrayDyn<'py, P>> {
            let array = value.cast_exact::<PyUntypedArray>().ok()?.cast::<PyArrayDyn<P>>().ok()?;
            array.try_readonly().ok().filter(|array| array.is_c_contiguous() && array.as_slice().is_ok())
        }
        match (number, is_whole) {
            (Some(number), true) => number.whole().ok()?.try_into().ok().map(Self::Whole),
            (Some(number), false) => Some(Self::Real(number.real())),
            (None, true) => array(value).map(Self::Signed),
            (None, false) => array(value).map(Self::Reals),
        }
    }

    pub fn column(&self) -> PyResult<Column<'_>> {
        Ok(match self {
            Self::Reals(array) => Column::Real(array.as_slice()?),
            Self::Signed(array) => Column::Signed(array.as_slice()?),
            Self::Unsigned(array) => Column::Unsigned(array.as_slice()?),
            Self::Whole(whole) => Column::Signed(std::slice::from_ref(whole)),
            Self::Real(real) => Column::Real(std::slice::from_ref(real)),
        })
    }
}

#[pyfunction]
pub fn fill_each(
    stream: &Stream,
    name: &str,
    first: Parameter<'_>,
    second: Parameter<'_>,
    out: &Bound<'_, PyUntypedArray>,
) -> PyResult<()> {
    let columns = [first.column()?, second.column()?];
    with_sample_type!(sample_type_of(out)?, T => {
        fill_as(out.py(), stream, name, columns, out.extract::<PyReadwriteArray1<'_, T>>()?.as_slice_mut()?)
    })
}

pub fn fill_as<T: Drawn>(
    py: Python<'_>,
    stream: &Stream,
    name: &str,
    columns: [Column<'_>; 2],
    out: &mut [T],
) -> PyResult<()> {
    if out.is_empty() {
        return Ok(());
    }
    stream.transact(py, |mut call| {
        // The GPU has these families, but takes no parameters per element.
        call.uses_gpu &= !matches!(name, "int" | "closed-int" | "lognormal");
        call.in_steps((out.len(), 1), &mut |inner, mut elements| {
            if let Some(Ok(())) =
                T::fill_each(inner, name, columns, elements.clone(), &mut out[elements.clone()])
            {
                return Ok(());
            }
            // This serves ranges too wide for the kernel, and finds a bad element's place in the whole.
            elements.try_for_each(|element| {
                let distribution = T::distribution(name, columns.map(|column| column.at(element)));
                let filled = distribution
                    .and_then(|distribution| inner.fill(&*distribution, &mut out[element..=element]));
                filled.map_err(|error| match error {
                    Error::InvalidParameter(reason) => {
                        Error::InvalidParameter(format!("element {element}: {reason}"))
                    }
                    other => other,
                })
            })
        })?;
        call.warn_if_overrun()
    })
}

/// Marks the elements of `out` whose parameters the engine does not take.
#[pyfunction]
pub fn mark_refused<'py>(
    stream: &Stream,
    name: &str,
    first: Parameter<'py>,
    second: Parameter<'py>,
    out: &Bound<'py, PyUntypedArray>,
    mut marks: PyReadwriteArray1<'py, bool>,
) -> PyResult<()> {
    let (columns, inner) = ([first.column()?, second.column()?], stream.copy(out.py())?);
    let dtype = sample_type_of(out)?;
    let is_refused = |element| {
        let admitted = with_sample_type!(dtype, T => {
            let distribution = T::distribution(name, columns.map(|column| column.at(element)));
            distribution.and_then(|distribution| inner.overrun(&*distribution, 0))
        });
        matches!(admitted, Err(Error::InvalidParameter(_)))
    };
    marks.as_slice_mut()?.iter_mut().enumerate().for_each(|(element, mark)| *mark = is_refused(element));
    Ok(())
}

/// Raises each base to its exponent in place. Unlike NumPy's `power`, it has the same bits on every machine.
#[pyfunction]
pub fn raise_to(mut bases: PyReadwriteArray1<'_, f64>, exponents: PyReadonlyArray1<'_, f64>) -> PyResult<()> {
    let pairs = bases.as_slice_mut()?.iter_mut().zip(exponents.as_slice()?);
    pairs.for_each(|(base, &exponent)| *base = libm::pow(*base, exponent));
    Ok(())
}
