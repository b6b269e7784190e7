//! Rejection in lanes.
//!
//! The simple way is to repeat each draw's attempt until it is accepted. Here no lane waits for
//! another:
//!
//! - All the first attempts of a batch run together, by the sampler's squeeze where it has one.
//! - The few draws that this leaves open join a queue.
//! - When the queue is full they run together in turn: the exact form of the squeezed attempt, and
//!   then retries, whose uniforms are made in lanes too.

use bytemuck::{Pod, Zeroable};

use super::attempts::{Draws, WIDEST_PACK, attempt_all, in_whole_packs, open_draws, squeeze_all};
use super::retry_queue::{QUEUE, Queue};
use crate::distribution::beta::Beta;
use crate::distribution::chi_square::ChiSquare;
use crate::distribution::gamma::Gamma;
use crate::distribution::normal_polar::NormalPolar;
use crate::distribution::rejection::Rejection;
use crate::distribution::sample::Real;
use crate::distribution::student_t::StudentT;
use crate::distribution::truncated_normal::TruncatedNormal;
use crate::simd::feed::BLOCK_INPUTS;
use crate::simd::level::{Target, dispatch};
use crate::simd::machine::out::Out;
use crate::simd::scratch::with_scratch;
use crate::simd::{Feed, Kernel};

/// The draws in a batch, which are a whole number of the widest pack.
const BATCH: usize = BLOCK_INPUTS / 4;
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
    with_room(|Room { samples, open, queue }| {
        for first in (0..draws.len()).step_by(BATCH) {
            let count = BATCH.min(draws.len() - first);
            let shares = feed.next::<f64>(count * IN).as_chunks::<IN>().0;
            first_attempts(target, sampler, Draws { count, uniforms: shares, own: [] }, samples, open);
            let pairs = draws[first..][..count].as_flattened_mut().iter_mut().zip(&*samples);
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
    with_room(|Room { queue, .. }| {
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

/// The results of a batch's first attempts, laid out as the queue's are, and the queue.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Room {
    samples: [f64; 2 * BATCH],
    open: [u8; BATCH],
    queue: Queue,
}

#[inline(always)]
fn with_room(work: impl FnOnce(&mut Room)) {
    with_scratch!(Room, |room: &mut Room| {
        room.queue.length = 0;
        work(room);
    });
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
