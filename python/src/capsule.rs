//! NumPy's C interface to a bit generator. This file has all the package's `unsafe`.

#![allow(unsafe_code)]

use std::ffi::c_void;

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
            // its bit generator keeps. NumPy's contract has callers keep that alive. The stream's own mutex
            // serves those that take no lock, as numba does.
            let stream = unsafe { &*state.cast::<Stream>() };
            $convert(stream.cursor().next($kind))
        }
        next
    }};
}

/// Makes a new bit generator's capsule draw from the stream, which the bit generator must keep for life.
#[pyfunction]
pub fn attach(stream: &Bound<'_, Stream>, capsule: &Bound<'_, PyCapsule>) -> PyResult<()> {
    let place = capsule.pointer_checked(Some(c"BitGenerator"))?.cast::<BitGen>();
    let functions = BitGen {
        state: std::ptr::from_ref(stream.get()).cast(),
        next_uint64: callback!(Kind::DoubleWord, u64, std::convert::identity),
        next_uint32: callback!(Kind::Word, u32, |bits| bits as u32),
        next_double: callback!(Kind::Uniform, f64, f64::from_bits),
        next_raw: callback!(Kind::Output, u64, std::convert::identity),
    };
    // SAFETY: a capsule with this name points to a `bitgen_t`. It lies in the bit generator that is being
    // built, which no other code can have yet.
    unsafe { place.write(functions) };
    Ok(())
}
