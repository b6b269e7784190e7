//! Uniforms on a range, which the generator's own loop makes.

use crate::distribution::uniform::Uniform;
use crate::simd::machine::out::Out;
use crate::simd::product::Product;
use crate::simd::{Feed, Kernel};

macro_rules! kernels {
    ($($type:ty: $product:ident),*) => {$(
        impl Kernel<$type> for Uniform {
            fn fill(&self, feed: Feed<'_>, out: Out<'_, $type>) {
                let range = (*self != Self::standard()).then(|| self.stretch());
                feed.engine.make(feed.target, &Product::$product(range), out.cast());
            }
        }
    )*};
}
kernels!(f32: Units, f64: Uniforms);
