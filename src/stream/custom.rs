//! Sampling from the caller's own functions.

use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::Stream;
use super::backend::parallel::map_tasks;
use crate::Uniform;
use crate::distribution::definition::parameter::Rule;
use crate::distribution::expect_pseudo_random;
use crate::distribution::formula::retries;
use crate::distribution::inputs::{Input, Share};
use crate::distribution::math::quantile::LEAST_TAIL;
use crate::error::{Error, Result, ensure};

/// Inputs are drawn this many at a time, and shared among threads in runs of this many.
const BATCH: usize = 1 << 18;
const RUN: usize = 1 << 12;
const MOST_RETRIES: u32 = 1_000_000;

impl Stream {
    /// Sets each slot from its index, and returns the first error. Short slices stay on this thread.
    fn set_each(&self, out: &mut [f64], set: impl Fn(usize, &mut f64) -> Result<()> + Sync) -> Result<()> {
        let set_run = |(run, first): (&mut [f64], usize)| {
            (first..).zip(run).try_for_each(|(index, slot)| set(index, slot))
        };
        if out.len() < 2 * RUN {
            return set_run((out, 0));
        }
        // Runs are taken in order, so those that are dropped after an error lie beyond it.
        let has_failed = AtomicBool::new(false);
        let runs = out.chunks_mut(RUN).zip((0..).step_by(RUN));
        let results = map_tasks(self.threads(), runs.take_while(|_| !has_failed.load(Relaxed)), |run| {
            set_run(run).inspect_err(|_| has_failed.store(true, Relaxed))
        });
        results.into_iter().collect()
    }

    /// Inverse-transform sampling: each sample is `quantile` of one `f64` uniform in (0, 1).
    ///
    /// A quantile that gives NaN is an error, which leaves the stream where it was.
    ///
    /// ```
    /// use leapstream::{Generator, Stream};
    ///
    /// // p(x) = 3x² on [0, 1] has the distribution function x³, and mean ¾.
    /// let mut samples = vec![0.0; 100_000];
    /// Stream::new(Generator::PHILOX4X32, 1)?.fill_by_inversion(f64::cbrt, &mut samples)?;
    /// assert!((samples.iter().sum::<f64>() / 1e5 - 0.75).abs() < 0.005);
    /// # Ok::<(), leapstream::Error>(())
    /// ```
    pub fn fill_by_inversion(&mut self, quantile: impl Fn(f64) -> f64 + Sync, out: &mut [f64]) -> Result<()> {
        let mut moved = self.clone();
        moved.fill(Uniform::standard(), out)?;
        self.set_each(out, |_, slot| {
            let u = if *slot == 0.0 { LEAST_TAIL } else { *slot };
            *slot = quantile(u);
            ensure!(!slot.is_nan(), InvalidParameter, "the quantile function gave NaN at {u}");
            Ok(())
        })?;
        *self = moved;
        Ok(())
    }

    /// Rejection sampling from a density on `support` that nowhere exceeds `bound`. The density need
    /// not be normalised. Each sample takes two `f64` uniforms of the stream, however many it rejects.
    ///
    /// It is an error, which leaves the stream where it was, if the density is seen to be negative or
    /// above the bound, or if a million attempts in a row are rejected.
    ///
    /// ```
    /// use leapstream::{Generator, Stream};
    ///
    /// let mut stream = Stream::new(Generator::PHILOX4X32, 1)?;
    /// let mut samples = vec![0.0; 100_000];
    /// stream.fill_by_rejection(|x| 3.0 * x * x, 0.0..1.0, 3.0, &mut samples)?;
    /// assert!((samples.iter().sum::<f64>() / 1e5 - 0.75).abs() < 0.005);
    /// assert!(stream.fill_by_rejection(|x| 3.0 * x * x, 0.0..1.0, 2.0, &mut samples).is_err());
    /// # Ok::<(), leapstream::Error>(())
    /// ```
    pub fn fill_by_rejection(
        &mut self,
        density: impl Fn(f64) -> f64 + Sync,
        support: Range<f64>,
        bound: f64,
        out: &mut [f64],
    ) -> Result<()> {
        expect_pseudo_random(&self.format(), "this sampler", "rejection")?;
        Rule::Positive.check("rejection", "the bound", bound)?;
        let stretch = Uniform::new(support.start, support.end)?.stretch::<f64>();
        let mut moved = self.clone();
        for out in out.chunks_mut(BATCH) {
            let positions =
                Share::single(Input::Uniforms, 2).positions(&self.format(), moved.position as u64);
            let shares: Vec<f64> = moved.take(Uniform::standard(), 2 * out.len())?;
            self.set_each(out, |index, slot| {
                let (share, position) = (shares.as_chunks::<2>().0[index], positions.of(index as u64));
                let retried = |retry| {
                    let mut uniforms = [0.0; 2];
                    retries::write_uniforms(retries::key(&share), position, retry, &mut uniforms);
                    uniforms
                };
                for [u, v] in std::iter::once(share).chain((0..MOST_RETRIES).map(retried)) {
                    *slot = stretch.apply(u);
                    let height = density(*slot);
                    ensure!(
                        (0.0..=bound).contains(&height),
                        InvalidParameter,
                        "the density at {slot} is {height}, outside 0 to the bound {bound}"
                    );
                    if v * bound < height {
                        return Ok(());
                    }
                }
                Err(Error::InvalidParameter(format!(
                    "a million attempts were rejected; the density is zero, or far below the bound {bound}"
                )))
            })?;
        }
        *self = moved;
        Ok(())
    }
}
