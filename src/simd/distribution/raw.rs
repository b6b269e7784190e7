//! Raw outputs and words, which need no transform.

use crate::distribution::bits::Bits;
use crate::distribution::raw::Raw;
use crate::simd::machine::out::Out;
use crate::simd::product::Product;
use crate::simd::{Feed, Kernel, convert};

impl Kernel<u32> for Raw {
    fn fill(&self, feed: Feed<'_>, out: Out<'_, u32>) {
        if feed.engine.format().modulus == 1 << 32 {
            return Bits.fill(feed, out);
        }
        convert::in_blocks(feed.target, out, &mut |block| feed.engine.narrow_outputs(feed.target, block));
    }
}

impl Kernel<u64> for Raw {
    fn fill(&self, feed: Feed<'_>, out: Out<'_, u64>) {
        if feed.engine.format().splits_outputs() {
            return Bits.fill(feed, out);
        }
        convert::in_blocks(feed.target, out.cast(), &mut |block| {
            convert::outputs(feed.engine, feed.target, bytemuck::cast_slice_mut(block));
        });
    }
}

impl<T: bytemuck::Pod> Kernel<T> for Bits
where
    Self: crate::distribution::Transform<T>,
{
    fn fill(&self, feed: Feed<'_>, out: Out<'_, T>) {
        feed.engine.make(feed.target, &Product::Words, out.cast());
    }
}
