//! SSE4.2, AVX2 and AVX-512.

use core::arch::x86_64::*;

use fearless_simd::prelude::*;
use fearless_simd::{Avx2, Avx512, Sse4_2, f64x2, f64x8, kernel, u64x8};

use super::{Isa, PairTable};
use crate::distribution::math::ROUNDER;
use crate::distribution::math::exp::ROUNDER_F32;
use crate::simd::machine::order::in_order;

/// Calls an intrinsic on vectors of the named types, where the token makes that safe.
macro_rules! intrinsic {
    ($token:ident, $function:expr, ($first:ident: $result:ident $(, $other:ident: $type:ident)*)) => {{
        kernel!(
            #[inline(always)]
            fn apply(
                simd: $token,
                $first: <$token as Simd>::$result
                $(, $other: <$token as Simd>::$type)*
            ) -> <$token as Simd>::$result {
                $function($first.into() $(, $other.into())*).simd_into(simd)
            }
        );
        apply($first.simd, $first $(, $other)*)
    }};
}

/// The methods that differ between the three only in the names of their intrinsics.
macro_rules! multiplies {
    ($token:ident, $mul:ident, $shuffle:ident) => {
        #[inline(always)]
        fn mul_low_halves(a: Self::u64s, b: Self::u64s) -> Self::u64s {
            intrinsic!($token, $mul, (a: u64s, b: u64s))
        }

        #[inline(always)]
        fn swap_halves(a: Self::u64s) -> Self::u64s {
            intrinsic!($token, $shuffle::<0b10_11_00_01>, (a: u64s))
        }
    };
}

macro_rules! block_shuffles {
    ($token:ident, $low32:ident, $high32:ident, $low64:ident, $high64:ident, $pick:ident, $permute:ident) => {
        #[inline(always)]
        fn zip32(a: Self::u32s, b: Self::u32s) -> (Self::u32s, Self::u32s) {
            (intrinsic!($token, $low32, (a: u32s, b: u32s)), intrinsic!($token, $high32, (a: u32s, b: u32s)))
        }

        #[inline(always)]
        fn unzip32(a: Self::u32s, b: Self::u32s) -> (Self::u32s, Self::u32s) {
            let (a, b): (Self::f32s, Self::f32s) = (a.bitcast(), b.bitcast());
            let even = intrinsic!($token, $pick::<0b10_00_10_00>, (a: f32s, b: f32s));
            let odd = intrinsic!($token, $pick::<0b11_01_11_01>, (a: f32s, b: f32s));
            (even.bitcast(), odd.bitcast())
        }

        #[inline(always)]
        fn zip64(a: Self::u64s, b: Self::u64s) -> (Self::u64s, Self::u64s) {
            (intrinsic!($token, $low64, (a: u64s, b: u64s)), intrinsic!($token, $high64, (a: u64s, b: u64s)))
        }

        /// A permutation within blocks reads just the low two bits of each index.
        #[inline(always)]
        fn if_odd(a: Self::u32s, value: u32) -> Self::u32s {
            let table: Self::f32s = Self::u64s::splat(a.simd, u64::from(value) << 32).bitcast();
            intrinsic!($token, $permute, (table: f32s, a: u32s)).bitcast()
        }
    };
}

impl Isa for Sse4_2 {
    multiplies!(Sse4_2, _mm_mul_epu32, _mm_shuffle_epi32);
}

impl Isa for Avx2 {
    const FUSED: bool = true;

    multiplies!(Avx2, _mm256_mul_epu32, _mm256_shuffle_epi32);
    block_shuffles!(
        Avx2,
        _mm256_unpacklo_epi32,
        _mm256_unpackhi_epi32,
        _mm256_unpacklo_epi64,
        _mm256_unpackhi_epi64,
        _mm256_shuffle_ps,
        _mm256_permutevar_ps
    );

    /// Without the barrier, the compiler merges these four shuffles into six, most of which are slow on AMD's processors.
    #[inline(always)]
    fn interleave64(a: Self::u64s, b: Self::u64s) -> [Self::u64s; 2] {
        let (even, odd) = Self::zip64(a, b);
        let (even, odd): (Self::u64s, Self::u64s) =
            (in_order::<Self>(even.bitcast()).bitcast(), in_order::<Self>(odd.bitcast()).bitcast());
        [
            intrinsic!(Avx2, _mm256_permute2x128_si256::<0x20>, (even: u64s, odd: u64s)),
            intrinsic!(Avx2, _mm256_permute2x128_si256::<0x31>, (even: u64s, odd: u64s)),
        ]
    }

    #[inline(always)]
    fn join_blocks(self, block_at: impl Fn(usize) -> f64x2<Self>) -> Self::f64s {
        block_at(0).combine(block_at(1))
    }
}

impl Isa for Avx512 {
    const FUSED: bool = true;
    const CONVERTS_WIDE: bool = true;

    multiplies!(Avx512, _mm512_mul_epu32, _mm512_shuffle_epi32);
    block_shuffles!(
        Avx512,
        _mm512_unpacklo_epi32,
        _mm512_unpackhi_epi32,
        _mm512_unpacklo_epi64,
        _mm512_unpackhi_epi64,
        _mm512_shuffle_ps,
        _mm512_permutevar_ps
    );

    #[inline(always)]
    fn rotate_right(a: Self::u64s, counts: Self::u64s) -> Self::u64s {
        intrinsic!(Avx512, _mm512_rorv_epi64, (a: u64s, counts: u64s))
    }

    #[inline(always)]
    fn exponent_of(power: Self::f32s) -> Self::f32s {
        intrinsic!(Avx512, _mm512_getexp_ps, (power: f32s))
    }

    #[inline(always)]
    fn times_power_f32(x: Self::f32s, rounded: Self::f32s) -> Self::f32s {
        let k = rounded - ROUNDER_F32;
        intrinsic!(Avx512, _mm512_scalef_ps, (x: f32s, k: f32s))
    }

    #[inline(always)]
    fn times_power_f64(x: Self::f64s, rounded: Self::f64s) -> Self::f64s {
        let k = rounded - ROUNDER;
        intrinsic!(Avx512, _mm512_scalef_pd, (x: f64s, k: f64s))
    }

    #[inline(always)]
    fn look_up(self, table: &[f64; 16], indices: Self::u64s) -> Self::f64s {
        kernel!(
            #[inline(always)]
            fn permute(simd: Avx512, table: &[f64; 16], indices: u64x8<Avx512>) -> f64x8<Avx512> {
                let (low, high) =
                    (f64x8::from_slice(simd, &table[..8]), f64x8::from_slice(simd, &table[8..]));
                _mm512_permutex2var_pd(low.into(), indices.into(), high.into()).simd_into(simd)
            }
        );
        permute(self, table, indices)
    }

    #[inline(always)]
    fn look_up_pairs(self, table: &PairTable, indices: Self::u64s) -> (Self::f64s, Self::f64s) {
        (self.look_up(&table.columns[0], indices), self.look_up(&table.columns[1], indices))
    }

    #[inline(always)]
    fn join_blocks(self, block_at: impl Fn(usize) -> f64x2<Self>) -> Self::f64s {
        block_at(0).combine(block_at(1)).combine(block_at(2).combine(block_at(3)))
    }
}
