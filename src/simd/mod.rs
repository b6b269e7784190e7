//! Lane kernels, each written once for every instruction set.
//!
//! A generator makes words or uniforms ([`BulkEngine`]). Where they are the samples, its own loop stores
//! them to the destination. Otherwise it fills a block in L1 ([`Feed`]), and the distribution's loop
//! ([`Kernel`]) stores the samples. Either way the wait for memory overlaps the arithmetic.

pub mod arrays;
mod convert;
mod distribution;
pub mod elements;
mod feed;
mod functions;
mod generator;
pub mod isa;
pub mod level;
mod loops;
pub mod machine;
mod math;
mod pack;
pub mod product;
mod rows;
pub mod runs;
pub mod scratch;
pub mod sums;
pub mod window;

use crate::distribution::Transform;
use crate::generator::Engine;
pub use feed::Feed;
use level::Target;
use machine::out::Out;
use product::Product;

/// The most that passes from one loop to the next at once: half of a small L1 cache.
pub const BLOCK_BYTES: usize = 16 << 10;

/// An engine that makes its outputs in bulk. Every method leaves it where stepping would.
///
/// The defaults step one output at a time and convert in lanes.
pub trait BulkEngine: Engine {
    /// Whether the outputs themselves are made in lanes.
    fn is_vectorised(&self) -> bool {
        true
    }

    /// The outputs of a generator whose outputs fit 32 bits.
    fn narrow_outputs(&mut self, _target: Target, out: &mut [u32]) {
        out.fill_with(|| self.next_output() as u32);
    }

    /// The outputs of a generator whose outputs do not.
    fn wide_outputs(&mut self, _target: Target, out: &mut [u64]) {
        out.fill_with(|| self.next_output());
    }

    /// Fills `out` with the product's bits; an even number of words where each output makes two.
    fn make(&mut self, target: Target, product: &Product, out: Out<'_, u32>) {
        convert::make(self, target, product, out);
    }

    /// Writes 1 for each uniform below `p` and 0 for the others, in one word or two, as far into `out`
    /// as the generator's own loop can.
    fn compare(&mut self, _target: Target, _p: f64, _is_wide: bool, _out: &mut Out<'_, u32>) {}
}

/// A distribution's transform in lanes.
pub trait Kernel<T>: Transform<T> {
    /// Fills a whole number of groups with the samples of the reference.
    fn fill(&self, feed: Feed<'_>, out: Out<'_, T>);

    /// Roughly how many times longer an output takes with this transform than on its own.
    fn effort(&self) -> u64 {
        1
    }
}
