//! C's pointers, as types that check all that can be checked.
//!
//! None can be made in Rust, so each comes from C, whose caller has promised in leapstream.h that it is null or points to what
//! its type says for the length of the call, and that no other thread writes there meanwhile.

use std::ffi::{CStr, c_char, c_void};
use std::ops::Range;

use crate::status::{Failure, Result};

fn expect_usable<T>(name: &str, pointer: *const T, count: usize) -> Result {
    let fault = match pointer {
        _ if pointer.is_null() => "is null",
        _ if !pointer.is_aligned() => "is not aligned for its type",
        _ if count > (isize::MAX as usize).min(usize::MAX - pointer.addr()) / size_of::<T>() => {
            "has a count that no array can have; it may have been negative"
        }
        _ => return Ok(()),
    };
    Err(Failure::bad_argument(format!("{name} {fault}")))
}

/// `const T *`, to one value or an array.
#[repr(transparent)]
pub struct Given<T>(*const T);

impl<T> Given<T> {
    pub fn is_null(&self) -> bool {
        self.0.is_null()
    }

    pub fn one(&self, name: &str) -> Result<&T> {
        self.array(name, 1).map(|array| &array[0])
    }

    /// An empty array can be null.
    pub fn array(&self, name: &str, count: usize) -> Result<&[T]> {
        if count == 0 {
            return Ok(&[]);
        }
        expect_usable(name, self.0, count)?;
        // SAFETY: the caller's promise, and `Place::array` refuses to write where this is read.
        Ok(unsafe { std::slice::from_raw_parts(self.0, count) })
    }
}

impl Given<c_char> {
    pub fn text(&self, name: &str) -> Result<&str> {
        expect_usable(name, self.0, 1)?;
        // SAFETY: the caller's promise, which for text includes its final 0.
        let text = unsafe { CStr::from_ptr(self.0) };
        text.to_str().map_err(|_| Failure::bad_argument(format!("{name} is not UTF-8")))
    }
}

/// `T *`, to a value that the call changes.
#[repr(transparent)]
pub struct Changed<T>(*mut T);

impl<T> Changed<T> {
    pub fn get(&mut self, name: &str) -> Result<&mut T> {
        expect_usable(name, self.0, 1)?;
        // SAFETY: the caller's promise. No call takes a second pointer to such a type.
        Ok(unsafe { &mut *self.0 })
    }

    /// Frees what [`Place::hand_over`] gave.
    pub fn free(self) {
        if !self.0.is_null() {
            // SAFETY: the caller has promised that it came from there, and is not used again.
            drop(unsafe { Box::from_raw(self.0) });
        }
    }
}

/// `T *`, to room for a result.
#[repr(transparent)]
pub struct Place<T>(*mut T);

impl<T: Copy> Place<T> {
    pub fn write(&mut self, name: &str, values: &[T]) -> Result {
        expect_usable(name, self.0, values.len())?;
        // SAFETY: the caller's promise of room for them. The values are ours, so they lie elsewhere.
        unsafe { self.0.copy_from_nonoverlapping(values.as_ptr(), values.len()) };
        Ok(())
    }
}

impl<T> Place<*mut T> {
    /// Writes a pointer to a new object, or null if that cannot be made.
    pub fn hand_over(&mut self, make: impl FnOnce() -> Result<T>) -> Result {
        const NAME: &str = "the place for the result";
        self.write(NAME, &[std::ptr::null_mut()])?;
        self.write(NAME, &[Box::into_raw(Box::new(make()?))])
    }
}

impl Place<c_void> {
    /// Room for samples, which must not overlap what the call reads.
    pub fn array<T: leapstream::Sample>(&mut self, count: usize, read: &[Range<usize>]) -> Result<&mut [T]> {
        if count == 0 {
            return Ok(&mut []);
        }
        expect_usable("out", self.0.cast::<T>(), count)?;
        let own = self.0.addr()..self.0.addr() + count * size_of::<T>();
        if read.iter().any(|other| other.start < own.end && own.start < other.end) {
            return Err(Failure::bad_argument("out overlaps a list or the items' numbers".into()));
        }
        // SAFETY: the caller's promise of room, which nothing else in the call refers to. Any bits are a sample, and the
        // compiler cannot see whether C has written them.
        Ok(unsafe { std::slice::from_raw_parts_mut(self.0.cast(), count) })
    }
}

pub fn addresses<T>(array: &[T]) -> Range<usize> {
    array.as_ptr().addr()..array.as_ptr().addr() + size_of_val(array)
}
