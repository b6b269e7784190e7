//! Where a timed fill goes.

use anyhow::{Context, Result};
use leapstream::{AnyDistribution, Sample, Stream};

/// Something that makes the first samples of a stream. Only `fill` is timed. All runners share `host`.
pub trait Runner<T> {
    fn holds(&self, _count: usize) -> bool {
        true
    }

    /// Clears the destination, so that stale samples cannot pass the check.
    fn prepare(
        &mut self,
        stream: &Stream,
        distribution: &AnyDistribution,
        count: usize,
        host: &mut Vec<T>,
    ) -> Result<()>;

    fn fill(&mut self, stream: &mut Stream, distribution: &AnyDistribution, host: &mut [T]) -> Result<()>;

    /// Brings the samples to `host`, if they are not there.
    fn fetch(&mut self, _host: &mut [T]) -> Result<()> {
        Ok(())
    }
}

pub struct OnHost;

impl<T: Sample> Runner<T> for OnHost {
    fn prepare(&mut self, _: &Stream, _: &AnyDistribution, count: usize, host: &mut Vec<T>) -> Result<()> {
        host.clear();
        host.try_reserve_exact(count)
            .with_context(|| format!("there is no memory for {count} samples; lower -n"))?;
        host.resize(count, T::zeroed());
        Ok(())
    }

    fn fill(&mut self, stream: &mut Stream, distribution: &AnyDistribution, host: &mut [T]) -> Result<()> {
        Ok(stream.fill(distribution, host)?)
    }
}
