//! Rejection in lanes.
//!
//! The simple way is to repeat each draw's attempt until it is accepted. Here no lane waits for
//! another:
//!
//! - All the first attempts of a batch run together, by the sampler's squeeze where it has one.
//! - The few draws that this leaves open join a queue.
//! - When the queue is full they run together in turn: the exact form of the squeezed attempt, and
//!   then retries, whose uniforms are made in lanes too.

use std::borrow::Cow;
use std::cell::RefCell;
use std::num::NonZeroU64;

use fearless_simd::prelude::*;

use crate::distribution::beta::Beta;
use crate::distribution::chi_square::ChiSquare;
use crate::distribution::gamma::Gamma;
use crate::distribution::normal_polar::NormalPolar;
use crate::distribution::rejection::{Rejection, retry_key};
use crate::distribution::sample::Real;
use crate::distribution::student_t::StudentT;
use crate::distribution::truncated_normal::TruncatedNormal;
use crate::simd::feed::BLOCK_INPUTS;
use crate::simd::generator::philox;
use crate::simd::isa::Isa;
use crate::simd::level::{Target, dispatch};
use crate::simd::machine::out::Out;
use crate::simd::math::uniform_f64;
use crate::simd::pack::{F64, Pack, U64, each};
use crate::simd::rows::{load_columns, store_rows};
use crate::simd::{Feed, Kernel};

/// Draws in a batch and in the queue; both are whole numbers of the widest pack.
const BATCH: usize = BLOCK_INPUTS / 4;
const QUEUE: usize = 128;
pub const WIDEST_PACK: usize = 64;
/// Fewer draws fit one pack of exact attempts, so a squeeze would only add a round.
const FEWEST_SQUEEZED: usize = 33;

/// Fills `out` with what `finish` makes of each accepted sample.
pub fn fill<T, const IN: usize, const OUT: usize, R: Rejection<IN, OUT>>(
    mut feed: Feed<'_>,
    sampler: &R,
    out: &mut [T],
    finish: impl Fn(f64) -> T,
) {
    let (target, position_of, draws) = (feed.target, feed.positions(R::SHARE), out.as_chunks_mut::<OUT>().0);
    let is_squeezed = sampler.has_squeeze() && draws.len() >= FEWEST_SQUEEZED;
    let first_attempts =
        if is_squeezed { squeeze_all::<IN, OUT, 0, R> } else { attempt_all::<IN, OUT, 0, R> };
    let settle = |queue: &mut Queue, draws: &mut [[T; OUT]]| {
        queue.settle(target, sampler, is_squeezed, |draw, samples| draws[draw] = samples.map(&finish));
    };
    with_scratch(|Results { samples, open }, queue| {
        for first in (0..draws.len()).step_by(BATCH) {
            let count = BATCH.min(draws.len() - first);
            let shares = feed.next::<f64>(count * IN).as_chunks::<IN>().0;
            first_attempts(
                target,
                sampler,
                Draws { count, uniforms: shares, own: [] },
                samples.as_flattened_mut(),
                open,
            );
            let pairs = draws[first..][..count].as_flattened_mut().iter_mut().zip(samples.as_flattened());
            dispatch!(target, simd => pairs.for_each(|(sample, &result)| *sample = finish(result)));
            for draw in open_draws(target, open, count) {
                queue.push(first + draw, shares[draw], [], position_of(first + draw));
                if queue.length == QUEUE {
                    settle(queue, draws);
                }
            }
        }
        settle(queue, draws);
    });
}

/// The sample of each draw, for a sampler whose draws have parameters. `position_of` takes a draw's index.
pub fn accepted<const IN: usize, R: Rejection<IN, 1, 2>>(
    target: Target,
    sampler: &R,
    Draws { count, uniforms, own }: Draws<'_, IN, 2>,
    position_of: &dyn Fn(usize) -> u64,
) -> Vec<f64> {
    let (uniforms, own) = (in_whole_packs(uniforms, count), own.map(|column| in_whole_packs(column, count)));
    let draws = Draws { count, uniforms: &uniforms, own: [&own[0], &own[1]] };
    let (length, is_squeezed) =
        (count.next_multiple_of(WIDEST_PACK), sampler.has_squeeze() && count >= FEWEST_SQUEEZED);
    let (mut samples, mut open) = (vec![0.0; length], vec![0; length]);
    let first_attempts = if is_squeezed { squeeze_all::<IN, 1, 2, R> } else { attempt_all::<IN, 1, 2, R> };
    first_attempts(target, sampler, draws, &mut samples, &mut open);
    let mut settle = |queue: &mut Queue| {
        queue.settle(target, sampler, is_squeezed, |draw, [sample]| samples[draw] = sample);
    };
    with_scratch(|_, queue| {
        for draw in open_draws(target, &open, count) {
            queue.push(draw, uniforms[draw], [own[0][draw], own[1][draw]], position_of(draw));
            if queue.length == QUEUE {
                settle(queue);
            }
        }
        settle(queue);
    });
    samples.truncate(count);
    samples
}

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

/// Room for the samples of N draws' attempts, which are one or two each.
#[repr(C, align(64))]
struct Results<const N: usize> {
    samples: [[f64; 2]; N],
    /// A byte for each vector, with a bit for each lane that has no sample.
    open: [u8; N],
}

impl<const N: usize> Results<N> {
    const EMPTY: Self = Self { samples: [[0.0; 2]; N], open: [0; N] };
}

