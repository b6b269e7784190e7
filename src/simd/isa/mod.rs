//! The few operations that `fearless_simd` lacks, for each instruction set.
//!
//! A *block* here is 128 bits. Shuffles within blocks are the cheap ones on x86; they leave lanes
//! in an order that depends on the width, so kernels use them in pairs that undo each other.

#[cfg(target_arch = "aarch64")]
mod neon;
#[cfg(target_arch = "x86_64")]
mod x86;

use fearless_simd::prelude::*;
use fearless_simd::{Fallback, f64x2};

/// The defaults suit any instruction set whose vectors are one block.
pub trait Isa: Simd {
    /// 32-bit lanes in a vector.
    const LANES: usize = <Self::u32s as SimdBase<Self>>::LEN;
    /// Whether a multiply-add is one instruction that rounds once.
    const FUSED: bool = false;
    /// Whether one instruction converts 64-bit integers to floats.
    const CONVERTS_WIDE: bool = false;
    const IS_AVX512: bool = Self::LANES == 16;

    /// The full products of the low halves.
    #[inline(always)]
    fn mul_low_halves(a: Self::u64s, b: Self::u64s) -> Self::u64s {
        (a & 0xFFFF_FFFF) * (b & 0xFFFF_FFFF)
    }

    /// Exchanges the halves of each lane.
    #[inline(always)]
    fn swap_halves(a: Self::u64s) -> Self::u64s {
        a << 32 | a >> 32
    }

    #[inline(always)]
    fn rotate_right(a: Self::u64s, counts: Self::u64s) -> Self::u64s {
        a >> counts | a << 1 << (counts ^ 63)
    }

    /// In each block: a0 b0 a1 b1, and a2 b2 a3 b3.
    #[inline(always)]
    fn zip32(a: Self::u32s, b: Self::u32s) -> (Self::u32s, Self::u32s) {
        a.interleave(b)
    }

    /// In each block: a0 a2 b0 b2, and a1 a3 b1 b3. Undoes [`Isa::zip32`].
    #[inline(always)]
    fn unzip32(a: Self::u32s, b: Self::u32s) -> (Self::u32s, Self::u32s) {
        a.deinterleave(b)
    }

    /// In each block: a0 b0, and a1 b1. Undoes itself.
    #[inline(always)]
    fn zip64(a: Self::u64s, b: Self::u64s) -> (Self::u64s, Self::u64s) {
        a.interleave(b)
    }

    /// Across whole vectors: a0 b0 a1 b1 and so on.
    #[inline(always)]
    fn interleave64(a: Self::u64s, b: Self::u64s) -> [Self::u64s; 2] {
        a.interleave(b).into()
    }

    /// `value` in the odd lanes of `a`, and 0 in the even ones.
    #[inline(always)]
    fn if_odd(a: Self::u32s, value: u32) -> Self::u32s {
        (Self::u32s::splat(a.token(), 0) - (a & 1)) & value
    }

    /// The exponent of each power of two.
    #[inline(always)]
    fn exponent_of(power: Self::f32s) -> Self::f32s {
        ((power.bitcast::<Self::i32s>() >> 23) - 127).to_float()
    }

    /// x · 2^k rounded once, given k + `ROUNDER_F32`, for an x near 1.
    ///
    /// The low bits of that sum hold k. The power goes on in two halves, so that each is a normal
    /// number, and what is above k is shifted out.
    #[inline(always)]
    fn times_power_f32(x: Self::f32s, rounded: Self::f32s) -> Self::f32s {
        let biased = rounded.bitcast::<Self::u32s>() + 2 * 127;
        let half = biased >> 1;
        x * (half << 23).bitcast::<Self::f32s>() * ((biased - half) << 23).bitcast::<Self::f32s>()
    }

    /// The same, given k + `ROUNDER`.
    #[inline(always)]
    fn times_power_f64(x: Self::f64s, rounded: Self::f64s) -> Self::f64s {
        let biased = rounded.bitcast::<Self::u64s>() + 2 * 1023;
        let half = biased >> 1;
        x * (half << 52).bitcast::<Self::f64s>() * ((biased - half) << 52).bitcast::<Self::f64s>()
    }

    /// The table's entries at the low four bits of each index.
    #[inline(always)]
    fn look_up(self, table: &[f64; 16], indices: Self::u64s) -> Self::f64s {
        Self::f64s::from_fn(
            self,
            #[inline(always)]
            |lane| table[indices[lane] as usize % 16],
        )
    }

    /// The same for both columns of a table.
    #[inline(always)]
    fn look_up_pairs(self, table: &PairTable, indices: Self::u64s) -> (Self::f64s, Self::f64s) {
        // Through memory, the places leave the vector on load units and not on the busy ones. As bytes they need no
        // check of their bounds.
        let places = std::hint::black_box((indices << 1) & 30);
        let bytes: &[u8] = bytemuck::cast_slice(places.as_slice());
        self.gather_pairs(
            #[inline(always)]
            |lane| *table.rows[bytes[8 * lane].into()..].first_chunk().expect("it is padded"),
        )
    }

    /// The first and the second numbers of a pair for each lane. One load fetches each pair, which is quicker than
    /// a gather instruction.
    #[inline(always)]
    fn gather_pairs(self, pair_of: impl Fn(usize) -> [f64; 2]) -> (Self::f64s, Self::f64s) {
        let even = self.join_blocks(
            #[inline(always)]
            |block| f64x2::simd_from(self, pair_of(2 * block)),
        );
        let odd = self.join_blocks(
            #[inline(always)]
            |block| f64x2::simd_from(self, pair_of(2 * block + 1)),
        );
        let (first, second) = Self::zip64(even.bitcast(), odd.bitcast());
        (first.bitcast(), second.bitcast())
    }

    #[inline(always)]
    fn join_blocks(self, block_at: impl Fn(usize) -> f64x2<Self>) -> Self::f64s {
        Self::f64s::block_splat(block_at(0))
    }
}

/// Sixteen pairs of numbers, laid out both for permuting and for loading a pair at once.
pub struct PairTable {
    #[cfg_attr(not(target_arch = "x86_64"), allow(dead_code))]
    columns: [[f64; 16]; 2],
    /// Padded so that any byte is a place in it.
    rows: [f64; 257],
}

impl PairTable {
    pub const fn new(columns: [[f64; 16]; 2]) -> Self {
        let (mut rows, mut place) = ([0.0; _], 0);
        while place < 32 {
            rows[place] = columns[place % 2][place / 2];
            place += 1;
        }
        Self { columns, rows }
    }
}

impl Isa for Fallback {}
