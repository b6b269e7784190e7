//! PCG in lanes. Lane j computes the state j + 1 steps on, and permutes it.
//!
//! For 128 bits that state is x + S[j] · d, where d is the difference that one step makes and
//! S[j] = 1 + a + … + a^j. The table therefore serves every increment.

use crate::algebra::affine::TABLE_STEPS;
use crate::generator::pcg::{MULTIPLIER_128, Pcg32, Pcg64};
use crate::simd::BulkEngine;
use crate::simd::isa::Isa;
use crate::simd::level::{Target, dispatch};
use crate::simd::loops::fill_with;
use crate::simd::machine::out::Out;
use crate::simd::pack::{Pack, U64};
use crate::simd::product::Product;

const STAGE: usize = 512;

impl BulkEngine for Pcg32 {
    fn narrow_outputs(&mut self, target: Target, out: &mut [u32]) {
        let mut states = [0; STAGE];
        for out in out.chunks_mut(STAGE) {
            self.lcg.wide_outputs(target, &mut states[..out.len()]);
            dispatch!(target, simd => out.iter_mut().zip(&states).for_each(|(output, &state)| *output = Self::permute(state)));
        }
    }
}

/// The low and the high halves of each S[j].
const SUMS: [[u64; TABLE_STEPS]; 2] = {
    let (mut halves, mut sum, mut index) = ([[0; TABLE_STEPS]; 2], 1u128, 0);
    while index < TABLE_STEPS {
        (halves[0][index], halves[1][index]) = (sum as u64, (sum >> 64) as u64);
        (sum, index) = (sum.wrapping_mul(MULTIPLIER_128).wrapping_add(1), index + 1);
    }
    halves
};

impl BulkEngine for Pcg64 {
    fn wide_outputs(&mut self, target: Target, out: &mut [u64]) {
        self.make(target, &Product::Words, Out::plain(out).cast());
    }

    fn make(&mut self, target: Target, product: &Product, out: Out<'_, u32>) {
        dispatch!(target, simd, K = [4, 4] => make::<_, K>(simd, self, product, out));
    }
}

#[inline(always)]
fn make<S: Isa, const K: usize>(simd: S, engine: &mut Pcg64, product: &Product, out: Out<'_, u32>) {
    const LOW: u64 = u32::MAX as u64;
    let (count, pack) = (out.len() / 2, U64::<S, K>::LEN);
    let sum = |steps: usize| u128::from(SUMS[1][steps - 1]) << 64 | u128::from(SUMS[0][steps - 1]);
    let (sums_low, sums_high) = (U64::<S, K>::load(simd, &SUMS[0]), U64::load(simd, &SUMS[1]));
    let (sums_second, growth) = (sums_low >> 32, sum(pack + 1).wrapping_sub(sum(pack)));
    let mut next = (engine.x, engine.step.apply(engine.x).wrapping_sub(engine.x));
    let mut last = next;
    fill_with(
        out,
        #[inline(always)]
        || {
            let (x, d) = next;
            (last, next) = (next, (x.wrapping_add(sum(pack).wrapping_mul(d)), d.wrapping_mul(growth)));
            // The low halves' full product, in 32-bit digits; no sum here can overflow.
            let (d_first, d_second) = (U64::splat(simd, d as u64), U64::splat(simd, d as u64 >> 32));
            let first = sums_low.mul_low_halves(d_first) + (x as u64 & LOW);
            let carried = sums_second.mul_low_halves(d_first) + (x as u64 >> 32) + (first >> 32);
            let second = sums_low.mul_low_halves(d_second) + (carried & LOW);
            let crossed = sums_low * (d >> 64) as u64 + sums_high * d as u64 + (x >> 64) as u64;
            let high = sums_second.mul_low_halves(d_second) + (carried >> 32) + (second >> 32) + crossed;
            product.of_words((high ^ second << 32 ^ first & LOW).rotate_right(high >> 58).as_u32(), None)
        },
    );
    if let Some(index) = count.checked_sub(1) {
        engine.x = last.0.wrapping_add(sum(index % pack + 1).wrapping_mul(last.1));
    }
}
