//! One attempt for each of many draws of a rejection sampler, in lanes.

use std::borrow::Cow;
use std::num::NonZeroU64;

use fearless_simd::prelude::*;

use crate::distribution::rejection::Rejection;
use crate::simd::isa::Isa;
use crate::simd::level::{Target, dispatch};
use crate::simd::pack::{F64, Pack, each};
use crate::simd::rows::{load_columns, store_rows};

pub const WIDEST_PACK: usize = 64;

/// The inputs of `count` draws' attempts: the uniforms of each, and a column for each parameter of their own.
#[derive(Clone, Copy)]
pub struct Draws<'a, const IN: usize, const OWN: usize> {
    pub count: usize,
    pub uniforms: &'a [[f64; IN]],
    pub own: [&'a [f64]; OWN],
}

/// The values, with copies of the first after them if the last pack of `count` would run past their end.
pub fn in_whole_packs<V: Copy>(values: &[V], count: usize) -> Cow<'_, [V]> {
    let (length, mut values) = (count.next_multiple_of(WIDEST_PACK), Cow::from(values));
    if values.len() < length {
        let first = values[0];
        values.to_mut().resize(length, first);
    }
    values
}

/// Those of the first `count` draws whose bits are set.
#[inline(always)]
pub fn open_draws(target: Target, open: &[u8], count: usize) -> impl Iterator<Item = usize> {
    let width = target.lanes() / 2;
    let words = open.as_chunks::<8>().0.iter().zip((0..count).step_by(8 * width));
    let draws = words.flat_map(move |(&bytes, first)| {
        let mut marks = u64::from_le_bytes(bytes);
        std::iter::from_fn(move || {
            let bit = NonZeroU64::new(marks)?.trailing_zeros() as usize;
            marks &= marks - 1;
            Some(first + bit / 8 * width + bit % 8)
        })
    });
    draws.take_while(move |&draw| draw < count)
}

/// Runs the draws' attempts, and those of whatever follows them in their last pack.
#[inline(never)]
pub fn attempt_all<const IN: usize, const OUT: usize, const OWN: usize, R: Rejection<IN, OUT, OWN>>(
    target: Target,
    sampler: &R,
    draws: Draws<'_, IN, OWN>,
    results: &mut [f64],
    open: &mut [u8],
) {
    dispatch!(target, simd, K = [4, 4] => {
        map_draws::<_, K, IN, OUT, OWN>(simd, draws, results, open, #[inline(always)] |u, own| sampler.attempt(u, own))
    });
}

/// The same for their squeezes.
#[inline(never)]
pub fn squeeze_all<const IN: usize, const OUT: usize, const OWN: usize, R: Rejection<IN, OUT, OWN>>(
    target: Target,
    sampler: &R,
    draws: Draws<'_, IN, OWN>,
    results: &mut [f64],
    open: &mut [u8],
) {
    // The quantile's long polynomial needs eight chains to keep two multipliers busy.
    // Parameters of their own leave registers for only four.
    macro_rules! with_packs_of {
        ($roomy:literal) => {
            dispatch!(target, simd, K = [$roomy, 4] => {
                map_draws::<_, K, IN, OUT, OWN>(simd, draws, results, open, #[inline(always)] |u, own| sampler.squeeze(u, own))
            })
        };
    }
    if const { OWN == 0 } { with_packs_of!(8) } else { with_packs_of!(4) }
}

#[inline(always)]
fn map_draws<S: Isa, const K: usize, const IN: usize, const OUT: usize, const OWN: usize>(
    simd: S,
    draws: Draws<'_, IN, OWN>,
    results: &mut [f64],
    open: &mut [u8],
    map: impl Fn([F64<S, K>; IN], [F64<S, K>; OWN]) -> [F64<S, K>; OUT],
) {
    let pack = F64::<S, K>::LEN;
    let outputs = results.chunks_exact_mut(pack * OUT).zip(open.as_chunks_mut::<K>().0);
    let packs = draws.uniforms.chunks_exact(pack).zip(outputs).take(draws.count.div_ceil(pack));
    for (index, (uniforms, (results, open))) in packs.enumerate() {
        let mut own = [F64::splat(simd, 0.0); OWN];
        for (parameter, column) in own.iter_mut().zip(draws.own) {
            *parameter = F64::load(simd, &column[index * pack..]);
        }
        let samples = map(load_columns(simd, uniforms.as_flattened()), own);
        store_rows(samples, results);
        *open = each!(k => samples[0].0[k].is_nan().to_bitmask() as u8);
    }
}
