//! The way of a call such as `normal(0, 1, size)`.
//!
//! A plain call, whose parameters the engine takes as they are, is served here with no Python code. Any other goes
//! to `_elementwise.draw`, which has the rules for broadcasting, for unusual values and for errors.

use arrayvec::ArrayVec;
use leapstream::internal::Argument;
use leapstream::{DType, Sample, with_sample_type};
use numpy::{
    Element, PyArray1, PyArrayDescr, PyArrayDescrMethods, PyArrayDyn, PyArrayMethods, PyUntypedArray,
    PyUntypedArrayMethods,
};
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyBool, PyFloat, PyInt, PyTuple};

use crate::each::{Parameter, columns_of, fill_as};
use crate::families::Family;
use crate::fill::{fill_slice, sample_type};
use crate::foreign::aligned;
use crate::scaled::fill_scaled;
use crate::stream::Stream;

type Object<'py> = Bound<'py, PyAny>;

/// A type of NumPy's that the engine fills.
trait Drawn: Sample + Element + for<'py> IntoPyObject<'py> {}
impl<T: Sample + Element + for<'py> IntoPyObject<'py>> Drawn for T {}

/// Copying this many samples is quicker than borrowing a new array for them.
const FEW: usize = 64;
const FEWEST_ALIGNED: usize = 1 << 10;

/// Imports an object once.
macro_rules! imported {
    ($py:expr, $module:literal, $name:literal) => {{
        static OBJECT: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
        OBJECT.import($py, $module, $name)?
    }};
}

/// Draws from the named family, with NumPy's `size`, `dtype` and `out`.
#[inline]
pub fn draw<'py>(
    stream: &Bound<'py, Stream>,
    name: &str,
    parameters: &Bound<'py, PyTuple>,
    size: &Object<'py>,
    dtype: &Object<'py>,
    out: &Object<'py>,
) -> PyResult<Object<'py>> {
    let (own, is_quasi_random) = (stream.get(), stream.get().is_quasi_random);
    let name = own.name_for(name);
    let (family, mut numbers) = (Family::named(name)?, ArrayVec::<Argument, 4>::new());
    for value in parameters.iter_borrowed().take(numbers.capacity()) {
        numbers.extend(number(&value)?);
    }
    let are_numbers = numbers.len() == parameters.len();
    let is_flat = || out.is_none() && (size.is_none() || size.is_exact_instance_of::<PyInt>());
    let served = match are_numbers {
        // The general rules see whether rows are points.
        _ if is_quasi_random && !(are_numbers && is_flat()) => None,
        true => Call { stream: own, family, parameters: &numbers, size, dtype, out }.serve()?,
        false if size.is_none() && dtype.is_none() && out.is_none() => serve_arrays(own, family, parameters)?,
        false => None,
    };
    if let Some(result) = served {
        return Ok(result);
    }
    let general = imported!(stream.py(), "leapstream._elementwise", "draw");
    general.call1((stream, name, parameters, size, dtype, out))
}

/// The value of one of Python's or NumPy's numbers.
#[inline]
fn number(value: &Object<'_>) -> PyResult<Option<Argument>> {
    let py = value.py();
    Ok(if let Ok(real) = value.cast_exact::<PyFloat>() {
        Some(Argument::Real(real.value()))
    } else if value.is_exact_instance_of::<PyInt>() || value.is_instance(imported!(py, "numpy", "integer"))? {
        value.extract::<i64>().map(i128::from).or_else(|_| value.extract()).ok().map(Argument::Whole)
    } else if value.is_instance(imported!(py, "numpy", "float64"))? {
        value.extract().ok().map(Argument::Real)
    } else {
        None
    })
}

/// Whether the fill was made. What the engine refuses is left to the general rules.
#[inline]
fn unless_refused(py: Python<'_>, filled: PyResult<()>) -> PyResult<bool> {
    match filled {
        Err(error) if error.is_instance_of::<PyValueError>(py) => Ok(false),
        other => other.map(|()| true),
    }
}

/// Serves numbers and C-ordered arrays of one shape, in the types that the kernels take.
fn serve_arrays<'py>(
    stream: &Stream,
    family: Family,
    parameters: &Bound<'py, PyTuple>,
) -> PyResult<Option<Object<'py>>> {
    let (py, mut shape, mut held) = (parameters.py(), None, Vec::new());
    for (value, known) in parameters.iter().zip(family.entry.parameters()) {
        let Some(parameter) = Parameter::plain(&value, number(&value)?, known.is_whole) else {
            return Ok(None);
        };
        if let Ok(array) = value.cast::<PyUntypedArray>()
            && (array.ndim() == 0 || shape.get_or_insert_with(|| array.shape().to_vec()) != array.shape())
        {
            return Ok(None);
        }
        held.push(parameter);
    }
    let Some(shape) = shape.filter(|shape| !shape.contains(&0) && !family.is_closed) else {
        return Ok(None);
    };
    let columns = &columns_of(&held)?;
    if family.is_discrete() {
        return new_array::<i64>(py, &shape, |out| {
            unless_refused(py, fill_as(py, stream, family, columns, out))
        });
    }
    new_array::<f64>(py, &shape, |out| {
        let filled = fill_scaled(py, stream, family.entry.0.name, columns, out);
        unless_refused(py, filled.unwrap_or_else(|| fill_as(py, stream, family, columns, out)))
    })
}

