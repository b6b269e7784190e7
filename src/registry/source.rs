//! A generator as streams hold it.

#[cfg(feature = "gpu")]
use crate::gpu::GeneratorShader;
use crate::simd::BulkEngine;

/// Without the GPU backend, nothing is asked of an engine's shaders.
#[cfg(not(feature = "gpu"))]
pub trait GeneratorShader {}
#[cfg(not(feature = "gpu"))]
impl<E> GeneratorShader for E {}

/// An engine with all its backends.
pub trait Source: BulkEngine + GeneratorShader {
    fn boxed_clone(&self) -> Box<dyn Source>;
}

impl<E: BulkEngine + GeneratorShader + Clone + 'static> Source for E {
    fn boxed_clone(&self) -> Box<dyn Source> {
        Box::new(self.clone())
    }
}

/// Lets an entry build either an engine or, where parameters choose among several, a boxed one.
pub trait IntoSource {
    fn into_source(self) -> Box<dyn Source>;
}

impl<E: Source + 'static> IntoSource for E {
    fn into_source(self) -> Box<dyn Source> {
        Box::new(self)
    }
}

impl IntoSource for Box<dyn Source> {
    fn into_source(self) -> Self {
        self
    }
}

impl Clone for Box<dyn Source> {
    fn clone(&self) -> Self {
        self.boxed_clone()
    }
}
