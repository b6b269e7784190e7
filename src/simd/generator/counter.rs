//! Counter-based generators in lanes: each lane enciphers its own counter.
//!
//! Runs end where the counter's low word would carry, so within one the other three are constant.

use crate::generator::counter::{Cipher, Counter};
use crate::simd::level::Target;
use crate::simd::machine::out::Out;
use crate::simd::product::Product;
use crate::simd::{Lanes, convert};

/// Whole blocks of four words, whose counters differ only in their low word.
pub struct Run<'a> {
    pub key: [u32; 2],
    pub counter: u128,
    pub product: Product,
    pub out: Out<'a, u32>,
}

pub trait CipherLanes: Cipher {
    /// Below this many blocks, a whole pack of them costs more than stepping.
    const FEWEST_BLOCKS: usize;

    fn encipher(target: Target, run: Run<'_>);
}

impl<C: CipherLanes> Lanes for Counter<C> {
    fn narrow_outputs(&mut self, target: Target, out: &mut [u32]) {
        self.make(target, Product::Words, Out::plain(out));
    }

    fn make(&mut self, target: Target, product: Product, mut out: Out<'_, u32>) {
        if product.is_split_after(self.offset) {
            return convert::make(self, target, product, out);
        }
        if self.offset != 0 {
            product.step(self, out.take(4 - self.offset).into_slice());
        }
        while out.len() >= 4 * C::FEWEST_BLOCKS {
            let before_carry = (1 << 32) - u64::from(self.counter as u32);
            let blocks = before_carry.min(out.len() as u64 / 4) as usize;
            C::encipher(
                target,
                Run { key: self.key, counter: self.counter, product, out: out.take(4 * blocks) },
            );
            self.counter = self.counter.wrapping_add(blocks as u128);
        }
        if !out.is_empty() {
            product.step(self, out.into_slice());
        }
    }
}
