//! New arrays that start at a cache line, where no store of a whole vector straddles two.
//!
//! A view of a longer array would not own its data, so it could not be resized. Instead NumPy makes the array with a memory
//! handler of ours. That asks NumPy's own handler for a little more, and keeps a note just before the aligned place.

use std::ffi::c_void;
use std::ptr::{self, NonNull};

use pyo3::ffi;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::PyCapsule;

const LINE: usize = 64;
const EXTRA: usize = LINE + size_of::<Note>();
/// The places of `PyDataMem_SetHandler` and `PyDataMem_DefaultHandler` in NumPy's table, since version 1.22.
const SET_HANDLER: usize = 304;
const DEFAULT_HANDLER: usize = 306;

/// `PyDataMem_Handler` of `numpy/ndarraytypes.h`.
#[repr(C)]
struct Handler {
    name: [u8; 127],
    version: u8,
    /// In ours, it points to NumPy's handler.
    context: *mut c_void,
    malloc: unsafe extern "C" fn(*mut c_void, usize) -> *mut u8,
    calloc: unsafe extern "C" fn(*mut c_void, usize, usize) -> *mut u8,
    realloc: unsafe extern "C" fn(*mut c_void, *mut u8, usize) -> *mut u8,
    free: unsafe extern "C" fn(*mut c_void, *mut u8, usize),
}

#[derive(Clone, Copy)]
struct Note {
    block: *mut u8,
    size: usize,
}

unsafe extern "C" fn malloc(context: *mut c_void, size: usize) -> *mut u8 {
    // SAFETY: the context is NumPy's static handler. The block has room for a note, the way to a line, and `size` bytes.
    unsafe {
        let usual = &*context.cast::<Handler>();
        let block =
            size.checked_add(EXTRA).map_or(ptr::null_mut(), |whole| (usual.malloc)(usual.context, whole));
        if block.is_null() {
            return block;
        }
        let data = block.add(EXTRA - (block.addr() + EXTRA) % LINE);
        data.cast::<Note>().sub(1).write(Note { block, size });
        data
    }
}

unsafe extern "C" fn calloc(context: *mut c_void, count: usize, each: usize) -> *mut u8 {
    let size = count.saturating_mul(each);
    // SAFETY: as for `malloc`, whose result has `size` bytes unless it is null.
    unsafe { NonNull::new(malloc(context, size)).inspect(|data| data.write_bytes(0, size)) }
        .map_or(ptr::null_mut(), NonNull::as_ptr)
}

unsafe extern "C" fn realloc(context: *mut c_void, old: *mut u8, size: usize) -> *mut u8 {
    // SAFETY: NumPy passes null or what `malloc` gave, whose note has its size. The two blocks are distinct.
    unsafe {
        let new = malloc(context, size);
        if !new.is_null() && !old.is_null() {
            new.copy_from_nonoverlapping(old, size.min(old.cast::<Note>().sub(1).read().size));
            free(context, old, 0);
        }
        new
    }
}

unsafe extern "C" fn free(context: *mut c_void, data: *mut u8, _: usize) {
    if !data.is_null() {
        // SAFETY: as for `realloc`. NumPy's handler gets back its own block and size.
        unsafe {
            let (usual, Note { block, size }) =
                (&*context.cast::<Handler>(), data.cast::<Note>().sub(1).read());
            (usual.free)(usual.context, block, size + EXTRA);
        }
    }
}

struct Handlers {
    /// Sets the handler of the thread's context, and gives the one before.
    set: unsafe extern "C" fn(*mut ffi::PyObject) -> *mut ffi::PyObject,
    usual: Py<PyAny>,
    ours: Py<PyAny>,
    empty: Py<PyAny>,
}

impl Handlers {
    fn new(py: Python<'_>) -> PyResult<Self> {
        let empty = py.import("numpy")?.getattr("empty")?;
        let core = py.import("numpy._core.multiarray").or_else(|_| py.import("numpy.core.multiarray"))?;
        let table = core
            .getattr("_ARRAY_API")?
            .cast_into::<PyCapsule>()?
            .pointer_checked(None)?
            .cast::<*mut c_void>();
        // SAFETY: every supported NumPy has these entries, with these types, for as long as the process lives.
        let (set, usual) = unsafe {
            let usual = *table.add(DEFAULT_HANDLER).read().cast::<*mut ffi::PyObject>();
            (table.add(SET_HANDLER).cast().read(), Bound::from_borrowed_ptr(py, usual))
        };
        let context = usual.cast::<PyCapsule>()?.pointer_checked(Some(c"mem_handler"))?.as_ptr();
        let name = std::array::from_fn(|at| *b"leapstream_aligned".get(at).unwrap_or(&0));
        let handler =
            Box::into_raw(Box::new(Handler { name, version: 1, context, malloc, calloc, realloc, free }));
        // SAFETY: the handler is never freed, and the name is static.
        let ours = unsafe {
            Bound::from_owned_ptr_or_err(
                py,
                ffi::PyCapsule_New(handler.cast(), c"mem_handler".as_ptr(), None),
            )
        }?;
        Ok(Self { set, usual: usual.unbind(), ours: ours.unbind(), empty: empty.unbind() })
    }

    fn replace<'py>(&self, handler: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        // SAFETY: the argument is ours or one that NumPy gave, and the result is a new reference or null with an error.
        unsafe { Bound::from_owned_ptr_or_err(handler.py(), (self.set)(handler.as_ptr())) }
    }
}

/// `numpy.empty`, aligned unless the program has set a memory handler of its own.
#[pyfunction]
pub fn empty<'py>(shape: &Bound<'py, PyAny>, dtype: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
    static HANDLERS: PyOnceLock<Handlers> = PyOnceLock::new();
    let py = shape.py();
    let handlers = HANDLERS.get_or_try_init(py, || Handlers::new(py))?;
    let before = handlers.replace(handlers.ours.bind(py))?;
    if !before.is(&handlers.usual) {
        handlers.replace(&before)?;
    }
    let array = handlers.empty.bind(py).call1((shape, dtype));
    handlers.replace(&before).and(array)
}
