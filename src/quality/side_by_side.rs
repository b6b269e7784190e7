//! A map on rayon's threads. Each closure that rayon gets has all its machinery compiled again, so this gives it just one.

use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

/// The value of each index below `count`.
pub fn side_by_side<R: Send>(count: usize, value_of: impl Fn(usize) -> R + Sync) -> Vec<R> {
    let slots: Vec<Mutex<Option<R>>> = (0..count).map(|_| Mutex::new(None)).collect();
    for_each(count, &|index| {
        *slots[index].lock().unwrap_or_else(PoisonError::into_inner) = Some(value_of(index))
    });
    slots.into_iter().filter_map(|slot| slot.into_inner().unwrap_or_else(PoisonError::into_inner)).collect()
}

fn for_each(count: usize, work: &(dyn Fn(usize) + Sync)) {
    (0..count).into_par_iter().for_each(work);
}
