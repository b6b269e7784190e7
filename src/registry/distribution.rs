//! The traits by which a stream gets a distribution's kernel.

use crate::distribution::Transform;
use crate::distribution::definition::Recipe;
use crate::distribution::definition::each::{Column, Each};
use crate::distribution::sample::Sample;
use crate::error::Result;
use crate::simd::Kernel;

/// A distribution whose samples can be of type `T`. Only this crate implements it.
pub trait Distribution<T: Sample>: ForItems<T> {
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

/// What [`Stream::fill_items`](crate::Stream::fill_items) and a GPU's buffers can draw from: any [`Distribution`], or an
/// [`Each`] with parameters for each item or element. Only this crate implements it.
pub trait ForItems<T: Sample>: Sync {
    #[doc(hidden)]
    fn for_items(&self) -> Result<Drawn<'_, T>>;
}

pub enum Drawn<'a, T> {
    Same(&'a dyn Kernel<T>),
    Own(Option<&'static Recipe>, &'a [Column<'a>]),
}

impl<T: Sample, D: Distribution<T>> ForItems<T> for Each<'_, D> {
    fn for_items(&self) -> Result<Drawn<'_, T>> {
        Ok(Drawn::Own(self.recipe, self.columns()))
    }
}

impl<T: Sample, D: ForItems<T> + ?Sized> ForItems<T> for &D {
    fn for_items(&self) -> Result<Drawn<'_, T>> {
        (**self).for_items()
    }
}

/// Implements [`ForItems`] for a distribution. A blanket implementation would overlap that of [`Each`].
macro_rules! for_items {
    ($(<$generic:ident>)? $distribution:path, $sample:ty) => {
        impl$(<$generic: $crate::Sample>)? $crate::ForItems<$sample> for $distribution {
            fn for_items(&self) -> Result<$crate::registry::distribution::Drawn<'_, $sample>> {
                self.sampler().map($crate::registry::distribution::Drawn::Same)
            }
        }
    };
}
pub(crate) use for_items;

/// A distribution that is known only by its kernel.
#[cfg(feature = "gpu")]
pub struct OfKernel<'a, T>(pub &'a dyn Kernel<T>);

#[cfg(feature = "gpu")]
impl<T: Sample> Distribution<T> for OfKernel<'_, T> {
    fn sampler(&self) -> Result<&dyn Kernel<T>> {
        Ok(self.0)
    }
}

#[cfg(feature = "gpu")]
for_items!(<T> OfKernel<'_, T>, T);
