//! Draws that are made by attempts, in lanes.
//!
//! The simple way is to repeat each draw's attempt until it is accepted. Here no lane waits for
//! another:
//!
//! - All the first attempts of a batch run together, by their squeeze where they have one.
//! - The few draws that this leaves open join a queue.
//! - When the queue is full they run together in turn: the exact form of the squeezed attempt, and
//!   then retries, whose uniforms are made in lanes too.

use bytemuck::{Pod, Zeroable, cast_slice_mut};
use fearless_simd::prelude::*;

use super::constants::{Constants, Operand, WIDEST_PACK};
use super::fused::{self, AttemptKernel};
use super::retry_queue::{QUEUE, Queue};
use super::runner::Runner;
use crate::distribution::formula::{List, Method};
use crate::distribution::inputs::Places;
use crate::distribution::sample::{DType, Sample, from_f64};
use crate::simd::feed::{BLOCK_INPUTS, Feed};
use crate::simd::level::{Target, dispatch};
use crate::simd::pack::{F64, Pack};
use crate::simd::scratch::with_scratch;

/// The most draws in a batch, which are a whole number of the widest pack.
const BATCH: usize = 512;
/// Fewer draws fit one pack of exact attempts, so a squeeze would only add a round.
const FEWEST_SQUEEZED: usize = 33;

/// Where the draws' shares come from.
pub trait Shares {
    /// The next `count` uniforms, and after them enough others to load a last pack whole.
    fn next_shares(&mut self, count: usize) -> &[f64];
}

impl Shares for Feed<'_> {
    fn next_shares(&mut self, count: usize) -> &[f64] {
        self.next(count)
    }
}

impl Shares for &[f64] {
    fn next_shares(&mut self, count: usize) -> &[f64] {
        std::mem::replace(self, &self[count..])
    }
}

#[derive(Clone, Copy)]
pub struct Attempts<'a> {
    pub target: Target,
    pub method: &'a Method,
    pub constants: Constants<'a>,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Room {
    /// One or two for each draw of a batch.
    results: [f64; 2 * BATCH],
    /// The draws of a batch that have no sample yet.
    open: [u16; BATCH + 8],
    queue: Queue,
}

impl Attempts<'_> {
    /// Fills `out` with accepted samples of this type.
    pub fn fill(self, shares: &mut dyn Shares, places: Places<'_>, dtype: DType, out: &mut [u32]) {
        with_scratch!(Room, |room| match dtype {
            DType::F64 => self.fill_as::<f64>(room, shares, places, cast_slice_mut(out)),
            DType::F32 => self.fill_as::<f32>(room, shares, places, cast_slice_mut(out)),
            // Signed counts have the bits of unsigned ones.
            DType::U64 | DType::I64 => self.fill_as::<u64>(room, shares, places, cast_slice_mut(out)),
            DType::U32 | DType::I32 => self.fill_as::<u32>(room, shares, places, out),
        });
    }

    fn fill_as<T: Sample>(self, room: &mut Room, shares: &mut dyn Shares, places: Places<'_>, out: &mut [T]) {
        let (Self { target, method, constants }, Room { results, open, queue }) = (self, room);
        let (inputs, halving) = (method.basis.variates(), method.samples - 1);
        let (draws, batch) =
            (out.len() >> halving, BATCH.min(BLOCK_INPUTS / inputs / WIDEST_PACK * WIDEST_PACK));
        let squeeze = fused::squeeze(target, method, constants).filter(|_| draws >= FEWEST_SQUEEZED);
        let exact = fused::attempt(target, method, constants);
        let [first_attempts, later_attempts] =
            [squeeze.or(exact), exact].map(|kernel| Attempter { target, method, kernel });
        queue.length = 0;
        for first in (0..draws).step_by(batch) {
            let end = draws.min(first + batch);
            let uniforms = shares.next_shares((end - first) * inputs);
            constants.in_blocks(target, first..end, &mut |block, constants| {
                let uniforms = &uniforms[(block.start - first) * inputs..];
                let samples = &mut out[block.start << halving..block.end << halving];
                // Whole packs of `f64` need no conversion.
                let results: &[f64] = if T::DTYPE == DType::F64
                    && samples.len().is_multiple_of(WIDEST_PACK << halving)
                {
                    first_attempts.run(constants, uniforms, block.len(), cast_slice_mut(samples));
                    bytemuck::cast_slice(samples)
                } else {
                    first_attempts.run(constants, uniforms, block.len(), results);
                    let pairs = samples.iter_mut().zip(&*results);
                    dispatch!(target, simd => pairs.for_each(|(sample, &result)| *sample = from_f64(result)));
                    results
                };
                if !method.rejects {
                    return;
                }
                let mut open = open_draws(target, results, block.len(), halving, open);
                loop {
                    open = queue.admit(open, block.start, (uniforms, inputs), constants);
                    if queue.length == QUEUE || block.end == draws {
                        let deliver = |index, result| out[index] = from_f64(result);
                        queue.settle(later_attempts, constants, places, squeeze.is_some(), deliver);
                    }
                    if open.is_empty() {
                        break;
                    }
                }
            });
        }
    }
}

