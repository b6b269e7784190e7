//! Keeps the compiler from reordering a kernel's chains on AVX2 and AVX-512.
//!
//! To save registers it finishes one vector's polynomial before it starts the next one's, and the
//! processor runs out of independent work.

use fearless_simd::prelude::*;

/// The same vector. Calls stay in the order in which they are written, and cost no instruction.
#[inline(always)]
pub fn in_order<S: Simd>(vector: S::u32s) -> S::u32s {
    #[cfg(target_arch = "x86_64")]
    macro_rules! pass_through {
        ($register:ident, $bits:ident, $feature:literal) => {{
            #[inline]
            #[target_feature(enable = $feature)]
            fn through_register(mut bits: core::arch::x86_64::$bits) -> core::arch::x86_64::$bits {
                // SAFETY: there is no instruction.
                unsafe { core::arch::asm!("/* {} */", inout($register) bits, options(nomem, nostack, preserves_flags)) };
                bits
            }
            if let Ok(bits) = bytemuck::try_pod_read_unaligned(bytemuck::cast_slice(vector.as_slice())) {
                // SAFETY: a native vector of this size exists only with a token that has the feature.
                let bits = unsafe { through_register(bits) };
                return S::u32s::from_slice(vector.token(), bytemuck::cast_slice(&[bits]));
            }
        }};
    }
    #[cfg(target_arch = "x86_64")]
    {
        pass_through!(ymm_reg, __m256i, "avx");
        pass_through!(zmm_reg, __m512i, "avx512f");
    }
    vector
}
