//! Keeps the compiler from reordering a kernel's chains on AVX2.
//!
//! To save registers it finishes one vector's polynomial before it starts the next one's, and the
//! processor runs out of independent work. AVX-512 measures the same either way.

use fearless_simd::prelude::*;

/// The same vector. Calls stay in the order in which they are written, and cost no instruction.
#[inline(always)]
pub fn in_order<S: Simd>(vector: S::u32s) -> S::u32s {
    #[cfg(target_arch = "x86_64")]
    if let Ok(bits) = bytemuck::try_pod_read_unaligned(bytemuck::cast_slice(vector.as_slice())) {
        // SAFETY: a native vector of 32 bytes exists only with the token of AVX2.
        let bits = unsafe { through_register(bits) };
        return S::u32s::from_slice(vector.token(), bytemuck::cast_slice(&[bits]));
    }
    vector
}

#[cfg(target_arch = "x86_64")]
#[inline]
#[target_feature(enable = "avx")]
fn through_register(mut bits: core::arch::x86_64::__m256i) -> core::arch::x86_64::__m256i {
    // SAFETY: there is no instruction.
    unsafe { core::arch::asm!("/* {} */", inout(ymm_reg) bits, options(nomem, nostack, preserves_flags)) };
    bits
}
