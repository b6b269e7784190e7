//! Geometric counts: one logarithm each.

use crate::distribution::geometric::Geometric;
use crate::distribution::sample::Whole;
use crate::simd::isa::Isa;
use crate::simd::loops::map_feed;
use crate::simd::machine::out::Out;
use crate::simd::pack::{F64, U64};
use crate::simd::{Feed, Kernel};

impl<T: Whole> Kernel<T> for Geometric {
    fn effort(&self) -> u64 {
        3
    }

    fn fill(&self, feed: Feed<'_>, out: Out<'_, T>) {
        fill(*self, feed, size_of::<T>() == 8, out.cast());
    }
}

fn fill(geometric: Geometric, mut feed: Feed<'_>, is_wide: bool, out: Out<'_, u32>) {
    if is_wide {
        map_feed!(feed as f64 => out.cast(), K = [4, 4], |u: F64<_, K>| counts(&geometric, u));
    } else {
        map_feed!(feed as f64 => out, K = [2, 2], |(early, late): (F64<_, K>, F64<_, K>)| {
            counts(&geometric, early).low_halves(counts(&geometric, late))
        });
    }
}

/// Counts are below 2^52, so their sum with that holds them in its low bits.
#[inline(always)]
fn counts<S: Isa, const K: usize>(geometric: &Geometric, uniforms: F64<S, K>) -> U64<S, K> {
    (geometric.trials(uniforms) + (1u64 << 52) as f64).to_bits() & ((1 << 52) - 1)
}
