//! NumPy's C interface to a bit generator.

use std::ffi::c_void;

use pyo3::exceptions::PyTypeError;
use pyo3::ffi;
use pyo3::prelude::*;
use pyo3::types::PyCapsule;

use crate::cursor::Kind;
use crate::stream::Stream;

/// `bitgen_t` of `numpy/random/bitgen.h`.
#[repr(C)]
struct BitGen {
    state: *const c_void,
    next_uint64: unsafe extern "C" fn(*const c_void) -> u64,
    next_uint32: unsafe extern "C" fn(*const c_void) -> u32,
    next_double: unsafe extern "C" fn(*const c_void) -> f64,
    next_raw: unsafe extern "C" fn(*const c_void) -> u64,
}

macro_rules! callback {
    ($kind:expr, $type:ty, $convert:expr) => {{
        unsafe extern "C" fn next(state: *const c_void) -> $type {
            // SAFETY: `attach` made this pointer from a stream, which Python never moves or lends mutably, and which
            // the capsule keeps alive. NumPy's contract has callers keep that. The stream's own mutex serves those
            // that take no lock, as numba does.
            let stream = unsafe { &*state.cast::<Stream>() };
            $convert(stream.cursor().next($kind))
        }
        next
    }};
}

unsafe extern "C" fn release_stream(capsule: *mut ffi::PyObject) {
    // SAFETY: Python calls this once, with the GIL, for a capsule whose context is the reference that `attach` gave it.
    unsafe { ffi::Py_XDECREF(ffi::PyCapsule_GetContext(capsule).cast()) };
}

/// Makes a new bit generator's capsule draw from the stream, which the capsule then keeps for life.
#[pyfunction]
pub fn attach(stream: &Bound<'_, Stream>, capsule: &Bound<'_, PyCapsule>) -> PyResult<()> {
    let place = capsule.pointer_checked(Some(c"BitGenerator"))?.cast::<BitGen>();
    // SAFETY: a capsule with this name points to a `bitgen_t`, whose state NumPy starts as null. The GIL is held.
    let is_new =
        unsafe { place.as_ref().state.is_null() && ffi::PyCapsule_GetDestructor(capsule.as_ptr()).is_none() };
    if !is_new {
        return Err(PyTypeError::new_err("this bit generator is already in use"));
    }
    let functions = BitGen {
        state: std::ptr::from_ref(stream.get()).cast(),
        next_uint64: callback!(Kind::DoubleWord, u64, std::convert::identity),
        next_uint32: callback!(Kind::Word, u32, |bits| bits as u32),
        next_double: callback!(Kind::Uniform, f64, f64::from_bits),
        next_raw: callback!(Kind::Output, u64, std::convert::identity),
    };
    // SAFETY: nothing can have drawn from a `bitgen_t` with no state. The capsule is valid, so neither call fails, and
    // its destructor gives up the reference that it gets here.
    unsafe {
        ffi::PyCapsule_SetContext(capsule.as_ptr(), stream.clone().into_ptr().cast());
        ffi::PyCapsule_SetDestructor(capsule.as_ptr(), Some(release_stream));
        place.write(functions);
    }
    Ok(())
}
