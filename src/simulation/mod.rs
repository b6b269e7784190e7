//! Simulations that reduce samples as they are made, and never store them.
//!
//! Points are cut into blocks whose size depends on the dimension alone, and the blocks' results are
//! combined along a fixed binary tree. So the result has the same bits for any number of threads
//! and any division into shards.
//!
//! ```
//! use leapstream::simulation::Simulation;
//! use leapstream::{Generator, Stream, Uniform};
//!
//! let stream = Stream::new(Generator::PHILOX4X32, 1)?;
//! let darts = Simulation::new(stream, Uniform::standard(), 2, 1_000_000)?;
//! let pi = darts.estimate(|p: &[f32]| if p[0] * p[0] + p[1] * p[1] < 1.0 { 4.0 } else { 0.0 })?;
//! assert!((pi.mean - std::f64::consts::PI).abs() < 4.0 * pi.standard_error);
//! # Ok::<(), leapstream::Error>(())
//! ```

mod estimate;
mod launcher;
mod moments;
#[cfg(feature = "gpu")]
mod on_gpu;
mod partial;
mod shard;

use std::marker::PhantomData;
use std::ops::Range;

pub use estimate::{Estimate, Tally};
pub use partial::Partial;
pub use shard::Shard;

use crate::distribution::inputs::Input;
use crate::distribution::resolution::Detail;
use crate::distribution::sample::Sample;
use crate::error::{Error, Result, ensure};
use crate::generator::hashed_word;
use crate::registry::distribution::Distribution;
use crate::registry::dithered::Grid;
use crate::stream::parallel::map_tasks;
use crate::stream::{Overrun, Stream};
use estimate::Sampling;
use moments::Moments;

/// A block has the most whole points that fit this many samples, or else one. Results depend on it.
const BLOCK_SAMPLES: usize = 4096;
const MOST_DIMENSIONS: usize = 1 << 24;
const TASKS_PER_THREAD: u64 = 8;
const DEFAULT_SCRAMBLINGS: usize = 16;
/// A stream's scramblings are numbered in the bits from here on.
const SCRAMBLING_BIT: u32 = 54;

/// A number of points, each of `dimensions` successive samples of a stream.
#[derive(Clone, Debug)]
pub struct Simulation<T, D> {
    stream: Stream,
    distribution: D,
    dimensions: usize,
    points: u64,
    scramblings: usize,
    sample: PhantomData<T>,
}

impl<T: Sample, D: Distribution<T>> Simulation<T, D> {
    /// The points start at the stream's position. There can be up to 2^24 dimensions; for
    /// quasi-random points they must be the generator's own.
    pub fn new(stream: Stream, distribution: D, dimensions: usize, points: u64) -> Result<Self> {
        ensure!(
            (1..=MOST_DIMENSIONS).contains(&dimensions),
            InvalidParameter,
            "a point must have from 1 to 2^24 dimensions"
        );
        ensure!(points > 0, InvalidParameter, "a simulation needs at least one point");
        let own = stream.format().dimensions;
        ensure!(
            own.is_none_or(|own| own == dimensions),
            InvalidParameter,
            "{} does not have {dimensions} dimensions",
            stream.generator()
        );
        stream.clone().fill(&distribution, &mut [])?;
        let scramblings =
            if own.is_some() && stream.scrambled_state().is_ok() { DEFAULT_SCRAMBLINGS } else { 1 };
        Ok(Self { stream, distribution, dimensions, points, scramblings, sample: PhantomData })
    }

    /// For scrambled quasi-random points: how many independent scramblings an estimate takes, each
    /// with all the points. It is 16 by default, and can be from 2 to 1,024.
    pub fn with_scramblings(self, scramblings: usize) -> Result<Self> {
        ensure!(self.scramblings > 1, Unsupported, "only a seeded sobol or halton stream has scramblings");
        ensure!(
            (2..=1024).contains(&scramblings),
            InvalidParameter,
            "there can be from 2 to 1024 scramblings"
        );
        Ok(Self { scramblings, ..self })
    }

