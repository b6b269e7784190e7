//! The lists of generators and distributions, where each meets its kernels and shaders.

mod canonical;
mod composite;
pub mod distribution;
mod distributions;
pub mod dithered;
pub mod generator;
mod generators;
mod stepped;

#[cfg(feature = "gpu")]
use crate::gpu as shaders;

/// Without the GPU backend, nothing is asked of an entry's shaders.
#[cfg(not(feature = "gpu"))]
mod shaders {
    pub trait GeneratorShader {}
    impl<E> GeneratorShader for E {}

    pub trait DistributionShader<T> {}
    impl<T, D> DistributionShader<T> for D {}
}
