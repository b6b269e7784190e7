//! Estimates whose integrand is WGSL.

use super::Simulation;
use super::ends::Ends;
use super::estimate::{Estimate, Tally};
use super::moments::Moments;
use crate::distribution::sample::Sample;
use crate::error::Result;
use crate::gpu::{Gpu, Integrand};
use crate::registry::distribution::Distribution;

impl<T: Sample, D: Distribution<T>> Simulation<T, D> {
    /// Like [`Simulation::estimate`], for WGSL that defines `fn integrand(x: Point) -> f32`.
    ///
    /// `Point` is an array of `DIMENSIONS` samples, at most 1,024, of a 32-bit type. Samples stay on
    /// the device, and only totals are read back. A mistake in the WGSL is an error with its line.
    ///
    /// The samples are the CPU's, bit for bit. The integrand and the first stage of the sums are the
    /// adapter's own `f32` arithmetic, so the estimate's last digits can differ between adapters, and its
    /// standard error is never below what `f32` can resolve.
    ///
    /// ```no_run
    /// use leapstream::simulation::Simulation;
    /// use leapstream::{Generator, Gpu, Stream, Uniform};
    ///
    /// let darts = Simulation::<f32, _>::new(Stream::new(Generator::PHILOX4X32, 1)?, Uniform::standard(), 2, 1 << 24)?;
    /// let pi = darts.estimate_on_gpu(&Gpu::new()?, "
    ///     fn integrand(x: Point) -> f32 {
    ///         return select(0.0, 4.0, x[0] * x[0] + x[1] * x[1] < 1.0);
    ///     }")?;
    /// # Ok::<(), leapstream::Error>(())
    /// ```
    pub fn estimate_on_gpu(&self, gpu: &Gpu, wgsl: &str) -> Result<Estimate> {
        self.expect_no_target()?;
        let integrand = Integrand::new(wgsl, T::DTYPE, self.dimensions)?;
        let capacity = integrand.capacity(gpu);
        let (mut streams, progress) = (self.replicates()?, self.progress(self.points));
        let mut replicates = vec![Moments { ends: Some(Ends::NONE), ..Moments::default() }; streams.len()];
        for first in (0..self.points).step_by(capacity as usize) {
            let points = capacity.min(self.points - first) as usize;
            for (stream, total) in streams.iter_mut().zip(&mut replicates) {
                let totals =
                    stream.with_task(&self.distribution, |task| integrand.moments(gpu, task, points))?;
                stream.skip(&self.distribution, (points * self.dimensions) as u128)?;
                for [count, mean, squares, exponent, least, greatest, ..] in totals {
                    *total = total.merged(Moments {
                        count: count as u64,
                        mean: mean.into(),
                        squares: squares.into(),
                        exponent: exponent as i32,
                        ends: Some(Ends { least: least.into(), greatest: greatest.into() }),
                    });
                }
            }
            progress.report(points as u64)?;
        }
        let mut estimate =
            Tally::new(replicates, self.sampling(self.points)?).estimate_to(f32::EPSILON.into());
        // Each coordinate is cut to an f32, and each sum rounded to one, in every scrambling alike.
        if estimate.variance > 0.0 {
            let reach = estimate.mean.abs() + (estimate.variance * self.dimensions as f64).sqrt();
            estimate.raise_error_to(f64::from(f32::EPSILON) * reach);
        }
        Ok(estimate)
    }
}
