//! NEON.

use core::arch::aarch64::vmovn_u64;

use fearless_simd::prelude::*;
use fearless_simd::{Neon, kernel, u64x2};

use super::Isa;
use crate::simd::machine::multiply::widening_product;

impl Isa for Neon {
    const FUSED: bool = true;
    const CONVERTS_WIDE: bool = true;

    #[inline(always)]
    fn mul_low_halves(a: Self::u64s, b: Self::u64s) -> Self::u64s {
        kernel!(
            #[inline(always)]
            fn multiply(simd: Neon, a: u64x2<Neon>, b: u64x2<Neon>) -> u64x2<Neon> {
                widening_product(vmovn_u64(a.into()), vmovn_u64(b.into())).simd_into(simd)
            }
        );
        multiply(a.simd, a, b)
    }
}
