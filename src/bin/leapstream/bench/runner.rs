//! Where a timed fill goes.

use anyhow::{Context, Result};
use leapstream::{AnyDistribution, Sample, Stream};

/// Something that makes the first samples of a stream.
pub trait Runner<T> {
    /// Clears the destination, so that stale samples cannot pass the check.
    fn prepare(&mut self, count: usize) -> Result<()>;

    fn fill(&mut self, stream: &mut Stream, distribution: &AnyDistribution) -> Result<()>;

    fn bytes(&mut self) -> Result<&[u8]>;
}

impl<T: Sample> Runner<T> for Vec<T> {
    fn prepare(&mut self, count: usize) -> Result<()> {
        self.clear();
        self.try_reserve_exact(count)
            .with_context(|| format!("there is no memory for {count} samples; lower -n"))?;
        self.resize(count, T::zeroed());
        Ok(())
    }

    fn fill(&mut self, stream: &mut Stream, distribution: &AnyDistribution) -> Result<()> {
        Ok(stream.fill(distribution, self)?)
    }

    fn bytes(&mut self) -> Result<&[u8]> {
        Ok(bytemuck::cast_slice(self))
    }
}
