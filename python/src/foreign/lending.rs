//! Lends items to numba's compiled code, which counts its references to them.
//!
//! The simple way is to have numba manage each new item, but that allocation takes longer than a few draws do. So each
//! thread keeps a reference of its own to a few items, and lends one again once that reference is the only one left.

use std::cell::RefCell;
use std::ffi::c_void;
use std::ptr::NonNull;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::{Acquire, Relaxed};

use crate::jitted::Item;

/// A loop can make its items from a few keys or steps in turn, and each has an item of its own.
const MOST_KEPT: usize = 4;

thread_local! {
    /// In the order in which they got their key and step.
    static KEPT: RefCell<Vec<Kept>> = const { RefCell::new(Vec::new()) };
}

/// Numba's `MemInfo`, whose first word counts the references to it.
type Counted = NonNull<AtomicUsize>;

/// The start of `NRT_api_functions` in numba's `nrt_external.h`.
#[repr(C)]
pub struct Runtime {
    allocators: [*const c_void; 2],
    manage_memory: unsafe extern "C" fn(*mut Item, unsafe extern "C" fn(*mut Item)) -> Option<Counted>,
    acquire: *const c_void,
    release: unsafe extern "C" fn(Counted),
}

/// Gives a reference to an item. It gives null if there is no memory, or if a new `MemInfo` does not start with a count of 1.
pub extern "C" fn new_item(
    runtime: &'static Runtime,
    key: u64,
    cipher: u64,
    number: u64,
    step: u64,
) -> Option<Counted> {
    let (key, step) = ([key, cipher], step as u32);
    // Unlike `with`, `try_with` is sure to be inlined.
    let lent = KEPT.try_with(
        #[inline(always)]
        |kept| {
            let mut kept = kept.borrow_mut();
            for own in kept.iter_mut() {
                if own.idle().is_some_and(|item| item.is_of(key, step)) {
                    return own.lend(number);
                }
            }
            make_room(&mut kept, runtime, key, step)?.lend(number)
        },
    );
    lent.ok()?
}

/// An idle item for this key and step: the oldest, or a new one in its place.
#[inline(never)]
fn make_room<'a>(
    kept: &'a mut Vec<Kept>,
    runtime: &'static Runtime,
    key: [u64; 2],
    step: u32,
) -> Option<&'a mut Kept> {
    let oldest = (kept.len() == MOST_KEPT).then(|| kept.remove(0));
    let mut own = oldest.filter(Kept::is_idle).or_else(|| Kept::new(runtime))?;
    own.idle()?.move_to(key, step);
    kept.push(own);
    kept.last_mut()
}

/// A thread's own reference to an item.
struct Kept {
    runtime: &'static Runtime,
    counted: Counted,
    item: *mut Item,
}

impl Kept {
    fn new(runtime: &'static Runtime) -> Option<Self> {
        unsafe extern "C" fn free(item: *mut Item) {
            // SAFETY: numba calls this once, with the pointer below, when the last reference is gone.
            drop(unsafe { Box::from_raw(item) });
        }
        let item = Box::into_raw(Box::default());
        // SAFETY: the function takes any pointer with its destructor, on any thread.
        unsafe { (runtime.manage_memory)(item, free) }.map(|counted| Self { runtime, counted, item })
    }

    #[inline(always)]
    fn count(&self) -> &AtomicUsize {
        // SAFETY: our reference keeps it alive.
        unsafe { self.counted.as_ref() }
    }

    #[inline(always)]
    fn is_idle(&self) -> bool {
        self.count().load(Acquire) == 1
    }

    #[inline(always)]
    fn idle(&mut self) -> Option<&mut Item> {
        // SAFETY: our reference keeps it alive, and while that is the only one, no other code can reach it.
        self.is_idle().then(|| unsafe { &mut *self.item })
    }

    /// A second reference to an idle item, as the one with this number.
    #[inline(always)]
    fn lend(&mut self, number: u64) -> Option<Counted> {
        self.idle()?.turn_to(number);
        // No other thread can be counting.
        self.count().store(2, Relaxed);
        Some(self.counted)
    }
}

impl Drop for Kept {
    fn drop(&mut self) {
        // SAFETY: the reference is ours, and any thread may release one.
        unsafe { (self.runtime.release)(self.counted) }
    }
}
