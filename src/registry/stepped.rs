//! Gives an engine that has no lane kernel and no shader the defaults of both backends.

use num_bigint::BigUint;

use crate::error::Result;
use crate::generator::Engine;
use crate::generator::format::Format;
use crate::generator::streams::Streams;
use crate::generator::structure::Structure;
use crate::simd::BulkEngine;

#[derive(Clone)]
#[repr(align(128))]
pub struct Stepped<E>(E);

pub fn stepped<E: Engine>(engine: Result<E>) -> Result<Stepped<E>> {
    engine.map(Stepped)
}

impl<E: Engine> BulkEngine for Stepped<E> {
    fn is_vectorised(&self) -> bool {
        false
    }
}

#[cfg(feature = "gpu")]
impl<E: Engine> crate::gpu::GeneratorShader for Stepped<E> {}

/// Passes on the methods that only read.
macro_rules! forward {
    ($($method:ident -> $result:ty),*) => {$(
        fn $method(&self) -> $result {
            self.0.$method()
        }
    )*};
}

impl<E: Engine> Engine for Stepped<E> {
    #[inline]
    fn next_output(&mut self) -> u64 {
        self.0.next_output()
    }

    fn jump(&mut self, distance: &BigUint) {
        self.0.jump(distance);
    }

    forward!(jump_cost -> u64, format -> Format, state -> Vec<u64>, period -> Option<BigUint>);
    forward!(structure -> Structure, streams -> Option<Streams>, fresh_outputs -> Option<BigUint>);
}
