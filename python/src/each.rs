//! Fills in which each element has its own parameters.

use leapstream::internal::Argument;
use leapstream::{Error, Sample, with_sample_type};
use numpy::{
    Element, PyArrayDescr, PyArrayDyn, PyArrayMethods, PyReadonlyArrayDyn, PyReadwriteArray1, PyUntypedArray,
    PyUntypedArrayMethods,
};
use pyo3::prelude::*;

use crate::families::{Column, Family};
use crate::fill::sample_type_of;
use crate::stream::Stream;
use crate::to_python;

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
    pub fn plain(value: &Bound<'py, PyAny>, number: Option<Argument>, is_whole: bool) -> Option<Self> {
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

pub fn columns_of<'a>(parameters: &'a [Parameter<'_>]) -> PyResult<Vec<Column<'a>>> {
    parameters.iter().map(Parameter::column).collect()
}

#[pyfunction]
pub fn fill_each(
    stream: &Stream,
    name: &str,
    parameters: Vec<Parameter<'_>>,
    out: &Bound<'_, PyUntypedArray>,
) -> PyResult<()> {
    let (family, columns) = (Family::named(name)?, columns_of(&parameters)?);
    with_sample_type!(sample_type_of(out)?, T => {
        fill_as(out.py(), stream, family, &columns, out.extract::<PyReadwriteArray1<'_, T>>()?.as_slice_mut()?)
    })
}

pub fn fill_as<T: Sample>(
    py: Python<'_>,
    stream: &Stream,
    family: Family,
    columns: &[Column<'_>],
    out: &mut [T],
) -> PyResult<()> {
    if out.is_empty() {
        return Ok(());
    }
    stream.transact(py, |mut call| {
        // Releases have served these calls on the CPU, and the GPU would refuse a generator with no shader.
        call.uses_gpu = call.uses_gpu && stream.cursor().stream().generator().has_shader();
        call.in_steps((out.len(), 1), &mut |inner, mut elements| {
            if let Some(parts) = family.parts(columns, elements.clone()) {
                let Err(error) =
                    inner.fill_each(family.entry.each(&parts, T::DTYPE)?, &mut out[elements.clone()])
                else {
                    return Ok(());
                };
                elements.start += error.element().ok_or(error)?;
            }
            // This serves ranges too wide for the engine's columns, and gives a bad element its place in the whole.
            elements.try_for_each(|element| {
                let filled = family
                    .of_element(columns, element)
                    .and_then(|own| inner.fill(own, &mut out[element..=element]));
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
    parameters: Vec<Parameter<'py>>,
    out: &Bound<'py, PyUntypedArray>,
    mut marks: PyReadwriteArray1<'py, bool>,
) -> PyResult<()> {
    let (family, columns, inner) = (Family::named(name)?, columns_of(&parameters)?, stream.copy(out.py())?);
    let dtype = sample_type_of(out)?;
    let is_refused = |element| {
        let admitted = with_sample_type!(dtype, T => family.of_element::<T>(&columns, element).and_then(|own| inner.overrun(own, 0)));
        matches!(admitted, Err(Error::InvalidParameter(_)))
    };
    marks.as_slice_mut()?.iter_mut().enumerate().for_each(|(element, mark)| *mark = is_refused(element));
    Ok(())
}

/// If each of so many elements takes the same from the stream: a distribution, its dtype, and how many of its samples that is.
#[pyfunction]
pub fn stand_in<'py>(
    py: Python<'py>,
    stream: &Stream,
    name: &str,
    parameters: Vec<Parameter<'py>>,
    count: usize,
    dtype: &str,
) -> PyResult<Option<(&'static str, Bound<'py, PyArrayDescr>, usize)>> {
    let (family, columns, inner) = (Family::named(name)?, columns_of(&parameters)?, stream.copy(py)?);
    let found =
        dtype.parse().and_then(|dtype| family.stand_in(&inner, &columns, count, dtype)).map_err(to_python)?;
    Ok(found
        .map(|own| (own.distribution, with_sample_type!(own.dtype, T => numpy::dtype::<T>(py)), own.samples)))
}
