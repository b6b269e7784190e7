//! Allocations whose size follows from a user's number. Where memory is short they are errors, and never abort.

use bytemuck::Zeroable;

use crate::error::{Error, Result};

/// A process that lacks this much could not report it either.
const LEAST_CHECKED_BYTES: usize = 1 << 20;

pub fn zeroed<T: Zeroable>(count: usize, purpose: &str) -> Result<Vec<T>> {
    bytemuck::try_zeroed_vec(count).map_err(|()| shortage::<T>(count, purpose))
}

/// An empty vector with room for `count` items.
pub fn reserved<T>(count: usize, purpose: &str) -> Result<Vec<T>> {
    let mut items = Vec::new();
    items.try_reserve_exact(count).map_err(|_| shortage::<T>(count, purpose))?;
    Ok(items)
}

/// Checks that there is room for `count` items, before work that allocates that much a little at a time.
pub fn expect<T>(count: usize, purpose: &str) -> Result<()> {
    if count.saturating_mul(size_of::<T>()) >= LEAST_CHECKED_BYTES {
        std::hint::black_box(reserved::<T>(count, purpose)?);
    }
    Ok(())
}

pub fn shortage<T>(count: usize, purpose: &str) -> Error {
    Error::out_of_memory(purpose, count as u128 * size_of::<T>() as u128)
}

/// Zeros for work whose size is bounded. Huge pages save a large array most of its page faults.
pub fn room<T: bytemuck::Pod>(count: usize) -> Vec<T> {
    let mut zeros = bytemuck::zeroed_vec(count);
    crate::simd::machine::pages::advise_huge_pages(bytemuck::cast_slice_mut(&mut zeros));
    zeros
}

/// The same as the capacity of an empty vector.
pub fn spare_room<T: bytemuck::Pod>(count: usize) -> Vec<T> {
    let mut empty = room(count);
    empty.clear();
    empty
}