/// One way to make an attempt: by a kernel, or else by the tape.
#[derive(Clone, Copy)]
pub(super) struct Attempter<'a> {
    pub target: Target,
    pub method: &'a Method,
    kernel: Option<AttemptKernel>,
}

impl Attempter<'_> {
    /// Writes the results of one attempt of each draw.
    pub fn run(self, constants: &[Operand<'_, f64>], uniforms: &[f64], draws: usize, results: &mut [f64]) {
        let Self { target, method, kernel } = self;
        if let Some(kernel) = kernel {
            return kernel(target, constants, uniforms, draws, results);
        }
        Runner::for_samples(target, method.tape(false), &mut |runner| {
            for first in (0..draws).step_by(runner.length) {
                let count = runner.length.min(draws - first);
                runner.load(method.basis, &uniforms[first * method.basis.variates()..], count);
                runner
                    .run(&constants.iter().map(|constant| constant.after(first)).collect::<List<_>>(), count);
                for index in 0..method.samples {
                    let places = results[first * method.samples + index..].iter_mut().step_by(method.samples);
                    places.zip(&runner.samples(index)[..count]).for_each(|(place, &result)| *place = result);
                }
            }
        });
    }
}

/// Lists those of the first `count` draws whose first result is NaN. Each has 2^`halving` results.
fn open_draws<'a>(
    target: Target,
    results: &[f64],
    count: usize,
    halving: usize,
    room: &'a mut [u16],
) -> &'a [u16] {
    let (length, firsts) = (count << halving, if halving == 0 { u64::MAX } else { u64::MAX / 3 });
    let listed = dispatch!(target, simd => {
        let (lanes, mut listed) = (F64::<_, 1>::splat(simd, 0.0).lanes(), 0);
        for (results, start) in results.as_chunks::<64>().0.iter().zip((0..length).step_by(64)) {
            let mut marks = 0;
            for at in (0..64 / lanes).map(|vector| vector * lanes) {
                marks |= F64::<_, 1>::load(simd, &results[at..]).0[0].is_nan().to_bitmask() << at;
            }
            marks &= firsts & u64::MAX >> (64 - (length - start).min(64));
            // Eight at a time, so that the loop nearly always ends at the same place. Later ones overwrite the extras.
            let count = marks.count_ones() as usize;
            for entries in room[listed..].as_chunks_mut::<8>().0 {
                for entry in entries {
                    *entry = ((start + marks.trailing_zeros() as usize) >> halving) as u16;
                    marks &= marks.wrapping_sub(1);
                }
                if marks == 0 {
                    break;
                }
            }
            listed += count;
        }
        listed
    });
    &room[..listed]
}
