//! Draws a stretch of points block by block, on threads, and reduces it along the tree.

use std::ops::Range;
use std::vec::Drain;

use super::progress::{Progress, Unreported};
use super::{Partial, Shard, Simulation};
use crate::distribution::sample::Sample;
use crate::error::Result;
use crate::memory;
use crate::registry::distribution::Distribution;
use crate::stream::Stream;
use crate::stream::backend::parallel::map_tasks;

const TASKS_PER_THREAD: u64 = 8;

/// Some points of each of several streams.
pub struct Stretch<'a> {
    /// They start with a block, unless there are none.
    pub points: Range<u64>,
    pub streams: &'a [Stream],
    pub progress: &'a Progress<'a>,
}

impl<T: Sample, D: Distribution<T>> Simulation<T, D> {
    /// Maps each block of each stream, and joins the streams' results into that block's.
    pub(super) fn run<B, A: Send>(
        &self,
        Stretch { points, streams, progress }: Stretch<'_>,
        map: impl Fn(u64, &[T]) -> B + Sync,
        join: impl Fn(Drain<'_, B>) -> A + Sync,
        combine: impl Fn(A, A) -> A + Sync,
    ) -> Result<Partial<A>> {
        if points.is_empty() {
            return Ok(Partial::empty());
        }
        let per_block = self.points_per_block;
        let block_samples = per_block as usize * self.dimensions;
        let run_task = |blocks: Range<u64>| -> Result<Partial<A>> {
            // A task that starts after a cancellation ends here.
            progress.check()?;
            let mut streams: Vec<Stream> =
                streams.iter().map(|stream| stream.clone().with_max_threads(1)).collect();
            for stream in &mut streams {
                stream.skip(&self.distribution, u128::from(blocks.start) * block_samples as u128)?;
            }
            let mut storage = memory::zeroed::<T>(block_samples + 16, "a point on each thread")?;
            let to_cache_line = storage.as_ptr().align_offset(64).min(16);
            let (mut partial, mut mapped, mut unreported) =
                (Partial::empty(), Vec::new(), Unreported::default());
            for block in blocks.clone() {
                let (first, count) = (block * per_block, per_block.min(points.end - block * per_block));
                let samples = &mut storage[to_cache_line..][..count as usize * self.dimensions];
                for stream in &mut streams {
                    stream.fill(&self.distribution, samples)?;
                    mapped.push(map(first, samples));
                }
                partial.push_block(block, join(mapped.drain(..)), &combine);
                progress.count(&mut unreported, count, block + 1 == blocks.end)?;
            }
            Ok(partial)
        };

        let blocks = points.start / per_block..points.end.div_ceil(per_block);
        let length = blocks.end - blocks.start;
        // A task has enough blocks to pay for its jump many times over.
        let least = (self.stream.jump_cost().saturating_mul(16) / block_samples as u64).max(1);
        let tasks = (length / least).clamp(1, self.stream.threads() as u64 * TASKS_PER_THREAD);
        if tasks == 1 || self.stream.threads() == 1 {
            return run_task(blocks);
        }
        let ranges = (0..tasks).map(|index| Shard { index, count: tasks }.of(length));
        let parts = map_tasks(self.stream.threads(), ranges, |part| {
            run_task(blocks.start + part.start..blocks.start + part.end)
        });
        parts.into_iter().try_fold(Partial::empty(), |whole, part| Ok(whole.followed_by(part?, &combine)))
    }
}
