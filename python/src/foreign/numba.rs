//! The function that compiled code calls when an item has no draw ready.

use std::ffi::{c_int, c_void};
use std::sync::{Mutex, PoisonError};

use pyo3::ffi;
use pyo3::prelude::*;

use crate::jitted::{BUFFERS, Header, LONGEST, Request, SLOTS};

/// The first refusal that has not been reported yet.
static REFUSAL: Mutex<Option<String>> = Mutex::new(None);

/// Gives the slot that now holds the draw, or a number past the slots if the parameters are refused.
unsafe extern "C" fn refill(item: *mut u64, family: u64, a: u64, b: u64, c: u64, d: u64) -> u64 {
    // SAFETY: `leapstream.numba` passes an item's words, whose header it has written, and only one thread uses an item.
    // Numba may leave the buffers as they came from the allocator, so they are only written to, through a pointer.
    let (header, samples) = unsafe { (&mut *item.cast::<Header>(), item.add(BUFFERS)) };
    let write = |slot: usize, first: usize, drawn: &[u64]| {
        assert!(slot < SLOTS && first + drawn.len() <= LONGEST);
        // SAFETY: the item has that many buffers of that length after its header.
        unsafe { samples.add(slot * LONGEST + first).copy_from_nonoverlapping(drawn.as_ptr(), drawn.len()) };
    };
    header.refill(Request { family, parameters: [a, b, c, d] }, write).unwrap_or_else(|error| {
        let mut refusal = REFUSAL.lock().unwrap_or_else(PoisonError::into_inner);
        // SAFETY: any thread may add a pending call, with or without the GIL.
        if refusal.is_none() && unsafe { ffi::Py_AddPendingCall(Some(report), std::ptr::null_mut()) } == 0 {
            *refusal = Some(error.to_string());
        }
        SLOTS
    }) as u64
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
pub fn address_of_refill() -> usize {
    (refill as *const ()).addr()
}
