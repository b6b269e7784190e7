//! The functions that compiled code calls to make an item, and when that has no draw ready.

use std::ffi::{c_int, c_void};
use std::sync::atomic::Ordering::{Acquire, Release};
use std::sync::{Mutex, PoisonError};

use pyo3::ffi;
use pyo3::prelude::*;

use super::lending::new_item;
use crate::jitted::{Item, Request};

/// The first refusal that has not been reported yet.
static REFUSAL: Mutex<Option<String>> = Mutex::new(None);

/// The bits of the next sample, or all ones if it is refused.
unsafe extern "C" fn draw(item: *mut Item, kind: u64, family: u64, a: u64, b: u64, c: u64, d: u64) -> u64 {
    // SAFETY: compiled code holds a reference to the item. Only one thread may use an item at a time, and the flag keeps a
    // second out of here, and has it reported.
    let drawn = unsafe {
        if (*item).is_busy.swap(true, Acquire) {
            Err("two threads used one item at once, which spoils its other draws too; give each its own"
                .into())
        } else {
            let drawn = (*item).draw(kind as usize, Request { family, parameters: [a, b, c, d] });
            (*item).is_busy.store(false, Release);
            drawn.map_err(|error| error.to_string())
        }
    };
    drawn.unwrap_or_else(|reason| {
        let mut refusal = REFUSAL.lock().unwrap_or_else(PoisonError::into_inner);
        // SAFETY: any thread may add a pending call, with or without the GIL.
        if refusal.is_none() && unsafe { ffi::Py_AddPendingCall(Some(report), std::ptr::null_mut()) } == 0 {
            *refusal = Some(reason);
        }
        u64::MAX
    })
}

/// An exception in one of `prange`'s threads would be lost, so the main thread warns once it runs Python code again.
extern "C" fn report(_: *mut c_void) -> c_int {
    let reason = REFUSAL.lock().unwrap_or_else(PoisonError::into_inner).take();
    Python::attach(|py| {
        let warned = py.import("leapstream.numba").and_then(|module| module.call_method1("_warn", (reason,)));
        warned.map_or_else(|error| (error.restore(py), -1).1, |_| 0)
    })
}

#[pyfunction]
pub fn addresses_for_numba() -> [usize; 2] {
    [(new_item as *const ()).addr(), (draw as *const ()).addr()]
}
