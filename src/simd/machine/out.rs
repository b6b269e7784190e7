//! Where a kernel's loop puts its vectors, and with which instructions.

#[cfg(target_arch = "x86_64")]
use core::arch::x86_64::*;
use std::marker::PhantomData;

use bytemuck::Pod;
use fearless_simd::prelude::*;

pub const CACHE_LINE_BYTES: usize = 64;

#[derive(Clone, Copy, PartialEq)]
enum Stores {
    Plain,
    /// Each store asks for a line further on, which then arrives while the loop computes.
    Prefetching,
    /// Aligned vectors bypass the cache, so that their lines are never read from memory.
    Streaming,
}

/// The part of a destination that is still to be written.
///
/// It is used up from the front and cannot be copied, so nothing can touch an element that has been
/// streamed before [`Out::streaming`] has fenced it.
pub struct Out<'a, T> {
    rest: &'a mut [T],
    stores: Stores,
    /// A fence covers only its own thread's stores.
    stays_on_this_thread: PhantomData<*const ()>,
}

impl<'a, T: Pod> Out<'a, T> {
    #[inline(always)]
    fn new(rest: &'a mut [T], stores: Stores) -> Self {
        Self { rest, stores, stays_on_this_thread: PhantomData }
    }

    /// For a destination that is in the nearest cache.
    pub fn plain(slice: &'a mut [T]) -> Self {
        Self::new(slice, Stores::Plain)
    }

    pub fn prefetching(slice: &'a mut [T]) -> Self {
        Self::new(slice, Stores::Prefetching)
    }

    /// Lets `fill` write the slice past the cache.
    pub fn streaming(slice: &mut [T], fill: impl FnOnce(Out<'_, T>)) {
        // A `fill` that panics is fenced too.
        struct Fence;
        impl Drop for Fence {
            fn drop(&mut self) {
                // SAFETY: every x86-64 processor has SSE.
                #[cfg(target_arch = "x86_64")]
                unsafe {
                    _mm_sfence()
                };
            }
        }
        let _fence = Fence;
        fill(Out::new(slice, Stores::Streaming));
    }

    pub fn is_streaming(&self) -> bool {
        self.stores == Stores::Streaming
    }

    pub fn len(&self) -> usize {
        self.rest.len()
    }

    pub fn is_empty(&self) -> bool {
        self.rest.is_empty()
    }

    /// Splits off the first `count` elements, or all if there are fewer.
    #[inline(always)]
    pub fn take(&mut self, count: usize) -> Self {
        let count = count.min(self.len());
        let (front, rest) = std::mem::take(&mut self.rest).split_at_mut(count);
        self.rest = rest;
        Self::new(front, self.stores)
    }

    /// Successive parts of `length` elements; the last may be shorter. The iterator holds the whole `Out`, so it too
    /// stays on this thread.
    pub fn blocks(mut self, length: usize) -> impl Iterator<Item = Self> {
        assert!(length > 0);
        std::iter::from_fn(move || (!self.is_empty()).then(|| self.take(length)))
    }

    #[inline(always)]
    pub fn cast<U: Pod>(self) -> Out<'a, U> {
        Out::new(bytemuck::cast_slice_mut(self.rest), self.stores)
    }

    /// The same elements, for a first pass that another will correct. So its stores do not stream.
    pub fn cached(&mut self) -> Out<'_, T> {
        let stores = if self.is_streaming() { Stores::Prefetching } else { self.stores };
        Out::new(self.rest, stores)
    }

    /// The elements, for ordinary stores.
    #[inline(always)]
    pub fn into_slice(self) -> &'a mut [T] {
        self.rest
    }

    /// Writes the next elements, of which there must be enough.
    #[inline(always)]
    pub fn put<S: Simd, const K: usize>(&mut self, vectors: [S::u32s; K]) {
        let lanes = <S::u32s as SimdBase<S>>::LEN;
        let (front, rest) = std::mem::take(&mut self.rest).split_at_mut(K * lanes * 4 / size_of::<T>());
        let words: &mut [u32] = &mut bytemuck::cast_slice_mut(front)[..K * lanes];
        self.rest = rest;
        // ARM's cores see a run of stores for themselves, and stream it.
        #[cfg(target_arch = "x86_64")]
        if self.stores != Stores::Plain {
            if self.stores == Stores::Streaming && words.as_ptr().addr().is_multiple_of(4 * lanes) {
                for k in 0..K {
                    // SAFETY: the place is a vector long, and aligned to that. It has left `rest`, and
                    // the borrow that it came from lasts until the fence in `streaming`.
                    unsafe { stream::<S>(vectors[k], words[k * lanes..].as_mut_ptr()) };
                }
                return;
            }
            prefetch_beyond(words);
        }
        for k in 0..K {
            vectors[k].store_slice(&mut words[k * lanes..][..lanes]);
        }
    }
}

/// Asks for as many lines as `words` covers, far enough on to hide the latency of memory.
#[cfg(target_arch = "x86_64")]
#[inline(always)]
fn prefetch_beyond(words: &[u32]) {
    const DISTANCE_BYTES: usize = 4096;
    for line in 0..size_of_val(words).div_ceil(CACHE_LINE_BYTES) {
        let address = words.as_ptr().wrapping_byte_add(DISTANCE_BYTES + line * CACHE_LINE_BYTES);
        // SAFETY: every x86-64 processor has SSE, and a prefetch of any address is only a hint.
        unsafe { _mm_prefetch::<_MM_HINT_T0>(address.cast()) };
    }
}

/// # Safety
/// `place` must be writable and aligned for the vector, and not be accessed again before a fence.
#[cfg(target_arch = "x86_64")]
#[inline(always)]
unsafe fn stream<S: Simd>(vector: S::u32s, place: *mut u32) {
    use bytemuck::pod_read_unaligned as read;
    let bytes: &[u8] = bytemuck::cast_slice(vector.as_slice());
    // SAFETY: the caller vouches for the place. A native vector of 64 bytes exists only with the token
    // of AVX-512, and one of 32 only with that of AVX2.
    unsafe {
        match bytes.len() {
            64 => _mm512_stream_si512(place.cast(), read(bytes)),
            32 => _mm256_stream_si256(place.cast(), read(bytes)),
            _ => _mm_stream_si128(place.cast(), read(bytes)),
        }
    }
}
