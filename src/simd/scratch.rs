//! Room that each thread keeps for a kernel. Clearing it on the stack would take longer than a small fill.

use bytemuck::Pod;

use super::machine::out::CACHE_LINE_BYTES;

/// Lends `$work` this thread's `$type`, which starts on a cache line and is at first all zeros.
///
/// macOS does not give a thread-local more than 16 bytes of alignment, whatever its type asks for. So the room is
/// plain words, with a line to spare.
macro_rules! with_scratch {
    ($type:ty, $work:expr) => {{
        use $crate::simd::scratch::{on_cache_line, words_for};
        thread_local! {
            static ROOM: std::cell::RefCell<[u64; words_for::<$type>()]> = const { std::cell::RefCell::new([0; _]) };
        }
        ROOM.with_borrow_mut(
            #[inline(always)]
            |room| $work(on_cache_line::<$type>(room)),
        )
    }};
}
pub(crate) use with_scratch;

pub const fn words_for<T>() -> usize {
    (size_of::<T>() + CACHE_LINE_BYTES).div_ceil(size_of::<u64>())
}

#[inline(always)]
pub fn on_cache_line<T: Pod>(room: &mut [u64]) -> &mut T {
    let bytes: &mut [u8] = bytemuck::cast_slice_mut(room);
    let start = bytes.as_ptr().addr().wrapping_neg() % CACHE_LINE_BYTES;
    bytemuck::from_bytes_mut(&mut bytes[start..][..size_of::<T>()])
}