    /// The mean, variance and standard error of `integrand` over the points, on the current rayon pool.
    ///
    /// Scrambled points are moved by a random part of their last digit, which would otherwise bias all
    /// the scramblings alike. Where values are infinite or beyond about 10^±90, the integrand is called
    /// twice for each point.
    pub fn estimate(&self, integrand: impl Fn(&[T]) -> f64 + Sync) -> Result<Estimate> {
        Estimate::from_parts([self.estimate_shard(Shard::WHOLE, integrand)?])
    }

    /// One shard's part of [`Simulation::estimate`], for [`Estimate::from_parts`].
    pub fn estimate_shard(
        &self,
        shard: Shard,
        integrand: impl Fn(&[T]) -> f64 + Sync,
    ) -> Result<Partial<Tally>> {
        let of_block = |samples: &[T]| Moments::of(&self.stream, samples, self.dimensions, &integrand);
        let (sampling, grid) = (self.sampling()?, self.shared_grid()?);
        let tally = |first, others: &mut dyn Iterator<Item = Moments>| {
            Tally::new(std::iter::once(first).chain(others).collect(), sampling)
        };
        let dither = |stream: Stream| if let Some(grid) = grid { stream.dithered(grid) } else { Ok(stream) };
        let replicates: Vec<Stream> = self.replicates()?.into_iter().map(dither).collect::<Result<_>>()?;
        self.run(shard, &replicates, |_, samples| of_block(samples), tally, Tally::merged)
    }

    /// Maps each block of whole points, given the index of its first, and combines the results in
    /// order. `combine` need not be commutative. Quasi-random points have one scrambling here.
    ///
    /// ```
    /// use leapstream::simulation::Simulation;
    /// use leapstream::{Generator, Normal, Stream};
    ///
    /// let normals = Simulation::new(Stream::new(Generator::MT19937, 1)?, Normal::standard(), 1, 1_000_000)?;
    /// let largest = normals.reduce(|_, block: &[f32]| block.iter().copied().fold(0.0, f32::max), f32::max)?;
    /// assert!((4.0..6.0).contains(&largest));
    /// # Ok::<(), leapstream::Error>(())
    /// ```
    pub fn reduce<A: Send>(
        &self,
        map: impl Fn(u64, &[T]) -> A + Sync,
        combine: impl Fn(A, A) -> A + Sync,
    ) -> Result<A> {
        Partial::merge([self.reduce_shard(Shard::WHOLE, map, &combine)?], combine)
    }

    /// One shard's part of [`Simulation::reduce`], for [`Partial::merge`].
    pub fn reduce_shard<A: Send>(
        &self,
        shard: Shard,
        map: impl Fn(u64, &[T]) -> A + Sync,
        combine: impl Fn(A, A) -> A + Sync,
    ) -> Result<Partial<A>> {
        self.run(shard, std::slice::from_ref(&self.stream), map, |first, _| first, combine)
    }

    fn sampling(&self) -> Result<Sampling> {
        let format = self.stream.format();
        let samples = u128::from(self.points) * self.dimensions as u128;
        let overrun = self.stream.overrun(&self.distribution, samples)?;
        let group = self.distribution.sampler()?.share().group(&format);
        let fresh_points =
            self.stream.fresh_outputs().filter(|_| overrun == Some(Overrun::Period)).and_then(|outputs| {
                u64::try_from(outputs * group.samples / (group.outputs * self.dimensions))
                    .ok()
                    .map(|points| points.max(1))
            });
        Ok(Sampling { is_quasi: format.dimensions.is_some(), overrun, fresh_points })
    }

    /// The grid that the points of every scrambling lie on, if it is coarser than an f64.
    fn shared_grid(&self) -> Result<Option<Grid>> {
        let sampler = self.distribution.sampler()?;
        Ok(match sampler.share().input {
            _ if self.scramblings == 1 => None,
            Input::Uniforms if !self.stream.format().is_wide() => Some(Grid::Outputs),
            Input::Words if sampler.detail() == Detail::Grid => Some(Grid::Units),
            _ => None,
        })
    }

