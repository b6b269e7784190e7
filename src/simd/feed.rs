//! What a distribution's kernel draws from: a generator, and a block in L1 for its inputs.

use bytemuck::{Pod, cast_slice_mut};

use super::level::Target;
use super::loops::Padded;
use super::machine::out::Out;
use super::product::Product;
use super::scratch::with_scratch;
use super::{BLOCK_BYTES, BulkEngine};
use crate::distribution::inputs::{Inputs, Places, Share};

/// The 64-bit inputs that a kernel may ask for at once.
pub const BLOCK_INPUTS: usize = BLOCK_BYTES / size_of::<u64>();

/// A word or a uniform. An `f32` holds the bits of a word.
pub trait Fed: Pod {
    const PRODUCT: Product;
}

impl Fed for u32 {
    const PRODUCT: Product = Product::Words;
}

impl Fed for f32 {
    const PRODUCT: Product = Product::Words;
}

impl Fed for f64 {
    const PRODUCT: Product = Product::Uniforms(None);
}

pub type Block = [u64; BLOCK_INPUTS + size_of::<Padded>() / 8];

pub struct Feed<'a> {
    pub target: Target,
    pub engine: &'a mut dyn BulkEngine,
    /// The low half of the stream's position at the start of the fill, in outputs.
    position: u64,
    /// The position of each of the fill's draws, unless they simply follow each other.
    places: Option<&'a dyn Fn(usize) -> u64>,
    block: &'a mut Block,
}

impl<'a> Feed<'a> {
    /// Lends this thread's block to a kernel. No kernel calls the user's code, so none is nested.
    #[inline(always)]
    pub fn with(
        target: Target,
        engine: &mut dyn BulkEngine,
        position: u64,
        places: Option<&dyn Fn(usize) -> u64>,
        kernel: impl FnOnce(Feed<'_>),
    ) {
        with_scratch!(Block, |block| kernel(Feed { target, engine, position, places, block }));
    }

    /// Where each of the fill's draws lies, if each takes this share.
    pub fn places(&self, share: Share) -> Places<'a> {
        self.places.map_or_else(
            || Places::InOrder(share.positions(&self.engine.format(), self.position)),
            Places::Scattered,
        )
    }

    /// The generator, for draws that are not retried.
    pub fn one_by_one(&mut self) -> Inputs<'_> {
        Inputs::new(self.engine, self.position)
    }

    /// The next `count` inputs, and after them stale ones, so that a last pack can be loaded whole.
    pub fn next<T: Fed>(&mut self, count: usize) -> &[T] {
        let block: &mut [T] = cast_slice_mut(self.block);
        self.engine.make(self.target, &T::PRODUCT, Out::plain(&mut block[..count]).cast());
        block
    }
}
