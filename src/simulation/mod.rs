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

mod ends;
mod estimate;
mod estimates;
mod joint;
mod launcher;
mod moments;
#[cfg(feature = "gpu")]
mod on_gpu;
mod partial;
mod progress;
mod run;
mod several;
mod shard;
mod tails;

use std::marker::PhantomData;
use std::ops::ControlFlow;
use std::sync::Arc;
use std::vec::Drain;

pub use estimate::{Estimate, Tally};
pub use estimates::Estimates;
#[cfg(feature = "gpu")]
pub use on_gpu::GpuIntegrand;
pub use partial::Partial;
pub use shard::Shard;

use crate::distribution::definition::parameter::Rule;
use crate::distribution::inputs::Input;
use crate::distribution::resolution::Detail;
use crate::distribution::sample::Sample;
use crate::error::{Result, ensure};
use crate::generator::hashed_word;
use crate::memory;
use crate::registry::distribution::Distribution;
use crate::registry::dithered::Grid;
use crate::stream::{Overrun, Stream};
use estimate::Sampling;
use moments::Moments;
use progress::{Callback, Progress};
use run::Stretch;

/// A block has the most whole points that fit this many samples, or else one. Results depend on it.
const BLOCK_SAMPLES: usize = 4096;
const MOST_DIMENSIONS: usize = 1 << 24;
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
    points_per_block: u64,
    scramblings: usize,
    target_error: Option<f64>,
    callback: Option<Callback>,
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
        Ok(Self {
            stream,
            distribution,
            dimensions,
            points,
            points_per_block: (BLOCK_SAMPLES / dimensions).max(1) as u64,
            scramblings,
            target_error: None,
            callback: None,
            sample: PhantomData,
        })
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

    /// Makes estimates stop once the standard error, of the first output if there are several, is at most
    /// `error`. The simulation's points are then the most that a run takes, so see whether it got there.
    ///
    /// Where it stops depends on the values alone, never on the threads. It goes on until their variance is itself
    /// known to 8%, so a rare event must come about 160 times, and values with no finite variance take all the
    /// points. Among values that vary anyway, it cannot know of an event too rare to have come yet.
    ///
    /// ```
    /// use leapstream::simulation::Simulation;
    /// use leapstream::{Generator, Normal, Stream};
    ///
    /// let normals = Simulation::new(Stream::new(Generator::PHILOX4X32, 1)?, Normal::standard(), 1, 1 << 40)?;
    /// let size = normals.with_target_error(1e-3)?.estimate(|z: &[f64]| z[0].abs())?;
    /// assert!(size.standard_error <= 1e-3 && size.count < 500_000);
    /// # Ok::<(), leapstream::Error>(())
    /// ```
    pub fn with_target_error(self, error: f64) -> Result<Self> {
        Rule::Positive.check("the simulation", "the target error", error)?;
        let has_error = self.scramblings > 1 || self.stream.format().dimensions.is_none();
        ensure!(has_error, Unsupported, "unscrambled points have no standard error; give the stream a seed");
        Ok(Self { target_error: Some(error), ..self })
    }

    /// Has each run call `callback` with the points done and the points in all. If it returns `Break`, every
    /// thread stops after its current block, and the run gives [`Error::Cancelled`](crate::Error::Cancelled).
    ///
    /// Calls come from any of the run's threads, one at a time, about every 10 ms from each and at the end.
    pub fn with_progress(
        self,
        callback: impl Fn(u64, u64) -> ControlFlow<()> + Send + Sync + 'static,
    ) -> Self {
        Self { callback: Some(Callback(Arc::new(callback))), ..self }
    }

    /// The mean, variance and standard error of `integrand` over the points, on the current rayon pool.
    ///
    /// Scrambled points are moved by a random part of their last digit, which would otherwise bias all
    /// the scramblings alike. Where values are infinite or beyond about 10^±90, the integrand is called
    /// twice for each point.
    pub fn estimate(&self, integrand: impl Fn(&[T]) -> f64 + Sync) -> Result<Estimate> {
        if self.target_error.is_some() {
            return Ok(self.estimate_many(|point| [integrand(point)])?[0]);
        }
        Estimate::from_parts([self.estimate_shard(Shard::WHOLE, integrand)?])
    }

    /// One shard's part of [`Simulation::estimate`], for [`Estimate::from_parts`].
    pub fn estimate_shard(
        &self,
        shard: Shard,
        integrand: impl Fn(&[T]) -> f64 + Sync,
    ) -> Result<Partial<Tally>> {
        let of_block = |samples: &[T]| {
            Moments::of(&self.stream, samples, self.dimensions, self.scramblings > 1, &integrand)
        };
        let sampling = self.sampling(self.points)?;
        let tally = |moments: Drain<'_, Moments>| Tally::new(moments.collect(), sampling);
        self.run_shard(
            shard,
            &self.dithered_replicates()?,
            |_, samples| of_block(samples),
            tally,
            Tally::merged,
        )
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

    /// One shard's part of [`Simulation::reduce`], for [`Partial::merge`]. See [`Partial`] before you send floats.
    pub fn reduce_shard<A: Send>(
        &self,
        shard: Shard,
        map: impl Fn(u64, &[T]) -> A + Sync,
        combine: impl Fn(A, A) -> A + Sync,
    ) -> Result<Partial<A>> {
        let only = |mut results: Drain<'_, A>| results.next().expect("there is one stream");
        self.run_shard(shard, std::slice::from_ref(&self.stream), map, only, combine)
    }

    fn sampling(&self, points: u64) -> Result<Sampling> {
        let format = self.stream.format();
        let samples = u128::from(points) * self.dimensions as u128;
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
        memory::expect::<[u32; 32]>(
            self.scramblings.saturating_mul(self.dimensions),
            "the scramblings' tables",
        )?;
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

    fn dithered_replicates(&self) -> Result<Vec<Stream>> {
        let Some(grid) = self.shared_grid()? else { return self.replicates() };
        self.replicates()?.into_iter().map(|stream| stream.dithered(grid)).collect()
    }

    fn progress(&self, points: u64) -> Progress<'_> {
        Progress::new(self.callback.as_ref(), points)
    }

    fn expect_no_target(&self) -> Result<()> {
        ensure!(
            self.target_error.is_none(),
            Unsupported,
            "only a whole estimate on the CPU can run to a target error; give this one a number of points"
        );
        Ok(())
    }

    fn run_shard<B, A: Send>(
        &self,
        shard: Shard,
        streams: &[Stream],
        map: impl Fn(u64, &[T]) -> B + Sync,
        join: impl Fn(Drain<'_, B>) -> A + Sync,
        combine: impl Fn(A, A) -> A + Sync,
    ) -> Result<Partial<A>> {
        self.expect_no_target()?;
        let (per_block, blocks) = (self.points_per_block, self.points.div_ceil(self.points_per_block));
        let (own, start_of) =
            (shard.of(blocks), |block: u64| block.saturating_mul(per_block).min(self.points));
        let points = start_of(own.start)..start_of(own.end);
        let progress = &self.progress(points.end - points.start);
        let partial = self.run(Stretch { points, streams, progress }, map, join, combine)?;
        Ok(partial.part_of(self.identity(streams.len())?, blocks))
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

/// The simulation with blocks that are long enough for an interpreted integrand. They too depend on the dimension alone.
#[doc(hidden)]
pub fn with_long_blocks<T, D>(simulation: Simulation<T, D>) -> Simulation<T, D> {
    let fitting = |samples: usize| (samples / simulation.dimensions).max(1) as u64;
    Simulation { points_per_block: fitting(1 << 15).max(fitting(1 << 22).min(1 << 10)), ..simulation }
}