fn new_array<'py, T: Drawn>(
    py: Python<'py>,
    shape: &[usize],
    fill: impl FnOnce(&mut [T]) -> PyResult<bool>,
) -> PyResult<Option<Object<'py>>> {
    filled(empty::<T>(&shape.into_bound_py_any(py)?, Some(shape.iter().product()))?, fill)
}

/// A new array, which is aligned unless it is known to be too short for that to pay.
fn empty<'py, T: Drawn>(shape: &Object<'py>, length: Option<usize>) -> PyResult<Object<'py>> {
    let (py, dtype) = (shape.py(), numpy::dtype::<T>(shape.py()));
    match length {
        Some(..FEWEST_ALIGNED) => imported!(py, "numpy", "empty").call1((shape, dtype)),
        _ => aligned::empty(shape, dtype.as_any()),
    }
}

/// Gives the array back if it is one that can be filled in place, and the fill was made.
fn filled<'py, T: Drawn>(
    array: Object<'py>,
    fill: impl FnOnce(&mut [T]) -> PyResult<bool>,
) -> PyResult<Option<Object<'py>>> {
    let borrowed = array.cast::<PyArrayDyn<T>>().ok().and_then(|array| array.try_readwrite().ok());
    let Some(mut borrowed) = borrowed else { return Ok(None) };
    let Ok(samples) = borrowed.as_slice_mut() else { return Ok(None) };
    Ok(fill(samples)?.then_some(array))
}

struct Call<'a, 'py> {
    stream: &'a Stream,
    family: Family,
    parameters: &'a [Argument],
    size: &'a Object<'py>,
    dtype: &'a Object<'py>,
    out: &'a Object<'py>,
}

impl<'py> Call<'_, 'py> {
    /// Gives nothing, and leaves the stream alone, if the call is not a plain one.
    fn serve(&self) -> PyResult<Option<Object<'py>>> {
        let (py, is_integers) = (self.size.py(), self.family.is_range());
        let dtype = if !self.dtype.is_none() {
            PyArrayDescr::new(py, self.dtype).ok()
        } else if !self.out.is_none() {
            self.out.cast::<PyUntypedArray>().ok().map(|out| out.dtype())
        } else if is_integers {
            Some(numpy::dtype::<i64>(py))
        } else {
            return if self.family.is_discrete() { self.serve_as::<i64>() } else { self.serve_as::<f64>() };
        };
        let Some(dtype) = dtype else { return Ok(None) };
        let is_narrow = is_integers && self.out.is_none() && self.fits_narrow(&dtype);
        let Some(sample_type) = (if is_narrow { Some(DType::I32) } else { sample_type(&dtype) }) else {
            return Ok(None);
        };
        let Some(result) = with_sample_type!(sample_type, T => self.serve_as::<T>()?) else {
            return Ok(None);
        };
        Ok(Some(if is_integers && self.size.is_none() && self.out.is_none() {
            // As in NumPy, it has the type that was asked for, which can be Python's `int` or `bool`.
            let is_pythons = self.dtype.is(py.get_type::<PyInt>()) || self.dtype.is(py.get_type::<PyBool>());
            if is_pythons { self.dtype.call1((result,)) } else { dtype.typeobj().call1((result,)) }?
        } else if is_narrow {
            result.call_method1("astype", (dtype,))?
        } else {
            result
        }))
    }

    /// Whether this is an integer type below 32 bits that holds the range. Those are cast from `i32`.
    fn fits_narrow(&self, dtype: &Bound<'_, PyArrayDescr>) -> bool {
        let (least, end) = match (dtype.kind(), dtype.itemsize()) {
            (b'b', _) => (0, 2),
            (b'u', bytes @ ..=2) => (0, 1 << (8 * bytes)),
            (b'i', bytes @ ..=2) => (-1 << (8 * bytes - 1), 1 << (8 * bytes - 1)),
            _ => return false,
        };
        let (Ok(low), Ok(high)) = (self.parameters[0].whole(), self.parameters[1].whole()) else {
            return false;
        };
        let most = end - i128::from(self.family.is_closed);
        least <= low && high <= most && dtype.is_native_byteorder() != Some(false)
    }

    fn serve_as<T: Drawn>(&self) -> PyResult<Option<Object<'py>>> {
        let py = self.size.py();
        let Ok(distribution) = self.family.distribution::<T>(self.parameters) else { return Ok(None) };
        let fill =
            |samples: &mut [T]| unless_refused(py, fill_slice(py, self.stream, &distribution, samples));
        if !self.out.is_none() {
            return if self.size.is_none() { filled(self.out.clone(), fill) } else { Ok(None) };
        }
        if self.size.is_none() {
            let mut sample = [T::zeroed()];
            return fill(&mut sample)?.then(|| sample[0].into_bound_py_any(py)).transpose();
        }
        let length =
            self.size.is_exact_instance_of::<PyInt>().then(|| self.size.extract::<usize>().ok()).flatten();
        if let Some(length @ ..=FEW) = length {
            let samples = &mut [T::zeroed(); FEW][..length];
            return Ok(fill(samples)?.then(|| PyArray1::from_slice(py, samples).into_any()));
        }
        empty::<T>(self.size, length).map_or(Ok(None), |array| filled(array, fill))
    }
}
