//! Runs with several outputs, and runs that go on until their error is small enough.

use super::Simulation;
use super::estimates::Estimates;
use super::joint::Joint;
use super::partial::Partial;
use super::progress::Progress;
use super::run::Stretch;
use crate::distribution::sample::Sample;
use crate::error::{Result, ensure};
use crate::registry::distribution::Distribution;

const MOST_OUTPUTS: usize = 256;
/// The points before the error is first looked at; quasi-random ones have them in each scrambling.
const FIRST_POINTS: u64 = 1 << 12;
const FIRST_QUASI_POINTS: u64 = 1 << 8;
/// Between two looks the points grow by a factor in this range, aiming a little past what the error asks for.
const GROWTH: (f64, f64) = (1.1, 8.0);
const OVERSHOOT: f64 = 1.05;
/// A run stops only once its variance is known to 8%. Otherwise it would stop when that happened to be low, and
/// for a rare event that is when the mean is low too.
const MOST_DOUBT: f64 = 0.08 * 0.08;

impl<T: Sample, D: Distribution<T>> Simulation<T, D> {
    /// Like [`Simulation::estimate`], for up to 256 outputs of each point, in one pass.
    ///
    /// ```
    /// use leapstream::simulation::Simulation;
    /// use leapstream::{Generator, Stream, Uniform};
    ///
    /// // The integral of e^u, with u − ½ as a control variate.
    /// let points = Simulation::new(Stream::new(Generator::PHILOX4X32, 1)?, Uniform::standard(), 1, 100_000)?;
    /// let both = points.estimate_many(|u: &[f64]| [u[0].exp(), u[0] - 0.5])?;
    /// let slope = both.covariance_of_means(0, 1) / both.covariance_of_means(1, 1);
    /// let controlled = both.combination(&[1.0, -slope])?;
    /// assert!(controlled.standard_error < both[0].standard_error / 7.0);
    /// # Ok::<(), leapstream::Error>(())
    /// ```
    pub fn estimate_many<const N: usize>(
        &self,
        integrand: impl Fn(&[T]) -> [f64; N] + Sync,
    ) -> Result<Estimates> {
        self.estimate_blocks(
            N,
            #[inline(always)]
            |samples, values| {
                for (point, row) in samples.chunks_exact(self.dimensions).zip(values.as_chunks_mut().0) {
                    *row = integrand(point);
                }
            },
        )
    }

    /// The same for a closure that takes a block of whole points, one after another, and writes a row of
    /// `outputs` values for each. A value that it leaves alone is NaN.
    ///
    /// Its loops can be vectorised, and it can set up its own storage once for many points. Mark it
    /// `#[inline(always)]` to be sure that it is compiled for the processor's widest vectors.
    pub fn estimate_blocks(
        &self,
        outputs: usize,
        integrand: impl Fn(&[T], &mut [f64]) + Sync,
    ) -> Result<Estimates> {
        ensure!(
            (1..=MOST_OUTPUTS).contains(&outputs),
            InvalidParameter,
            "there must be from 1 to 256 outputs, not {outputs}"
        );
        self.estimate_jointly(&|samples| {
            let mut values = vec![f64::NAN; samples.len() / self.dimensions * outputs];
            self.stream.vectorised(
                #[inline(always)]
                || integrand(samples, &mut values),
            );
            Joint::of(&self.stream, &values, outputs, self.scramblings > 1)
        })
    }

    /// Each look at the error has the bits of a plain run of that many points, and decides the next.
    fn estimate_jointly(&self, of_block: &(dyn Fn(&[T]) -> Joint + Sync)) -> Result<Estimates> {
        let (replicates, per_block) = (self.dithered_replicates()?, self.points_per_block);
        let (progress, is_quasi) = (self.progress(self.points), self.scramblings > 1);
        let merge = |own: Vec<Joint>, other: Vec<Joint>| {
            own.into_iter().zip(&other).map(|(own, other)| own.merged(other)).collect()
        };
        let run = |points, progress| {
            let stretch = Stretch { points, streams: &replicates, progress };
            self.run(stretch, |_, samples| of_block(samples), |joints| joints.collect(), merge)
        };
        let first = if is_quasi { FIRST_QUASI_POINTS } else { FIRST_POINTS };
        let mut points = self.target_error.map_or(self.points, |_| self.points.min(first));
        let (mut whole_blocks, mut reached, unwatched) = (Partial::empty(), 0, Progress::default());
        loop {
            // A last, partial block is drawn again if the run goes on.
            let end = points / per_block * per_block;
            whole_blocks = whole_blocks.followed_by(run(reached..end, &progress)?, merge);
            let all = whole_blocks.clone().followed_by(run(end..points, &unwatched)?, merge);
            let estimates =
                Estimates::new(all.total(merge).unwrap_or_default(), self.sampling(points)?, None);
            let needed = self.target_error.and_then(|target| growth_needed(&estimates, target));
            let Some(needed) = needed.filter(|_| points < self.points) else {
                progress.report(points - end)?;
                return Ok(estimates);
            };
            // Quasi-random points are evenest in powers of two.
            let growth = if is_quasi { 2.0 } else { (needed * OVERSHOOT).clamp(GROWTH.0, GROWTH.1) };
            (reached, points) = (end, self.points.min((points as f64 * growth) as u64));
        }
    }
}

/// How many times as many points it would take to trust an error of at most `target`, unless these are enough.
fn growth_needed(estimates: &Estimates, target: f64) -> Option<f64> {
    match estimates[0].standard_error / target {
        // Nothing has varied yet.
        0.0 => Some(f64::INFINITY),
        excess if excess > 1.0 => Some(excess * excess),
        _ => Some(estimates.doubt() / MOST_DOUBT).filter(|&excess| excess > 1.0),
    }
}