    /// The stream, or its scramblings. Those of different stream numbers are all different.
    fn replicates(&self) -> Result<Vec<Stream>> {
        if self.scramblings == 1 {
            return Ok(vec![self.stream.clone()]);
        }
        // A number that reaches into those bits, as a great-grandchild's does, moves them into the seed.
        let mut state = self.stream.scrambled_state()?;
        let (high, low) = (state[3] >> SCRAMBLING_BIT, state[3] % (1 << SCRAMBLING_BIT));
        if high > 0 {
            state[2] = hashed_word(state[2], 1 + high);
        }
        (0..self.scramblings as u64)
            .map(|index| self.stream.scrambling(state, index << SCRAMBLING_BIT | low))
            .collect()
    }

    fn points_per_block(&self) -> u64 {
        (BLOCK_SAMPLES / self.dimensions).max(1) as u64
    }

    /// Maps each block of each stream, and joins the streams' results into that block's.
    fn run<B, A: Send>(
        &self,
        shard: Shard,
        streams: &[Stream],
        map: impl Fn(u64, &[T]) -> B + Sync,
        join: impl Fn(B, &mut dyn Iterator<Item = B>) -> A + Sync,
        combine: impl Fn(A, A) -> A + Sync,
    ) -> Result<Partial<A>> {
        let (per_block, blocks) = (self.points_per_block(), self.points.div_ceil(self.points_per_block()));
        let (identity, block_samples) = (self.identity(streams.len())?, per_block as usize * self.dimensions);
        let run_task = |range: Range<u64>| -> Result<Partial<A>> {
            let mut streams: Vec<Stream> =
                streams.iter().map(|stream| stream.clone().with_max_threads(1)).collect();
            for stream in &mut streams {
                stream.skip(&self.distribution, u128::from(range.start) * block_samples as u128)?;
            }
            let mut storage = vec![T::zeroed(); block_samples + 16];
            let to_cache_line = storage.as_ptr().align_offset(64).min(16);
            let (mut partial, mut mapped) = (Partial::new(identity, blocks), Vec::new());
            for block in range {
                let first = block * per_block;
                let samples = &mut storage[to_cache_line..]
                    [..per_block.min(self.points - first) as usize * self.dimensions];
                for stream in &mut streams {
                    stream.fill(&self.distribution, samples)?;
                    mapped.push(map(first, samples));
                }
                let mut results = mapped.drain(..);
                let first =
                    results.next().ok_or_else(|| Error::InvalidParameter("there is no stream".into()))?;
                partial.push_block(block, join(first, &mut results), &combine);
            }
            Ok(partial)
        };

        let range = shard.of(blocks);
        let length = range.end - range.start;
        // A task has enough blocks to pay for its jump many times over.
        let least = (self.stream.jump_cost().saturating_mul(16) / block_samples as u64).max(1);
        let tasks = (length / least).clamp(1, self.stream.threads() as u64 * TASKS_PER_THREAD);
        if tasks == 1 || self.stream.threads() == 1 {
            return run_task(range);
        }
        let ranges = (0..tasks).map(|index| Shard { index, count: tasks }.of(length));
        let parts = map_tasks(self.stream.threads(), ranges, |part| {
            run_task(range.start + part.start..range.start + part.end)
        });
        parts
            .into_iter()
            .try_fold(Partial::new(identity, blocks), |whole, part| Ok(whole.followed_by(part?, &combine)))
    }

    /// Tells this simulation's parts from those of another. Stored parts hold it, so the details that
    /// most runs lack are left out where they make no difference.
    fn identity(&self, replicates: usize) -> Result<u64> {
        let (stream, sampler) = (&self.stream, self.distribution.sampler()?);
        let mut description = format!(
            "{} {:?} {} {} {} {} {replicates}",
            stream.generator().canonical(),
            stream.state(),
            sampler.fingerprint(),
            T::DTYPE,
            self.dimensions,
            self.points
        );
        if let Some(bits) = stream.kept_bits(&self.distribution)? {
            description += &format!(" after {bits}");
        }
        if sampler.retries() && stream.position() > 0 {
            description += &format!(" at {}", stream.position());
        }
        if replicates > 1 && self.shared_grid()?.is_some() {
            description += " dithered";
        }
        Ok(crate::distribution::fingerprint(&description, &[]))
    }
}