/// Lends the thread's room for a batch, and its queue. Clearing them on the stack would take longer than a small fill.
#[inline(always)]
fn with_scratch(work: impl FnOnce(&mut Results<BATCH>, &mut Queue)) {
    thread_local! {
        static SCRATCH: RefCell<(Results<BATCH>, Queue)> = const { RefCell::new((Results::EMPTY, Queue::EMPTY)) };
    }
    SCRATCH.with_borrow_mut(|(results, queue)| {
        queue.length = 0;
        work(results, queue);
    });
}

/// Those of the first `count` draws whose bits are set.
#[inline(always)]
fn open_draws(target: Target, open: &[u8], count: usize) -> impl Iterator<Item = usize> {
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

/// Draws that have no sample yet.
#[repr(C, align(64))]
struct Queue {
    /// Room for up to four each, which each retry replaces.
    uniforms: [f64; 4 * QUEUE],
    own: [[f64; QUEUE]; 2],
    retry_pairs: [[f64; 2]; QUEUE],
    results: Results<QUEUE>,
    draws: [usize; QUEUE],
    keys: [u64; QUEUE],
    positions: [u64; QUEUE],
    length: usize,
}

impl Queue {
    const EMPTY: Self = Self {
        uniforms: [0.0; _],
        own: [[0.0; _]; _],
        retry_pairs: [[0.0; _]; _],
        results: Results::EMPTY,
        draws: [0; _],
        keys: [0; _],
        positions: [0; _],
        length: 0,
    };

    #[inline]
    fn push<const IN: usize, const OWN: usize>(
        &mut self,
        draw: usize,
        share: [f64; IN],
        own: [f64; OWN],
        position: u64,
    ) {
        let slot = self.length;
        (self.draws[slot], self.uniforms.as_chunks_mut().0[slot]) = (draw, share);
        self.own.iter_mut().zip(own).for_each(|(column, parameter)| column[slot] = parameter);
        (self.keys[slot], self.positions[slot]) = (retry_key(&share), position);
        self.length += 1;
    }

    /// Empties the queue. A draw's last delivery has its accepted samples.
    fn settle<const IN: usize, const OUT: usize, const OWN: usize>(
        &mut self,
        target: Target,
        sampler: &impl Rejection<IN, OUT, OWN>,
        is_squeezed: bool,
        mut deliver: impl FnMut(usize, [f64; OUT]),
    ) {
        let mut attempt = u32::from(!is_squeezed);
        while self.length > 0 {
            if let Some(retry) = attempt.checked_sub(1) {
                self.draw_retries::<IN>(target, retry);
            }
            let own = std::array::from_fn(|parameter| &self.own[parameter][..]);
            let draws = Draws { count: self.length, uniforms: self.uniforms.as_chunks().0, own };
            let results = self.results.samples.as_flattened_mut();
            attempt_all(target, sampler, draws, results, &mut self.results.open);
            let mut kept = 0;
            for (slot, &result) in results.as_chunks().0[..self.length].iter().enumerate() {
                deliver(self.draws[slot], result);
                (self.draws[kept], self.keys[kept]) = (self.draws[slot], self.keys[slot]);
                self.positions[kept] = self.positions[slot];
                self.own[..OWN].iter_mut().for_each(|column| column[kept] = column[slot]);
                kept += usize::from(result[0].is_nan());
            }
            (self.length, attempt) = (kept, attempt + 1);
        }
    }

    /// Gives every draw its [`retry_uniforms`](crate::distribution::rejection::retry_uniforms).
    fn draw_retries<const IN: usize>(&mut self, target: Target, retry: u32) {
        for part in 0..IN / 2 {
            let high_counter = u64::from(retry) | (part as u64) << 32;
            retry_pairs(
                target,
                &self.keys,
                &self.positions,
                high_counter,
                self.length,
                &mut self.retry_pairs,
            );
            for (share, pair) in
                self.uniforms.as_chunks_mut::<IN>().0[..self.length].iter_mut().zip(&self.retry_pairs)
            {
                share.as_chunks_mut().0[part] = *pair;
            }
        }
    }
}

/// The two uniforms of a Philox block, for the first `count` keys and any others in their last pack.
#[inline(never)]
fn retry_pairs(
    target: Target,
    keys: &[u64],
    low_counters: &[u64],
    high_counter: u64,
    count: usize,
    pairs: &mut [[f64; 2]],
) {
    dispatch!(target, simd, K = [2, 2] => {
        let high = U64::<_, K>::splat(simd, high_counter);
        for first in (0..count).step_by(high.lanes()) {
            let counters = [U64::load(simd, &low_counters[first..]), high];
            let [u, v] = philox::blocks(U64::load(simd, &keys[first..]), counters);
            store_rows([uniform_f64(u, None), uniform_f64(v, None)], pairs[first..].as_flattened_mut());
        }
    });
}

/// Runs the draws' attempts, and those of whatever follows them in their last pack.
#[inline(never)]
fn attempt_all<const IN: usize, const OUT: usize, const OWN: usize, R: Rejection<IN, OUT, OWN>>(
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
fn squeeze_all<const IN: usize, const OUT: usize, const OWN: usize, R: Rejection<IN, OUT, OWN>>(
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

macro_rules! kernels {
    ($($distribution:ty),*) => {$(
        impl<T: Real> Kernel<T> for $distribution {
            fn effort(&self) -> u64 {
                6
            }

            fn fill(&self, feed: Feed<'_>, out: Out<'_, T>) {
                fill(feed, self, out.into_slice(), T::from_f64);
            }
        }
    )*};
}
kernels!(Gamma, Beta, NormalPolar, StudentT, TruncatedNormal);

impl<T: Real> Kernel<T> for ChiSquare {
    fn effort(&self) -> u64 {
        Kernel::<T>::effort(&self.0)
    }

    fn fill(&self, feed: Feed<'_>, out: Out<'_, T>) {
        self.0.fill(feed, out);
    }
}
