//! The trait by which a stream gets a distribution's kernel.

use crate::distribution::Transform;
use crate::distribution::sample::Sample;
use crate::error::Result;
use crate::simd::Kernel;

/// A distribution whose samples can be of type `T`. Only this crate implements it.
pub trait Distribution<T: Sample>: Sync {
    /// Other crates cannot name its result, which seals the trait.
    #[doc(hidden)]
    fn sampler(&self) -> Result<&dyn Kernel<T>>;

    /// The same without its lanes, so that the user's crate can inline the cheap parts of a single draw.
    #[doc(hidden)]
    fn transform(&self) -> Result<&dyn Transform<T>> {
        Ok(self.sampler()?)
    }
}

impl<T: Sample, D: Distribution<T> + ?Sized> Distribution<T> for &D {
    fn sampler(&self) -> Result<&dyn Kernel<T>> {
        (**self).sampler()
    }

    #[inline(always)]
    fn transform(&self) -> Result<&dyn Transform<T>> {
        (**self).transform()
    }
}
